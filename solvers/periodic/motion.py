"""A model's motion from any point, for one set of parameters and inputs of which one may vary."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from ...equations.errors import ModelError
from ...equations.evaluation import evaluate
from ...equations.expressions import Expr
from ...equations.symbols import Symbol, TimeTable, time
from ...equations.variables import Parameter
from ..errors import SolverError
from ..parameters import Array, Assignments, targets
from ..result import Result, Snapshot
from ..simulation.conditions import Conditions
from .memory import influences, samples

if TYPE_CHECKING:
    from ..model import Model

_ROOM = 0.1  # of a leg, between its start and the nearest switch


@dataclass(frozen=True)
class Cycle:
    """A guess or a solution: the simulator's point at each phase, the period, and the value of what varies.

    A leg leads from each point to the next. A phase is time over period.
    """

    points: Array
    phases: Array
    period: float
    value: float = math.nan

    def twice(self) -> Cycle:
        phases = np.r_[self.phases, self.phases + 1] / 2
        return Cycle(np.vstack([self.points, self.points]), phases, 2 * self.period, self.value)


class Motion:
    def __init__(
        self,
        model: Model,
        parameters: Assignments | None,
        inputs: Assignments | None,
        rtol: float,
        period: Expr | None,
        varied: Symbol | None = None,
    ) -> None:
        self.model, self.layout, self.rtol, self.forced = model, model._simulator.layout, rtol, period is not None
        reduced = self.reduced = model._reduced
        self.parameters, self.inputs = dict(targets(reduced, parameters)), dict(targets(reduced, inputs))
        self._period, self._varied = period, varied
        influential, sampled, index = influences(reduced), samples(reduced), self.layout.index
        discretes = [symbol for symbol in reduced.flat.discretes if symbol in influential]
        self.unknowns = [*reduced.states, *(symbol for symbol in discretes if symbol in sampled)]
        if not self.unknowns:
            raise ModelError(f"{reduced.written.root!r} has no states, so it has no orbit to find. Simulate it.")
        self.positions = np.array([index[symbol] for symbol in self.unknowns], int)
        self.logic = np.array([index[symbol] for symbol in discretes if symbol not in sampled], int)
        self.reads_time = time in influential
        self.reads_tables = any(isinstance(symbol.base, TimeTable) for symbol in influential) or any(
            isinstance(given, tuple | list | np.ndarray) for given in self.inputs.values()
        )
        self._nominal = self.layout.evaluator("nominal", list(map(model._simulator.seeds.nominal, self.unknowns)))
        self._constraints = Conditions(self.layout, reduced.invariants, self.positions.tolist())

    def settings(self, value: float) -> tuple[Assignments, Assignments]:
        """The parameters and the inputs."""
        if self._varied is None:
            return self.parameters, self.inputs
        if isinstance(self._varied, Parameter):
            return self.parameters | {self._varied: value}, self.inputs
        return self.parameters, self.inputs | {self._varied: value}

    def doubled(self) -> Motion:
        """The same motion, watched over two periods of the forcing."""
        if self.reads_tables:
            raise ModelError(f"{self.reduced.written.root!r}: give the table for two periods, and that as period=.")
        period = None if self._period is None else 2 * self._period
        return Motion(self.model, self.parameters, self.inputs, self.rtol, period, self._varied)

    def timed(self, cycle: Cycle) -> Cycle:
        """With the period of the forcing, if there is any."""
        if self._period is None:
            return cycle
        table = self.model._simulator.table
        values = table.values(table.overrides(self.settings(cycle.value)[0]), cycle.points[0, self.layout.parameters])
        period = float(evaluate([self._period], lambda symbol: values[table.index[symbol]])[0])
        if not 0 < period < math.inf:
            raise ModelError(f"{self.reduced.written.root!r}: the period must be positive, not {period:g} s.")
        return replace(cycle, period=period)

    def run(self, point: Array, times: Array, value: float, size: float = 1e-2) -> Result:
        """From the point through `times`. `size` is the least that a state counts as, in nominal values."""
        parameters, inputs = self.settings(value)
        result = self.model.simulate(
            times=times,
            start=Snapshot(self.layout, point),
            start_time=times[0],
            parameters=parameters,
            inputs=inputs,
            rtol=self.rtol,
            atol=self.rtol * size,
        )
        if result.termination is not None:
            raise SolverError(f"{self.reduced.written.root!r} ends its run: {result.termination}", time=result.time[-1])
        return result

    def legs(self, cycle: Cycle, points: int, size: float = 1e-2) -> list[Result]:
        """Each leg, with its ends and its share of `points` evenly spaced outputs."""
        ends = np.append(cycle.phases, cycle.phases[0] + 1)
        even = np.linspace(ends[0], ends[-1], points)
        grids = [np.r_[a, even[(even > a + 1e-9) & (even < b - 1e-9)], b] for a, b in pairwise(ends)]
        return [
            self.run(p, grid * cycle.period, cycle.value, size) for p, grid in zip(cycle.points, grids, strict=True)
        ]

    def history(self, *results: Result) -> Array:
        """The unknowns, one row for each time."""
        return np.vstack([np.column_stack([result._leaf(symbol) for symbol in self.unknowns]) for result in results])

    def nominal(self, point: Array) -> Array:
        values = self._nominal(point).full().ravel()
        return np.where(values > 0, values, 1.0)

    def rates(self, point: Array) -> Array:
        snapshot, states = Snapshot(self.layout, point), self.reduced.states
        rates = evaluate([state.derivative for state in states], snapshot._leaf, self.reduced.definitions)
        return np.pad(np.array(rates, float), (0, len(self.unknowns) - len(states)))

    def freedoms(self, point: Array, scale: Array) -> Array:
        """Orthonormal columns, in scaled units, along which the constraints let the unknowns move."""
        if not self._constraints.rows:
            return np.eye(len(scale))
        slopes = self._constraints.pattern.matrix(self._constraints.slopes(point).full().ravel()) @ np.diag(scale)
        return np.asarray(np.linalg.qr(slopes.T, mode="complete")[0][:, len(slopes) :])

    def resampled(self, cycle: Cycle, phases: Array) -> Cycle:
        """The same motion, held at other phases."""
        points = []
        for phase in cycle.phases[0] + (phases - cycle.phases[0]) % 1:
            leg = np.searchsorted(cycle.phases, phase + 1e-9) - 1
            times = np.array([cycle.phases[leg], phase]) * cycle.period
            moved = phase > cycle.phases[leg] + 1e-9
            points.append(self.run(cycle.points[leg], times, cycle.value).final._point if moved else cycle.points[leg])
        return replace(cycle, points=np.array(points), phases=phases)


def clear_phases(cycle: Cycle, legs: list[Result], count: int, keep_first: bool) -> Array:
    """Phases for `count` legs, away from switches: differences that straddle one would give false slopes."""
    switches = np.concatenate([leg.time[1:][np.diff(leg._held_row) != 0] for leg in legs]) / cycle.period

    def room(phases: Array) -> Array:
        return np.asarray(np.abs((phases[:, None] - switches + 0.5) % 1 - 0.5).min(axis=1, initial=1.0) * count)

    if count == len(cycle.phases) and (room(cycle.phases)[int(keep_first) :] > _ROOM / 4).all():
        return cycle.phases
    options = cycle.phases[0] + (np.arange(count)[:, None] + np.linspace(0, 0.8, 41)) / count
    phases = np.array([row[np.minimum(room(row), _ROOM).argmax()] for row in options])
    return np.r_[cycle.phases[0], phases[1:]] if keep_first else phases
