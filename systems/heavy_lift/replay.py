"""A whole lift's orders, and their run on the full model."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...components.vessel import COORDINATES
from ...solvers.model import build
from ...solvers.parameters import Array
from ...solvers.result import Result
from .clearance import Floor
from .core import Hanging
from .ends import End, Stage
from .layout import ROPE
from .legs import Move
from .model import HELD_ALONGSIDE, WorkingShip
from .route import Route
from .statics import Statics

_OUTPUT_STEP, _MOST_POINTS = 0.1, 20_000


class Replay(NamedTuple):
    ship: WorkingShip
    stages: list[Stage]
    result: Result
    airborne: tuple[float, float]
    final_swing: float
    floor: Floor

    @property
    def edges(self) -> Array:
        """When each stage begins, and when the last ends."""
        return np.cumsum([0, *(stage.times[-1] for stage in self.stages)])

    @property
    def duration(self) -> float:
        return float(self.edges[-1])

    def in_air(self, key: Any) -> Array:
        """A quantity while the load hangs, and else 0."""
        time = self.result.time
        return np.where((time >= self.airborne[0]) & (time <= self.airborne[1]), self.result[key], 0)

    def poses(self, count: int = 5) -> dict[str, Array]:
        """Some of those through which the load is carried."""
        time, drives = self.result.time, self.result[self.ship.drives[: 3 * len(self.ship.cranes)]]
        rows = np.searchsorted(time, np.linspace(self.airborne[0], min(self.airborne[1], self.duration), count))
        return {f"at {time[row]:.0f} s of the lift": drives[row].reshape(-1, 3) for row in rows}

    @property
    def swings(self) -> Array:
        return np.column_stack([self.in_air(rope.swing) for rope in self.ship.ropes])

    @property
    def tensions(self) -> Array:
        return np.column_stack([self.result[rope.tension] for rope in self.ship.ropes])

    @property
    def dip(self) -> Array:
        """How far the lowest hook is below its floor."""
        return np.asarray(np.max([self.in_air(-gap) for gap in self.floor.gaps(self.ship)], axis=0).clip(0))

    @property
    def tilt(self) -> Array:
        return self.in_air(self.ship.cargo.body.trim if self.ship.cargo else 0 * self.ship.hull.trim)


class Replayer:
    def __init__(self, route: Route, statics: Statics, hanging: Hanging) -> None:
        self._layout, plan = route.layout, route.plan
        first, last = (
            None if place == "hook" else End(route, statics, hanging, pose, place == "deck")
            for place, pose in ((plan.start_on, route.start), (plan.end_on, route.end))
        )
        stands = [end.stand for end in (first, last) if end]
        free = COORDINATES if self._layout.case.mooring else HELD_ALONGSIDE
        self.ship = WorkingShip(layout=self._layout, free=free, settled=False, stands=stands)
        self._model, self._floor = build(self.ship), Floor(route, hanging.ship, hanging.at_rest)
        lengths = zip(self.ship.cranes, route.start[:, ROPE] / self._layout.stretches, strict=True)
        hung = hanging.parameters_for(self.ship, route.start) | {crane.start_rope: length for crane, length in lengths}
        self._start = first.standing(self.ship, hung) if first else hung
        self._first = [first.stage(taking=True)] if first else []
        self._last = [last.stage(taking=False)] if last else []
        self._settling = 2 * statics.periods(statics.at_rest(route.end)).max()

    def __call__(self, moves: list[Move]) -> Replay:
        stages = [*self._first, *map(self._moving, moves), *self._last]
        edges = np.cumsum([0, *(stage.times[-1] for stage in stages)])
        times = np.concatenate([begin + stage.times for begin, stage in zip(edges, stages, strict=False)])
        orders = np.concatenate([stage.orders for stage in stages])
        times, orders = np.append(times, times[-1]), np.vstack([orders, 0 * orders[0]])
        inputs = {order: (times, column) for order, column in zip(self.ship.orders, orders.T, strict=True)}
        stop = edges[-1] + self._settling
        outputs = np.union1d(np.linspace(0, stop, min(round(stop / _OUTPUT_STEP), _MOST_POINTS)), edges)
        result = self._model.simulate(times=outputs, parameters=self._start, inputs=inputs, rtol=1e-5, atol=1e-5)

        arrival = edges[-1 - len(self._last)]
        if self._last:  # the stand stops the swing, so take the amplitude that it arrives with
            state, gravity = result.at(arrival), self._layout.gravity
            speeds = [np.hypot(*state[r.drift[:2]]) / math.sqrt(gravity * state[r.length]) for r in self.ship.ropes]
            final = np.hypot([state[rope.swing] for rope in self.ship.ropes], speeds).max()
        else:
            final = max(result[rope.swing][outputs >= arrival].max() for rope in self.ship.ropes)
        airborne = edges[len(self._first)], arrival if self._last else stop
        return Replay(self.ship, stages, result, airborne, float(final), self._floor)

    def _moving(self, move: Move) -> Stage:
        tables = {name: table for name, table in move.solution.inputs.items() if isinstance(table, tuple)}
        times = next(iter(tables.values()))[0]
        orders = np.column_stack([tables.get(str(order), (0, 0 * times))[1] for order in self.ship.orders])
        drives = 3 * len(self._layout.stretches)
        orders[[0, -1], :drives] = 0  # to the last digit, since a step would be a blow
        orders[:, ROPE:drives:3] /= self._layout.stretches
        return Stage(move.leg.name, times, orders)
