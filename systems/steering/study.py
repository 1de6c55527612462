"""Runs the manoeuvre that a case names, or all of them."""

import dataclasses
import math
from collections.abc import Iterator

from ...components.steering import Zigzag
from ...equations import Component
from ...outcome import Outcome, Table
from ...solvers.model import Model, build
from . import imo
from .case import Case
from .models import SteeredShip, TurningTrial, ZigzagTrial, parts
from .response import response
from .sections import Ship
from .stability import pull_out, spiral
from .turning import turning_circle
from .zigzag import zigzag

_ASSUMPTIONS = [
    "Calm, deep water. The run starts on a straight course, and the first rudder order is given at time 0.",
    "The speed through the water is constant. A real ship slows in a hard turn, which makes its circle smaller.",
]
_STANDARD_HEADLINE = [
    "course_stable",
    "zigzag_10_starboard_first_overshoot_deg",
    "zigzag_10_starboard_second_overshoot_deg",
    "zigzag_20_starboard_first_overshoot_deg",
    "turning_starboard_advance_m",
    "turning_starboard_tactical_diameter_m",
    "spiral_loop_width_deg",
    "pull_out_residual_difference_deg_s",
]


def compose(case: Case) -> Component:
    """The ship in its zigzag, or else with the rudder order as its input."""
    if case.manoeuvre.kind != "zigzag":
        return SteeredShip(**parts(case.ship, case.rudder))
    angle = case.angle(10)
    switch = case.manoeuvre.switch_angle or abs(angle)
    helmsman = Zigzag(angle=angle, switch_angle=switch, overshoots=case.manoeuvre.overshoots)
    return ZigzagTrial(**parts(case.ship, case.rudder), helmsman=helmsman)


def run(case: Case) -> Outcome:
    outcome = _standard(case) if case.manoeuvre.kind == "standard" else _single(case)
    ship = case.ship
    outcome.results["course_stable"] = ship.coefficients().course_stable
    if (time := imo.length_over_speed(ship)) is not None:
        outcome.results["length_over_speed_s"] = time
    return dataclasses.replace(
        outcome,
        findings=[*outcome.findings, *_rule_of_thumb(ship)],
        assumptions=_ASSUMPTIONS,
        tables=[*outcome.tables, *([_interpolated(ship)] if ship.conditions else [])],
    )


def _single(case: Case) -> Outcome:
    match case.manoeuvre.kind:
        case "zigzag":
            return zigzag(case, build(compose(case)), case.angle(10))
        case "turning_circle":
            return turning_circle(case, build(TurningTrial(**parts(case.ship, case.rudder))), case.angle(35))
        case "spiral":
            return spiral(case, _without_track(case))
        case "pull_out":
            return pull_out(case, _without_track(case))
        case _:
            return response(case)


def _without_track(case: Case) -> Model:
    """A nearly neutral ship circles thousands of times before it settles, which is costly to follow."""
    keywords = parts(case.ship, case.rudder)
    return build(SteeredShip(ship=keywords["ship"], rudder=keywords["rudder"]))


def _standard(case: Case) -> Outcome:
    trials = dict(_standard_trials(case))
    results = {f"{name}_{key}": value for name, trial in trials.items() for key, value in trial.results.items()}
    findings = [finding for trial in trials.values() for finding in trial.findings]
    if case.ship.speed is None:
        findings.append("The turning circles are left out: they need ship.speed.")
    if "spiral" not in trials:
        findings.append("The spiral and the pull-out are left out: this ship has no steady turn.")
    if case.rudder.max_angle < math.radians(19.95):
        findings.append("The rudder does not reach the 20° of the standard zigzag, so that is not judged.")
    shown = [trial for name, trial in trials.items() if not name.endswith("_port")]
    return Outcome(
        "Standard manoeuvres",
        results,
        headline=[key for key in _STANDARD_HEADLINE if key in results or key == "course_stable"],
        checks=[check for trial in trials.values() for check in trial.checks],
        findings=list(dict.fromkeys(findings)),
        drawings=[drawing for trial in shown for drawing in trial.drawings],
        plots=[plot for trial in shown for plot in trial.plots],
        series=[table for trial in trials.values() for table in trial.series],
    )


def _standard_trials(case: Case) -> Iterator[tuple[str, Outcome]]:
    sides = {"starboard": 1, "port": -1}
    keywords = parts(case.ship, case.rudder)
    model = build(ZigzagTrial(**keywords))
    for degrees in (10, 20):
        for side, sign in sides.items():
            yield f"zigzag_{degrees}_{side}", zigzag(case, model, sign * case.angle(degrees))
    if case.ship.speed is not None:
        model = build(TurningTrial(**keywords))
        for side, sign in sides.items():
            yield f"turning_{side}", turning_circle(case, model, sign * case.angle(35))
    if not math.isnan(case.ship.coefficients().steady_rate(case.rudder.max_angle)):
        model = _without_track(case)
        yield "spiral", spiral(case, model)
        yield "pull_out", pull_out(case, model)
    yield "response", response(case)


def _rule_of_thumb(ship: Ship) -> list[str]:
    if not (ship.beam and ship.draft and ship.block_coefficient):
        return []
    fullness = ship.block_coefficient * ship.beam / ship.draft
    likely = fullness < math.pi / 2
    agreement = "as" if likely == ship.coefficients().course_stable else "which is not what"
    verdict = "below π/2: such a hull is likely stable" if likely else "above π/2: such a hull may be unstable"
    return [f"Cb·B/T is {fullness:.3g}, {verdict}, {agreement} the coefficients say."]


def _interpolated(ship: Ship) -> Table:
    model = ship.coefficients()
    headings = {"gain": "K [1/s]", "t1": "T₁ [s]", "t2": "T₂ [s]", "t3": "T₃ [s]", "nu1": "ν₁ [s]", "nu2": "ν₂ [s²]"}
    return Table("Interpolated coefficients", {heading: [getattr(model, name)] for name, heading in headings.items()})
