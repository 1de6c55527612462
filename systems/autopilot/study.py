"""Tunes the loop, finds its margins, and runs the voyage."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import pictures
from ...files import limits as file_limits
from ...outcome import Check, Outcome, Picture, Table
from ...solvers.linear import Margins
from ...solvers.model import build
from ...solvers.result import Result
from ..steering.plots import bode_plot, time_series
from . import measures
from .case import Case
from .loop import autopilot, gains_of, turn_rate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_HEADLINE = [
    "kp",
    "ki_per_s",
    "kd_s",
    "phase_margin_deg",
    "gain_margin_db",
    "overshoot_deg",
    "settling_time_s",
    "rms_course_error_deg",
    "max_heading_error_deg",
    "rms_rudder_motion_deg",
    "mean_rudder_rate_deg_s",
    "max_rudder_deg",
]
_CHANGE_HEADINGS = ("Time [s]", "Change [deg]", "Overshoot [deg]", "Settling time [s]")
_ASSUMPTIONS = [
    "Speed and latitude are constant. Wind, heel and rolling set in at time 0, on a ship that is on course.",
    "Wind, heel and roll turn the ship as a rudder angle would, by wind.helm and attitude.helm, whose defaults are"
    " rough figures for a merchant ship. Waves give no yaw of their own.",
    "Margins are those of small motions on the first course, without rolling or the gear's nonlinearities.",
    "Course keeping and rudder activity are measured over the second half of every leg.",
]


def run(case: Case) -> Outcome:
    gains, voyage = gains_of(case), case.voyage
    calm = build(autopilot(case, gains, for_margins=True))
    loop = calm.linearize(calm.initial_state(), loop="rudder.order")
    margins = loop.margins()
    step = min(0.1 / gains.crossover, case.rolling.period / 16 if case.rolling else 1.0)
    points = int(np.clip(voyage.duration / step, 1000, file_limits.OUTPUT_POINTS.most // 4)) + 1
    result = build(autopilot(case, gains)).simulate(voyage.duration, points=points)

    changes = measures.changes(voyage, result)
    reckoned = measures.dead_reckoning(voyage, case.ship.known_speed())
    position = result.final["track.east"], result.final["track.north"]
    results: dict[str, Any] = {
        **gains.results,
        "turn_rate_deg_s": math.degrees(turn_rate(case, gains)),
        "loop_stable": margins.stable,
        "crossover_rad_s": margins.phase_frequency,
        "phase_margin_deg": math.degrees(margins.phase),
        "gain_margin_db": 20 * math.log10(margins.gain),
        "lower_gain_margin_db": 20 * math.log10(margins.lower_gain) if margins.lower_gain else None,
        "delay_margin_s": margins.delay,
        **{key: np.max([row[key] for row in changes] or math.nan) for key in ("overshoot_deg", "settling_time_s")},
        **measures.keeping(voyage, result),
        "max_rudder_deg": np.degrees(abs(result["rudder.angle"]).max()),
        "distance_from_dead_reckoning_m": None if result.termination else math.dist(position, reckoned[-1]),
        "changes": changes,
    }
    series = time_series("Voyage", result)
    shown = {"set course [deg]": np.degrees(result["course.y"]), "compass [deg]": np.degrees(result["compass.reading"])}
    columns = dict(zip(_CHANGE_HEADINGS, zip(*(row.values() for row in changes), strict=True), strict=False))
    frequency = gains.crossover * np.geomspace(0.01, 100, 301)
    return Outcome(
        "Autopilot",
        results,
        headline=_HEADLINE,
        checks=list(_checks(case, margins, results, result)),
        findings=list(_findings(case, margins, changes, result)),
        assumptions=_ASSUMPTIONS,
        drawings=[_chart(result, reckoned)],
        plots=[*_plots(result), bode_plot("Open loop", loop.frequency_response(frequency), "Cut at the rudder order.")],
        tables=[Table("Changes of course", columns)] if changes else [],
        series=[Table(series.title, {**series.columns, **shown})],
    )


def _checks(case: Case, margins: Margins, results: dict[str, Any], result: Result) -> Iterator[Check]:
    limits = case.limits
    # The margins of an unstable loop are distances to the edge from the wrong side.
    phase = results["phase_margin_deg"] if margins.stable else math.nan
    factor = min(margins.gain, 1 / (margins.lower_gain or 1e-300)) if margins.stable else math.nan
    yield Check("Phase margin", phase, "at least", math.degrees(limits.phase_margin), "deg")
    yield Check("Gain margin, up and down", factor, "at least", limits.gain_margin)
    if result.termination:
        yield Check("Time under control", result.final.time, "at least", case.voyage.duration, "s")
    if limits.overshoot:
        yield Check("Overshoot", results["overshoot_deg"], "at most", math.degrees(limits.overshoot), "deg")
    if limits.settling_time:
        yield Check("Settling time", results["settling_time_s"], "at most", limits.settling_time, "s")
    if limits.heading_error:
        most = math.degrees(limits.heading_error)
        yield Check("Heading error", results["max_heading_error_deg"], "at most", most, "deg", "keeping course")


def _findings(case: Case, margins: Margins, changes: list[dict[str, float]], result: Result) -> Iterator[str]:
    if not margins.stable:
        yield "The loop is unstable: it cannot hold a course with these gains."
    if result.termination:
        yield f"{result.termination} at {result.final.time:.0f} s, where the run ends."
    for row in changes:
        if math.isnan(row["settling_time_s"]):
            yield f"The change at {row['time_s']:g} s has not settled by the end of its leg."
    hard_over = np.mean(abs(result["pid.y"]) >= 0.999 * case.drive.max_angle)
    if hard_over > 0.02:
        yield f"The rudder is ordered hard over for {hard_over:.0%} of the run, which the margins do not cover."
    if case.gear and (case.gear.relay or case.gear.three_position_relay):
        yield "For the tuning and the margins, the relay gear counts as a lag of the time that it takes to move 1°."


def _plots(result: Result) -> list[Picture]:
    course, heading, reading, planned, rudder = (
        np.degrees(result[name])
        for name in ("course.y", "ship.heading", "compass.reading", "planner.heading", "rudder.angle")
    )
    errors = {"Compass less plan": reading - planned, "True heading less plan": heading - planned}
    caption = "The autopilot sees only the first. The difference between the two is the compass's error."
    minutes = result.time / 60
    return [
        pictures.line_plot("Heading", "Time [min]", minutes, "Heading [deg]", {"Set course": course, "True": heading}),
        pictures.line_plot("Heading errors", "Time [min]", minutes, "Error [deg]", errors, caption=caption),
        pictures.line_plot("Rudder", "Time [min]", minutes, "Rudder [deg]", {"Rudder": rudder}),
    ]


def _chart(result: Result, reckoned: np.ndarray) -> Picture:
    def draw(axes: "Axes") -> None:
        axes.plot(result["track.east"] / 1e3, result["track.north"] / 1e3, label="Over the ground")
        axes.plot(*reckoned.T / 1e3, "--", label="Dead reckoning")

    return pictures.drawing("Track", draw, x_label="East [km]", y_label="North [km]")
