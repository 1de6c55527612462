"""Problems on which a plain interior-point search from a plain guess goes astray."""

import math

import casadi
import numpy as np
import pytest
from control_problems import FREE, Known, ends
from scipy.optimize import fsolve

from marinica.solvers.dae.poles import Pole, poles_of, walls


def test_a_free_heading_does_not_wrap():
    """Zermelo's ship in a sheared current. Its heading's tangent rises by 1 a second, which gives the time."""
    ship = ["der(x) == cos(a) - y", "der(y) == sin(a)"]
    solution = (
        Known(0, (1, 20), {"x": 3.66, "y": -1.86}, {"a": FREE}, ship, "duration", ends(x=0, y=0)).problem().solve()
    )

    def misses(tangents):
        (first, last), (s0, s1) = tangents, -np.hypot(1, tangents)
        travel = s1 * (last - first) + (first * s0 - last * s1 + math.asinh(first) - math.asinh(last)) / 2
        return travel + 3.66, s0 - s1 + 1.86

    first, last = fsolve(misses, (math.tan(math.radians(105)), math.tan(math.radians(240))))
    assert solution.objective == pytest.approx(last - first, rel=1e-5)
    assert np.ptp(solution["a"]) < math.pi


def test_the_way_round_an_obstacle_takes_no_further_turn():
    run = ["der(x) == 2.138*cos(a)", "der(y) == 2.138*sin(a)"]
    limits = ["(x - 0.4)**2 + (y - 0.5)**2 >= 0.1", "(x - 0.8)**2 + (y - 1.5)**2 >= 0.1", *ends(x=1.2, y=1.6)]
    solution = Known(0, 1, {"x": 0, "y": 0}, {"a": (-10, 10)}, run, "integral(a**2)", limits).problem().solve()
    assert np.abs(solution["a"]).max() < math.pi
    assert max(solution.replay().violations.values()) < 1e-3


def test_a_fermenter_finds_no_false_optimum_beyond_a_pole():
    growth, making = "0.408/(1 + c/16)*b/(0.22 + b)*a", "b/(0.44 + b)/(1 + c/71.5)*a"
    equations = [
        f"der(a) == {growth} - u*a/v",
        f"der(b) == u*(150 - b)/v - 10*{growth}",
        f"der(c) == {making} - u*c/v",
        "der(v) == u",
    ]
    states = {"a": 1, "b": 150, "c": 0, "v": 10}
    solution = Known(0, (30, 80), states, {"u": (0, 12, 3)}, equations, "-final(c*v)", ["v <= 200"]).problem().solve()
    assert solution.replay().objective == pytest.approx(solution.objective, rel=1e-4)
    assert solution.objective < -20839  # as commonly quoted from Luus, on 20 steps of the feed


def test_all_four_parts_of_a_quaternion_may_be_fixed():
    """A ball turns by 1 rad about one axis, with full torque and then full braking."""
    equations = [
        "der(a) == (p*d - q*c)/2",
        "der(b) == (p*c + q*d)/2",
        "der(c) == (q*a - p*b)/2",
        "der(d) == -(p*a + q*b)/2",
        "der(p) == u",
        "der(q) == w",
    ]
    limits = ["u**2 + w**2 <= 1", *ends(a="sin(0.5)", b=0, c=0, d="cos(0.5)", p=0, q=0)]
    start = dict.fromkeys("abcpq", 0) | {"d": 1}
    problem = Known(0, (1, 5), start, dict.fromkeys("uw", FREE), equations, "duration", limits).problem()
    solution = problem.solve(starts=1)
    assert solution.objective == pytest.approx(2, rel=1e-4)
    assert sum(piece.give > 0 for piece in solution._form.end_pieces) == 1
    assert max(solution.replay().violations.values()) < 1e-4


def test_poles_are_found_in_factors_and_become_walls_on_the_side_of_the_start():
    x = casadi.SX.sym("x", 4)
    value = x[3] / ((x[0] + 2) * (3 * x[1])) + casadi.log(4 - 2 * x[2]) + 1 / (x[0] + x[3]) + 1 / (1 + x[3] ** 2)
    poles = poles_of(casadi.Function("f", [x], [value]))
    assert poles == {Pole(0, -2), Pole(1, 0), Pole(2, 2)}
    low, high = walls(poles, np.array([1.0, -1.0, 0.0, 0.0]))
    assert low.tolist() == [-1.9, -np.inf, -np.inf, -np.inf]
    assert high.tolist() == [np.inf, 0, 1.9, np.inf]


def test_a_state_may_pass_a_zero_divisor_that_cancels():
    equations = ["der(x) == u*(2 + x**2/(x - 0.5)*(x - 0.5)*1e-9)"]
    known = Known(0, 1, {"x": 0}, {"u": FREE}, equations, "integral(u**2) + 4*final((x - 1.1)**2)")
    assert known.problem().solve().objective == pytest.approx(1.21 * 4 / 17, rel=1e-4)
