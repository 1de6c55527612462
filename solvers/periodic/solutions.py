"""Closed cycles with their slopes and multipliers."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...equations.errors import ModelError
from ..errors import SolverError
from ..parameters import Array
from .motion import Cycle, Motion, clear_phases
from .shooting import NotClosedError, Peak, Shooting

# A leg that magnifies a disturbance more than this is too nonlinear for good slopes.
_MOST_GROWTH = 10.0
_MOST_LEGS, _MOST_LEGS_IF_STABLE = 32, 4


@dataclass(frozen=True)
class Solution:
    shooting: Shooting
    slopes: Array
    multipliers: np.ndarray

    @property
    def cycle(self) -> Cycle:
        return self.shooting.cycle

    @property
    def value(self) -> float:
        return self.shooting.cycle.value

    @property
    def growing(self) -> int:
        """How many multipliers lie outside the unit circle by more than their error."""
        return int((np.abs(self.multipliers) > 1 + math.sqrt(self.shooting.motion.rtol)).sum())


@dataclass(frozen=True)
class Solver:
    motion: Motion
    peak: Peak | None
    span: tuple[float, float] | None = None

    def near(self, cycle: Cycle) -> Shooting:
        return Shooting(self.motion, cycle, self.peak, self.span)

    def close(self, guess: Cycle) -> Solution:
        """The orbit near a guess that may be rough."""
        try:
            shooting = self.near(guess)
            if len(guess.phases) == 1:
                shooting = self._relaid(shooting, 1)
            closed = self.near(shooting.solve(shooting.cycle))
            if not self.motion.forced and closed.size <= 1e-3 * shooting.size:
                raise NotClosedError("the motion dies away")
            # The scales of the guess may have been far out, and with them the accuracy.
            return self.examine(closed.solve(closed.cycle))
        except SolverError as error:
            raise NotClosedError(str(error).splitlines()[0]) from None

    def examine(self, cycle: Cycle) -> Solution:
        """The slopes of a closed cycle, on as many legs as its instability asks for."""
        count = len(cycle.phases)
        while True:
            shooting = self._relaid(self.near(cycle), count)
            if shooting.cycle is not cycle:
                shooting = self.near(shooting.solve(shooting.cycle))
            solution = self.solution(shooting)
            unstable = np.abs(solution.multipliers).max(initial=0.0) > _MOST_GROWTH**count
            shearing = np.abs(solution.slopes[:, :-2]).max() > _MOST_GROWTH
            if count >= (_MOST_LEGS if unstable else _MOST_LEGS_IF_STABLE if shearing else 1):
                return solution
            cycle, count = shooting.cycle, 2 * count

    @staticmethod
    def solution(shooting: Shooting) -> Solution:
        slopes = shooting.slopes(shooting.cycle, precise=True)
        return Solution(shooting, slopes, shooting.multipliers(slopes))

    def check_repeats(self, solution: Solution) -> None:
        """Refuse an orbit that closed only because of when it started."""
        motion, cycle = self.motion, solution.cycle
        if motion.reads_tables or not motion.reads_time:
            return
        for shift in (1, 7) if motion.forced else (0.37, 7.61):
            later = motion.legs(replace(cycle, phases=cycle.phases + shift), 2, solution.shooting.floor)
            for leg, before in zip(later, solution.shooting.legs, strict=True):
                change = (leg.final._point - before.final._point)[motion.positions] / solution.shooting.scale
                if np.abs(change).max() > math.sqrt(motion.rtol):
                    cause = f"does not repeat after {cycle.period:.9g} s" if motion.forced else "changes with time"
                    remedy = "Give the period of the forcing with period=, best as an expression of the parameters."
                    raise ModelError(f"{motion.reduced.written.root!r}: what drives the model {cause}. {remedy}")

    def _relaid(self, shooting: Shooting, count: int) -> Shooting:
        keep_first = self.peak is not None or self.motion.reads_tables
        phases = clear_phases(shooting.cycle, shooting.legs, count, keep_first)
        same = np.array_equal(phases, shooting.cycle.phases)
        return shooting if same else self.near(self.motion.resampled(shooting.cycle, phases))
