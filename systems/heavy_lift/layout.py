"""The figures of a case with every default filled in, and the geometry of its cranes.

Ship axes here start at G, the centre of gravity without loads. A pose has a row of slew, luff and rope for each crane.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...case import CaseError
from ...components.hulls import Hull
from ...solvers.parameters import Array
from ..hydrostatics.shape import HullShape
from .case import Case
from .formulas import gm_from_roll_period

SLEW, LUFF, ROPE = range(3)
USABLE = 0.48  # of a tank's volume may be moved either way
_STEEPEST = math.radians(85)


class Tanks(NamedTuple):
    distance: float
    length: float
    breadth: float
    height: float
    pump_flow: float

    @property
    def volume(self) -> float:
        return self.length * self.breadth * self.height

    @property
    def free_surface(self) -> float:
        return 2 * self.length * self.breadth**3 / 12


class CargoShape(NamedTuple):
    """In the cargo's own axes: from its centre of gravity, with x from the second hook towards the first."""

    lugs: Array
    feet: Array
    gyradii: Array


class Layout:
    def __init__(self, case: Case) -> None:
        self.case, self.ship, ship, cranes = case, case.ship, case.ship, case.cranes
        self.density, self.gravity = case.water.density, case.water.gravity
        self.gm = ship.gm or gm_from_roll_period(ship.roll_coefficient, ship.beam, ship.roll_period or math.nan)
        from_coefficient = ship.roll_coefficient * ship.beam * math.sqrt(self.gravity) / math.tau
        self.roll_gyradius = ship.roll_gyradius or from_coefficient
        self.volume = ship.displacement / self.density
        self.kb = ship.kb or max(5 * ship.draft / 6 - self.volume / (3 * ship.waterplane_area), ship.draft / 2)
        if self.kb >= ship.kg + self.gm:
            raise CaseError("ship.kg", f"KG + GM lies below the centre of buoyancy, {self.kb:.3g} m above the keel")
        fullness = min(ship.waterplane_area / (ship.length * ship.beam), 1)
        inertia = ship.waterplane_area * ship.length**2 / (12 * (3 - 2 * fullness))  # of a waterline 1 − |x|ⁿ
        self.gml = ship.gml or max(self.kb + inertia / self.volume - ship.kg, self.gm)
        self.depth = ship.depth or (self.hull.depth if self.hull else 1.5 * ship.draft)

        self.loads = np.array([crane.load for crane in cranes])
        self.weights = self.gravity * self.loads
        self.boom_masses = np.array([crane.boom_mass for crane in cranes])
        feet = [crane.pivot_height or (min(self.depth, crane.tip_height) + crane.tip_height) / 2 for crane in cranes]
        self.pivots = np.array([(*crane.base, foot - ship.kg) for crane, foot in zip(cranes, feet, strict=True)])
        outreaches, rises = np.array([c.outreach for c in cranes]), np.array([c.tip_height for c in cranes]) - feet
        self.boom_lengths = np.hypot(outreaches, rises)
        self.pose = np.column_stack([[c.slew for c in cranes], np.arctan2(rises, outreaches), [c.rope for c in cranes]])
        self.outreach_ranges = np.array(
            [
                np.minimum(crane.outreach_range or (min(boom * math.cos(_STEEPEST), crane.outreach), boom), boom)
                for crane, boom in zip(cranes, self.boom_lengths, strict=True)
            ]
        )
        weighted = list(zip(cranes, self.weights, strict=True))
        self.max_tensions = np.array([crane.max_tension or 1.25 * weight for crane, weight in weighted])
        self.rope_stiffnesses = np.array([crane.rope_stiffness or weight / 0.004 for crane, weight in weighted])
        self.stretches = 1 + self.weights / self.rope_stiffnesses  # loaded over unstretched length
        self.sinkage = float(self.loads.sum() / (self.density * ship.waterplane_area))
        self.freeboard = self.depth - ship.draft - self.sinkage
        if self.freeboard <= 0:
            raise CaseError("cranes", f"the loads sink the ship by {self.sinkage:.3g} m, which puts its deck under")

    @cached_property
    def hull(self) -> Hull | None:
        ship = self.ship
        return HullShape(hull=ship.hull, hull_unit=ship.hull_unit, depth=ship.depth).build_hull() if ship.hull else None

    @cached_property
    def tanks(self) -> Tanks | None:
        given, plan = self.case.anti_heeling, self.case.plan
        if given is None:
            return None
        luffs = plan is not None and (plan.outreach_to or plan.move_to)
        reaches = self.outreach_ranges[:, 1] if luffs else self.outreaches(self.pose)
        moment = (self.loads + self.boom_masses) @ (abs(self.pivots[:, 1]) + reaches)
        volume = given.tank_volume or 2.5 * moment / (self.density * given.tank_distance)
        breadth, height = given.tank_breadth or self.ship.beam / 8, given.tank_height or self.ship.draft
        return Tanks(given.tank_distance, volume / (breadth * height), breadth, height, given.pump_flow)

    @cached_property
    def cargo(self) -> CargoShape | None:
        given, hooks = self.case.cargo, self.hooks(self.pose)
        if given is None:
            return None
        span = math.dist(hooks[0, :2], hooks[1, :2])
        if span < 1:
            raise CaseError("cargo", f"the hooks are only {span:.2g} m apart. Give one crane the whole load instead")
        along = span * self.loads[::-1] / self.loads.sum() * [1, -1]
        lugs = np.column_stack([along, [0, 0], hooks[:, 2] - hooks[:, 2].min() + given.slings + given.height / 2])
        length = given.length or span
        ends = along.mean() + np.array([length, -length]) / 2
        if not ends[1] < 0 < ends[0]:
            raise CaseError("cargo.length", "the cranes' shares put the centre of gravity beyond its end")
        feet = np.array([(x, side * given.breadth / 2, -given.height / 2) for x in ends for side in (1, -1)])
        squares = np.array([length, given.breadth, given.height]) ** 2
        return CargoShape(lugs, feet, np.array(given.gyradii or np.sqrt((squares.sum() - squares) / 12)))

    def outreaches(self, pose: Array) -> Array:
        return np.asarray(self.boom_lengths * np.cos(pose[..., LUFF]))

    def tips(self, pose: Array) -> Array:
        out, slew = self.outreaches(pose), pose[..., SLEW]
        booms = [out * np.cos(slew), out * np.sin(slew), self.boom_lengths * np.sin(pose[..., LUFF])]
        return np.asarray(self.pivots + np.stack(booms, axis=-1))

    def boom_centres(self, pose: Array) -> Array:
        return np.asarray((self.pivots + self.tips(pose)) / 2)

    def hooks(self, pose: Array) -> Array:
        """With the ship upright."""
        return np.asarray(self.tips(pose) - pose[..., ROPE, None] * [0, 0, 1])

    def pose_for(self, slews: Array, outreaches: Array, heights: Array) -> Array:
        """The pose that puts the hooks at these heights."""
        luffs = np.arccos(np.minimum(outreaches / self.boom_lengths, 1))
        ropes = self.pivots[:, 2] + self.boom_lengths * np.sin(luffs) - heights
        return np.stack(np.broadcast_arrays(slews, luffs, ropes), axis=-1)

    def moment(self, pose: Array, loaded: bool = True) -> Array:
        """Mass times distance to port, of the booms and the loads."""
        return np.asarray(
            self.boom_centres(pose)[..., 1] @ self.boom_masses + loaded * self.tips(pose)[..., 1] @ self.loads
        )

    def counter_ballast(self, pose: Array, loaded: bool = True) -> Array:
        """The volume to move to starboard that rights the ship, as far as the tanks allow."""
        if self.tanks is None:
            return np.zeros(pose.shape[:-2])
        most = USABLE * self.tanks.volume
        return np.asarray(np.clip(self.moment(pose, loaded) / (self.density * self.tanks.distance), -most, most))

    def unbalanced(self, pose: Array) -> Array:
        """The moment to port that the counter-ballast leaves."""
        return self.moment(pose) - self.density * self.counter_ballast(pose) * (
            self.tanks.distance if self.tanks else 0
        )
