"""What a run shows, as arrays over time."""

from functools import cached_property

import numpy as np

from ...components.hulls.triangles import Array
from ...equations import Vector
from ...solvers.result import Event, Result
from .girder import YOUNGS_MODULUS, Girder, Section
from .loading import Loading
from .running import Watched
from .stability import HEEL, TRIM, Stability

ALLOWED_BENDING_STRESS, ALLOWED_SHEAR_STRESS = 140e6, 100e6


class Strength:
    """The dock's bending stiffness, and what it and its blocks may carry."""

    def __init__(self, loading: Loading) -> None:
        case, dock, limits = loading.case, loading.case.dock, loading.case.limits
        shell = Section.of_plating(dock.beam, dock.pontoon_height, dock.tower_width, dock.height, dock.plate_thickness)
        inertia = dock.section_inertia or shell.inertia
        self.stiffness = YOUNGS_MODULUS * inertia
        self.shear = limits.max_shear or ALLOWED_SHEAR_STRESS * shell.shear_area
        self.bending = limits.max_bending or ALLOWED_BENDING_STRESS * shell.modulus * inertia / shell.inertia
        self.deflection = limits.max_deflection or dock.length / 1000
        share = case.ship.mass / (case.ship.keel_blocks + 2 * case.ship.side_blocks) if case.ship else 0.0
        self.block_load = limits.max_block_load or 2 * share * case.water.gravity


class Record:
    def __init__(self, loading: Loading, dock: Watched, result: Result) -> None:
        self.loading, self.case, self.dock, self.result = loading, loading.case, dock, result
        self.strength, self.time = Strength(loading), result.time
        self.draft, self.heel, self.trim = result[Vector([dock.hull.draft, dock.hull.heel, dock.hull.trim])].T
        self.speed = abs(result[dock.hull.body.rates[2]])
        self.volumes = result[dock.ballast.volumes]
        self.stability = Stability(dock)
        self.gm, self.gm_along = (result[self.stability.metacentric_height(angle)] for angle in (HEEL, TRIM))
        self.block_loads = np.zeros((len(self.time), 0)) if dock.ship is None else result[dock.ship.blocks.loads]

    @cached_property
    def ship_gm(self) -> Array:
        """The ship's own GM, and NaN while side blocks hold it on both sides."""
        ship = self.dock.ship
        if ship is None:
            return np.full(len(self.time), np.nan)
        bearing = self.block_loads[:, ship.keel_blocks :] > 0
        held = bearing[:, ::2].any(axis=1) & bearing[:, 1::2].any(axis=1)
        return np.where(
            held, np.nan, self.result[self.stability.ship_moment_slope / (ship.mass * self.dock.sea.gravity)]
        )

    @property
    def is_unstable(self) -> bool:
        return any((gm <= 0).any() for gm in (self.gm, self.gm_along))

    @property
    def ship_is_unstable(self) -> bool:
        return bool((self.ship_gm <= 0).any())

    @cached_property
    def freeboard(self) -> Array:
        return np.asarray(self.result[self.dock.hull.freeboards(self.case.dock.height)].min(axis=1))

    @cached_property
    def pontoon_freeboard(self) -> Array:
        return np.asarray(self.result[self.dock.hull.freeboards(self.case.dock.pontoon_height)].min(axis=1))

    @cached_property
    def levels(self) -> Array:
        return self.result[Vector(tank.level for tank in self.dock.ballast.tanks)]

    @cached_property
    def voltages(self) -> tuple[Array, Array]:
        """The orders on the filling and on the draining line."""
        plant = self.dock.ballast
        filling, draining = (
            Vector(valve.order for valve in line.regulators) for line in (plant.filling, plant.draining)
        )
        return self.result[filling], self.result[draining]

    @cached_property
    def girder(self) -> Girder:
        return Girder.of(self.dock, self.result.final)

    @cached_property
    def beam(self) -> tuple[Array, Array, Array]:
        """Shear, bending moment and deflection: a row for each time and a column for each station."""
        girder, loads = self.girder, self.result[self.girder.loads]
        return loads @ girder.shear.T, loads @ girder.bending.T, loads @ girder.flexure.T / self.strength.stiffness

    @property
    def tank_names(self) -> list[str]:
        along, across = self.case.ballast.tanks
        return [f"tank {row + 1}.{column + 1}" for row in range(along) for column in range(across)]

    def events(self, *endings: str) -> list[Event]:
        return [event for event in self.result.events if event.name.endswith(endings)]

    def first_time(self, *endings: str) -> float | None:
        return next((event.time for event in self.events(*endings)), None)

    @cached_property
    def contact(self) -> Event | None:
        """When a floating ship first touches a block, or else when a seated one leaves its last."""
        if not self.block_loads[0].any():
            return next(iter(self.events("lands")), None)
        return None if self.block_loads[-1].any() else next(reversed(self.events("lifts")), None)
