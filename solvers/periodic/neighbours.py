"""What lies between two neighbouring orbits of a branch."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..parameters import Array
from .motion import Cycle
from .shooting import NotClosedError
from .solutions import Solution, Solver


def secant(solver: Solver, origin: Solution, other: Cycle) -> Array:
    """The step from a solution to another cycle, in the solution's scaled units."""
    shooting, other = origin.shooting, solver.motion.resampled(other, origin.cycle.phases)
    return np.asarray((shooting.vector(other) - shooting.vector(origin.cycle)) / shooting.scales)


def difference(first: Solution, second: Solution) -> float:
    """How far two solutions differ, whatever their phases: in period, and in the extremes of every state."""
    histories = [each.shooting.motion.history(*each.shooting.legs) for each in (first, second)]
    gaps = np.array([np.abs(bound(histories[0], axis=0) - bound(histories[1], axis=0)) for bound in (np.min, np.max)])
    return float(max((gaps / first.shooting.reach).max(), abs(second.cycle.period / first.cycle.period - 1)))


def at_value(solver: Solver, first: Solution, second: Solution, value: float) -> Solution:
    """The orbit at a value that lies between those of two neighbours."""
    from scipy.optimize import brentq

    # Going by the share of the way keeps to the right side of a fold.
    path, ends = _path(solver, first, second), {0.0: first.value, 1.0: second.value}
    share = brentq(lambda share: (ends[share] if share in ends else path(share).value) - value, 0, 1, xtol=1e-6)
    return solver.examine(first.shooting.solve(solver.motion.timed(replace(path(share), value=value))))


def locate(
    solver: Solver, first: Solution, second: Solution, measure: Callable[[Solution], float], ends: tuple[float, float]
) -> Solution:
    """The orbit at which a measure passes through 0, by the Illinois method.

    Each trial starts from the narrowed bracket, so that it does not slip onto another branch that crosses here.
    """
    bracket, values, kept = [first, second], list(ends), None
    best, least = None, np.inf
    for _ in range(20):
        share = float(np.clip(values[0] / (values[0] - values[1]), 1e-3, 1 - 1e-3))
        try:
            trial = solver.examine(_path(solver, *bracket)(share))
        except NotClosedError:
            if least > 1e-2 * abs(ends[0] - ends[1]):
                raise
            break  # so near a branch point, the equations are singular
        value = measure(trial)
        if abs(value) < least:
            best, least = trial, abs(value)
        if least < 3e-5 * min(1.0, 3 * abs(ends[0] - ends[1])) or ends[0] * ends[1] >= 0:
            break
        side = int(value * values[0] < 0)
        if kept == 1 - side:
            values[kept] /= 2
        bracket[side], values[side], kept = trial, value, 1 - side
    assert best is not None
    return best


def _path(solver: Solver, first: Solution, second: Solution) -> Callable[[float], Cycle]:
    shooting, way = first.shooting, secant(solver, first, second.cycle)
    across = way / np.linalg.norm(way)
    return lambda share: shooting.solve(shooting.moved(first.cycle, share * way), across, first.slopes)
