"""Close a cycle by multiple shooting.

Each leg is a simulation, so switches, jumps, loops and constraints need no treatment of their own. The unknowns are
the states at the start of each leg, the period, and the value of what varies.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...equations.calculus import der
from ...equations.errors import ModelError, listing
from ...equations.expressions import Expr
from ..errors import SolverError
from ..parameters import Array
from ..result import Result, Snapshot
from .motion import Cycle, Motion

_SURVEY_POINTS = 201
_CENTRAL_STEP = 2  # in forward steps
_SOLVED, _NEARLY = 300, 1e4  # in integration errors


class NotClosedError(Exception):
    """Newton's method gave up. The message says why."""


@dataclass(frozen=True)
class Peak:
    """Picks an orbit from a family: the one on which the expression turns at `value`, or at the value that varies."""

    expression: Expr
    value: float | None


class Shooting:
    """The equations near one cycle, which sets their scales."""

    def __init__(self, motion: Motion, cycle: Cycle, peak: Peak | None, span: tuple[float, float] | None) -> None:
        self.motion, self.cycle, self._peak, self._span = motion, cycle, peak, span
        self.legs = motion.legs(cycle, _SURVEY_POINTS)
        history, nominal = motion.history(*self.legs), motion.nominal(cycle.points[0])
        self.swing, largest = np.ptp(history, axis=0), np.abs(history).max(axis=0)
        self.size = float((self.swing / nominal).max())
        self.floor = 1e-2 * (min(1.0, 10 * self.size) if self.size > 1e-9 else 1.0)
        self.scale = self.swing + 1e-3 * largest + self.floor * nominal
        # Accuracy is judged against `scale`, and the length of a step against `reach`: a state may move far and yet
        # hardly swing.
        self.reach = self.scale + 0.2 * (largest + nominal * min(1.0, self.size))
        count = len(cycle.phases)
        self.scales = np.r_[np.tile(self.scale, count), cycle.period, abs(span[1] - span[0]) if span else 1.0]
        self._noise = motion.rtol * (1 + largest / self.scale)
        self.noises = np.r_[np.tile(self._noise, count), motion.rtol, motion.rtol]
        self._first = first_point(self.legs[0])
        rates = motion.rates(self._first) / self.scale
        self.heading = rates / (np.linalg.norm(rates) or 1.0)
        if peak is not None:
            self._peak_scale = float(np.ptp(np.concatenate([leg[peak.expression] for leg in self.legs]))) or 1.0

    def vector(self, cycle: Cycle) -> Array:
        return np.append(cycle.points[:, self.motion.positions], [cycle.period, np.nan_to_num(cycle.value)])

    def moved(self, cycle: Cycle, step: Array) -> Cycle:
        """The cycle after a step in scaled units."""
        change, points = step * self.scales, cycle.points.copy()
        points[:, self.motion.positions] += change[:-2].reshape(len(points), -1)
        return self.motion.timed(Cycle(points, cycle.phases, cycle.period + change[-2], cycle.value + change[-1]))

    def solve(
        self, cycle: Cycle, across: Array | None = None, slopes: Array | None = None, iterations: int = 40
    ) -> Cycle:
        """The closed cycle near this one: in the plane through it that is normal to `across`, or else at its value."""
        try:
            for _ in range(3):
                cycle, ends = self._newton(cycle, across, slopes, iterations)
                arrived = np.roll(ends, 1, axis=0)
                if (arrived == cycle.points)[:, self.motion.logic].all():
                    return cycle
                cycle = replace(cycle, points=arrived)
        except SolverError as error:
            raise NotClosedError(str(error).splitlines()[0]) from None
        raise NotClosedError("the discrete variables do not come back after a period")

    def step(self, slopes: Array, right: Array, across: Array | None, along: float = 0.0) -> Array:
        """The least step that changes the equations by `right`, and goes `along` in the direction `across`."""
        free = np.r_[np.ones(slopes.shape[1] - 2, bool), not self.motion.forced, across is not None]
        if across is not None:
            slopes, right = np.vstack([slopes, across]), np.append(right, along)
        step = np.zeros(len(free))
        step[free] = np.linalg.lstsq(slopes[:, free], right, rcond=100 * self.motion.rtol)[0]
        return step

    def slopes(self, cycle: Cycle, precise: bool = False) -> Array:
        """The scaled Jacobian by differences, which are central if it is to be `precise`."""
        count, size = len(cycle.phases), len(self.scale)
        base = None if precise else self._residual(cycle)[0]
        slopes = np.zeros((count * size + len(self._conditions(cycle, self._first)), count * size + 2))
        for leg in range(count):
            own, following = slice(leg * size, (leg + 1) * size), (leg + 1) % count * size + np.arange(size)
            rows = np.r_[own, count * size : len(slopes)] if leg == 0 else np.r_[own]
            for direction in self.motion.freedoms(cycle.points[leg], self.scale).T:
                step = np.zeros(count * size + 2)
                length = math.sqrt(self._noise @ direction**2) * (_CENTRAL_STEP if precise else 1)
                step[own] = length * direction
                ahead = self._leg(self.moved(cycle, step), leg, cycle)[0]
                behind = self._leg(self.moved(cycle, -step), leg, cycle)[0] if base is None else base[rows]
                slopes[rows, own] += np.outer(ahead - behind, direction) / (length * (2 if precise else 1))
            slopes[np.r_[own], following] -= 1
        for column in [-2] * (not self.motion.forced) + [-1] * (self._span is not None):
            base = self._residual(cycle)[0] if base is None else base
            step = np.zeros(count * size + 2)
            step[column] = math.sqrt(self.motion.rtol) / 4
            if column == -1 and self._span is not None and cycle.value > sum(self._span) / 2:
                step = -step  # the model may not hold beyond the range
            slopes[:, column] = (self._residual(self.moved(cycle, step))[0] - base) / step[column]
        return slopes

    def multipliers(self, slopes: Array) -> np.ndarray:
        """Floquet's, largest first; without those that constraints forbid, or the 1 of a shift along a free orbit."""
        count, size = len(self.cycle.phases), len(self.scale)
        monodromy = np.eye(size)
        for leg in range(count):
            own = slice(leg * size, (leg + 1) * size)
            monodromy = (slopes[own, own] + np.eye(size) * (count == 1)) @ monodromy
        basis = self.motion.freedoms(self._first, self.scale)
        if not self.motion.forced:
            basis = basis @ np.linalg.qr((self.heading @ basis)[:, None], mode="complete")[0][:, 1:]
        values = np.linalg.eigvals(basis.T @ monodromy @ basis).astype(complex)
        return values[np.argsort(-np.abs(values), kind="stable")]

    def _newton(self, cycle: Cycle, across: Array | None, slopes: Array | None, iterations: int) -> tuple[Cycle, Array]:
        """Damped steps, with Broyden's updates for as long as they serve. Also gives the end of each leg."""
        residual, cycle, ends = self._residual(cycle)
        noise = np.pad(self.noises[:-2], (0, len(residual) + 2 - len(self.noises)), constant_values=self._noise.max())
        for _ in range(iterations):
            fresh = slopes is None
            slopes = self.slopes(cycle, precise=np.abs(residual).max() < 1e-4) if slopes is None else slopes
            step, length = self.step(slopes, -residual, across), np.linalg.norm(residual)
            if (np.abs(step) < _SOLVED * self.noises).all() and (np.abs(residual) < _NEARLY * noise).all():
                return self._residual(self.moved(cycle, step))[1:]
            step /= np.abs(step * np.r_[np.tile(self.scale / self.reach, len(cycle.phases)), 4, 1]).max(initial=1.0)
            for _ in range(6 if fresh else 1):
                trial = self._attempt(cycle, step)
                if trial is not None and np.linalg.norm(trial[0]) < 0.99 * length:
                    break
                trial, step = None, step / 3
            if trial is None and fresh:
                if (np.abs(residual) < _SOLVED * noise).all():
                    return cycle, ends
                break
            if trial is None or np.linalg.norm(trial[0]) > length / 2:
                slopes = None
            else:
                slopes = slopes + np.outer(trial[0] - residual - slopes @ step, step) / (step @ step)
            residual, cycle, ends = trial or (residual, cycle, ends)
        misses = np.abs(residual[: len(self.noises) - 2]).reshape(-1, len(self.scale)).max(axis=0)
        worst = np.argsort(-misses)[:3]
        names = [self.motion.reduced.label(self.motion.unknowns[i]) for i in worst if misses[i] >= misses.max() / 10]
        raise NotClosedError(f"no motion nearby brings {listing(names, 3)} back to the start after a period")

    def _attempt(self, cycle: Cycle, step: Array) -> tuple[Array, Cycle, Array] | None:
        try:
            return self._residual(self.moved(cycle, step))
        except (SolverError, ModelError):  # the step has left the range in which the model holds
            return None

    def _residual(self, cycle: Cycle) -> tuple[Array, Cycle, Array]:
        """Also the cycle with its points as the simulator made them consistent, and the end of each leg."""
        values, starts, ends = zip(*(self._leg(cycle, leg, cycle) for leg in range(len(cycle.phases))), strict=True)
        size = len(self.scale)
        residual = np.concatenate([*(each[:size] for each in values), values[0][size:]])
        return residual, replace(cycle, points=np.array(starts)), np.array(ends)

    def _leg(self, cycle: Cycle, leg: int, aim: Cycle) -> tuple[Array, Array, Array]:
        """How far a leg misses the next point of `aim`, with the conditions if it is the first; its start; its end."""
        times = np.append(cycle.phases, cycle.phases[0] + 1)[leg : leg + 2] * cycle.period
        result = self.motion.run(cycle.points[leg], times, cycle.value, self.floor)
        start, end = first_point(result), result.final._point
        miss = (end - aim.points[(leg + 1) % len(aim.points)])[self.motion.positions] / self.scale
        return np.concatenate([miss, self._conditions(cycle, start) if leg == 0 else []]), start, end

    def _conditions(self, cycle: Cycle, start: Array) -> list[float]:
        """What says where on a free orbit the cycle begins."""
        if self._peak is None:
            shift = (start - self._first)[self.motion.positions] / self.scale
            return [] if self.motion.forced else [shift @ self.heading]
        snapshot, expression = Snapshot(self.motion.layout, start), self._peak.expression
        excess = snapshot[expression] - (cycle.value if self._peak.value is None else self._peak.value)
        return [excess / self._peak_scale, snapshot[der(expression)] * self.cycle.period / math.tau / self._peak_scale]


def first_point(result: Result) -> Array:
    return result.at(result.time[0])._point
