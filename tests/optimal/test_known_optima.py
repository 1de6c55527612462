"""With defaults, every problem with a closed form or a published optimum comes out to four digits."""

import pytest
from control_problems import FREE, KNOWN, Known, ends

import marinica as mr


@pytest.mark.parametrize("name", KNOWN)
def test_optimum(name, capfd):
    solution = KNOWN[name].problem().solve()
    assert solution.objective == pytest.approx(KNOWN[name].optimum, rel=1e-4)
    replay = solution.replay(points=200)
    assert replay.objective == pytest.approx(solution.objective, rel=1e-4)
    assert max(replay.violations.values(), default=0) < 1e-3
    assert capfd.readouterr() == ("", "")


def test_a_tighter_tolerance_gives_more_digits_and_the_error_estimate_is_fair():
    solution = KNOWN["bang_bang"].problem().solve(tolerance=1e-7, starts=1)
    assert solution.objective == pytest.approx(30, rel=1e-7)
    assert abs(solution.objective - 30) < 5 * solution.error


def test_a_pendulum_swings_up_alike_in_cartesian_coordinates_and_by_its_angle():
    inputs = {"u": (-10, 10)}
    by_angle = ["der(a) == w", "der(w) == u - 9.81*sin(a)"]
    angle = Known(0, 1, {"a": 0, "w": 0}, inputs, by_angle, "integral(u**2)", ends(a="pi", w=0))
    cartesian = Known(
        0,
        1,
        {"x": 0, "y": {"guess": -1}, "p": 0, "q": None, "pull": None},
        inputs,
        ["der(x) == p", "der(y) == q", "der(p) == -pull*x - u*y", "der(q) == -pull*y + u*x - 9.81", "x**2 + y**2 == 1"],
        "integral(u**2)",
        ends(x=0, y=1, p=0, q=0),  # two of the four repeat the invariants
    )
    angle.duration = cartesian.duration = 2
    solution = cartesian.problem().solve()
    assert solution.objective == pytest.approx(angle.problem().solve().objective, rel=1e-4)
    assert solution["x"] ** 2 + solution["y"] ** 2 == pytest.approx(1, abs=1e-7)


def test_controls_on_the_unit_circle_steer_as_an_angle_does():
    states = {"x": 0, "y": 0, "v": 0}
    equations = ["der(x) == v*a", "der(y) == v*b", "der(v) == 0.5 - b"]
    circle = Known(
        0, 2, states, dict.fromkeys("ab", (-1, 1)), equations, "-final(x)", ["a**2 + b**2 == 1", *ends(y=0.1)]
    )
    assert circle.problem().solve().objective == pytest.approx(-1.712316, rel=1e-4)  # Bryson's maximum range


def test_large_forces_beside_small_motions_need_no_nominal_values():
    known = Known(0, 10, {"x": 0, "v": 0}, {"u": FREE}, ["der(x) == v", "1e10*der(v) == u"], "integral(u**2)")
    known.limits = ends(x=1e-3, v=0)
    assert known.problem().solve().objective == pytest.approx(12 * (1e10 * 1e-3) ** 2 / 10**3, rel=1e-6)


def test_an_unbounded_problem_is_no_result():
    known = Known(0, 1, {"x": 0}, {"u": FREE}, ["der(x) == u"], "final(x)")
    with pytest.raises(mr.SolverError, match="did not converge"):
        known.problem().solve(starts=1, mesh=4)
