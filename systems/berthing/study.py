"""Runs every law from every bearing, and compares them with the quickest approach."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...components.signals import Integrator
from ...components.steering import Guidance, Sight
from ...outcome import Check, Outcome, Table
from ...solvers.errors import SolverError
from ...solvers.model import build
from ..steering.pilot import Gains, tune
from ..steering.plots import time_series
from . import ideal, plots
from .approaches import QUICKEST, FreelySteeredShip, GuidedShip, Passage, guidance_of, guided, quickest, start_of
from .case import Case

_ASSUMPTIONS = [
    "The speed through the water is constant: the ship does not slow down, and its stopping is not modelled.",
    "The current is uniform, the water is open, and the heading and the berth's bearing are known exactly.",
    "A run stands on under its law after reaching the arrival radius, to find the closest approach.",
    "The ideal time is that of exact pursuit to the berth itself. All other times end at the arrival radius.",
    "The quickest approach has the rudder's limits of angle and rate, but not its lag.",
]
_HEADINGS = {
    "law": "Law",
    "from_bearing_deg": "From [deg]",
    "arrival_time_s": "Arrival [s]",
    "closest_approach_m": "Closest [m]",
    "final_heading_deg": "Heading [deg]",
    "final_speed_m_s": "Speed [m/s]",
    "time_lost_s": "Behind the quickest [s]",
}


def compose(case: Case) -> GuidedShip:
    """The ship under the first law, from the first bearing."""
    return _guided_ship(case, _gains(case))


def _gains(case: Case) -> Gains:
    ship, rudder = case.ship.coefficients(), case.rudder
    return tune(case.pilot, ship, rudder.component(ship.rudder_offset), rudder.max_rate / rudder.max_angle)


def _guided_ship(case: Case, gains: Gains) -> GuidedShip:
    bearing, ship = case.approach.bearings[0], case.ship.coefficients()
    start = start_of(case, bearing)
    return GuidedShip(
        ship=ship.ship(start["ship.start_heading"]),
        rudder=case.rudder.component(ship.rudder_offset),
        track=case.ship.track(case.current, start["track.start_north"], start["track.start_east"]),
        pid=gains.pid(case.rudder.max_angle, ship.rudder_offset),
        sight=Sight(radius=case.approach.arrival_radius, start_bearing=bearing + math.pi),
        guidance=Guidance(**guidance_of(case, case.guidance.laws[0], bearing)),
    )


def run(case: Case) -> Outcome:
    gains = _gains(case)
    model = build(_guided_ship(case, gains))
    groups = [[guided(case, model, law, bearing) for law in case.guidance.laws] for bearing in case.approach.bearings]
    steered = [passage for group in groups for passage in group]
    findings = list(_misses(steered))
    if case.guidance.minimum_time:
        findings += _add_quickest(case, groups)
    passages = [passage for group in groups for passage in group]
    rows = [_row(passage, group) for group in groups for passage in group]

    main = passages[0]
    results: dict[str, Any] = {"arrived": math.isfinite(main.time), **rows[0]}
    results["ideal_time_s"] = ideal.pursuit_time(case, main.bearing)
    results["minimum_time_s"] = _least_time(groups[0])
    headline = list(results)
    results |= {"straight_time_s": ideal.straight_time(case, main.bearing), **gains.results, "approaches": rows}
    return Outcome(
        "Berthing",
        results,
        headline=headline,
        checks=list(_checks(case, steered)),
        findings=[*findings, *_ranking(case, steered)],
        assumptions=_ASSUMPTIONS,
        drawings=[plots.chart(case, passages)],
        plots=plots.histories(groups[0]),
        tables=[Table("Approaches", {heading: [row[key] for row in rows] for key, heading in _HEADINGS.items()})],
        series=[time_series(passage.label, passage.path) for passage in passages],
    )


def _add_quickest(case: Case, groups: Sequence[list[Passage]]) -> list[str]:
    """Append the quickest passage to those from each bearing, and return the reasons where there is none."""
    ship = case.ship.coefficients()
    rudder = Integrator(start=ship.rudder_offset)
    model = build(FreelySteeredShip(ship=ship.ship(), track=case.ship.track(case.current), rudder=rudder))
    failures = []
    for group in groups:
        best = min(group, key=lambda passage: (np.nan_to_num(passage.time, nan=math.inf), passage.closest))
        try:
            group.append(quickest(case, model, best))
        except SolverError as error:
            failures.append(f"No quickest approach was found from {best.bearing_degrees:g}°: {error}")
    return failures


def _least_time(group: Sequence[Passage]) -> float:
    return group[-1].time if group[-1].law == QUICKEST else math.nan


def _row(passage: Passage, group: Sequence[Passage]) -> dict[str, Any]:
    heading = math.degrees(passage.heading) % 360
    values = (passage.law, passage.bearing_degrees, passage.time, passage.closest, heading, passage.speed)
    return dict(zip(_HEADINGS, (*values, passage.time - _least_time(group)), strict=True))


def _checks(case: Case, passages: Sequence[Passage]) -> Iterator[Check]:
    for law in case.guidance.laws:
        own = [passage for passage in passages if passage.law == law]
        labels, radius = [passage.label for passage in own], case.approach.arrival_radius
        yield Check.over("Closest approach", [one.closest for one in own], "at most", radius, "m", labels, "{}")
        if limit := case.limits.final_speed:
            yield Check.over("Final speed", [one.speed for one in own], "at most", limit, "m/s", labels, "{}")


def _misses(passages: Sequence[Passage]) -> Iterator[str]:
    for passage in passages:
        if math.isnan(passage.time):
            yield f"Under {passage.label} the ship has not arrived after {passage.path.time[-1]:.0f} s."
        elif passage.missed_first:
            yield f"Under {passage.label} the ship misses at first, and arrives only after turning back."


def _ranking(case: Case, passages: Sequence[Passage]) -> Iterator[str]:
    times = {law: float(np.mean([one.time for one in passages if one.law == law])) for law in case.guidance.laws}
    ranked = sorted((time, law.replace("_", " ")) for law, time in times.items() if math.isfinite(time))
    if len(ranked) > 1:
        mean = "Mean times" if len(case.approach.bearings) > 1 else "Times"
        yield f"{mean} to arrive: {', '.join(f'{law} {time:.1f} s' for time, law in ranked)}."
