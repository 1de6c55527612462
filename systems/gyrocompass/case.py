"""The keys of a gyrocompass case."""

import math

from ... import case as base
from ...case import CaseError, Section, option, quantity
from ...components.steering.compass import EARTH_RADIUS, EARTH_RATE
from ..steering.sections import Current
from .sections import Compass, Rolling


class Ship(Section):
    """The ship, on a steady course."""

    latitude: float = quantity("rad", "Latitude, north positive", min="-85 deg", max="85 deg")
    heading: float = quantity("rad", "True heading, clockwise from north", default=0)
    speed: float = quantity("m/s", "Speed through the water, which the log gives the compass", default=0, min=0)
    heel: float = quantity("rad", "Lasting heel, starboard down", default=0, min="-45 deg", max="45 deg")
    trim: float = quantity("rad", "Lasting trim, bow down", default=0, min="-45 deg", max="45 deg")


class Trials(Section):
    """The runs that are made."""

    start_deviation: float = quantity(
        "rad", "The axis west of north when the compass is switched on", default="10 deg", min="-30 deg", max="30 deg"
    )
    settling_band: float = quantity(
        "rad", "Distance from the settled error that counts as settled", default="0.1 deg", min="0.001 deg"
    )
    directional_time: float = quantity("s", "Time run as a directional gyro", default="1 h", above=0, max="24 h")


class Limits(Section):
    """What the compass must meet."""

    settling_time: float = quantity("s", "Longest time to settle", default="6 h", above=0)
    error: float = quantity("rad", "Largest error once settled, times cos(latitude)", default="0.75 deg", above=0)


class Case(base.Case):
    """One compass on one course, in a current and under rolling."""

    compass: Compass = option("The compass", default={})
    ship: Ship = option("The ship")
    current: Current = option("The current, of which the compass knows nothing", default={})
    rolling: Rolling | None = option("The rolling; calm water if left out", default=None)
    trials: Trials = option("The runs", default={})
    limits: Limits = option("The limits", default={})

    def check(self) -> None:
        ship, current = self.ship, self.current
        surface = EARTH_RATE * EARTH_RADIUS * math.cos(ship.latitude)
        if ship.speed + current.speed > surface / 2:
            raise CaseError(
                "ship.speed",
                f"{ship.speed + current.speed:.3g} m/s with the current is over half of the {surface:.3g} m/s at which"
                " the earth turns at this latitude, so the deviations would be too large for the model",
            )
