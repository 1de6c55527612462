"""The keys of an autopilot case."""

import itertools
import math

from ... import case as base
from ...case import CaseError, Section, option, quantity
from ..gyrocompass.sections import Compass, Rolling
from ..steering.pilot import Pilot
from ..steering.sections import Current, Rudder, Ship
from ..steering_gear.sections import Gear


class Voyage(Section):
    """The courses to steer, by the compass."""

    duration: float = quantity("s", "Length of the run", default="1 h", above=0, max="48 h")
    latitude: float = quantity("rad", "Latitude, north positive", default="45 deg", min="-80 deg", max="80 deg")
    heading: float = quantity("rad", "Heading and set course at the start", default=0)
    changes: list[tuple[float, float]] = quantity(
        ("s", "rad"), "Time and new course of each change; the ship turns the shorter way", default=[]
    )
    turn_rate: float | None = quantity(
        "rad/s", "Rate of a planned turn; what about half the rudder gives if left out", default=None, above=0
    )
    settling_band: float = quantity("rad", "Error within which a change has settled", default="1 deg", above=0)

    def check(self) -> None:
        times = [time for time, _ in self.changes]
        if any(later <= earlier for earlier, later in itertools.pairwise(times)):
            raise CaseError("changes", "their times must rise")
        if times and not 0 <= times[0] <= times[-1] < self.duration:
            raise CaseError("changes", f"their times must lie within the run, from 0 to {self.duration:g} s")

    @property
    def legs(self) -> list[tuple[float, float, float]]:
        """The beginning, the end and the unwrapped course of each leg."""
        courses = [self.heading]
        for _, course in self.changes:
            courses.append(courses[-1] + math.remainder(course - courses[-1], math.tau))
        times = [0.0, *(time for time, _ in self.changes), self.duration]
        return list(zip(times[:-1], times[1:], courses, strict=True))


class Attitude(Section):
    """Lasting heel and trim, which tilt the compass's gimbals, and what heel does to the steering."""

    heel: float = quantity("rad", "Heel, starboard down", default=0, min="-30 deg", max="30 deg")
    trim: float = quantity("rad", "Trim, bow down", default=0, min="-30 deg", max="30 deg")
    helm: float = quantity(
        "1", "Rudder angle that balances heel or roll, over that angle; the bow turns to the high side", default=0.1
    )


class Wind(Section):
    """A steady wind."""

    speed: float = quantity("m/s", "True wind speed", min=0)
    from_bearing: float = quantity("rad", "Direction from which it blows, clockwise from north")
    helm: float = quantity(
        "rad",
        "Rudder angle that balances an apparent wind at the ship's speed, 45° off the bow; positive if the ship luffs",
        default="0.3 deg",
    )
    leeway: float = quantity(
        "rad", "Leeway in an apparent wind at the ship's speed, on the beam", default="0.25 deg", min=0
    )


class Limits(Section):
    """What the loop must achieve."""

    phase_margin: float = quantity("rad", "Least phase margin", default="35 deg", min=0)
    gain_margin: float = quantity("1", "Least factor by which the gain may rise, and fall", default=2, min=1)
    overshoot: float | None = quantity("rad", "Largest overshoot of a change", default=None, above=0)
    settling_time: float | None = quantity("s", "Longest settling time of a change", default=None, above=0)
    heading_error: float | None = quantity(
        "rad", "Largest error of the true heading while keeping course", default=None, above=0
    )


class Case(base.Case):
    """A voyage under autopilot."""

    ship: Ship = option("The ship")
    rudder: Rudder = option("The rudder, as a lag with limits", default={})
    gear: Gear | None = option("The servo steering gear, in place of [rudder]", default=None)
    compass: Compass = option("The gyrocompass, which starts settled", default={})
    pilot: Pilot = option("The autopilot", default={})
    voyage: Voyage = option("The voyage", default={})
    rolling: Rolling | None = option("Rolling", default=None)
    attitude: Attitude = option("Lasting heel and trim", default={})
    wind: Wind | None = option("Wind", default=None)
    current: Current = option("The current, of which the compass is not told", default={})
    limits: Limits = option("The limits", default={})

    def check(self) -> None:
        self.ship.known_speed()
        if self.gear and "rudder" in self.model_fields_set:
            raise CaseError("gear", "takes the place of [rudder]. Give one of the two")
        if (self.limits.overshoot or self.limits.settling_time) and not self.voyage.changes:
            raise CaseError("voyage.changes", "missing. The limits on overshoot and settling need a change of course")

    @property
    def drive(self) -> Rudder | Gear:
        return self.gear or self.rudder
