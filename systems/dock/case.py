"""The keys of a dock case."""

from typing import Literal

from ... import case as base
from ...case import CaseError, Section, Water, option, quantity
from ...files import limits
from ..hydrostatics.shape import HullShape


class DockSection(Section):
    """The empty dock: a pontoon with a tower along each side. The main figures default to the published dock."""

    length: float = quantity("m", "Length", default=60, above=0)
    beam: float = quantity("m", "Overall width", default=49, above=0)
    pontoon_height: float = quantity("m", "Height of the pontoon", default=3, above=0)
    tower_width: float = quantity("m", "Width of each tower", default=5, above=0)
    tower_height: float = quantity("m", "Height of the towers above the pontoon deck", default=22, above=0)
    mass: float = quantity("kg", "Mass with empty tanks", default="3000 t", above=0)
    kg: float | None = quantity(
        "m", "Centre of gravity above the bottom; 24% of the overall height if left out", default=None, above=0
    )
    offset: tuple[float, float] = quantity("m", "Of the centre of gravity: forward, to port", default=(0, 0))
    added_mass: float = quantity("kg", "Added mass in heave", default=0, min=0)
    damping_ratio: float = quantity("1", "Share of critical damping that waves give", default=0.3, min=0, max=10)
    drag_coefficient: float = quantity("1", "Drag coefficient of the bottom and the deck", default=1.2, min=0)
    plate_thickness: float = quantity("m", "Of the shell, with stiffeners spread over it", default="12 mm", above=0)
    section_inertia: float | None = quantity(
        "m^4", "Second moment of the steel section; that of the shell if left out", default=None, above=0
    )

    @property
    def height(self) -> float:
        return self.pontoon_height + self.tower_height

    @property
    def clear_width(self) -> float:
        return self.beam - 2 * self.tower_width

    def check(self) -> None:
        if self.clear_width <= 0:
            raise CaseError("tower_width", f"two towers of {self.tower_width:g} m fill the beam of {self.beam:g} m")
        if abs(self.offset[0]) > self.length / 6 or abs(self.offset[1]) > self.beam / 6:
            raise CaseError("offset", "the centre of gravity must lie in the middle third of the length and the beam")


class Main(Section):
    """The pipe that carries the whole delivery of each line."""

    length: float = quantity("m", "Length", above=0)
    diameter: float = quantity("m", "Bore", above=0)
    fittings: float = quantity("1", "Sum of the loss coefficients of its bends and ends", default=0, min=0)


class Ballast(Section):
    """The tanks, and a filling and a draining line with a regulator for each tank."""

    tanks: tuple[int, int] = option("Tanks along and across; the outer ones go up the towers", default=(5, 2), min=1)
    tank_top: float | None = quantity(
        "m", "Top of the tanks above the bottom; half the overall height if left out", default=None, above=0
    )
    pumps: int = option("Pumps on each line", default=6, min=1, max=100)
    pump_flow: float = quantity("m^3/s", "Rated delivery of one pump", default="1800 m^3/h", above=0)
    pump_head: float | None = quantity(
        "m", "Head at the rated delivery; a constant delivery if left out", default=None, above=0
    )
    main: Main | None = option("The main pipe of each line; no loss if left out", default=None)
    valve_flow: float | None = quantity(
        "m^3/s", "Flow of one regulator at 10 V; a tank's even share of the pumps if left out", default=None, above=0
    )
    valve_time_constant: float = quantity("s", "Time constant of the regulators", default=10, min=0.01)

    @property
    def count(self) -> int:
        return self.tanks[0] * self.tanks[1]

    @property
    def delivery(self) -> float:
        return self.pumps * self.pump_flow

    @property
    def tank_flow(self) -> float:
        return self.valve_flow or self.delivery / self.count

    @property
    def full_flow(self) -> float:
        return min(self.delivery, self.count * self.tank_flow)

    def check(self) -> None:
        if self.count > limits.TANKS.most:
            raise CaseError("tanks", limits.TANKS.complaint(self.count))


class Ship(HullShape):
    """The ship, and the blocks under it. A box with no depth is as deep as it needs to be."""

    mass: float = quantity("kg", "Mass", above=0)
    kg: float | None = quantity(
        "m", "Centre of gravity above the keel; 80% of its draft if left out", default=None, above=0
    )
    lcg: float | None = quantity(
        "m", "Centre of gravity forward of amidships; for an even keel if left out", default=None
    )
    tcg: float = quantity("m", "Centre of gravity to port of the centre plane", default=0)
    offset: tuple[float, float] = quantity("m", "Of amidships from the dock's centre: forward, to port", default=(0, 0))
    block_height: float = quantity("m", "Height of the keel blocks above the pontoon deck", default=0, min=0)
    keel_blocks: int = option("Keel blocks, each standing for an equal length of keel", default=11, min=2, max=200)
    side_blocks: int = option("Pairs of side blocks", default=4, min=1, max=100)
    block_squeeze: float = quantity(
        "m", "Mean squeeze of the blocks under the whole ship", default="10 mm", min="1 mm", max="0.2 m"
    )

    @property
    def is_box(self) -> bool:
        return self.hull is None and self.form == "box"

    def check(self) -> None:
        HullShape.check(self.model_copy(update={"depth": 1.0}) if self.is_box and self.depth is None else self)


class Operation(Section):
    """What the dock is to do."""

    target_draft: float = quantity("m", "Draft to reach", above=0)
    start_draft: float | None = quantity(
        "m", "Draft at the start, with one level in all tanks; the tanks start empty if left out", default=None, above=0
    )
    levelling: bool = option("Whether the flows are shared out to keep the dock level", default=True)
    closing_time: float | None = quantity(
        "s",
        "Time constant of the last approach; 12 regulator time constants, and at least 60 s, if left out",
        default=None,
        above=0,
    )
    duration: float | None = quantity(
        "s", "Length of the run; until the water stops if left out", default=None, above=0
    )


class FaultSection(Section):
    """A regulator that sticks, or a pump that is lost."""

    kind: Literal["stuck_open", "stuck_shut", "pump_lost"] = option("What fails")
    time: float = quantity("s", "When it fails", default=0, min=0)
    tank: tuple[int, int] | None = option(
        "The tank of a stuck regulator: row from the stern, column from starboard, both from 1", default=None, min=1
    )
    line: Literal["filling", "draining"] | None = option("The line; the working one if left out", default=None)

    def check(self) -> None:
        if self.kind == "pump_lost" and self.tank is not None:
            raise CaseError("tank", "a pump serves its whole line. Leave this key out")
        if self.kind != "pump_lost" and self.tank is None:
            raise CaseError("tank", "missing. Say whose regulator sticks, such as [1, 2]")


class Limits(Section):
    """What the run is checked against, and a plan is kept within."""

    min_gm: float = quantity("m", "Least GM in every phase, across and along", default=1, min=0)
    min_ship_gm: float = quantity("m", "Least GM of the ship until its side blocks bear", default=0.15, min=0)
    min_freeboard: float = quantity("m", "Least freeboard to the top deck", default=1, min=0)
    min_pontoon_freeboard: float = quantity("m", "Least freeboard to the pontoon deck when lifted", default=0.3, min=0)
    max_heel: float = quantity("rad", "Largest heel", default="1 deg", above=0, max="10 deg")
    max_trim: float = quantity("rad", "Largest trim", default="1 deg", above=0, max="10 deg")
    max_block_load: float | None = quantity(
        "N", "Largest load on one block; twice its even share of the ship if left out", default=None, above=0
    )
    max_shear: float | None = quantity(
        "N", "Largest shear force; 100 MPa in the walls if left out", default=None, above=0
    )
    max_bending: float | None = quantity(
        "N*m", "Largest bending moment; 140 MPa in the shell if left out", default=None, above=0
    )
    max_deflection: float | None = quantity(
        "m", "Largest deflection; a thousandth of the length if left out", default=None, above=0
    )


class Plan(Section):
    """Asks for the fastest pumping schedule within the limits of heel, trim, shear, bending and deflection."""

    max_speed: float | None = quantity("m/s", "Largest vertical speed", default=None, above=0)


class Case(base.Case):
    water: Water = option("The water", default={})
    dock: DockSection = option("The dock", default={})
    ballast: Ballast = option("The ballast system", default={})
    ship: Ship | None = option("The ship, if there is one", default=None)
    operation: Operation = option("The operation")
    faults: list[FaultSection] = option("Faults", default=[])
    limits: Limits = option("The limits", default={})
    plan: Plan | None = option("Plan the pumping by optimal control, in place of the controller", default=None)

    @property
    def tank_top(self) -> float:
        return self.ballast.tank_top or self.dock.height / 2

    @property
    def closing_time(self) -> float:
        return self.operation.closing_time or max(12 * self.ballast.valve_time_constant, 60)

    def check(self) -> None:
        dock, operation = self.dock, self.operation
        if self.tank_top > dock.height:
            raise CaseError("ballast.tank_top", f"{self.tank_top:g} m is above the top deck, at {dock.height:g} m")
        for key in ("start_draft", "target_draft"):
            if (draft := getattr(operation, key) or 0) >= dock.height:
                raise CaseError(
                    f"operation.{key}", f"at {draft:g} m the top deck, at {dock.height:g} m, is under water"
                )
        if self.closing_time < 4 * self.ballast.valve_time_constant:
            raise CaseError(
                "operation.closing_time", "the regulators would hunt. Give 4 of their time constants or more"
            )
        if self.plan and self.faults:
            raise CaseError("faults", "a plan assumes a sound plant. Try the faults in a case without [plan]")
        for number, fault in enumerate(self.faults):
            if fault.tank and any(place > most for place, most in zip(fault.tank, self.ballast.tanks, strict=True)):
                grid = "{} by {}".format(*self.ballast.tanks)
                raise CaseError(f"faults[{number}].tank", f"there is no tank {list(fault.tank)} in a grid of {grid}")
