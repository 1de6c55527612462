"""The stepper in NumPy, for machines with no C compiler. stepper.c mirrors it function by function."""

import math
import sys
from collections.abc import Callable

import numpy as np

from ..parameters import Array
from ..routines import Pattern, Routine
from .interface import Course, Equations, Progress, Status
from .method import DENSE, EARLY_SAMPLES, FINE, NODES, ON_FINE_GRID, QUARTIC, RATES, SAMPLES, SCALARS, STAGES, A, C

GAMMA, SAFETY, MOST_GROWTH, LEAST_GROWTH, QUARTIC_SHARE, STIFF, NEAR_THE_END, CORRECTED, *_REST = SCALARS.values()
HARMLESS, ROUNDING, AIMLESS = _REST


class _StepError(Exception):
    def __init__(self, status: Status) -> None:
        self.status = status


def _factor(pattern: Pattern, values: Array) -> Callable[[Array], Array]:
    """A function that solves with this matrix. Its rows are scaled first, so that their units choose no pivots."""
    from scipy.linalg.lapack import dgetrf, dgetrs
    from scipy.sparse.linalg import splu

    if not pattern.shape[0]:
        return lambda right: right
    sizes = np.zeros(pattern.shape[0])
    np.maximum.at(sizes, pattern.rows, np.abs(values))
    sizes[sizes == 0] = 1
    matrix = pattern.matrix(values / sizes[pattern.rows])
    if isinstance(matrix, np.ndarray):
        factors, pivots, singular = dgetrf(matrix)
        if singular:
            raise _StepError(Status.SINGULAR)
        return lambda right: np.asarray(dgetrs(factors, pivots, right / sizes)[0])
    try:
        sparse_factors = splu(matrix)
    except RuntimeError:
        raise _StepError(Status.SINGULAR) from None
    return lambda right: np.asarray(sparse_factors.solve(right / sizes))


def _finite_or_zero(values: Array) -> Array:
    """An infinite slope, as of a square root at 0, is left out; the error test still guards the step."""
    return np.where(np.isfinite(values), values, 0.0)


class InterpretedStepper:
    def __init__(self, equations: Equations) -> None:
        self.progress = Progress()
        self.y = np.zeros(equations.unknowns)
        self.failed_at = np.zeros(1 + equations.unknowns)
        self._equations = equations
        self._point, self._trial = equations.point, equations.point[1 : 1 + equations.unknowns]
        pattern = equations.patterns[0]
        self._on_diagonal = (pattern.rows == pattern.columns) & (pattern.rows < equations.states)
        self._off_hubs = np.flatnonzero(np.maximum(pattern.rows, pattern.columns) < equations.unknowns)
        self._is_state = 1.0 * (np.arange(equations.unknowns) < equations.states)
        self._k = np.zeros((STAGES, equations.unknowns))
        self._samples = np.zeros((len(SAMPLES), len(equations.indicators.out) - 1))

    def begin(self, course: Course) -> None:
        self._course = course
        self._peak = np.zeros(len(self.y))
        self._floors = np.zeros(self._samples.shape[1])

    def advance(self, allowance: int) -> Status:
        with np.errstate(all="ignore"):
            for _ in range(allowance):
                try:
                    end_time = self._step()
                except _StepError as error:
                    return error.status
                self.progress.steps += 1
                if self._equations.watching and self._bracket_crossing(end_time):
                    return Status.CROSSING
                if self._accept(end_time):
                    return Status.CORNER
        return Status.PAUSED

    def probe(self, time: float) -> None:
        self._interpolate(time)
        if self._equations.indicators_need_correction:
            self._correct()
        self._equations.indicators()

    def emit(self, time: float) -> None:
        progress, course = self.progress, self._course
        while progress.output < progress.outputs and course.times[progress.output] < time:
            self._interpolate(course.times[progress.output])
            self._correct()
            course.outputs[progress.output] = self._trial
            progress.output += 1

    def _accept(self, end_time: float) -> bool:
        progress, course, states = self.progress, self._course, self._equations.states
        self.emit(end_time)
        self._go_to(end_time, self._end)
        self._correct()
        self.y[:] = self._trial
        # An algebraic unknown is held to the largest size it has had, since it may cancel to mere rounding.
        self._peak[states:] = np.maximum(self._peak[states:], np.abs(self.y[states:]))
        progress.t, progress.fresh = end_time, 0
        if end_time < course.corners[progress.segment]:
            return False
        if course.needs_caller[progress.segment]:
            return True
        progress.segment += 1
        self._point[self._equations.signals_at :][: course.segments.shape[1]] = course.segments[progress.segment]
        return False

    def _step(self) -> float:
        """Try ever shorter steps until one is good, and return its end."""
        progress, watching = self.progress, self._equations.watching
        t, corner, most = progress.t, self._course.corners[progress.segment], MOST_GROWTH
        self._go_to(t, self.y)
        slopes = _finite_or_zero(self._equations.jacobian())
        if watching:
            self._samples[0] = self._equations.indicators()[:-1]
        while True:
            wish, growth = min(progress.h, progress.longest), LEAST_GROWTH
            end_time: float = corner if t + 1.05 * wish >= corner else t + min(wish, (corner - t) / 2)
            end_time = max(end_time, math.nextafter(t, math.inf))
            h = end_time - t
            try:
                error = self._measure_error(self._take_stages(slopes, t, h))
                if error <= 1:
                    self._check_for_stall(slopes)
                growth = max(SAFETY * max(error, 1e-10) ** -0.2, LEAST_GROWTH)
                allowed = MOST_GROWTH
                if error <= 1 and watching:
                    accurate, growth = growth, SAFETY * LEAST_GROWTH
                    self._sample_indicators(end_time)
                    allowed = self._judge_indicators(stiff=h * self._fastest_rate(slopes) > STIFF)
                    growth = min(accurate, SAFETY * allowed)
                if error <= 1 and allowed >= 1:
                    progress.aimless += self._is_aimless(error)
                    progress.h = max(h * min(growth, most), wish if growth >= 1 and h < wish else 0)
                    return end_time
                raise _StepError(Status.INACCURATE)
            except _StepError:
                progress.h = h * min(growth, SAFETY)
                if progress.h < max(8 * sys.float_info.epsilon * abs(t), 1e-100):
                    raise
            most = 1.0
            progress.rejected += 1

    def _take_stages(self, slopes: Array, t: float, h: float) -> Callable[[Array], Array]:
        pattern, k = self._equations.patterns[0], self._k
        count = len(pattern.rows)
        bordered = _factor(pattern, self._on_diagonal / (GAMMA * h) - slopes[:count])
        hubs = np.zeros(pattern.shape[0] - len(self.y))

        def solve(right: Array) -> Array:
            return bordered(np.concatenate([right, hubs]))[: len(right)] if len(hubs) else bordered(right)

        for i in range(STAGES):
            self._go_to(t + NODES[i] * h, self.y + A[i, :i] @ k[:i])
            rhs = self._rhs()
            residual = rhs + RATES[i] * h * slopes[count:] + self._is_state * (C[i, :i] @ k[:i]) / h
            k[i] = solve(residual)
        self._last_stage = self._trial.copy(), rhs.copy(), residual
        self._dense = DENSE @ k
        self._start, self._end = self.y.copy(), self.y + self._dense[0]
        self._step_start, self._step_length = t, h
        return solve

    def _measure_error(self, solve: Callable[[Array], Array]) -> float:
        """The error at the step's end, or that of the dense output at its middle, which stiffness can hide."""
        d = self._dense
        self._interpolate(self._step_start + self._step_length / 2)
        defect = solve(self._rhs() - self._is_state * (d[0] + (d[2] + d[3]) / 4) / self._step_length)
        if not np.isfinite(self._end).all() or not np.isfinite(defect).all():
            raise _StepError(Status.INACCURATE)
        sizes = np.maximum(np.abs(self._k[-1]), np.abs(defect))
        self._allowed = self._tolerance(np.maximum(np.abs(self.y), np.abs(self._end)))
        sizes /= self._allowed
        if sizes.any():
            self.progress.worst = sizes.argmax()
        return float(sizes.max(initial=0.0))

    def _check_for_stall(self, slopes: Array) -> None:
        """If the equations are far less stiff within the step than at its start, as when a sharp friction law breaks
        away, the old slopes damp the motion and its error estimate alike. So where the last stage's residual is large,
        its correction must really remove it, at least when stretched to the tolerance."""
        (y, before, residual), pattern, n = self._last_stage, self._equations.patterns[0], len(self.y)
        inside = self._off_hubs
        rows, columns, sizes = pattern.rows[inside], pattern.columns[inside], np.abs(slopes[inside])
        shift, is_algebraic = self._is_state / (GAMMA * self._step_length), 1 - self._is_state
        by_algebraic = is_algebraic * np.bincount(rows, sizes * (is_algebraic * self._allowed)[columns], n)
        rounding = ROUNDING * np.bincount(rows, sizes * np.abs(y[columns]), n)
        is_suspect = np.abs(residual) > HARMLESS * (shift * self._allowed + by_algebraic) + rounding
        if not is_suspect.any():
            return
        size = max(np.abs(self._k[-1] / self._allowed).max(), sys.float_info.min)
        stretched, share = self._k[-1] / size, min(1, 0.5 / size)
        self._go_to(self._step_start + self._step_length, y + stretched)
        removed = shift * stretched - (self._equations.rhs() - before)
        for row in np.flatnonzero(is_suspect & (np.abs(removed) < share * np.abs(residual))):
            self.progress.worst = row
            raise _StepError(Status.INACCURATE)

    def _is_aimless(self, error: float) -> bool:
        """Whether no state moved by much more than the step's error."""
        moves = (np.abs(self._dense[0]) / self._allowed)[: self._equations.states]
        return error > 0.1 and bool((moves < AIMLESS * error).all())

    def _sample_indicators(self, end_time: float) -> None:
        for row, time in enumerate(self._sample_times(end_time), start=1):
            self.probe(time)
            if self._equations.indicators.out[-1]:
                self._fail()
            self._samples[row] = self._equations.indicators.out[:-1]

    def _sample_times(self, end_time: float) -> list[float]:
        return [*(self._step_start + SAMPLES[1:-1] * self._step_length), end_time]

    def _fastest_rate(self, slopes: Array) -> float:
        return float(np.abs(slopes[: len(self._on_diagonal)][self._on_diagonal]).max(initial=0.0))

    def _judge_indicators(self, stiff: bool) -> float:
        """How much the step may grow, or must shrink, for no indicator to cross zero twice between its samples."""
        progress, growth = self.progress, MOST_GROWTH
        for i, g in enumerate(self._samples.T.tolist()):
            kink = i >= self._equations.relations
            if not all(map(math.isfinite, g)):
                continue
            g = [-value for value in g] if kink and (g[0] or g[1]) < 0 else g
            g[0] = max(g[0], 0.0)
            least, size = min(g), max(map(abs, g))
            doubt = QUARTIC_SHARE * abs(QUARTIC[-1] @ g)
            floor, allowed, margin = progress.atol + 1e-12 * size + self._floors[i], MOST_GROWTH, 0.2 * size
            if least >= 0.7 * size:
                margin = least
            elif not (g[-1] if kink else least) < 0:
                margin, where = _lowest_point(g)
                if margin < -floor - doubt:  # aim the step at the dip
                    allowed = min(max(where, LEAST_GROWTH), 0.8)
            elif kink and stiff and least < -floor and (where := _first_crossing(g)) < NEAR_THE_END:
                # Beyond a kink, the stiff slopes from before it would damp both the motion and its error estimate.
                allowed = min(max(where / (SAFETY * (1 + NEAR_THE_END) / 2), LEAST_GROWTH), NEAR_THE_END)
            if doubt > 0:
                bearable = 0.02 * abs(margin) + progress.rtol * size + floor
                allowed = min(allowed, max((bearable / doubt) ** 0.25, LEAST_GROWTH))
            if allowed < 1 and self._step_length < 1e-9 * abs(self._step_start):  # it jumps, or is mere rounding
                self._floors[i] += 10 * max(doubt, -margin)
            else:
                growth = min(growth, allowed)
        return growth

    def _bracket_crossing(self, end_time: float) -> bool:
        progress, relations, start = self.progress, self._equations.relations, self._step_start
        progress.before = start
        for fraction in EARLY_SAMPLES if progress.fresh and relations else ():
            progress.after = max(start + fraction * self._step_length, math.nextafter(start, math.inf))
            self.probe(progress.after)
            if (self._equations.indicators.out[:relations] < 0).any():
                return True
        for time, values in zip(self._sample_times(end_time), self._samples[1:], strict=True):
            progress.after = time
            if (values[:relations] < 0).any():
                return True
            progress.before = time
        return False

    def _correct(self) -> None:
        """Move the point onto the invariants, then solve the algebraic equations there."""
        equations = self._equations
        try:
            self._newton(equations.projection, equations.patterns[2], slice(0, equations.states))
            self._newton(equations.algebraic, equations.patterns[1], slice(equations.states, equations.unknowns))
        except _StepError:
            pass  # the point is within the tolerance as it stands

    def _newton(self, routine: Routine, pattern: Pattern, part: slice) -> None:
        size = pattern.shape[0]
        for _ in range(8 if size else 0):
            out = routine()
            if not np.isfinite(out[:size]).all():
                raise _StepError(Status.NOT_FINITE)
            excess = _factor(pattern, _finite_or_zero(out[size:]))(out[:size])[: part.stop - part.start]
            self._trial[part] -= excess
            if (np.abs(excess) <= CORRECTED * self._tolerance(np.abs(self._trial))[part]).all():
                break

    def _tolerance(self, sizes: Array) -> Array:
        return self._course.absolute + self._course.relative * np.maximum(sizes, self._peak)

    def _interpolate(self, time: float) -> None:
        d, s = self._dense, (time - self._step_start) / self._step_length
        self._go_to(time, self._start + s * (d[0] + (1 - s) * (d[1] + s * (d[2] + s * d[3]))))

    def _go_to(self, time: float, y: Array) -> None:
        self._point[0], self._trial[:] = time, y

    def _rhs(self) -> Array:
        values = self._equations.rhs()
        if not np.isfinite(values).all():
            self._fail()
        return values

    def _fail(self) -> None:
        self.failed_at[:] = self._point[: len(self.failed_at)]
        raise _StepError(Status.NOT_FINITE)


def _first_crossing(g: list[float]) -> float:
    j = next(j for j, value in enumerate(g) if value < 0)
    return float(SAMPLES[j - 1] + (SAMPLES[j] - SAMPLES[j - 1]) * g[j - 1] / (g[j - 1] - g[j]))


def _lowest_point(g: list[float]) -> tuple[float, float]:
    """The least value of the quartic through the samples, and the fraction of the step at which it lies."""
    fine = ON_FINE_GRID @ g
    at = int(fine.argmin())
    middle = min(max(at, 1), FINE - 1)
    left, centre, right = fine[middle - 1 : middle + 2]
    bend = left - 2 * centre + right
    vertex = (middle + (left - right) / (2 * bend)) / FINE if bend > 0 else -1.0
    value = np.polyval((QUARTIC @ g)[::-1], vertex)
    return (float(value), vertex) if 0 < vertex < 1 and value < fine[at] else (fine[at], at / FINE)
