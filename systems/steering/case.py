"""The keys of a steering case."""

import math
from typing import Literal

from ... import case as base
from ...case import CaseError, Section, option, quantity
from .sections import Rudder, Ship


class Manoeuvre(Section):
    """The trial to run."""

    kind: Literal["zigzag", "turning_circle", "spiral", "pull_out", "response", "standard"] = option(
        "The manoeuvre; standard runs them all, with the IMO's angles, to both sides", default="zigzag"
    )
    angle: float | None = quantity(
        "rad",
        "Rudder angle, negative to port; if left out 10° in a zigzag or a step response, 35° in a turning circle,"
        " 20° in a pull-out and 15° at the ends of a spiral",
        default=None,
        min="-90 deg",
        max="90 deg",
    )
    switch_angle: float | None = quantity(
        "rad", "Heading at which a zigzag reverses; the rudder angle if left out", default=None, above=0, max="180 deg"
    )
    overshoots: int = option("Overshoots after which a zigzag ends", default=4, min=2, max=100)
    step: float = quantity("rad", "Step of the rudder in a spiral", default="1 deg", min="0.1 deg", max="10 deg")
    hold: float | None = quantity(
        "s", "Time for each angle of a spiral or pull-out; 15 (T₁ + T₂) if left out", default=None, above=0
    )

    def check(self) -> None:
        if self.angle == 0:
            raise CaseError("angle", "must not be 0")
        if self.switch_angle is not None and self.kind != "zigzag":
            raise CaseError("switch_angle", f"belongs to a zigzag, and the kind is {self.kind}")
        if self.angle is not None and self.kind == "standard":
            raise CaseError("angle", "the standard manoeuvres have their own angles")


class Limits(Section):
    """Limits in place of those of IMO MSC.137(76), or for manoeuvres that it does not cover."""

    first_overshoot: float | None = quantity("rad", "Largest first overshoot", default=None, above=0)
    second_overshoot: float | None = quantity("rad", "Largest second overshoot", default=None, above=0)
    advance: float | None = quantity("1", "Largest advance, in ship lengths", default=None, above=0)
    tactical_diameter: float | None = quantity("1", "Largest tactical diameter, in ship lengths", default=None, above=0)
    loop_width: float | None = quantity("rad", "Widest loop of the spiral", default=None, min=0)


class Case(base.Case):
    """A manoeuvre of a ship in calm water."""

    ship: Ship = option("The ship")
    rudder: Rudder = option("The rudder", default={})
    manoeuvre: Manoeuvre = option("The manoeuvre", default={})
    limits: Limits = option("The limits", default={})

    def check(self) -> None:
        angle, most = self.manoeuvre.angle, self.rudder.max_angle
        if angle is not None and abs(angle) > most * (1 + 1e-9):
            cause = f"{math.degrees(angle):g}° is beyond rudder.max_angle, {math.degrees(most):g}°"
            raise CaseError("manoeuvre.angle", cause)
        if self.manoeuvre.kind == "turning_circle":
            self.ship.known_speed()
        if (self.limits.advance or self.limits.tactical_diameter) and self.ship.length is None:
            raise CaseError("ship.length", "missing. The limits of the turning circle are in ship lengths")
        model = self.ship.coefficients()
        if self.manoeuvre.kind in ("spiral", "pull_out") and math.isnan(model.steady_rate(most)):
            raise CaseError("manoeuvre.kind", "an unstable ship without nu1 or nu2 has no steady turn to measure")

    def angle(self, usual_degrees: float) -> float:
        """The manoeuvre's rudder angle, or else the usual one as far as the rudder reaches."""
        return self.manoeuvre.angle or min(math.radians(usual_degrees), self.rudder.max_angle)

    @property
    def hold(self) -> float:
        model = self.ship.coefficients()
        return self.manoeuvre.hold or 15 * (model.t1 + model.t2 + self.rudder.time_constant) + self.hard_over_time

    @property
    def hard_over_time(self) -> float:
        return 2 * self.rudder.max_angle / self.rudder.max_rate
