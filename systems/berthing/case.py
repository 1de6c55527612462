"""The keys of a berthing case."""

from typing import Literal

from ... import case as base
from ...case import CaseError, Section, option, quantity
from ..steering.pilot import Pilot
from ..steering.sections import Current, Rudder, Ship

Law = Literal["pursuit", "constant_lead", "proportional"]


class Approach(Section):
    """Where the ship starts, and how near it must come."""

    distance: float = quantity("m", "Distance from the berth at the start", above=0)
    from_bearing: float | list[float] = quantity(
        "rad", "Bearing of the ship from the berth, clockwise from north; or a list of them", default="180 deg"
    )
    heading: float | None = quantity("rad", "Heading at the start; at the berth if left out", default=None)
    arrival_radius: float = quantity("m", "Distance that counts as arrived", default=30, above=0)
    time_limit: float | None = quantity(
        "s", "When to give up; three times the ideal pursuit and two full circles if left out", default=None, above=0
    )

    def check(self) -> None:
        if self.arrival_radius >= self.distance:
            raise CaseError("arrival_radius", f"{self.arrival_radius:g} m reaches the start, {self.distance:g} m away")
        if not self.bearings:
            raise CaseError("from_bearing", "give at least one bearing")

    @property
    def bearings(self) -> list[float]:
        return self.from_bearing if isinstance(self.from_bearing, list) else [self.from_bearing]


class Guidance(Section):
    """The laws that give the autopilot its course."""

    laws: list[Law] = option(
        "The laws to compare; the first gives the main results", default=["pursuit", "constant_lead", "proportional"]
    )
    lead: float | None = quantity(
        "rad",
        "Constant lead, to starboard of the berth; the angle that cancels the cross-current if left out",
        default=None,
        above="-90 deg",
        below="90 deg",
    )
    ratio: float = quantity(
        "1", "Proportional law: rate of the course over that of the bearing", default=3, min=1, max=10
    )
    minimum_time: bool = option("Whether to compare with the quickest approach, by optimal control", default=True)

    def check(self) -> None:
        if not self.laws or len(set(self.laws)) < len(self.laws):
            raise CaseError("laws", "name at least one law, and none twice")


class Limits(Section):
    """Limits besides reaching the arrival radius."""

    final_speed: float | None = quantity("m/s", "Highest speed over the ground on arrival", default=None, above=0)


class Case(base.Case):
    """An approach to a berth at a steady speed through the water."""

    ship: Ship = option("The ship")
    rudder: Rudder = option("The rudder", default={})
    current: Current = option("The current", default={})
    approach: Approach = option("The approach")
    guidance: Guidance = option("The guidance", default={})
    pilot: Pilot = option("The autopilot", default={})
    limits: Limits = option("The limits", default={})

    def check(self) -> None:
        speed = self.ship.known_speed()
        if self.current.speed >= speed:
            relation = "stronger than" if self.current.speed > speed else "as strong as"
            raise CaseError(
                "current.speed",
                f"a current of {self.current.speed:g} m/s is {relation} the ship, which makes {speed:g} m/s through the"
                " water. It could not stem the current, and would be swept past the berth. Raise ship.speed, or wait"
                " for slacker water.",
            )
