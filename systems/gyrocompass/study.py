"""The study of a gyrocompass."""

import math
from math import degrees
from typing import Any

import numpy as np

from ...outcome import Check, Outcome, Table
from . import plots
from .case import Case
from .trials import LONGEST_ROLLING, CalmTrials, Cause, Record, RollingTrials

_HEADLINE = ["settled_error_deg", "mean_error_rolling_deg", "settling_time_s", "directional_drift_deg"]
_ASSUMPTIONS = [
    "The ship holds its heading and speed, and its latitude does not change during a run.",
    "The axis's deviation and elevation are small angles. An error is positive when the compass reads too high.",
    "The compass's constants are published; its equations, the rolling and the default limits are ours.",
]


def run(case: Case) -> Outcome:
    """Settle the compass, split its error into causes, and run it under rolling and as a directional gyro."""
    calm = CalmTrials(case)
    causes = calm.causes()
    settling, settling_time = calm.settling()
    directional = calm.directional()
    results: dict[str, Any] = {
        "settled_error_deg": degrees(calm.error),
        "settling_time_s": settling_time,
        "time_constant_s": calm.time_constant,
        "oscillation_period_s": math.tau / abs(calm.slowest.imag) if calm.slowest.imag else None,
        "directional_drift_deg": degrees(directional.error[-1] - directional.error[0]),
    }
    findings = [f"In calm water the settled reading is {_too(calm.error)}."]
    charts = [
        plots.history("Settling", settling, {"Settled": calm.error}, "From the moment the compass is switched on."),
        plots.history("Directional gyro", directional, {}, "From the moment the tilt signal is cut off."),
    ]
    records = {"Settling": settling, "Directional gyro": directional}
    worst, where = abs(calm.error), "in calm water"

    if case.rolling:
        rolling = RollingTrials(calm, case.rolling.period)
        records["Rolling"] = record = rolling.run()
        causes["intercardinal"] = rolling.intercardinal(case.ship.heading)
        results["mean_error_rolling_deg"] = degrees(record.tail.mean())
        results["largest_error_rolling_deg"] = degrees(abs(record.error).max())
        findings.append(f"Under rolling its mean reading is {_too(record.tail.mean())}.")
        if rolling.duration == LONGEST_ROLLING:
            findings.append("The runs under rolling were cut off at 48 h, so their mean may not yet be steady.")
        charts += [
            plots.history("Rolling", record, {"Calm water": calm.error}, "From the moment the ship begins to roll."),
            plots.intercardinal(rolling),
        ]
        if abs(record.error).max() > 1.001 * worst:
            worst, where = abs(record.error).max(), "under rolling"

    results |= {f"{key}_error_deg": degrees(cause.modelled) for key, cause in causes.items()}
    leading = max((cause for cause in causes.values() if cause.acts), key=lambda cause: abs(cause.modelled))
    if abs(leading.modelled) > 1e-7:
        findings.append(f"The largest cause of error is: {leading.name.lower()}, {degrees(leading.modelled):+.3g}°.")
    allowed = case.limits.error / math.cos(case.ship.latitude)
    return Outcome(
        title=f"{case.compass.type.capitalize()} gyrocompass",
        results=results,
        headline=[key for key in _HEADLINE if key in results],
        checks=[
            Check("Error", degrees(worst), "at most", degrees(allowed), "deg", where),
            Check("Settling time", settling_time / 3600, "at most", case.limits.settling_time / 3600, "h"),
        ],
        findings=findings,
        assumptions=_ASSUMPTIONS,
        drawings=[plots.velocities(case)] if case.ship.speed and case.current.speed else [],
        plots=charts,
        tables=[_budget(list(causes.values()))],
        series=[_series(name, record) for name, record in records.items()],
    )


def _too(error: float) -> str:
    size = abs(degrees(error))
    return "on the true heading" if size < 1e-5 else f"{size:.3g}° too {'high' if error > 0 else 'low'}"


def _budget(causes: list[Cause]) -> Table:
    columns = {
        "Cause": [cause.name for cause in causes],
        "Model [deg]": np.degrees([cause.modelled for cause in causes]),
        "Closed form [deg]": np.degrees([cause.estimated for cause in causes]),
        "Acts in this case": [cause.acts for cause in causes],
    }
    return Table("Errors by cause", columns, "Each cause alone. Those that do not act show what a correction removes.")


def _series(name: str, record: Record) -> Table:
    return Table(name, {"time [s]": record.time, "error [deg]": np.degrees(record.error)})
