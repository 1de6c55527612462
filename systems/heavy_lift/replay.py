"""A whole lift's orders, and their run on the full model."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...components.vessel import COORDINATES
from ...solvers.model import build
from ...solvers.parameters import Array
from ...solvers.result import Result
from .core import Hanging
from .layout import ROPE
from .legs import Move
from .model import HELD_ALONGSIDE, SETTLEMENT, Stand, WorkingShip
from .route import Route
from .statics import Statics

_OUTPUT_STEP, _MOST_POINTS = 0.1, 20_000


class Stage(NamedTuple):
    """Orders joined by straight lines, one column each, from time 0."""

    name: str
    times: Array
    orders: Array


class Replay(NamedTuple):
    ship: WorkingShip
    stages: list[Stage]
    result: Result
    airborne: tuple[float, float]
    final_swing: float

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
    def tilt(self) -> Array:
        return self.in_air(self.ship.cargo.body.trim if self.ship.cargo else 0 * self.ship.hull.trim)


class Replayer:
    """The load leaves and reaches its stand at rest on plumb ropes. Hoist and pump shift its weight in step."""

    def __init__(self, route: Route, statics: Statics, hanging: Hanging) -> None:
        self._route, self._statics, self._hanging, layout, plan = route, statics, hanging, route.layout, route.plan
        self._stretched = 1 + layout.weights / layout.rope_stiffnesses
        ends = [(plan.start_on, route.start), (plan.end_on, route.end)]
        stands = [self._stand(place, pose) for place, pose in ends if place != "hook"]
        free = COORDINATES if layout.case.mooring else HELD_ALONGSIDE
        self.ship = WorkingShip(layout=layout, free=free, settled=False, stands=stands)
        self._model = build(self.ship)
        self._first = [] if plan.start_on == "hook" else [self._shifting(*ends[0], taking=True)]
        self._last = [] if plan.end_on == "hook" else [self._shifting(*ends[1], taking=False)]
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
        result = self._model.simulate(times=outputs, parameters=self._start(), inputs=inputs, rtol=1e-5, atol=1e-5)

        arrival = edges[-1 - len(self._last)]
        if self._last:  # the stand stops the swing, so take the amplitude that it arrives with
            state, gravity = result.at(arrival), self._route.layout.gravity
            speeds = [np.hypot(*state[r.drift[:2]]) / math.sqrt(gravity * state[r.length]) for r in self.ship.ropes]
            final = np.hypot([state[rope.swing] for rope in self.ship.ropes], speeds).max()
        else:
            final = max(result[rope.swing][outputs >= arrival].max() for rope in self.ship.ropes)
        airborne = edges[len(self._first)], arrival if self._last else stop
        return Replay(self.ship, stages, result, airborne, float(final))

    def _moving(self, move: Move) -> Stage:
        tables = {name: table for name, table in move.solution.inputs.items() if isinstance(table, tuple)}
        times = next(iter(tables.values()))[0]
        orders = np.column_stack([tables.get(order.name, (0, 0 * times))[1] for order in self.ship.orders])
        drives = 3 * len(self._stretched)
        orders[[0, -1], :drives] = 0  # to the last digit, since a step would be a blow
        orders[:, ROPE:drives:3] /= self._stretched
        return Stage(move.leg.name, times, orders)

    def _shifting(self, place: str, pose: Array, taking: bool) -> Stage:
        layout, plan = self._route.layout, self._route.plan
        changes = np.zeros(pose.shape)
        changes[:, ROPE] = self._slack_lengths(place, pose) - pose[:, ROPE] / self._stretched
        amounts = changes.ravel()
        if layout.tanks:
            moved = layout.counter_ballast(pose) - layout.counter_ballast(pose, loaded=False)
            amounts = np.append(amounts, moved / layout.tanks.pump_flow)
        hauled = abs(changes).max()
        duration = max(self._statics.ramp(pose, taking).duration, hauled / plan.max_hoist_rate)
        run_up = max(hauled / duration / self._route.accelerations[ROPE], 0.1)
        duration = max(duration, 1.01 * run_up)
        orders = np.outer([0, 1, 1, 0], amounts) / (duration if taking else -duration)
        name = "Take the weight" if taking else "Land"
        return Stage(name, np.array([0, run_up, duration, duration + run_up]), orders)

    def _stand(self, place: str, pose: Array) -> Stand:
        ship, rest = self._hanging.ship, self._hanging.at_rest(pose)
        feet = [ship.aboard(foot) if place == "deck" else foot.q for foot in ship.feet]
        return Stand(place == "deck", np.array([rest[foot] for foot in feet]), self._route.room)

    def _resting(self, place: str, pose: Array, points: Array) -> Array:
        """Where points of the hanging load lie once it stands, and the ship has risen."""
        if place == "deck":
            (before, turn), (after, new_turn) = self._frames(pose)
            points = after + (points - before) @ turn @ new_turn.T
        return np.asarray(points - [0, 0, SETTLEMENT])

    def _frames(self, pose: Array) -> list[tuple[Array, Array]]:
        """The ship's origin and rotation with the load on the hooks, and without."""
        port, rests = self._statics.ship.hull.port, (self._statics.at_rest(pose, loaded) for loaded in (True, False))
        return [(rest[port.q[:3]], np.array([rest[port.rotation[row]] for row in range(3)])) for rest in rests]

    def _slack_lengths(self, place: str, pose: Array) -> Array:
        """The lengths at which the ropes are just taut."""
        hanging, unloaded = self._hanging.at_rest(pose), self._statics.at_rest(pose, loaded=False)
        hooks = self._resting(place, pose, np.array([hanging[hook.q] for hook in self._hanging.ship.hooks]))
        tips = np.array([unloaded[crane.tip.q] for crane in self._statics.ship.cranes])
        return np.asarray(np.linalg.norm(hooks - tips, axis=1))

    def _start(self) -> dict[Any, Any]:
        ship, pose, place = self.ship, self._route.start, self._route.plan.start_on
        values, lengths = self._hanging.parameters_for(ship, pose), pose[:, ROPE] / self._stretched
        if place != "hook":
            lengths = self._slack_lengths(place, pose)
            values[ship.hull.start] = self._statics.at_rest(pose, loaded=False)[self._statics.ship.hull.port.q]
            for body in ship.bodies:
                start = values[body.start]
                values[body.start] = [*self._resting(place, pose, start[:3]), *self._turned(place, pose, start[3:])]
            if ship.tanks:
                values[ship.tanks.start_transfer] = float(self._route.layout.counter_ballast(pose, loaded=False))
        return values | {crane.start_rope: length for crane, length in zip(ship.cranes, lengths, strict=True)}

    def _turned(self, place: str, pose: Array, angles: Array) -> Array:
        """Likewise for a cargo's heel, trim and yaw."""
        if place != "deck" or not len(angles):
            return angles
        from scipy.spatial.transform import Rotation

        (_, turn), (_, new_turn) = self._frames(pose)
        return np.asarray(
            (Rotation.from_matrix(new_turn @ turn.T) * Rotation.from_euler("xyz", angles)).as_euler("xyz")
        )
