"""Follow orbits along a branch by pseudo-arclength steps, which pass folds (Keller, 1977)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import SolverError
from ..parameters import Array
from .motion import Cycle
from .neighbours import at_value, difference, locate, secant
from .shooting import NotClosedError
from .solutions import Solution, Solver

# Steps are measured against each state's swing, the period, and a sixth of the range.
_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP, _RANGE_WEIGHT = 0.03, 0.15, 1e-6, 6.0
_SHARPEST_TURN, _CORNER_STEP = 0.35, 1e-4
_MOST_STEPS = 2000


@dataclass
class Trace:
    solutions: list[Solution]
    kinds: dict[int, str] = field(default_factory=dict)  # of the bifurcations, by the `id` of their solutions
    termination: str | None = None
    lost_at: float | None = None
    is_offshoot: bool = False


CLOSED = "the branch closes on itself"


def trace(solver: Solver, first: Solution, towards: float) -> Trace:
    """From `first` towards that end of the range, until the branch leaves the range or ends."""
    outwards = np.zeros(len(first.shooting.scales))
    outwards[-1] = towards - first.value
    return _Tracer(solver, first, towards).trace(outwards)


def trace_offshoot(solver: Solver, origin: Solution, neighbour: Cycle, rejoins: list[Solution]) -> Trace:
    """The other branch through a branch point, until it ends or meets one of `rejoins` again."""
    shooting, along = origin.shooting, secant(solver, origin, neighbour)
    free = np.r_[np.ones(len(along) - 2, bool), not solver.motion.forced, True]
    across = np.zeros(len(along))
    across[free] = np.linalg.svd(np.vstack([origin.slopes, along / np.linalg.norm(along)])[:, free])[2][-1]
    try:
        first = solver.examine(shooting.solve(shooting.moved(origin.cycle, _FIRST_STEP * across), across))
    except (NotClosedError, SolverError) as error:
        return Trace([origin], termination=str(error).splitlines()[0], lost_at=origin.value, is_offshoot=True)
    found = _Tracer(solver, first, None, rejoins).trace(-secant(solver, first, origin.cycle))
    return replace(found, is_offshoot=True)


class _Tracer:
    def __init__(self, solver: Solver, first: Solution, towards: float | None, rejoins: Sequence[Solution] = ()):
        assert solver.span is not None
        self._solver, self._found, self._towards, self._rejoins = solver, Trace([first]), towards, rejoins
        self._low, self._high = sorted(solver.span)
        self._limit_cycle = not solver.motion.forced and solver.peak is None
        self._largest = first.shooting.reach

    def trace(self, outwards: Array) -> Trace:
        try:
            self._found.termination = self._follow(outwards)
        except (NotClosedError, SolverError) as error:
            self._found.termination, self._found.lost_at = str(error).splitlines()[0], self._found.solutions[-1].value
        return self._found

    def _follow(self, outwards: Array) -> str | None:
        first = here = self._found.solutions[0]
        tangent, length, largest = self._tangent(here, outwards), _FIRST_STEP, here.shooting.size
        for _ in range(_MOST_STEPS):
            try:
                there, onward, turn = self._advance(here, tangent, length)
                # An offshoot turns round where it meets its parent, and would go back as its own mirror image.
                if tangent[-1] * onward[-1] < 0 and any(self._meets(each, here, there) for each in self._rejoins):
                    return "the branch rejoins the one that it left"
                if self._returns_to(first, here, there):
                    there = first
                special = self._bifurcation(here, there, (tangent[-1], onward[-1]))
            except (NotClosedError, SolverError):
                length /= 2.5
                if length < _SHORTEST_STEP:
                    raise
                continue
            if special is not None:
                self._found.solutions.append(special[0])
                self._found.kinds[id(special[0])] = special[1]
            self._found.solutions.append(there)
            if there is first:
                return CLOSED
            if not self._low < there.value < self._high:
                return None if self._towards in (None, there.value) else "the branch turns back out of the range"
            largest = max(largest, there.shooting.size)
            stalled = abs(onward[-1]) * _RANGE_WEIGHT < 0.01
            if self._limit_cycle and stalled and there.shooting.size < 0.03 * largest:
                return "the orbit shrinks into a steady state"
            if not self._solver.motion.forced and stalled and onward[-2] > 0.5:
                return "the period grows without bound"
            self._largest = np.maximum(self._largest, there.shooting.reach)
            here, tangent = there, onward
            length = min(_LONGEST_STEP, length * min(2.0, 0.6 * _SHARPEST_TURN / max(turn, 1e-3)))
            length = max(length, _CORNER_STEP)
        raise NotClosedError(f"the branch has not ended after {_MOST_STEPS} steps")

    def _weights(self, solution: Solution) -> Array:
        """What turns a scaled step into a length."""
        scale, count = solution.shooting.scale, len(solution.cycle.phases)
        # An orbit that vanishes with its forcing must not take ever smaller steps.
        states = scale / np.maximum(solution.shooting.reach, 0.0 if self._limit_cycle else 0.1 * self._largest)
        return np.append(np.tile(states, count) / math.sqrt(count), [1.0, _RANGE_WEIGHT])

    def _tangent(self, solution: Solution, roughly: Array) -> Array:
        """In scaled units, of length 1, and on the side of `roughly`."""
        weights = self._weights(solution)
        across = roughly * weights**2 / np.linalg.norm(roughly * weights)
        tangent = solution.shooting.step(solution.slopes, np.zeros(len(solution.slopes)), across, 1.0)
        return np.asarray(tangent / np.linalg.norm(tangent * weights))

    def _advance(self, here: Solution, tangent: Array, length: float) -> tuple[Solution, Array, float]:
        """The next solution, the tangent there, and the angle through which the branch has turned."""
        shooting, weights = here.shooting, self._weights(here)
        gain = tangent[-1] * shooting.scales[-1]
        edge = self._high if gain > 0 else self._low
        if last := abs(gain) * length * 1.001 >= abs(edge - here.value):
            length = (edge - here.value) / gain
        guess = shooting.moved(here.cycle, np.append(length * tangent[:-1], 0))
        guess = self._solver.motion.timed(replace(guess, value=edge if last else here.value + length * gain))
        cycle = shooting.solve(guess, None if last else tangent * weights**2, here.slopes, iterations=12)
        if not self._low <= cycle.value <= self._high:
            raise NotClosedError("the step has left the range")
        step = (shooting.vector(cycle) - shooting.vector(here.cycle)) / shooting.scales
        step[-2] *= not self._solver.motion.forced
        turn = 2 * _angle(step * weights, tangent * weights)
        # A switch that comes or goes puts a corner in the branch, which no short step makes smooth.
        if turn > _SHARPEST_TURN and length > _CORNER_STEP:
            raise NotClosedError("the branch turns too sharply")
        there = self._solver.examine(cycle)
        behind = -secant(self._solver, there, here.cycle)
        behind[-2] *= not self._solver.motion.forced
        onward, weights = self._tangent(there, behind), self._weights(there)
        if _angle(onward * weights, behind * weights) > _SHARPEST_TURN and length > _CORNER_STEP:
            raise NotClosedError("the branch turns too sharply")
        if tangent[-1] * onward[-1] < 0 and abs(here.growing - there.growing) != 1 and length > _FIRST_STEP / 3:
            raise NotClosedError("the step may have passed two bifurcations")
        return there, onward, turn

    def _meets(self, point: Solution, here: Solution, there: Solution) -> bool:
        gap = min(abs(point.value - each.value) for each in (here, there)) / (self._high - self._low)
        return gap < 0.005 and min(difference(point, each) for each in (here, there)) < _LONGEST_STEP / 2

    def _returns_to(self, first: Solution, here: Solution, there: Solution) -> bool:
        passes = (here.value - first.value) * (there.value - first.value) < 0
        return passes and difference(first, at_value(self._solver, here, there, first.value)) < 1e-3

    def _bifurcation(self, here: Solution, there: Solution, slopes: tuple[float, float]) -> tuple[Solution, str] | None:
        """The one between two neighbours, if any. `slopes` are the tangents' parts along what varies."""
        solver, critical = self._solver, min(here.growing, there.growing)

        def heading(solution: Solution) -> float:
            ahead, behind = (secant(solver, solution, end.cycle) for end in (there, here))
            return float(self._tangent(solution, ahead - behind)[-1])

        def excess(solution: Solution) -> float:
            return float(abs(solution.multipliers[critical]) - 1)

        if slopes[0] * slopes[1] < 0 and abs(slopes[0] - slopes[1]) > 1e-5:
            return locate(solver, here, there, heading, slopes), "fold"
        if here.growing == there.growing:
            return None
        special = locate(solver, here, there, excess, (excess(here), excess(there)))
        return special, _kind(special.multipliers[critical])


def _kind(multiplier: complex) -> str:
    return "torus" if abs(multiplier.imag) > 1e-3 else "period doubling" if multiplier.real < 0 else "branch point"


def _angle(first: Array, second: Array) -> float:
    return math.acos(np.clip(first @ second / (np.linalg.norm(first) * np.linalg.norm(second)), -1, 1))
