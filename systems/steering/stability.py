"""The spiral and the pull-out, which show whether a ship is course-stable."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ... import pictures
from ...outcome import Check, Outcome, Table
from ...solvers.model import Model
from ...solvers.result import Result
from .case import Case
from .plots import steering_diagram, time_series


def spiral(case: Case, model: Model) -> Outcome:
    """Step the rudder from one side to the other and back, and read the yaw rate at the end of each step."""
    ship, reach = case.ship.coefficients(), abs(case.angle(15))
    steps = max(round(reach / case.manoeuvre.step), 1)
    down = np.linspace(reach, -reach, 2 * steps + 1)
    orders = np.concatenate([down, down[-2::-1]])
    rates = _hold_each(model, orders, case.hold, 1)["ship.yaw_rate"][1:]
    to_port, to_starboard = rates[: len(down)], rates[len(down) - 1 :][::-1]
    two_sided = (to_port > 0) & (to_starboard < 0) & (to_port - to_starboard > 0.01 * abs(rates).max())

    width = math.degrees(ship.loop_width)
    results = {
        "loop_width_deg": width,
        "loop_height_deg_s": math.degrees(ship.loop_height),
        "stepped_loop_width_deg": math.degrees(two_sided.sum() * reach / steps),
        "steady_turn_rate_deg_s": math.degrees(ship.steady_rate(reach)),
    }
    findings = []
    if not ship.course_stable:
        findings.append(f"Within {width / 2:.3g}° of the neutral rudder angle the ship can turn against its rudder.")
    if two_sided[0] or two_sided[-1] or to_port[-1] > 0:
        findings.append("The spiral does not reach beyond the loop: raise manoeuvre.angle.")
    limit = case.limits.loop_width
    columns = {
        "Rudder [deg]": np.degrees(down),
        "Yaw rate, stepping to port [deg/s]": np.degrees(to_port),
        "Yaw rate, stepping to starboard [deg/s]": np.degrees(to_starboard),
    }
    points = {"To port": (down, to_port), "To starboard": (down, to_starboard)}
    return Outcome(
        "Spiral",
        results,
        checks=[] if limit is None else [Check("Loop width", width, "at most", math.degrees(limit), "deg", "spiral")],
        findings=findings,
        plots=[steering_diagram("Spiral", ship, reach, points)],
        series=[Table("Spiral", columns)],
    )


def pull_out(case: Case, model: Model) -> Outcome:
    """Turn steadily to each side, then put the rudder amidships."""
    angle, samples = abs(case.angle(20)), 400
    runs = {
        side: _hold_each(model, [order, 0], case.hold, samples)
        for side, order in (("starboard", angle), ("port", -angle))
    }
    rates = {side: np.degrees(run["ship.yaw_rate"]) for side, run in runs.items()}
    results = {f"residual_rate_from_{side}_deg_s": rate[-1] for side, rate in rates.items()}
    results["residual_difference_deg_s"] = rates["starboard"][-1] - rates["port"][-1]
    results["steady_turn_rate_deg_s"] = rates["starboard"][samples]
    shown = slice(samples - samples // 10, None)
    time, lines = runs["port"].time[shown] - case.hold, {f"From {side}": rate[shown] for side, rate in rates.items()}
    caption = "The two curves meet if the ship is course-stable."
    plot = pictures.line_plot("Pull-out", "Time from midships [s]", time, "Yaw rate [deg/s]", lines, caption=caption)
    series = [time_series(f"Pull-out from {side}", run) for side, run in runs.items()]
    return Outcome("Pull-out", results, plots=[plot], series=series)


def _hold_each(model: Model, orders: ArrayLike, hold: float, samples: int) -> Result:
    """Give each order in turn, with `samples` outputs for each after the one at the start."""
    values = np.repeat(orders, 2)
    count = len(values) // 2
    times = np.repeat(np.arange(count + 1) * hold, 2)[1:-1]
    return model.simulate(count * hold, points=count * samples + 1, inputs={"order": (times, values)})
