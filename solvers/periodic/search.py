"""Find a first orbit from a start."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..errors import SolverError
from ..parameters import Array
from .motion import Cycle, Motion
from .shooting import NotClosedError
from .solutions import Solution, Solver

_ATTEMPTS = 5
_WATCHED_POINTS = 2001


def find(solver: Solver, start: Cycle) -> Solution:
    """Straight from the start if its period is known, which also finds unstable orbits; or else after settling."""
    motion, causes = solver.motion, []
    try:
        for guess in _forced_guesses(motion, start) if motion.forced else _free_guesses(solver, start):
            try:
                solution = solver.close(guess)
            except NotClosedError as error:
                causes.append(str(error))
                continue
            solver.check_repeats(solution)
            return solution if motion.forced else _once_round(solver, solution)
    except (NotClosedError, SolverError) as error:
        causes.insert(0, str(error).splitlines()[0])
    cause = causes[0] if causes else "the motion does not repeat"
    remedy = "Give a start nearer to it with start=" + ("." if motion.forced else ", and a period_guess=.")
    if motion.reads_time and not motion.forced:
        remedy += " If the model is forced, give the period with period=."
    raise SolverError(f"{motion.reduced.written.root!r}: no periodic orbit was found: {cause}.\n  {remedy}")


def _forced_guesses(motion: Motion, start: Cycle) -> Iterator[Cycle]:
    yield start
    point, times = start.points[0], (start.phases[0] + np.arange(2)) * start.period
    try:
        for attempt in range(_ATTEMPTS - 1):
            for _ in range(5 * 3**attempt):
                point = motion.run(point, times, start.value).final._point
            yield replace(start, points=point[None], phases=start.phases[:1])
    except SolverError:
        pass  # the motion runs away, and the guess below is made for that
    # Short legs from the start itself stay near an orbit from which a whole period would run far.
    for count in (8, 32):
        yield replace(start, points=start.points[[0] * count], phases=start.phases[0] + np.arange(count) / count)


def _free_guesses(solver: Solver, start: Cycle) -> Iterator[Cycle]:
    motion, point = solver.motion, start.points[0].copy()
    if start.period > 0:
        yield start
    nominal = motion.nominal(point)
    if solver.peak is None and (np.abs(motion.rates(point)) < 1e-9 * nominal).all():
        point[motion.positions] += 1e-3 * nominal  # nothing would leave an equilibrium, even an unstable one
    horizon, attempts, largest = 8 * start.period or 1.0, 0, 0.0
    for _ in range(60):
        result = motion.run(point, np.linspace(0, horizon, _WATCHED_POINTS), start.value)
        point, history = result.final._point, motion.history(result)[_WATCHED_POINTS // 4 :]
        swings = np.ptp(history, axis=0) / nominal
        largest = max(largest, swings.max())
        if swings.max() <= 1e-7 * largest or horizon > 1e9:
            raise NotClosedError("the motion dies away" if swings.max() <= 1e-7 * largest else "nothing oscillates")
        crossings = _crossings(history, swings)
        if not 4 <= len(crossings) <= 50:
            horizon *= 3 if len(crossings) < 4 else 1 / 4
            continue
        lag = _repeat(history[:, swings > 1e-6 * swings.max()], crossings)
        if lag is None:
            horizon *= 2 if len(crossings) < 20 else 1
            continue
        period = lag * horizon / (_WATCHED_POINTS - 1)
        yield Cycle(point[None] if solver.peak is None else start.points[:1], np.zeros(1), period, start.value)
        attempts += 1
        if attempts == _ATTEMPTS or solver.peak is not None:
            return
        point = motion.run(point, np.array([0, 5 * 3**attempts * period]), start.value).final._point


def _crossings(history: Array, swings: Array) -> Array:
    """Where, in rows, the liveliest state that oscillates rises through the middle of its range."""
    for column in np.argsort(-swings)[: (swings > 1e-6 * swings.max()).sum()]:
        values = history[:, column] - (history[:, column].max() + history[:, column].min()) / 2
        rows = np.flatnonzero((values[:-1] < 0) & (values[1:] >= 0))
        if len(rows) > 1:
            return np.asarray(rows + values[rows] / (values[rows] - values[rows + 1]))
    return np.zeros(0)


def _repeat(history: Array, crossings: Array) -> float | None:
    """The shortest lag between crossings after which all states roughly repeat."""
    for lag in crossings[-1] - crossings[-2 : len(crossings) // 2 - 1 : -1]:
        rows = round(lag)
        if 2 * rows < len(history):
            change = np.abs(history[-rows:] - history[-2 * rows : -rows]).mean(axis=0)
            if (change < 0.05 * np.ptp(history, axis=0)).all():
                return float(lag)
    return None


def _once_round(solver: Solver, solution: Solution) -> Solution:
    """The same orbit with its least period, if the cycle goes round it several times."""
    motion, cycle = solver.motion, solution.cycle
    for times in (2, 3, 5, 7):
        later = motion.resampled(cycle, cycle.phases[:1] + 1 / times).points[0]
        change = later - cycle.points[0]
        if np.abs(change[motion.positions] / solution.shooting.scale).max() < 1e-5 and not change[motion.logic].any():
            shorter = Cycle(cycle.points[:1], np.zeros(1), cycle.period / times, cycle.value)
            return _once_round(solver, solver.close(shorter))
    return solution
