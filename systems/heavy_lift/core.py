"""The linear core q'' + A·q' + B·q = u + g of the free ship with its loads, and its modes."""

import math
from typing import Any

import numpy as np

from ...components.vessel import COORDINATES, RigidBody
from ...outcome import Table
from ...solvers.model import build
from ...solvers.parameters import Array
from ...solvers.result import Snapshot
from .layout import Layout
from .model import LoadedShip

_SHIP = ("surge", "sway", "heave", "roll", "pitch", "yaw")
_UNRESTORED = 3  # surge, sway and yaw of the whole


class Hanging:
    """The ship held alongside, at rest with its loads on the ropes."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.ship = layout, LoadedShip(layout=layout)
        self.model = build(self.ship)

    def at_rest(self, pose: Array) -> Snapshot:
        return self.model.initial_state(parameters=self.ship.placed(pose))

    def parameters_for(self, other: LoadedShip, pose: Array) -> dict[Any, Any]:
        """Those that start another ship, which does not settle by itself, at the same rest."""
        rest, ship = self.at_rest(pose), self.ship
        pairs = zip([other.hull, *other.bodies], [ship.hull, *ship.bodies], strict=True)
        return other.placed(pose) | {body.start: rest[own.port.q] for body, own in pairs}


class Core:
    def __init__(self, hanging: Hanging) -> None:
        ship = LoadedShip(layout=hanging.layout, free=COORDINATES, settled=False)
        coordinates = dict(zip(_SHIP, ship.hull.port.q, strict=True))
        for number, body in enumerate(ship.bodies, start=1):
            name, free = ("cargo", (0, 1, 3, 5)) if isinstance(body, RigidBody) else (f"load {number}", (0, 1))
            coordinates |= {f"{name} {_SHIP[axis]}": body.port.q[axis] for axis in free}
        model = build(ship)
        rest = model.initial_state(parameters=hanging.parameters_for(ship, hanging.layout.pose))
        self.names = list(coordinates)
        self.linear = model.linearize(rest, inputs=[]).mechanical(list(coordinates.values()))

    @property
    def periods(self) -> Array:
        return np.asarray(self.linear.periods[:-_UNRESTORED])

    @property
    def transverse_periods(self) -> Array:
        """Of sway, roll and the loads' sideways motion, with the other coordinates held."""
        chosen = [number for number, name in enumerate(self.names) if name.endswith(("sway", "roll"))]
        mass, stiffness = (matrix[np.ix_(chosen, chosen)] for matrix in (self.linear.mass, self.linear.stiffness))
        squares = np.sort(np.linalg.eigvals(np.linalg.solve(mass, stiffness)).real)
        return np.asarray(math.tau / np.sqrt(squares[:0:-1]))

    def tables(self) -> list[Table]:
        linear, shapes = self.linear, self.linear.shapes[:, :-_UNRESTORED].T
        energies = linear.mass.diagonal() * shapes**2
        shares = energies / energies.sum(axis=1, keepdims=True)
        made_of = [", ".join(f"{self.names[i]} {s[i]:.0%}" for i in np.argsort(-s) if s[i] >= 0.05) for s in shares]
        decays = np.array([shape @ linear.damping @ shape / (shape @ linear.mass @ shape) for shape in shapes])
        modes = {"Period [s]": self.periods, "Damping [%]": (100 * decays * self.periods / (2 * math.tau)).round(2)}
        note = "SI units. The diagonal holds the own coefficients, and the rest the mutual ones."
        return [
            Table("Modes of the free ship", modes | {"Kinetic energy": made_of}, "The periods are undamped."),
            *(
                Table(title, {"Row": self.names, **dict(zip(self.names, matrix.round(6).T + 0, strict=True))}, note)
                for title, matrix in (("Linear core: damping A", linear.A), ("Linear core: stiffness B", linear.B))
            ),
        ]
