"""The forced motion: every branch over frequency, the orbits at the case's own, and the start from rest."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ...solvers.errors import SolverError
from ...solvers.model import Model
from ...solvers.periodic import Branch, Orbit
from ...solvers.result import Result
from .case import Case
from .estimates import Estimates, Law

RISE, RATE, FREQUENCY = "hull.heave", "hull.rates[2]", "load.frequency"

_MOST_OFFSHOOTS = 4
_REACH = 200  # static deflections; an undamped resonance has no end of its own
_POINTS = 201


def tolerance(case: Case) -> float:
    """The chains' implicit equations take many more steps for the last digits than a law does."""
    return 1e-8 if case.chains else 1e-10


class Response:
    """`stated` is the law near rest, which sets the scales; the estimates seed the search for detached branches."""

    def __init__(self, model: Model, case: Case, estimates: Estimates, stated: Law) -> None:
        assert case.excitation is not None
        excitation = case.excitation
        self._accuracy: dict[str, Any] = {"points": _POINTS, "rtol": tolerance(case)}
        self._model, self.excitation, self._estimates = model, excitation, estimates
        self.symmetric = estimates.law.symmetric
        self._period = math.tau / model[FREQUENCY]
        deflections = [_deflection(k1, k3, excitation.amplitude) for k1, k3 in stated.sides]
        own = estimates.amplitudes(excitation.amplitude, excitation.frequency, "harmonic").max(initial=0.0)
        reach = max(_REACH * max(deflections), 3 * own)
        self._parameters = {"reach": min(reach, 3 * max(stated.barriers()))}
        self.span = excitation.frequency_range or self._default_span(stated, float(np.mean(deflections)))
        self.branches: list[Branch] = []
        self.offshoots: list[Branch] = []
        self.gaps: list[str] = []
        self.orbits = self._trace_branches()
        self._trace_offshoots()
        self.other_orbits = _distinct([o for branch in self.offshoots for o in branch.at(excitation.frequency)])
        self.start_up, self.lost = self._start_from_rest()

    def jumps(self) -> list[float]:
        """The frequencies at which a stable branch ends in a fold."""
        folds = [(branch, point) for branch in self.branches for point in branch.bifurcations if point.kind == "fold"]
        return sorted(point.value for branch, point in folds if branch.stable[point.index])

    def _default_span(self, stated: Law, deflection: float) -> tuple[float, float]:
        stiffness = np.mean([k1 + 0.75 * max(k3, 0) * deflection**2 for k1, k3 in stated.sides])
        natural, own = math.sqrt(stiffness / self._estimates.mass), self.excitation.frequency
        peak = min(self._estimates.peak_frequency(self.excitation.amplitude), 5 * natural)
        # An asymmetric mooring resonates again at twice its frequency.
        low, high = natural / 2, max(1.15 * peak, (1.6 if self.symmetric else 2.4) * natural)
        return (min(low, 0.95 * own), max(high, 1.05 * own)) if natural / 4 < own < 10 * natural else (low, high)

    def _trace_branches(self) -> list[Orbit]:
        """Gives the orbits at the case's frequency."""
        (low, high), own = self.span, self.excitation.frequency
        for frequency in (high, low, (low + high) / 2, own):
            known = self._on_branches(frequency)
            for orbit in self._seeded(frequency):
                if any(_same(orbit, other) for other in known):
                    continue
                if low <= frequency <= high:
                    trace = partial(self._model.continuation, FREQUENCY, self.span, self._period, **self._accuracy)
                    self.branches.append(self._as_far_as_it_goes(partial(trace, start=orbit)))
                known = _distinct([*known, orbit, *self._on_branches(frequency)])
        return known

    def _on_branches(self, frequency: float) -> list[Orbit]:
        return _distinct([orbit for branch in self.branches for orbit in branch.at(frequency)])

    def _seeded(self, frequency: float) -> Iterator[Orbit]:
        """The orbit that each root of the published equation leads to, if any."""
        for amplitude in self._estimates.amplitudes(self.excitation.amplitude, frequency, "harmonic").tolist():
            angle = self.excitation.phase - self._estimates.lag(amplitude, frequency)
            start = {RISE: amplitude * math.sin(angle), RATE: amplitude * frequency * math.cos(angle)}
            try:
                parameters = self._parameters | {FREQUENCY: frequency}
                orbit = self._model.periodic(self._period, parameters=parameters, start=start, **self._accuracy)
            except SolverError:
                continue
            # A softening law also has small orbits that balance on its barriers, far from rest.
            if orbit[RISE].min() < 0 < orbit[RISE].max() and not self._is_lopsided(orbit):
                yield orbit

    def _is_lopsided(self, orbit: Orbit) -> bool:
        """Whether it breaks the symmetry of its law, and so belongs to an offshoot."""
        low, high = orbit.extremes(RISE)
        return self.symmetric and abs(low + high) > 1e-4 * (high - low)

    def _trace_offshoots(self) -> None:
        points = [
            (b, p) for b in self.branches for p in b.bifurcations if p.kind in ("branch point", "period doubling")
        ]
        points.sort(key=lambda pair: abs(pair[1].value - self.excitation.frequency))
        while points and len(self.offshoots) < _MOST_OFFSHOOTS:
            branch, point = points.pop(0)
            offshoot = self._as_far_as_it_goes(partial(branch.offshoot, point))
            self.offshoots.append(offshoot)
            alike = [pair for pair in points if pair[0] is branch and pair[1].kind == point.kind]
            if alike and "rejoins" in (offshoot.termination or ""):
                points.remove(min(alike, key=lambda pair: abs(pair[1].value - offshoot.values[-1])))
        if points:
            self.gaps.append(f"{len(points)} more bifurcations have offshoots that were not followed.")

    def _as_far_as_it_goes(self, trace: Callable[[], Branch]) -> Branch:
        try:
            return trace()
        except SolverError as error:
            if not isinstance(error.result, Branch):
                raise
            low, high = error.result.values.min(), error.result.values.max()
            cause = str(error.result.termination).split(": ")[-1]
            self.gaps.append(f"The branch from {low:.4g} to {high:.4g} rad/s breaks off: {cause}.")
            return error.result

    def _start_from_rest(self) -> tuple[Result, str | None]:
        """The run, and the requirement that ended it if one did."""
        period, estimates = math.tau / self.excitation.frequency, self._estimates
        decay = 2 * estimates.mass / estimates.damping if estimates.damping else math.inf
        periods = round(min(max(10 * decay / period, 20), 300))
        swings = periods * max(1.0, 2 * self.span[0] / self.excitation.frequency)
        try:
            points = min(round(100 * swings), 100_000) + 1
            return self._model.simulate(periods * period, points=points, parameters=self._parameters, rtol=1e-8), None
        except SolverError as error:
            if error.requirement is None:
                raise
            return error.result, error.requirement


def _deflection(k1: float, k3: float, force: float) -> float:
    """Under a steady force, without any softening."""
    return float(np.roots([max(k3, 0), 0, k1, -force]).real.max())


def _same(first: Orbit, second: Orbit) -> bool:
    """Alike but for a mirror image or a shift in time."""
    sizes = [(orbit.period, orbit.amplitude(RISE), orbit.amplitude(RATE)) for orbit in (first, second)]
    return first.stable == second.stable and np.allclose(sizes[0], sizes[1], rtol=1e-5, atol=0)


def _distinct(orbits: list[Orbit]) -> list[Orbit]:
    """Smallest first."""
    kept: list[Orbit] = []
    for orbit in orbits:
        if not any(_same(orbit, other) for other in kept):
            kept.append(orbit)
    return sorted(kept, key=lambda orbit: orbit.amplitude(RISE))
