"""The ship and its cranes, composed with three kinds of load. The hull's origin is G."""

import math
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...case import CaseError
from ...components.hydraulics import Sea
from ...components.lifting import (
    Alongside,
    AntiHeeling,
    Crane,
    ElasticRope,
    Eye,
    PointLoad,
    Pull,
    RigidLoad,
    RigidRope,
    Rope,
    Support,
)
from ...components.signals import Integrator
from ...components.vessel import COORDINATES, AddedMass, Damping, Guide, Port, RigidBody, WallSidedBuoyancy
from ...equations import Component, Equations, Expr, Input, Parameter, Vector, connect, part
from ...solvers.parameters import Array
from .case import Case
from .formulas import loaded_gm
from .layout import Layout

HELD_ALONGSIDE = ("heave", "heel", "trim")
SETTLEMENT = 0.005  # m, of a quay or deck under the load


class _BuoyancyAboutG(WallSidedBuoyancy):
    draft: Parameter = Parameter("m", "Waterline above the origin")


class CraneShip(Component):
    """The ship with its cranes and tanks, and nothing on the hooks."""

    layout: Layout
    free: Collection[str] = HELD_ALONGSIDE
    settled: bool = True  # whether it starts at rest and in balance

    @part
    def sea(self) -> Sea:
        return Sea(density=self.layout.density, gravity=self.layout.gravity)

    @part
    def hull(self) -> RigidBody:
        """What is left of the stated ship without its booms and its ballast."""
        layout, ship = self.layout, self.layout.ship
        masses, places = layout.boom_masses, layout.boom_centres(layout.pose) * [1, 0, 1]
        if tanks := layout.tanks:
            masses = np.append(masses, [layout.density * tanks.volume / 2] * 2)
            places = np.vstack([places, *((0, y * tanks.distance / 2, tanks.height / 4 - ship.kg) for y in (1, -1))])
        mass = ship.displacement - masses.sum()
        centre = -masses @ places / mass
        inertia = ship.displacement * layout.roll_gyradius**2 - masses @ (places[:, 1:] ** 2).sum(axis=1)
        if mass <= 0 or (inertia := inertia - mass * centre[2] ** 2) <= 0:
            raise CaseError("ship.displacement", "the booms and the tanks alone have more mass or roll inertia")
        return RigidBody(
            mass=mass,
            centre=centre.tolist(),
            gyradii=(math.sqrt(inertia / mass), self._pitch_gyradius, self._pitch_gyradius),
            start=(0, 0, self._heave, 0, 0, 0),
            settled=[name for name in HELD_ALONGSIDE if self.settled and name in self.free],
        )

    @part
    def buoyancy(self) -> WallSidedBuoyancy:
        layout, ship = self.layout, self.layout.ship
        # The stated GM has had the tanks' free surface taken off, and here their liquid takes it off again.
        solid = layout.gm + (layout.tanks.free_surface / layout.volume if layout.tanks else 0)
        return _BuoyancyAboutG(
            draft=ship.draft - ship.kg,
            displacement=ship.displacement,
            waterplane_area=ship.waterplane_area,
            km=solid,
            kml=layout.gml,
            kb=layout.kb - ship.kg,
        )

    @part
    def added(self) -> AddedMass:
        return AddedMass(masses=(*self._added_masses, 0, 0, 0))

    @part
    def damping(self) -> Damping:
        layout, ship = self.layout, self.layout.ship
        mass, root = ship.displacement, math.sqrt(layout.gravity)
        heave = root * math.sqrt((mass + self._added_masses[2]) * layout.density * ship.waterplane_area)
        roll = root * mass * layout.roll_gyradius * math.sqrt(layout.gm)
        pitch = root * mass * self._pitch_gyradius * math.sqrt(layout.gml)
        shares = 2 * ship.heave_damping, 2 * ship.roll_damping
        return Damping(linear=(0, 0, shares[0] * heave, shares[1] * roll, shares[0] * pitch, 0))

    @part
    def guide(self) -> Guide:
        return Guide(free=self.free, at={} if "heave" in self.free else {"heave": self._heave})

    @part
    def cranes(self) -> list[Crane]:
        layout = self.layout
        columns = (each.tolist() for each in (layout.pivots, layout.boom_lengths, layout.boom_masses, layout.pose))
        return [
            Crane(pivot=pivot, boom_length=length, boom_mass=mass, start_slew=slew, start_luff=luff, start_rope=rope)
            for pivot, length, mass, (slew, luff, rope) in zip(*columns, strict=True)
        ]

    @part
    def tanks(self) -> AntiHeeling | None:
        layout = self.layout
        if layout.tanks is None:
            return None
        transfer = float(layout.counter_ballast(layout.pose))
        return AntiHeeling(**layout.tanks._asdict(), floor=(0, 0, -layout.ship.kg), start_transfer=transfer)

    @part
    def orders(self) -> Vector:
        """Slew, luff and hoist of each crane in turn, and last any pump."""
        units = ["rad/s", "rad/s", "m/s"] * len(self.cranes) + ["1"] * (self.tanks is not None)
        sizes = [0.01, 0.01, 0.1] * len(self.cranes) + [1] * (self.tanks is not None)
        return Input.vector(len(units), units, "Ordered speed", default=0, nominal=sizes)

    @property
    def drives(self) -> Vector:
        """What each of the orders changes."""
        poses = [each for crane in self.cranes for each in (crane.slew, crane.luff, crane.rope)]
        return Vector([*poses, *([self.tanks.transfer] if self.tanks else [])])

    @property
    def gm(self) -> Expr:
        """By the formula, with the whole of the loads on the hooks."""
        heights = [crane.pivot[2] + crane.boom[2] for crane in self.cranes]
        gm: Expr = loaded_gm(self.layout, heights, self.tanks.transfer if self.tanks else 0.0)
        return gm

    def equations(self) -> Equations:
        members = [self.hull, self.buoyancy, self.added, self.damping, *self.cranes]
        yield connect(self.guide.port, *(each.port for each in members), *([self.tanks.port] if self.tanks else []))
        speeds = [each for crane in self.cranes for each in (crane.slew_rate, crane.luff_rate, crane.hoist_rate)]
        for order, speed in zip(self.orders, [*speeds, *([self.tanks.speed] if self.tanks else [])], strict=True):
            yield connect(order, speed)

    def placed(self, pose: Array, transfer: float | None = None) -> dict[Any, Any]:
        """The parameters that start it in a pose; with the counter-ballast in, unless a `transfer` is given."""
        transfer = float(self.layout.counter_ballast(pose)) if transfer is None else transfer
        starts = [each for crane in self.cranes for each in (crane.start_slew, crane.start_luff, crane.start_rope)]
        values: dict[Any, Any] = dict(zip(starts, pose.ravel().tolist(), strict=True))
        return values | ({self.tanks.start_transfer: transfer} if self.tanks else {})

    @property
    def _heave(self) -> float:
        return self.layout.ship.kg - self.layout.ship.draft - self.layout.sinkage

    @property
    def _pitch_gyradius(self) -> float:
        return self.layout.ship.pitch_gyradius or 0.35 * self.layout.ship.length

    @property
    def _added_masses(self) -> list[float]:
        ship = self.layout.ship
        given = (None, 0.05), (ship.sway_added_mass, 0.6), (ship.heave_added_mass, 1)
        return [share * ship.displacement if mass is None else mass for mass, share in given]


class PulledShip(CraneShip):
    """A share of each load's weight pulls its boom's tip straight down. The rest lies ashore, or on deck."""

    on_deck: Parameter = Parameter("1", "1 if the rest of each weight acts at its `stowage`, else 0", default=0)
    borne = Input("1", "Share of the weight that the hooks bear", default=1)

    @part
    def stowage(self) -> list[Eye]:
        return [Eye() for _ in self.cranes]

    @part
    def pulls(self) -> list[Pull]:
        return [Pull() for _ in range(2 * len(self.cranes))]

    def equations(self) -> Equations:
        yield connect(self.hull.port, *(eye.port for eye in self.stowage))
        points = [*(crane.tip for crane in self.cranes), *(eye.point for eye in self.stowage)]
        shares = self.borne, self.on_deck * (1 - self.borne)
        forces = [share * weight for share in shares for weight in self.layout.weights.tolist()]
        for point, pull, force in zip(points, self.pulls, forces, strict=True):
            yield connect(point, pull.port)
            yield pull.force == force


class LoadedShip(CraneShip):
    """The loads hang on rigid ropes."""

    @part
    def ropes(self) -> Sequence[Rope]:
        return [RigidRope(usual_tension=weight) for weight in self.layout.weights.tolist()]

    @part
    def loads(self) -> list[PointLoad]:
        if self.layout.cargo:
            return []
        settled = ("surge", "sway") if self.settled else ()
        pairs = zip(self.layout.loads.tolist(), self._hanging(self.layout.pose), strict=True)
        return [PointLoad(mass=mass, start=start, settled=settled) for mass, start in pairs]

    @part
    def cargo(self) -> RigidLoad | None:
        layout = self.layout
        if layout.cargo is None:
            return None
        body = RigidBody(
            mass=layout.loads.sum(),
            gyradii=layout.cargo.gyradii.tolist(),
            start=self._hanging(layout.pose)[0],
            settled=("surge", "sway", "heel", "yaw") if self.settled else (),
        )
        return RigidLoad(body=body, lug_places=layout.cargo.lugs.tolist(), foot_places=layout.cargo.feet.tolist())

    @property
    def hooks(self) -> list[Port]:
        return [lug.point for lug in self.cargo.lugs] if self.cargo else [load.port for load in self.loads]

    @property
    def feet(self) -> list[Port]:
        return [foot.point for foot in self.cargo.feet] if self.cargo else self.hooks

    @property
    def bodies(self) -> Sequence[RigidBody | PointLoad]:
        """The cargo, or else the point loads."""
        return [self.cargo.body] if self.cargo else self.loads

    def aboard(self, point: Port) -> Vector:
        """Where a point lies in the ship's axes."""
        return self.hull.port.rotation.T @ (point.q[:3] - self.hull.port.q[:3])

    def equations(self) -> Equations:
        for crane, rope, hook in zip(self.cranes, self.ropes, self.hooks, strict=True):
            yield connect(crane.tip, rope.upper)
            yield connect(rope.lower, hook)
            yield rope.length == crane.rope

    def placed(self, pose: Array, transfer: float | None = None) -> dict[Any, Any]:
        starts = {body.start: start for body, start in zip(self.bodies, self._hanging(pose), strict=True)}
        return super().placed(pose, transfer) | starts

    def _hanging(self, pose: Array) -> list[list[float]]:
        """The coordinates of each body if the ship were upright."""
        layout = self.layout
        hooks = layout.hooks(pose) + np.array([0, 0, self._heave])
        if layout.cargo is None:
            return [hook.tolist() for hook in hooks]
        centre = layout.loads @ (hooks - layout.cargo.lugs * [0, 0, 1]) / layout.loads.sum()
        forward, aport, _ = hooks[0] - hooks[1]
        return [[*centre.tolist(), 0, 0, math.atan2(aport, forward)]]


class Stand(NamedTuple):
    """Where the feet of the loads rest: on deck in the ship's axes, or on the quay in the earth's."""

    on_deck: bool
    feet: Array
    radius: float


class WorkingShip(LoadedShip):
    """The full model: ropes that stretch and go slack, a quay and a deck to stand on, and any moorings."""

    stands: Sequence[Stand] = ()

    @part
    def ropes(self) -> Sequence[Rope]:
        pairs = zip(self.layout.rope_stiffnesses.tolist(), self.layout.weights.tolist(), strict=True)
        return [ElasticRope(axial_stiffness=stiffness, usual_tension=weight) for stiffness, weight in pairs]

    @part
    def earth(self) -> Guide:
        return Guide()

    @part
    def supports(self) -> list[Support]:
        """One for each foot, stand by stand. The load sinks evenly into them."""
        weights = self.layout.weights
        if cargo := self.layout.cargo:
            weights = weights.sum() * abs(cargo.feet[::-1, 0]) / abs(cargo.feet[:, 0]).sum()
        return [
            Support(centre=foot, radius=stand.radius, stiffness=weight / SETTLEMENT)
            for stand in self.stands
            for foot, weight in zip(stand.feet.tolist(), weights.tolist(), strict=True)
        ]

    @part
    def moorings(self) -> Alongside | None:
        given, ship = self.layout.case.mooring, self.layout.ship
        if given is None:
            return None
        height = (given.height or ship.kg) - ship.kg
        return Alongside(
            offset=ship.beam / 2 if given.side == "port" else -ship.beam / 2,
            spacing=given.spacing or 0.6 * ship.length,
            height=height,
            bollard_height=height + self._heave,
            **given.model_dump(include={"line_length", "line_stiffness", "fender_stiffness", "pretension"}),
        )

    def equations(self) -> Equations:
        places = [(stand, foot) for stand in self.stands for foot in self.feet]
        for support, (stand, foot) in zip(self.supports, places, strict=True):
            yield connect(support.port, self.hull.port if stand.on_deck else self.earth.port)
            yield connect(support.foot, foot)
        if self.moorings:
            yield connect(self.moorings.port, self.hull.port)


class DrivenShip(Component):
    """The free ship with its loads on rigid ropes. No input is differentiated, so other tools can take it."""

    layout: Layout

    @part
    def ship(self) -> LoadedShip:
        return LoadedShip(layout=self.layout, free=COORDINATES)

    @part
    def accelerations(self) -> Vector:
        units = ["rad/s^2", "rad/s^2", "m/s^2"] * len(self.layout.loads)
        return Input.vector(len(units), units, "Of slew, luff and hoist, crane by crane", default=0)

    @part
    def speeds(self) -> list[Integrator]:
        return [Integrator() for _ in self.accelerations]

    @part
    def pump(self) -> Input | None:
        return Input("1", "Part of full speed, to starboard", default=0, min=-1, max=1) if self.layout.tanks else None

    def equations(self) -> Equations:
        for acceleration, speed, order in zip(self.accelerations, self.speeds, self.ship.orders, strict=False):
            yield connect(acceleration, speed.u)
            yield connect(speed.y, order)
        if self.pump is not None:
            yield connect(self.pump, self.ship.orders[-1])


def compose(case: Case) -> Component:
    """The case's free ship, at rest. Its inputs are the cranes' `accelerations` and any `pump`."""
    return DrivenShip(layout=Layout(case))
