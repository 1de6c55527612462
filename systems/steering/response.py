"""The step and frequency responses of the ship about a straight course."""

import math

import numpy as np

from ... import pictures
from ...outcome import Outcome, Table
from ...solvers.model import build
from .case import Case
from .plots import bode_plot


def response(case: Case) -> Outcome:
    ship, angle = case.ship.coefficients(), case.angle(10)
    model = build(ship.ship())
    straight = model.initial_state(inputs={"rudder": ship.rudder_offset})
    linear = model.linearize(straight, inputs=["rudder"], outputs=["yaw_rate", "heading"])
    yaw = linear.channel("yaw_rate", "rudder")
    poles = np.sort(yaw.poles.real)

    stop = (5 if ship.course_stable else 2) / abs(poles[-1])
    step = yaw.step_response(stop)
    stepped = model.simulate(times=step.time, inputs={"rudder": ship.rudder_offset + angle})
    rates = {"Linear": np.degrees(angle * step.response), "Nonlinear": np.degrees(stepped["yaw_rate"])}

    frequency = np.geomspace(0.03 * abs(poles).min(), 30 * abs(poles).max(), 241)
    bode = linear.frequency_response(frequency, output="heading", input="rudder")

    results = {
        "poles_per_s": poles,
        "first_order_time_constant_s": ship.t1 + ship.t2 - ship.t3 if ship.course_stable else None,
        "linear_turn_rate_deg_s": math.degrees(ship.gain * angle) if ship.course_stable else None,
        "steady_turn_rate_deg_s": math.degrees(ship.steady_rate(ship.rudder_offset + angle)),
    }
    caption = f"The rudder itself jumps by {math.degrees(angle):g}°, without the gear's lag."
    step_columns = {f"{name.lower()} yaw rate [deg/s]": rate for name, rate in rates.items()}
    bode_columns = {"frequency [rad/s]": frequency, "gain [dB]": bode.decibels, "phase [deg]": np.degrees(bode.phase)}
    return Outcome(
        "Step and frequency responses",
        results,
        plots=[
            pictures.line_plot("Step response", "Time [s]", step.time, "Yaw rate [deg/s]", rates, caption=caption),
            bode_plot("Frequency response", bode, "From rudder angle to heading, in the linear model."),
        ],
        series=[
            Table("Step response", {"time [s]": step.time, **step_columns}),
            Table("Frequency response", bode_columns),
        ],
    )
