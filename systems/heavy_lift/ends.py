"""An end of a lift at which the load stands, and how its weight passes to or from the ropes."""

from typing import Any, NamedTuple

import numpy as np

from ...solvers.parameters import Array
from .core import Hanging
from .layout import ROPE
from .model import SETTLEMENT, Stand, WorkingShip
from .route import Route
from .statics import Statics

_STEADY_HEEL = 1e-3  # rad of change, below which the weight may be shifted briskly


class Stage(NamedTuple):
    """Orders joined by straight lines, one column each, from time 0."""

    name: str
    times: Array
    orders: Array


class End:
    """The load stands just where it would hang, so it leaves and lands at rest on plumb ropes."""

    def __init__(self, route: Route, statics: Statics, hanging: Hanging, pose: Array, on_deck: bool) -> None:
        self._route, self._statics, self._pose, self._on_deck = route, statics, pose, on_deck
        ship, layout, rest = hanging.ship, route.layout, hanging.at_rest(pose)
        feet = [ship.aboard(foot) if on_deck else foot.q for foot in ship.feet]
        self.stand = Stand(on_deck, np.array([rest[foot] for foot in feet]), route.room)
        centres = [rest[ship.aboard(body.port)] for body in ship.bodies]
        self._stowage = np.broadcast_to(centres, (len(layout.loads), 3)) if on_deck else None
        self._hung, self._standing = statics.at_rest(pose), statics.at_rest(pose, False, stowage=self._stowage)
        hooks = self._resting(np.array([rest[hook.q] for hook in ship.hooks]))
        tips = np.array([self._standing[crane.tip.q] for crane in statics.ship.cranes])
        self._taut_lengths = np.linalg.norm(hooks - tips, axis=1)

    def stage(self, taking: bool) -> Stage:
        """Hoist and pump keep step. The ship heels as the hoist makes it, so then the hoist starts and stops gently."""
        route, layout, statics = self._route, self._route.layout, self._statics
        changes = np.zeros(self._pose.shape)
        changes[:, ROPE] = self._taut_lengths - self._pose[:, ROPE] / layout.stretches
        amounts, hauled = changes.ravel(), abs(changes).max()
        if statics.ship.tanks and layout.tanks:
            transfer = statics.ship.tanks.transfer
            amounts = np.append(amounts, (self._hung[transfer] - self._standing[transfer]) / layout.tanks.pump_flow)
        duration = max(statics.ramp(self._pose, taking, self._stowage).duration, hauled / route.rates[ROPE])
        run_up = max(hauled / duration / route.accelerations[ROPE], 0.1)
        if abs(self._hung[statics.ship.hull.heel] - self._standing[statics.ship.hull.heel]) > _STEADY_HEEL:
            run_up = max(run_up, statics.periods(self._hung)[1])
        duration = max(duration, 1.01 * run_up)
        orders = np.outer([0, 1, 1, 0], amounts) / (duration if taking else -duration)
        name = "Take the weight" if taking else "Land"
        return Stage(name, np.array([0, run_up, duration, duration + run_up]), orders)

    def standing(self, ship: WorkingShip, hung: dict[Any, Any]) -> dict[Any, Any]:
        """The parameters that start a ship with its load standing here, from those that start it hanging."""
        own = self._statics.ship
        values: dict[Any, Any] = {ship.hull.start: self._standing[own.hull.port.q]}
        values |= {crane.start_rope: length for crane, length in zip(ship.cranes, self._taut_lengths, strict=True)}
        for body in ship.bodies:
            values[body.start] = [*self._resting(hung[body.start][:3]), *self._turned(hung[body.start][3:])]
        if ship.tanks and own.tanks:
            values[ship.tanks.start_transfer] = self._standing[own.tanks.transfer]
        return hung | values

    def _carried(self) -> tuple[Array, Array]:
        """The turn and the shift that take the hanging load to where it stands: those of the ship, if on deck."""
        if not self._on_deck:
            return np.eye(3), np.zeros(3)
        port, rests = self._statics.ship.hull.port, (self._hung, self._standing)
        before, after = (np.array([rest[port.rotation[row]] for row in range(3)]) for rest in rests)
        turn = after @ before.T
        return turn, self._standing[port.q[:3]] - turn @ self._hung[port.q[:3]]

    def _resting(self, points: Array) -> Array:
        turn, shift = self._carried()
        return np.asarray(points @ turn.T + shift - [0, 0, SETTLEMENT])

    def _turned(self, angles: Array) -> Array:
        if not self._on_deck or not len(angles):
            return angles
        from scipy.spatial.transform import Rotation

        turned = Rotation.from_matrix(self._carried()[0]) * Rotation.from_euler("xyz", angles)
        return np.asarray(turned.as_euler("xyz"))
