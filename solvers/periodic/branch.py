"""Orbits along a parameter."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, cast

import numpy as np

from ...equations.symbols import Symbol
from ...equations.variables import to_number
from ..errors import SolverError
from ..parameters import Array
from ..result import Key
from .neighbours import at_value
from .orbit import Orbit
from .shooting import NotClosedError
from .solutions import Solver
from .tracing import Trace, trace_offshoot

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Bifurcation:
    """A "fold", "period doubling", "torus" or "branch point", at number `index` of the branch's orbits."""

    kind: str
    value: float
    index: int


class Branch:
    """Orbits in the order in which they follow each other; `values` turns back at each fold.

    `termination` is None if the branch reached the far end of its range, and otherwise says why it ended.
    """

    def __init__(self, solver: Solver, found: Trace, varied: Symbol, points: int) -> None:
        self._solver, self._solutions, self._varied, self._points = solver, found.solutions, varied, points
        self.termination, self._is_offshoot = found.termination, found.is_offshoot
        self.values: Array = np.array([solution.value for solution in found.solutions])
        self.periods: Array = np.array([solution.cycle.period for solution in found.solutions])
        self.stable = np.array([not solution.growing for solution in found.solutions])
        self.bifurcations = [
            Bifurcation(found.kinds[id(solution)], float(solution.value), index)
            for index, solution in enumerate(found.solutions)
            if id(solution) in found.kinds
        ]
        # A bifurcation is on the edge, and counts with its stable side.
        for index in (bifurcation.index for bifurcation in self.bifurcations):
            self.stable[index] = self.stable[index - 1] or self.stable[index + 1]

    @cached_property
    def orbits(self) -> list[Orbit]:
        return [Orbit(solution, self._points) for solution in self._solutions]

    def amplitude(self, key: Key) -> Array:
        """Half of peak to peak, for each orbit."""
        return np.array([orbit.amplitude(key) for orbit in self.orbits])

    def at(self, value: float | str) -> list[Orbit]:
        """Every orbit of the branch at that value, each solved anew."""
        wanted = to_number(value, self._unit or None)
        found = [self._solutions[0]] if self.values[0] == wanted else []
        try:
            for first, second in pairwise(self._solutions):
                if (first.value - wanted) * (second.value - wanted) < 0:
                    found.append(at_value(self._solver, first, second, wanted))
                elif second.value == wanted and second is not self._solutions[0]:
                    found.append(second)
        except NotClosedError as error:
            raise SolverError(f"The orbit at {self._varied.name} = {wanted:.9g} was not found: {error}.") from None
        return [Orbit(solution, self._points) for solution in found]

    def offshoot(self, bifurcation: Bifurcation) -> "Branch":
        """The branch that sets off from a branch point, or with twice the period from a period doubling."""
        if bifurcation not in self.bifurcations or bifurcation.kind not in ("branch point", "period doubling"):
            raise ValueError("An offshoot starts at one of this branch's branch points or period doublings.")
        solver, neighbour = self._solver, self._solutions[bifurcation.index - 1].cycle
        points = {each: self._solutions[each.index] for each in self.bifurcations if each.kind == bifurcation.kind}
        if bifurcation.kind == "period doubling":
            solver, neighbour = replace(solver, motion=solver.motion.doubled()), neighbour.twice()
            points = {each: solver.solution(solver.near(point.cycle.twice())) for each, point in points.items()}
        found = trace_offshoot(solver, points[bifurcation], neighbour, list(points.values()))
        return checked_branch(solver, found, self._varied, self._points)

    def plot(self, key: Key, axes: "Axes | None" = None) -> "Figure":
        """The amplitude along the branch: solid where it is stable, dashed where not, with the bifurcations."""
        if axes is None:
            from matplotlib import pyplot

            figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
            self.plot(key, axes)
            unit = self.orbits[0].unit(key)
            axes.set_xlabel(self._varied.name + f" [{self._unit}]" * bool(self._unit))
            axes.set_ylabel(f"amplitude of {key}" + f" [{unit}]" * bool(unit))
            axes.grid(alpha=0.3)
            axes.legend(frameon=False)
            return figure
        amplitudes, edges = self.amplitude(key), [bifurcation.index for bifurcation in self.bifurcations]
        shown = set(axes.get_legend_handles_labels()[1])

        def draw(rows: slice | int, style: str, label: str) -> None:
            axes.plot(self.values[rows], amplitudes[rows], style, label=None if label in shown else label, markersize=4)
            shown.add(label)

        colour, suffix = ("C4", " offshoot") if self._is_offshoot else ("C0", "")
        for begin, end in pairwise([0, *edges, len(self.values) - 1]):
            style, label = ("-", "stable") if self.stable[begin + 1 if begin else 0] else ("--", "unstable")
            draw(slice(begin, end + 1), colour + style, label + suffix)
        markers = {"fold": "C3o", "period doubling": "C1s", "torus": "C5^", "branch point": "C2D"}
        for bifurcation in self.bifurcations:
            draw(bifurcation.index, markers[bifurcation.kind], bifurcation.kind)
        return cast("Figure", axes.figure)

    @property
    def _unit(self) -> str:
        return self._solutions[0].shooting.legs[0].unit(self._varied)

    def __repr__(self) -> str:
        kinds = ", ".join(f"{each.kind} at {each.value:.6g}" for each in self.bifurcations) or "no bifurcation"
        ending = f"; {self.termination}" if self.termination else ""
        return f"<Branch in {self._varied.name}: {len(self.values)} orbits, {kinds}{ending}>"


def checked_branch(solver: Solver, found: Trace, varied: Symbol, points: int) -> Branch:
    """The branch; or if it was lost on the way, an error that holds it."""
    branch = Branch(solver, found, varied, points)
    if found.lost_at is None:
        return branch
    headline = f"{solver.motion.reduced.written.root!r}: the branch is lost at {varied.name} = {found.lost_at:.9g}"
    error = SolverError(f"{headline}: {found.termination}.\n  The error's .result holds the branch so far.")
    error.result = branch
    raise error
