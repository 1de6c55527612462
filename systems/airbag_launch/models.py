"""The launch, composed of components: quasi-static on bags or on rigid ways, and in time."""

import math
from typing import Any

import numpy as np

from ...components.hydraulics import Sea
from ...components.launching import (
    Airbag,
    AirbagTrain,
    BonjeanBuoyancy,
    Curve,
    Slipway,
    SlipwayContact,
    SteadyWinch,
    WaterResistance,
    Winch,
)
from ...components.launching.slipway import OnSlipway
from ...components.launching.winch import Rope
from ...components.vessel import Attachment, Guide, PointMass, RigidBody
from ...equations import Component, Equations, Expr, Parameter, connect, part, terminate, total, when
from .case import Case, Dynamic
from .ship import LaunchedShip

_CONTACT_SQUEEZE = 0.02  # metres by which the whole weight would press one contact in


class Weight(PointMass):
    """A mass that moves too slowly for its inertia to count."""

    @part
    def kinetic_energy(self) -> Expr:
        return total([])


class Launch(Component):
    """A ship on the slipway, free in surge, heave and trim."""

    case: Case
    ship: LaunchedShip
    bag_count: int = 0
    ways_height: float = 0.0  # with no bags, the keel slides on rigid ways of this height
    guide = Guide(free=("surge", "heave", "trim"))

    @part
    def sea(self) -> Sea:
        return Sea(density=self.case.water.density, gravity=self.case.water.gravity)

    @part
    def slipway(self) -> Slipway:
        return Slipway(**dict(self.case.slipway))

    @part
    def buoyancy(self) -> BonjeanBuoyancy:
        return BonjeanBuoyancy(lines=self.ship.lines)

    @part
    def ground(self) -> SlipwayContact:
        lines = self.ship.lines
        ways = Curve(np.array(lines.bearing_ends()), np.full(2, -self.ways_height))
        return SlipwayContact(
            lines=lines,
            underside=lines.keel if self.bag_count else ways,
            steady=isinstance(self, SteadyLaunch),
            stiffness=self.ship.mass * self.case.water.gravity / _CONTACT_SQUEEZE,
        )

    @part
    def train(self) -> AirbagTrain | None:
        if not self.bag_count:
            return None
        bags = self.case.airbags
        return AirbagTrain(
            lines=self.ship.lines,
            bag=Airbag(
                sealed=bags.sealed, diameter=bags.diameter, pressure=bags.pressure, gas_exponent=bags.gas_exponent
            ),
            count=self.bag_count,
            wet_effects=bags.wet_effects,
            steady=isinstance(self, SteadyLaunch),
            spacing=bags.spacing,
            rolling_resistance=bags.rolling_resistance,
            damping=(self.case.dynamic or Dynamic()).bag_damping,
        )

    def _joined(self, travel: Expr, winch: Rope, *others: Attachment) -> Equations:
        on_slipway: list[OnSlipway] = [winch, self.ground, *([self.train] if self.train else [])]
        yield connect(self.guide.port, self.buoyancy.port, *(member.port for member in (*on_slipway, *others)))
        for member in on_slipway:
            yield member.travel == travel


class SteadyLaunch(Launch):
    """The ship in balance at a given travel."""

    travel: Parameter = Parameter("m", "How far the bow has come down the slipway", default=0)

    @part
    def body(self) -> Weight:
        return Weight(mass=self.ship.mass, centre=(self.ship.lcg, 0, self.ship.kg))

    @part
    def winch(self) -> SteadyWinch:
        return SteadyWinch(lines=self.ship.lines)

    def equations(self) -> Equations:
        yield from self._joined(self.travel, self.winch, self.body)


class DynamicLaunch(Launch):
    """The ship with its inertia, let down by a winch."""

    last_travel: float = 1e9

    @part
    def body(self) -> RigidBody:
        ship, radius = self.ship, self._settings.gyration_radius or self.ship.lines.length / 4
        start = resting_pose(self.case, self.case.airbags.diameter / 2)
        return RigidBody(mass=ship.mass, centre=(ship.lcg, 0, ship.kg), gyradii=(radius, radius, radius), start=start)

    @part
    def water(self) -> WaterResistance:
        keys = self._settings.model_dump(
            include={"drag_coefficient", "cross_flow_coefficient", "added_mass_coefficient"}
        )
        return WaterResistance(lines=self.ship.lines, **keys)

    @part
    def winch(self) -> Winch:
        settings = self._settings
        downhill = self.ship.mass * self.case.water.gravity * math.sin(self.case.slipway.slope)
        release: dict[str, Any] = (
            {} if settings.release_travel is None else {"release_travel": settings.release_travel + 1e-3}
        )
        stiffness = settings.rope_stiffness or downhill / 0.2
        return Winch(
            lines=self.ship.lines, speed=settings.winch_speed, stiffness=stiffness, start_pull=downhill, **release
        )

    def equations(self) -> Equations:
        yield from self._joined(self.winch.travelled, self.winch, self.body, self.water)
        yield when(self.winch.travelled > self.last_travel, terminate("clear of the slipway"))

    @property
    def _settings(self) -> Dynamic:
        return self.case.dynamic or Dynamic()


def resting_pose(case: Case, height: float, travel: float = 0.0) -> list[float]:
    """The body's coordinates at a travel, with the keel parallel to the slipway and `height` above it."""
    slope, place = case.slipway.slope, case.slipway.stern_to_water - travel
    sin, cos = math.sin(slope), math.cos(slope)
    return [place * cos - height * sin, 0, place * sin + height * cos, 0, -slope, 0]
