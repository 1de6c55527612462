"""The zigzag: how soon the ship answers its rudder, and how far it swings on."""

import math

from ...outcome import Check, Outcome
from ...solvers.model import Model
from . import imo
from .case import Case
from .models import run_to_end
from .plots import angles_plot, time_series


def zigzag(case: Case, model: Model, angle: float) -> Outcome:
    """Run a zigzag with the model of a `ZigzagTrial`."""
    ship, count = case.ship.coefficients(), case.manoeuvre.overshoots
    switch = case.manoeuvre.switch_angle or abs(angle)
    name = f"{abs(math.degrees(angle)):g}/{math.degrees(switch):g} zigzag to {'starboard' if angle > 0 else 'port'}"
    steady_rate = ship.steady_rate(angle)
    swing = case.hold + (10 * switch / abs(steady_rate) if abs(steady_rate) > 0 else 0)
    settings = {"helmsman.angle": angle, "helmsman.switch_angle": switch, "helmsman.overshoots": count}
    result = run_to_end(model, (count + 1) * swing, parameters=settings)

    reversals = [event.time for event in result.events if event.name == "reversal"]
    peaks = [event for event in result.events if event.name == "overshoot"]
    overshoots = [math.degrees(abs(peak["ship.heading"]) - switch) for peak in peaks]
    first, second = [*overshoots, math.nan, math.nan][:2]
    reversal = reversals[0] if reversals else math.nan
    results = {
        "first_overshoot_deg": first,
        "second_overshoot_deg": second,
        "first_reversal_s": reversal,
        "steady_turn_rate_deg_s": math.degrees(steady_rate),
        "time_to_check_yaw_s": peaks[0].time - reversal if peaks else None,
        "period_s": reversals[-1] - reversals[-3] if len(reversals) > 2 else None,
        "overshoots_deg": overshoots,
    }

    checks, findings = [], []
    standard = imo.overshoot_limits(case.ship, angle, switch)
    own = (case.limits.first_overshoot, case.limits.second_overshoot)
    for label, value, limit, own_limit in zip(("First", "Second"), (first, second), standard, own, strict=True):
        if limit := math.degrees(own_limit) if own_limit else limit:
            checks.append(Check(f"{label} overshoot", value, "at most", limit, "deg", name))
    if imo.is_angle(angle, 10) and imo.is_angle(switch, 10):
        if case.ship.length and case.ship.speed:
            results["initial_turning_lengths"] = lengths = reversal * case.ship.speed / case.ship.length
            checks.append(Check("Initial turning", lengths, "at most", imo.INITIAL_TURNING, "lengths", name))
        else:
            findings.append("The IMO limits of the 10/10 zigzag depend on L/V: give ship.length and ship.speed.")
    if len(peaks) < count:
        checks.append(Check("Swings checked by the rudder", len(peaks), "at least", count, "", name))
        cause = (
            "cannot check the swing" if len(reversals) > len(peaks) else "does not bring the ship to the switch angle"
        )
        findings.append(f"In the {name} the rudder {cause}, so overshoot {len(peaks) + 1} is missing.")
    plots, series = [angles_plot(name, result)], [time_series(name, result)]
    return Outcome(name, results, checks=checks, findings=findings, plots=plots, series=series)
