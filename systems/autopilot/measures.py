"""How well a run kept and changed its course, and what that cost the rudder."""

import math

import numpy as np

from ...solvers.parameters import Array
from ...solvers.result import Result
from .case import Voyage


def changes(voyage: Voyage, result: Result) -> list[dict[str, float]]:
    """The overshoot and the settling time of each change, by the compass. One that does not settle has NaN."""
    rows, reading = [], result["compass.reading"]
    for (_, _, before), (begin, end, course) in zip(voyage.legs, voyage.legs[1:], strict=False):
        within = (result.time >= begin) & (result.time <= end)
        time, error = result.time[within], reading[within] - course
        overshoot = max((np.sign(course - before) * error).max(), 0) if len(error) else math.nan
        rows.append(
            {
                "time_s": begin,
                "change_deg": math.degrees(course - before),
                "overshoot_deg": math.degrees(overshoot),
                "settling_time_s": _settled_at(time, abs(error) - voyage.settling_band) - begin,
            }
        )
    return rows


def keeping(voyage: Voyage, result: Result) -> dict[str, float]:
    """Errors and rudder activity over the second half of every leg, when its change or its start has passed."""
    time = result.time
    halves = [(time >= (begin + end) / 2) & (time < end) for begin, end, _ in voyage.legs]
    halves = [half for half in halves if half.sum() > 1] or [time >= 0]
    kept = np.any(halves, axis=0)
    course, rudder = result["course.y"][kept], np.degrees(result["rudder.angle"])
    true_error = np.degrees(result["ship.heading"][kept] - course)
    travel = sum(abs(np.diff(rudder[half])).sum() for half in halves)
    return {
        "rms_course_error_deg": _rms(np.degrees(result["compass.reading"][kept] - course)),
        "rms_heading_error_deg": _rms(true_error),
        "max_heading_error_deg": abs(true_error).max(),
        "max_compass_error_deg": np.degrees(abs(result["compass.error"][kept]).max()),
        "mean_rudder_deg": rudder[kept].mean(),
        "rms_rudder_motion_deg": _rms(np.concatenate([rudder[half] - rudder[half].mean() for half in halves])),
        "mean_rudder_rate_deg_s": travel / sum(np.ptp(time[half]) for half in halves),
    }


def dead_reckoning(voyage: Voyage, speed: float) -> Array:
    """The east and north of each corner of the track that the set courses and the logged speed would give."""
    steps = [
        speed * (end - begin) * np.array([math.sin(course), math.cos(course)]) for begin, end, course in voyage.legs
    ]
    return np.cumsum([np.zeros(2), *steps], axis=0)


def _settled_at(time: Array, excess: Array) -> float:
    """When the excess falls through 0 for the last time; NaN if that is not before the last tenth of the leg."""
    if not len(time):
        return math.nan
    outside = np.flatnonzero(excess > 0)
    if not len(outside):
        return float(time[0])
    last = outside[-1]
    if last >= 0.9 * (len(time) - 1):
        return math.nan
    return float(np.interp(0, excess[[last + 1, last]], time[[last + 1, last]]))


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))
