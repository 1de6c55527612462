"""The keys of a heavy-lift ship's case."""

from typing import Literal

from ... import case as base
from ...case import CaseError, ExistingFile, Section, Water, option, quantity
from ...components.hulls.reading import LengthUnit

Place = Literal["hook", "quay", "deck"]


class Ship(Section):
    """A wall-sided ship. The figures hold with no load on a hook, and count the booms and level anti-heeling tanks."""

    length: float = quantity("m", "Length of the waterline", above=0)
    beam: float = quantity("m", "Beam", above=0)
    draft: float = quantity("m", "Draft", above=0)
    displacement: float = quantity("kg", "Displacement", above=0)
    waterplane_area: float = quantity("m^2", "Waterplane area", above=0)
    kg: float = quantity("m", "Centre of gravity G above the keel", above=0)
    gm: float | None = quantity(
        "m", "Metacentric height, corrected for free surfaces; from roll_period if left out", default=None, above=0
    )
    roll_period: float | None = quantity("s", "Measured period of free rolling, T", default=None, above=0)
    roll_coefficient: float = quantity("1", "c in GM = (c·B/T)², usually 0.70 to 0.85", default=0.8, min=0.3, max=1.5)
    roll_gyradius: float | None = quantity(
        "m", "About G, added inertia included; from roll_coefficient if left out", default=None, above=0
    )
    pitch_gyradius: float | None = quantity(
        "m", "Likewise in pitch and yaw; 0.35 of the length if left out", default=None, above=0
    )
    sway_added_mass: float | None = quantity("kg", "Acts at G; 0.6 displacements if left out", default=None, min=0)
    heave_added_mass: float | None = quantity("kg", "One displacement if left out", default=None, min=0)
    roll_damping: float = quantity("1", "Share of critical damping in roll", default=0.05, min=0, max=1)
    heave_damping: float = quantity("1", "Likewise in heave and pitch", default=0.15, min=0, max=1)
    kb: float | None = quantity(
        "m", "Centre of buoyancy above the keel; by Morrish's formula if left out", default=None, above=0
    )
    gml: float | None = quantity(
        "m", "Longitudinal metacentric height; from the waterplane's fullness if left out", default=None, above=0
    )
    depth: float | None = quantity(
        "m", "Deck above the keel; that of the hull file, or else 1.5 drafts, if left out", default=None, above=0
    )
    flooding_angle: float | None = quantity(
        "rad", "Heel at which an opening goes under", default=None, above=0, max="90 deg"
    )
    hull: ExistingFile | None = option("Hull file for the righting arms; an equivalent box if left out", default=None)
    hull_unit: LengthUnit | None = option("Unit of the hull file; its own or metres if left out", default=None)

    def check(self) -> None:
        if self.gm is None and self.roll_period is None:
            raise CaseError("gm", "missing. Give it, or a measured roll_period")
        if self.depth is not None and self.depth <= self.draft:
            raise CaseError("depth", f"{self.depth:g} m leaves no freeboard at a draft of {self.draft:g} m")


class Crane(Section):
    """A crane, and the load on its hook."""

    base: tuple[float, float] = quantity("m", "Slewing axis forward of G, and to port")
    outreach: float = quantity("m", "From the axis to the boom's tip", above=0)
    slew: float = quantity("rad", "Direction of the boom: 0 forward, 90 deg to port", min="-720 deg", max="720 deg")
    tip_height: float = quantity("m", "Boom's tip above the keel", above=0)
    rope: float = quantity("m", "From the tip to the hook", above=0)
    load: float = quantity("kg", "Mass on the hook; with [cargo], this crane's share", above=0)
    boom_mass: float = quantity("kg", "Mass of the boom, a uniform rod", default=0, min=0)
    pivot_height: float | None = quantity(
        "m", "Boom's foot above the keel; halfway from the deck to the tip if left out", default=None, above=0
    )
    outreach_range: tuple[float, float] | None = quantity(
        "m",
        "Least and greatest outreach; a boom between 85° and level, or as it stands, if left out",
        default=None,
        above=0,
    )
    max_tension: float | None = quantity(
        "N", "Greatest tension in the rope; 1.25 times the load's weight if left out", default=None, above=0
    )
    rope_stiffness: float | None = quantity(
        "N", "EA of all falls together; such that the load stretches it 0.4 % if left out", default=None, above=0
    )

    def check(self) -> None:
        if self.pivot_height is not None and self.pivot_height > self.tip_height:
            raise CaseError("pivot_height", f"{self.pivot_height:g} m is above the tip")
        if self.outreach_range and not self.outreach_range[0] <= self.outreach <= self.outreach_range[1]:
            raise CaseError("outreach_range", f"the outreach of {self.outreach:g} m lies outside it")


class Cargo(Section):
    """One rigid piece on the hooks of two cranes. Their loads are its shares, and so place its centre of gravity."""

    length: float | None = quantity("m", "Length; the distance between the hooks if left out", default=None, above=0)
    breadth: float = quantity("m", "Breadth", default=5, above=0)
    height: float = quantity("m", "Height; its centre of gravity lies halfway up", default=5, above=0)
    slings: float = quantity("m", "Height of the lower hook above its top, rigidly slung", default=2, min=0)
    gyradii: tuple[float, float, float] | None = quantity(
        "m", "About its long, cross and upright axes; those of a solid box if left out", default=None, above=0
    )


class AntiHeeling(Section):
    """Two wing tanks, each half full when level, and a reversible pump between them."""

    tank_distance: float = quantity("m", "Distance athwartships between their centres", above=0)
    pump_flow: float = quantity("m^3/s", "Delivery of the pump", above=0)
    tank_volume: float | None = quantity(
        "m^3", "Capacity of each; 2.5 times what the cranes can ask to be moved if left out", default=None, above=0
    )
    tank_breadth: float | None = quantity("m", "An eighth of the beam if left out", default=None, above=0)
    tank_height: float | None = quantity("m", "From the keel up; the draft if left out", default=None, above=0)


class Mooring(Section):
    """Two fenders, two breast lines and two springs, on which a plan is replayed."""

    side: Literal["port", "starboard"] = option("The side at the quay", default="port")
    spacing: float | None = quantity("m", "Between the fenders; 0.6 of the length if left out", default=None, above=0)
    height: float | None = quantity("m", "Fenders and fairleads above the keel; KG if left out", default=None, above=0)
    line_length: float = quantity("m", "From each fairlead to its bollard", default=25, above=0)
    line_stiffness: float = quantity("N/m", "Stiffness of each line", default="1 MN/m", above=0)
    fender_stiffness: float = quantity("N/m", "Stiffness of each fender", default="5 MN/m", above=0)
    pretension: float = quantity("N", "Tension in each line at rest", default="150 kN", min=0)

    def check(self) -> None:
        if self.pretension >= self.line_stiffness * self.line_length / 2:
            raise CaseError("pretension", "it would stretch a line by half its length or more")


class Plan(Section):
    """The shortest lift from rest to rest, the ship held alongside, and upright at both ends if its tanks allow."""

    slew_to: list[float] | None = quantity(
        "rad", "Each crane's slew at the end; 270 deg and -90 deg go opposite ways", default=None, min=-13, max=13
    )
    outreach_to: list[float] | None = quantity("m", "Each crane's outreach at the end", default=None, above=0)
    move_to: tuple[float, float] | None = quantity(
        "m", "Instead of those two: the load's centre at the end, forward of G and to port", default=None
    )
    turn: float = quantity(
        "rad", "With move_to: turn of a cargo, anticlockwise from above", default=0, min="-180 deg", max="180 deg"
    )
    rise: float = quantity("m", "Height of the load at the end above that at the start, in the ship's axes", default=0)
    start_on: Place = option("What bears the load at the start", default="hook")
    end_on: Place = option("What bears it at the end", default="hook")
    clearance: float | None = quantity(
        "m",
        "Height above the higher end at which it travels; if left out 1 m, or 0 from hook to hook",
        default=None,
        min=0,
    )
    room: float = quantity("m", "Distance from each end over which it may climb to that height", default=2, above=0)
    max_slew_rate: float = quantity("rad/s", "Greatest speed of slewing", default="1 deg/s", above=0)
    max_luff_rate: float = quantity("rad/s", "Greatest speed of the boom's angle", default="0.5 deg/s", above=0)
    max_hoist_rate: float = quantity("m/s", "Greatest speed of the hook", default="6 m/min", above=0)
    max_slew_acceleration: float | None = quantity("rad/s^2", "Full speed in 2 s if left out", default=None, above=0)
    max_luff_acceleration: float | None = quantity("rad/s^2", "Full speed in 2 s if left out", default=None, above=0)
    max_hoist_acceleration: float | None = quantity("m/s^2", "Full speed in 2 s if left out", default=None, above=0)
    max_heel: float = quantity("rad", "Greatest heel", default="2 deg", above=0, max="30 deg")
    max_swing: float = quantity("rad", "Greatest angle of a rope from the vertical", default="1 deg", above=0, max=0.5)
    max_tilt: float = quantity("rad", "Greatest tilt of a cargo, end over end", default="1 deg", above=0, max=0.5)
    final_swing: float = quantity("rad", "Swing that counts as rest", default="0.05 deg", above=0, max=0.5)

    def check(self) -> None:
        if self.move_to is not None and (self.slew_to is not None or self.outreach_to is not None):
            raise CaseError("move_to", "give either this, or slew_to and outreach_to")
        if self.turn and self.move_to is None:
            raise CaseError("turn", "it needs move_to")


class Record(Section):
    """A recorded motion, from which the coefficients of q'' + a·q' + b·q = u + g are identified."""

    file: ExistingFile = option("Table of time and motion")
    motion: Literal["roll", "pitch", "heave"] = option("What was recorded", default="roll")
    time_column: int | str = option("Name or number of the time's column", default=1)
    column: int | str = option("Name or number of the motion's column", default=2)
    unit: str | None = option("Unit of the motion, if the file states none", default=None)
    load_column: int | str | None = option("Column of a known moment, or for heave a force", default=None)
    excitation: Literal["none", "waves"] = option(
        "What else drives the motion; in waves its autocorrelation is fitted", default="none"
    )
    window: float | None = quantity(
        "s", "Length of the sliding window; 4 periods, or 40 in waves, if left out", default=None, above=0
    )
    windows: int = option("Greatest number of its positions", default=12, min=1, max=500)

    def check(self) -> None:
        if self.load_column is not None and self.excitation == "waves":
            raise CaseError("load_column", "a known load cannot be told from the waves. Leave out one of them")


class Limits(Section):
    """Limits on the ship with its loads on the hooks."""

    min_gm: float = quantity("m", "Least metacentric height, also throughout a plan", default=0.15, min=0)
    max_heel: float = quantity("rad", "Greatest steady heel, any counter-ballast in", default="5 deg", above=0)
    waters: Literal["exposed", "protected"] = option(
        "Sets the least area under the righting arms: 4.57 or 3.05 m·deg", default="protected"
    )
    overshoot: float = quantity(
        "1", "Greatest overshoot of heel and sinkage as the load is taken up", default=0.1, min=0.005, max=0.9
    )
    heel_after_loss: float | None = quantity(
        "rad", "Greatest heel once the load is lost; the deck edge or flooding angle if left out", default=None, above=0
    )


class Case(base.Case):
    """A ship with loads on the hooks of its cranes."""

    water: Water = option("The water", default={})
    ship: Ship = option("The ship")
    cranes: list[Crane] = option("The cranes")
    cargo: Cargo | None = option("One rigid load on two cranes; without it each has a point load", default=None)
    anti_heeling: AntiHeeling | None = option("The anti-heeling tanks", default=None)
    mooring: Mooring | None = option("The moorings; without them surge, sway and yaw are held at G", default=None)
    plan: Plan | None = option("A lift to plan", default=None)
    record: Record | None = option("A motion to identify", default=None)
    limits: Limits = option("The limits", default={})

    def check(self) -> None:
        count = len(self.cranes)
        if not 1 <= count <= 4:
            raise CaseError("cranes", f"give one to four cranes, not {count}")
        if self.cargo is not None and count != 2:
            raise CaseError("cargo", f"it hangs from two cranes, but there are {count}")
        if self.plan is None:
            return
        for key in ("slew_to", "outreach_to"):
            if (targets := getattr(self.plan, key)) is not None and len(targets) != count:
                raise CaseError(f"plan.{key}", f"give one value for each of the {count} cranes, not {len(targets)}")
        if self.plan.move_to is not None and count > 1 and self.cargo is None:
            raise CaseError("plan.move_to", "there are several loads. Give slew_to, or join them with [cargo]")
        if self.plan.turn and self.cargo is None:
            raise CaseError("plan.turn", "only a [cargo] can be turned")
