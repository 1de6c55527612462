"""Identifies the ship, scores it on every run, and gives the verdict."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...files import write_text
from ...outcome import Check, Outcome, Table
from ..steering.plots import steering_diagram
from . import plots
from .case import Case
from .estimates import fit_steering_diagram, steady_turns
from .prediction import Prediction, correlation, predict, rms
from .refinement import Identified, identify
from .steering_case import steering_case
from .trial import Trial, read_trial

# Each coefficient's result key, label and factor from SI.
_COEFFICIENTS = {
    "gain": ("gain_per_s", "K [1/s]", 1.0),
    "t1": ("t1_s", "T₁ [s]", 1.0),
    "t2": ("t2_s", "T₂ [s]", 1.0),
    "t3": ("t3_s", "T₃ [s]", 1.0),
    "nu1": ("nu1_s", "ν₁ [s]", 1.0),
    "nu2": ("nu2_s2", "ν₂ [s²]", 1.0),
    "rudder_offset": ("rudder_offset_deg", "Rudder offset [deg]", math.degrees(1)),
}
_ASSUMPTIONS = [
    "All runs are of one ship at one loading and approach speed, in calm water.",
    "Each run is simulated freely from its measured rudder, and scored on yaw rate.",
    "The loss of speed in turns is not modelled. It is absorbed into the coefficients.",
]


def run(case: Case) -> Outcome:
    fitted, unseen = (
        [read_trial(path, case.columns) for path in paths] for paths in (case.trials.fit, case.trials.unseen)
    )
    turns = [*case.trials.steering_diagram, *(turn for trial in fitted for turn in steady_turns(trial))]
    diagram = fit_steering_diagram(turns)
    found = identify(fitted, diagram)
    ship = found.ship
    fits, predictions = ([predict(ship, trial) for trial in trials] for trials in (fitted, unseen))
    runs = [("Fitted", fit) for fit in fits] + [("Predicted", prediction) for prediction in predictions]

    checks = list(_checks(case, runs))
    adequate = all(check.passed for check in checks)
    verdict = _verdict(case, adequate, bool(predictions))
    errors = _standard_errors(found)
    results = {
        "adequate": adequate,
        "fit_correlation": correlation(*fits),
        "fit_rms_deg_s": math.degrees(rms(*fits)),
        "check_correlation": correlation(*predictions) if predictions else None,
        "check_rms_deg_s": math.degrees(rms(*predictions)) if predictions else None,
        "course_stable": ship.course_stable,
        **{key: factor * getattr(ship, name) for name, (key, _, factor) in _COEFFICIENTS.items()},
    }
    headline = list(results)
    results["standard_errors"] = {key: factor * errors[name] for name, (key, _, factor) in _COEFFICIENTS.items()}
    results["first_estimate_correlation"] = correlation(*(predict(found.first, trial) for trial in fitted))
    results["runs"] = [
        {
            "log": one.trial.name,
            "fitted": role == "Fitted",
            "correlation": correlation(one),
            "rms_deg_s": math.degrees(rms(one)),
        }
        for role, one in runs
    ]

    reach = max(abs(trial.rudder).max() for trial in fitted)
    points = {"Measured": tuple(np.transpose(turns))} if turns else {}
    text = steering_case(ship, case.ship, fitted, verdict)
    return Outcome(
        "Identification",
        results,
        headline=headline,
        checks=checks,
        findings=[verdict, *_doubts(found, errors, fitted, unseen), *_notes(runs), "steering.toml runs this ship."],
        assumptions=_ASSUMPTIONS,
        plots=[
            *(plots.comparison(*one) for one in runs),
            steering_diagram("Steering diagram", ship, max([reach, *(abs(angle) for angle, _ in turns)]), points),
        ],
        tables=[_coefficient_table(found, errors)],
        series=[plots.series(*one) for one in runs],
        files={"steering.toml": lambda path: write_text(path, text)},
    )


def _checks(case: Case, runs: Sequence[tuple[str, Prediction]]) -> Iterator[Check]:
    for role, one in runs:
        where = f"{role.lower()} run {one.trial.name}"
        yield Check("Correlation", correlation(one), "at least", case.limits.correlation, "", where)
        if case.limits.rms:
            yield Check("RMS error", math.degrees(rms(one)), "at most", math.degrees(case.limits.rms), "deg/s", where)


def _verdict(case: Case, adequate: bool, checked: bool) -> str:
    if not adequate:
        return "The model is not adequate: it misses a limit on at least one run."
    verdict = f"The model is adequate: it correlates with every run by {100 * case.limits.correlation:g}% or more."
    return verdict if checked else f"{verdict} It was fitted to all of them: name others in trials.check to test it."


def _standard_errors(found: Identified) -> dict[str, float]:
    errors = dict.fromkeys(_COEFFICIENTS, math.nan) | found.fit.standard_errors
    if found.fit.parameters.get("t2", 0) > found.fit.parameters["t1"]:
        errors["t1"], errors["t2"] = errors["t2"], errors["t1"]
    return errors


def _doubts(found: Identified, errors: dict[str, float], fitted: list[Trial], unseen: list[Trial]) -> Iterator[str]:
    ship = found.ship
    if ship.t2 == 0:
        yield "These runs show nothing of T₂ and T₃, so the model is of first order: its t1 stands for T₁ + T₂ - T₃."
    names = ("gain", "t1", "t2", "t3") if ship.t2 else ("gain", "t1")
    loose = [name for name in names if not errors[name] < 0.5 * getattr(ship, name)]
    if loose:
        yield (
            f"These runs hardly fix {', '.join(loose)}: other values predict them as well."
            " A zigzag with a smaller rudder angle, or a pull-out, would help."
        )
    if not errors["gain"] < 0.25 * ship.gain:
        yield "The ship may be near neutral stability, so the runs do not settle whether it is course-stable."
    reach = max(abs(trial.rudder).max() for trial in fitted)
    for trial in unseen:
        if abs(trial.rudder).max() > 1.2 * reach:
            yield f"{trial.name} uses more rudder than any fitted run, so its prediction is an extrapolation."


def _notes(runs: Sequence[tuple[str, Prediction]]) -> Iterator[str]:
    logs_of_note: dict[str, list[str]] = {}
    for _, one in runs:
        notes = list(one.trial.notes)
        if "yaw_rate" not in one.trial.measured:
            notes.append("the yaw rate is the slope of the smoothed heading")
        if not one.from_first_sample:
            notes.append("the state at the start was read from the first 5% of the run")
        for note in notes:
            logs_of_note.setdefault(note, []).append(one.trial.name)
    for note, logs in logs_of_note.items():
        yield f"In {'every log' if len(logs) == len(runs) > 1 else ', '.join(logs)}, {note}."


def _coefficient_table(found: Identified, errors: dict[str, float]) -> Table:
    rows = [
        (label, factor * getattr(found.first, name), factor * getattr(found.ship, name), factor * errors[name])
        for name, (_, label, factor) in _COEFFICIENTS.items()
    ]
    headings = ("Coefficient", "First estimate", "Fitted", "Standard error")
    note = (
        "The first estimate takes T₁, T₂ and T₃ from modulating functions, and the rest from the steady turns."
        if found.used_diagram
        else "Modulating functions give all of the first estimate. A steering diagram needs four steady turns."
    )
    if any(map(math.isnan, errors.values())):
        note += " A coefficient that is left out, or held at its bound, has no standard error."
    if found.first.course_stable != found.ship.course_stable:
        note += " The first estimate has the opposite stability to the fitted ship."
    return Table("Coefficients", dict(zip(headings, zip(*rows, strict=True), strict=True)), note)
