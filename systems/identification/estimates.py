"""First estimates by linear least squares: from the steering diagram, and by modulating functions."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...components.steering.coefficients import Nomoto, Terms
from ...solvers.parameters import Array

if TYPE_CHECKING:
    from .trial import Trial

# The unknowns are those of `Terms`, and then the rudder offset.
_INERTIA, _LAG, _LINEAR, _QUADRATIC, _CUBIC, _LEAD, _OFFSET = range(7)
_DIAGRAM = [_LINEAR, _QUADRATIC, _CUBIC, _OFFSET]
_LOWEST = np.array([0, 0, -np.inf, 0, 0, 0, -np.inf])
_FEWEST_IN_A_WINDOW = 12


def steady_turns(trial: "Trial") -> list[tuple[float, float]]:
    """The rudder angle and yaw rate of each stretch in which the rudder is held and the turn has settled."""
    turns, begin = [], 0
    while begin < len(trial.time):
        moved = abs(trial.rudder[begin:] - trial.rudder[begin]) > math.radians(0.7)
        end = begin + (int(moved.argmax()) if moved.any() else len(moved))
        if end - begin >= 2 * _FEWEST_IN_A_WINDOW:
            _, second, third, last = (float(part.mean()) for part in np.array_split(trial.yaw_rate[begin:end], 4))
            if abs(last - third) < 0.01 * abs(last) and abs(last - second) < 0.05 * abs(last):
                turns.append((float(np.median(trial.rudder[begin:end])), last))
        begin = end
    return turns


def fit_steering_diagram(turns: Sequence[tuple[float, float]]) -> Array | None:
    """The linear, quadratic and cubic terms and the offset, or None if the turns are too few or too alike."""
    rudder, rate = np.reshape(turns, (-1, 2)).T
    if len(np.unique(np.round(abs(rudder) / math.radians(2)))) < 4:
        return None
    return _least_squares(np.column_stack([rate, abs(rate) * rate, rate**3, np.ones_like(rate)]), rudder, _DIAGRAM)


def first_estimates(trials: Sequence["Trial"], diagram: Array | None, first_order: bool = False) -> Iterator[Nomoto]:
    """Models from the equation multiplied by modulating functions, with ever shorter windows.

    Short windows resolve T₂ and T₃ but amplify noise, so only a simulation can tell which of these is best. The terms
    of the steering diagram are taken as known if it is given.
    """
    blocks = []
    for parts in (1, 2, 4, 8, 16, 32, 64):
        blocks += [_modulated(trial.time, trial.rudder, trial.yaw_rate, parts) for trial in trials]
        if parts < 4:
            continue
        rows = np.vstack(blocks)
        terms, rudder = rows[:, :-1], rows[:, -1]
        for order in [[_LAG]] if first_order else [[_INERTIA, _LAG, _LEAD], [_LAG]]:
            found = np.zeros(7)
            if diagram is not None:
                found[_DIAGRAM] = diagram
            unknown = order if diagram is not None else order + _DIAGRAM
            found[unknown] = _least_squares(terms[:, unknown], rudder - terms @ found, unknown)
            if found[_LAG] > 0 and found[_LINEAR] != 0:
                model = Terms(*found[:_OFFSET].tolist())
                model = model if first_order else _second_order(model, max(trial.time[-1] for trial in trials))
                yield Nomoto.from_terms(model, float(found[_OFFSET]))


def rudder_sense(time: Array, rudder: Array, rate: Array) -> float:
    """Near 1 if the ship turns with its rudder, near -1 if against it: the share that a first-order ship explains."""
    from scipy.optimize import nnls

    rows = np.vstack([_modulated(time, rudder, rate, parts) for parts in (1, 2, 4, 8, 16)])
    terms, helm = rows[:, [_LAG, _LINEAR]], rows[:, -1]
    with_rudder, against = (nnls(terms, sign * helm)[1] ** 2 for sign in (1, -1))
    return float((against - with_rudder) / (helm @ helm))


def _modulated(time: Array, rudder: Array, rate: Array, parts: int) -> Array:
    """The mean of each term of the equation, and last of the rudder, under each modulating function.

    The functions have one, two and three lobes over half-overlapping windows, each a `parts`-th of the run. They
    vanish at both ends with their slopes, so integration by parts moves every derivative onto them.
    """
    span, rows = time[-1] / parts, []
    for begin in np.arange(2 * parts - 1) * span / 2:
        count = np.count_nonzero((time >= begin) & (time <= begin + span))
        if count < _FEWEST_IN_A_WINDOW:
            continue
        share = (np.arange(4 * count) + 0.5) / (4 * count)
        helm, turn = (np.interp(begin + span * share, time, signal) for signal in (rudder, rate))
        for lobes in (1, 2, 3):
            # sin²(πs)·sin(kπs), written as three sines
            waves, weights = np.pi * np.array([[lobes], [lobes - 2], [lobes + 2]]), np.array([2, -1, -1]) / len(share)
            value = weights @ np.sin(waves * share)
            slope = weights @ (waves * np.cos(waves * share)) / span
            bend = -weights @ (waves**2 * np.sin(waves * share)) / span**2
            damping = [value @ term for term in (turn, abs(turn) * turn, turn**3)]
            rows.append([bend @ turn, -slope @ turn, *damping, slope @ helm, value.sum(), value @ helm])
    return np.reshape(rows, (-1, 8)) / math.sqrt(parts)


def _least_squares(terms: Array, rudder: Array, unknown: list[int]) -> Array:
    from scipy.optimize import lsq_linear

    sizes = np.maximum(np.linalg.norm(terms, axis=0), 1e-300)
    return np.asarray(lsq_linear(terms / sizes, rudder, bounds=(_LOWEST[unknown], np.inf), method="bvls").x / sizes)


def _second_order(terms: Terms, duration: float) -> Terms:
    """Terms of first order get a lag and a lead that nearly cancel, for the fit to move."""
    scale = min(terms.lag / abs(terms.linear), duration / 5)
    if terms.inertia > 0.01 * scale * terms.lag:
        return terms
    short = 0.1 * scale
    return terms._replace(inertia=short * terms.lag, lag=terms.lag + short * terms.linear, lead=terms.lead + short)
