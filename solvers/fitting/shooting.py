"""One run cut into segments, each of which starts from states of its own."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...equations.symbols import Symbol
from ..dae.interrupts import interruptible, succeeds
from ..newton import Inverse, System, newton
from ..parameters import Array
from ..result import Snapshot
from ..simulation.signals import input_tables, segments
from .measurement import Record
from .plant import Plant


class ShotError(Exception):
    """The model cannot be started or integrated with these values."""


@dataclass
class Shot:
    """`outputs` has a row for each sample; `ends` has the states at the end of each segment.

    Each segment's slopes have a row for each of its samples' outputs and then for each state, and a column for each of
    its first states and then for each of the run's unknowns.
    """

    outputs: Array
    ends: Array
    slopes: list[Array]


class Shooting:
    """The run's unknowns are the plant's varied parameters, then the start values of `estimated`."""

    def __init__(self, plant: Plant, record: Record, start: Snapshot, estimated: list[Symbol], outputs: int) -> None:
        self._plant, self.record, self._outputs = plant, record, outputs
        model, time = plant.equations.model, record.time
        defaults: dict[Symbol, float] = {signal: float(start._leaf(signal)) for signal in model.flat.inputs}
        tables = input_tables(model, record.inputs, defaults)
        lines = segments([tables[signal] for signal in plant.signals], time[0], time[-1])
        # A first step of no length gives the outputs at the start.
        edges = np.append(time[0], np.union1d(time, lines.corners))
        rows, signals = lines.at(edges[:-1]), len(plant.signals)
        slopes = rows[:, 1 + signals :]
        values = rows[:, 1 : 1 + signals] + slopes * (edges[:-1] - rows[:, 0])[:, None]
        self._table = np.column_stack([edges[:-1], np.diff(edges), values, slopes])
        self._sampled = np.searchsorted(edges[1:], time)
        known = [symbol for symbol in record.start if not any(symbol is other for other in estimated)]
        self._conditions = plant.start_conditions([*estimated, *known], start)
        self._first = np.append(
            plant.points_of(start)[0], [*(start[s] for s in estimated), *map(record.start.get, known)]
        )
        self._first[len(self._first) - len(known) - len(estimated) - signals :][:signals] = slopes[0]
        solved, varied = len(plant.solved), 1 + plant.states + plant.algebraic
        parameters = varied + np.arange(len(plant.parameters))
        self._own = np.append(parameters[: len(parameters) - solved], plant.point.numel() + np.arange(len(estimated)))
        self._followers = np.append(np.arange(1, varied), parameters[len(parameters) - solved :])
        self._parameters, self._given = parameters, self._first[varied + len(parameters) :][: len(plant.given)]

    def cut(self, count: int) -> None:
        self._steps = -(-len(self._table) // min(count, len(self.record.time) // 2))
        self.count = -(-len(self._table) // self._steps)
        rest = np.tile(self._table[-1], (self.count * self._steps - len(self._table), 1))
        signals = len(self._plant.signals)
        rest[:, 0] += rest[:, 1]
        rest[:, 2 : 2 + signals] += rest[:, 1:2] * rest[:, 2 + signals :]
        rest[:, 1] = 0
        self._tables = np.vstack([self._table, rest]).reshape(self.count, self._steps, -1)
        self.times = self._tables[:, 0, 0]
        self.segment: NDArray[np.intp] = self._sampled // self._steps  # of each sample
        first_z = self._first[1 + self._plant.states :][: self._plant.algebraic]
        self._last: tuple[bytes, Shot] | None = None
        self._guesses = np.tile(first_z, (self.count, 1))

    def __call__(self, own: Array, nodes: Array, with_slopes: bool) -> Shot:
        """`nodes` has the first states of every segment but the first."""
        key = own.tobytes() + nodes.tobytes()
        if self._last is None or self._last[0] != key or (with_slopes and not self._last[1].slopes):
            self._last = key, self._shoot_all(own, nodes, with_slopes)
        return self._last[1]

    def _shoot_all(self, own: Array, nodes: Array, with_slopes: bool) -> Shot:
        plant, states = self._plant, self._plant.states
        point, moves = self.begin(own)
        function = plant.shooter(self._steps, with_slopes)
        found, slopes = [], []
        for segment, first in enumerate([point[1 : 1 + states], *nodes]):
            values = self._shoot(function, segment, np.append(first, point[self._parameters]))
            found.append(values[:, 0])
            if with_slopes:
                sampled = self._sampled[self.segment == segment] % self._steps
                rows = (self._outputs * sampled[:, None] + np.arange(self._outputs)).ravel()
                by_first, by_parameters = np.hsplit(values[np.append(rows, np.arange(-states, 0)), 1:], [states])
                by_own = by_parameters @ moves[self._parameters] + (segment == 0) * by_first @ moves[1 : 1 + states]
                slopes.append(np.hstack([by_first, by_own]))
        outputs, ends = np.hsplit(np.array(found), [self._steps * self._outputs])
        return Shot(outputs.reshape(-1, self._outputs)[self._sampled], ends, slopes)

    def _shoot(self, function: Any, segment: int, unknowns: Array) -> Array:
        arguments = unknowns, self._guesses[segment], self._given, self._tables[segment].ravel()
        results = [np.zeros(function.nnz_out(index)) for index in range(function.n_out())]
        buffer, call = function.buffer()
        for index, argument in enumerate(arguments):
            buffer.set_arg(index, argument.data)
        for index, result in enumerate(results):
            buffer.set_res(index, result.data)
        with interruptible():
            if not succeeds(buffer, call) or not all(np.isfinite(result).all() for result in results):
                raise ShotError(f"{self.record.name} cannot be integrated beyond {self.times[segment]:g} s")
        self._guesses[segment] = results[0]
        return results[1].reshape(-1, function.size1_out(1))

    def begin(self, own: Array) -> tuple[Array, Array]:
        """The consistent first point, and its slopes for the run's unknowns."""
        point, followers = self._first.copy(), self._followers
        point[self._own] = own

        def evaluate(values: Array, part: int) -> Array:
            point[followers] = values
            return np.asarray(self._conditions(point)[part].full())

        system = System(
            lambda values: evaluate(values, 0)[:, 0],
            lambda values: evaluate(values, 1)[:, followers],
            np.ones(len(followers)),
            lambda values: False,
        )
        values, solved = newton(system, point[followers], iterations=50)
        slopes, moves = evaluate(values, 1), np.zeros((len(point), len(own)))
        if not solved or not np.isfinite(slopes[:, [*followers, *self._own]]).all():
            raise ShotError(f"{self.record.name} has no consistent start")
        moves[self._own] = np.eye(len(own))
        if len(followers):
            inverse = Inverse(slopes[:, followers], 1 + np.abs(values))
            moves[followers] = -np.column_stack([inverse(each) for each in slopes[:, self._own].T])
        return point, moves

    def seeded(self, own: Array, measured: dict[int, Array]) -> Array:
        """Nodes from a run that goes on from each segment's end, with those states that are `measured` put right.
        Where it fails, a segment starts as the one before it did."""
        plant, (point, _) = self._plant, self.begin(own)
        nodes, shoot = [point[1 : 1 + plant.states]], plant.shooter(self._steps, False)
        for segment in range(self.count - 1):
            try:
                values = self._shoot(shoot, segment, np.append(nodes[-1], point[self._parameters]))
                nodes.append(values[len(values) - plant.states :, 0])
            except ShotError:
                nodes.append(nodes[-1].copy())
            self._guesses[segment + 1] = self._guesses[segment]
            for state, values in measured.items():
                known = np.isfinite(values)
                nodes[-1][state] = np.interp(self.times[segment + 1], self.record.time[known], values[known])
            step, node = self._tables[segment + 1, 0], point[: plant.point.numel()].copy()
            node[0], node[1 : 1 + plant.states], node[len(node) - len(step[2:]) :] = step[0], nodes[-1], step[2:]
            nodes[-1] = plant.on_invariants(node)
        return np.array(nodes)[1:]
