"""Ships, and an independent SciPy model of them, for the tests of the steering systems."""

import math
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from marinica.systems import case_from, run_case

STABLE = {"gain": 0.185, "t1": 118, "t2": 7.8, "t3": 18.5, "nu1": 0, "nu2": 20000, "course_stable": True}
UNSTABLE = {"gain": 0.03, "t1": 124, "t2": 16, "t3": 46, "nu1": 40, "nu2": 16000, "course_stable": False}
LAUNCH = {"gain": 0.12, "t1": 12, "t2": 1.5, "t3": 3, "nu1": 0, "nu2": 0, "course_stable": True}


def outcome_of(system, folder=Path(), **sections):
    return run_case(case_from({"system": system, **sections}, folder))


def reference_run(ship, times, angle, switch=math.inf, max_rate=2.33, lag=1.0, offset=0.0):
    """A zigzag, or a turn if there is no switch angle, from the equation as published, with its rudder derivative.

    Angles are in degrees. Returns the heading, yaw rate and rudder at `times`, and the times of the reversals.
    """
    gain, t1, t2, t3, nu1, nu2 = (ship[name] for name in ("gain", "t1", "t2", "t3", "nu1", "nu2"))
    sign, most = 1 if ship["course_stable"] else -1, math.radians(max_rate)

    def slopes(_, state, order):
        _, rate, acceleration, rudder = state
        travel = min(max((order - rudder) / lag, -most), most)
        moment = gain * (rudder - math.radians(offset) + t3 * travel)
        moment -= (t1 + t2) * acceleration + sign * rate + nu1 * abs(rate) * rate + nu2 * rate**3
        return rate, acceleration, moment / (t1 * t2), travel

    def reversal(_, state, order):
        return math.copysign(1, order) * state[0] - math.radians(switch)

    reversal.terminal, reversal.direction = True, 1
    state, begin, order = [0, 0, 0, math.radians(offset)], 0.0, math.radians(angle)
    values, reversals = np.empty((4, len(times))), []
    while True:
        leg = solve_ivp(
            slopes, (begin, times[-1]), state, "LSODA", None, True, reversal, args=(order,), rtol=1e-9, atol=1e-13
        )
        within = (times >= begin) & (times <= leg.t[-1])
        values[:, within] = leg.sol(times[within])
        if leg.status == 0:
            return (*np.degrees(values[[0, 1, 3]]), reversals)
        state, begin, order = leg.y[:, -1], leg.t[-1], -order
        reversals.append(begin)
