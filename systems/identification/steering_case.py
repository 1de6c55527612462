"""The steering case that an identification writes."""

import math
from collections.abc import Sequence

import numpy as np

from ...components.steering import Nomoto
from ..steering.sections import Particulars
from .trial import Trial

_USUAL_RATE = math.radians(2.33)


def steering_case(ship: Nomoto, particulars: Particulars, trials: Sequence[Trial], verdict: str) -> str:
    known = particulars.model_dump(exclude_unset=True, exclude_none=True)
    reach = math.degrees(max(abs(trial.rudder).max() for trial in trials))
    rate = rudder_rate(trials)
    source = "the fastest travel in the logs" if rate else "a usual figure: the logs show no travel"
    rate = rate or _USUAL_RATE
    lines = [
        'system = "steering"',
        'title = "The standard manoeuvres of the identified ship"',
        "",
        f"# {verdict}",
        f"# The fitted runs reach {reach:.0f} deg of rudder. Anything beyond is an extrapolation.",
        "[ship]",
        *(f"{name} = {getattr(ship, name):.9g}" for name in ("gain", "t1", "t2", "t3", "nu1", "nu2")),
        f"course_stable = {str(ship.course_stable).lower()}",
        f'rudder_offset = "{math.degrees(ship.rudder_offset):.6g} deg"',
        *(f"{name} = {value:.9g}" for name, value in known.items()),
        *(
            ["# Add speed and length for the turning circles and the IMO limits."]
            * (not {"speed", "length"} <= set(known))
        ),
        "",
        "[rudder]",
        f'max_angle = "{max(35, round(reach))} deg"',
        f'max_rate = "{math.degrees(rate):.3g} deg/s"  # {source}',
        f"time_constant = {min(math.radians(1) / rate, 1):.2g}  # not identified: the time for 1 deg of travel",
        "",
        "[manoeuvre]",
        'kind = "standard"',
    ]
    return "\n".join(lines) + "\n"


def rudder_rate(trials: Sequence[Trial]) -> float | None:
    """The median rate over the middle half of the rudder's large moves, in the run where that is highest."""
    rates = []
    for trial in trials:
        low, high = np.quantile(trial.rudder, [0, 1]) + np.array([0.25, -0.25]) * np.ptp(trial.rudder)
        outside = np.flatnonzero((trial.rudder <= low) | (trial.rudder >= high))
        crossing = np.flatnonzero(np.diff(trial.rudder[outside] >= high))
        before, after = outside[crossing], outside[crossing + 1]
        if len(crossing):
            travel = abs(trial.rudder[after] - trial.rudder[before])
            rates.append(float(np.median(travel / (trial.time[after] - trial.time[before]))))
    return max(rates, default=None)
