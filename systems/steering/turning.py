"""The turning circle."""

import math
from typing import TYPE_CHECKING

from ... import pictures
from ...case import CaseError
from ...outcome import Check, Outcome
from ...solvers.model import Model
from . import imo
from .case import Case
from .models import run_to_end
from .plots import draw_ship, time_series

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def turning_circle(case: Case, model: Model, angle: float) -> Outcome:
    """Run two full circles with the model of a `TurningTrial`."""
    name = f"Turning circle with {abs(math.degrees(angle)):g}° to {'starboard' if angle > 0 else 'port'}"
    speed, length, ship = case.ship.known_speed(), case.ship.length, case.ship.coefficients()
    if (angle - ship.rudder_offset) * angle <= 0:
        raise CaseError("manoeuvre.angle", "is within ship.rudder_offset, so the ship does not turn to that side")
    rate = ship.steady_rate(angle)
    result = run_to_end(
        model, case.hold + (0 if math.isnan(rate) else 5 * math.pi / abs(rate)), inputs={"order": angle}
    )
    if result.termination is None:
        raise CaseError("manoeuvre.hold", "is too short for the ship to complete its circles. Leave it out")
    quarter, half = (next(event for event in result.events if event.name == mark) for mark in ("quarter", "half"))
    advance, diameter = quarter["track.north"], abs(half["track.east"])
    results = {
        "advance_m": advance,
        "transfer_m": abs(quarter["track.east"]),
        "tactical_diameter_m": diameter,
        "steady_diameter_m": 2 * speed / abs(rate),
        "steady_turn_rate_deg_s": math.degrees(rate),
        "drift_angle_deg": math.degrees(math.atan(case.ship.pivot * abs(rate) / speed)),
        "quarter_turn_s": quarter.time,
        "half_turn_s": half.time,
    }

    checks, findings = [], []
    is_standard = imo.is_angle(angle, min(35, math.degrees(case.rudder.max_angle)))
    if length:
        results |= {"advance_lengths": advance / length, "tactical_diameter_lengths": diameter / length}
        for label, value, limit in (
            ("Advance", advance, case.limits.advance or is_standard * imo.ADVANCE),
            ("Tactical diameter", diameter, case.limits.tactical_diameter or is_standard * imo.TACTICAL_DIAMETER),
        ):
            if limit:
                checks.append(Check(label, value / length, "at most", limit, "lengths", name.lower()))
    elif is_standard:
        findings.append("The IMO limits of the turning circle are in ship lengths: give ship.length.")

    def draw(axes: "Axes") -> None:
        axes.plot(result["track.east"], result["track.north"], label="Track")
        for time in result.time[: len(result.time) * 4 // 9 : len(result.time) // 16]:
            draw_ship(axes, result.at(time), length or diameter / 5)
        for mark, label in ((quarter, f"Advance {advance:.4g} m"), (half, f"Tactical diameter {diameter:.4g} m")):
            axes.plot(mark["track.east"], mark["track.north"], "o", label=label)

    drawings = [pictures.drawing(name, draw, x_label="East [m]", y_label="North [m]")]
    series = [time_series(name, result)]
    return Outcome(name, results, checks=checks, findings=findings, drawings=drawings, series=series)
