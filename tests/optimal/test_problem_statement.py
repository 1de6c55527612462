"""Each thing that a problem can say, against a closed form."""

import math

import numpy as np
import pytest
from control_problems import CART, FREE, model_of

import marinica as mr


@pytest.fixture(scope="module")
def cart():
    return model_of({"x": 0, "v": 0}, ["der(x) == v", "mass*der(v) == u"], {"u": (-1, 1)}, {"mass": 1})


def move(model, distance=1, duration=(0.1, 20), **settings):
    problem = mr.OptimalControl(model, duration, **settings)
    problem.minimize(problem.duration)
    problem.subject_to(problem.final(mr.Vector([model["x"], model["v"]])) == [distance, 0])
    return problem


def solve(problem, **settings):
    return problem.solve(starts=1, **settings)


def close(value):
    return pytest.approx(value, rel=1e-4)


def test_a_speed_limit_binds_and_is_named(cart):
    problem = move(cart, 4)
    problem.subject_to(abs(cart["v"]) <= 1, name="speed")
    problem.subject_to(cart["x"] <= 9, name="wall")
    solution = solve(problem)
    assert solution.duration == close(5)
    assert "speed" in solution.active and "wall" not in solution.active
    assert solution.sample([0.5, 2.5])["v"] == pytest.approx([0.5, 1], abs=1e-3)
    assert solution.replay().violations["speed"] < 1e-4


def test_parameters_and_start_values(cart):
    problem = move(cart, parameters={"mass": 4}, start={"x": -3})
    assert solve(problem).duration == close(8)
    assert solve(problem, parameters={"mass": 1}).duration == close(4)


def test_a_snapshot_is_a_start_even_if_it_leaves_just_one_way_to_stop(cart):
    solution = solve(move(cart, start=cart.simulate(1, inputs={"u": 1}).final))
    assert solution.time[[0, -1]] == close([1, 2])
    assert solution.replay().result["x"][-1] == close(1)


def test_the_rate_of_a_control(cart):
    problem, u = move(cart), cart["u"]
    problem.subject_to(abs(mr.der(u)) <= 1, problem.initial(u) == 0, problem.final(u) == 0)
    assert solve(problem).duration == close(32 ** (1 / 3))


def test_the_second_derivative_of_a_control():
    model = model_of({"x": 0}, ["der(x) == u"], {"u": FREE})
    problem, u = mr.OptimalControl(model, (0.1, 20)), model["u"]
    rest = mr.Vector([u, mr.der(u)])
    problem.subject_to(abs(mr.der(mr.der(u))) <= 4, problem.initial(rest) == 0, problem.final(rest) == 0)
    problem.subject_to(problem.final(model["x"]) == 1)
    problem.minimize(problem.duration)
    solution = solve(problem)
    assert solution.duration == close(2)
    assert solution.replay().result["x"][-1] == close(1)


def test_a_model_that_differentiates_its_input():
    model = model_of({"x": 0, "v": 0, "force": None}, ["der(x) == v", "v == u", "force == 4*der(v)"], {"u": FREE})
    problem = move(model)
    problem.subject_to(abs(model["force"]) <= 1)
    solution = solve(problem)
    assert solution.duration == close(4)
    assert max(solution.replay().violations.values()) < 1e-4


def test_a_rate_that_the_model_does_not_compute():
    model = model_of({"x": 0, "y": None}, ["der(x) == u", "y == x + x**3"], {"u": FREE})
    problem = mr.OptimalControl(model, 1)
    problem.maximize(problem.final(model["x"]))
    problem.subject_to(mr.der(model["y"]) <= 2)
    assert solve(problem).objective == close(1)


def test_phases_follow_each_other():
    equations = [*CART, "der(y) == q", "der(q) == w"]
    model = model_of(dict.fromkeys("xvyq", 0), equations, dict.fromkeys("uw", (-1, 1)))
    problem = mr.OptimalControl(model, {"hoist": (0.1, 20), "wait": 1, "slew": (0.1, 20)})
    hoist, wait, slew = problem.phases.values()
    hoist.subject_to(model["q"] == 0, hoist.final(model["x"]) == 1)
    wait.subject_to(model["q"] == 0, model["v"] == 0)
    slew.subject_to(model["v"] == 0, slew.final(model["y"]) == 4, slew.final(model["q"]) == 0)
    problem.minimize(problem.duration)
    solution = solve(problem)
    assert np.ravel(list(solution.phases.values())) == close([0, 2, 2, 3, 3, 7])
    assert solution.value(slew.integral(model["q"])) == close(4)
    assert max(solution.replay().violations.values()) < 1e-5


def test_a_free_parameter_carries_those_bound_to_it_and_those_solved_at_the_start():
    class Spring(mr.Component):
        rate = mr.Parameter(default=1)
        stiffness = mr.Parameter(default=rate**2)
        preload = mr.Parameter(default=mr.unknown(0))
        x = mr.Variable(start=1)
        v = mr.Variable(start=0)

        def equations(self):
            yield mr.der(self.x) == self.v
            yield mr.der(self.v) == self.preload - self.stiffness * self.x
            yield mr.initial(mr.der(self.v) == -self.stiffness / 2)

    model = mr.build(Spring())
    problem = mr.OptimalControl(model, 2)
    rate = problem.free("rate", min=0.5, max=2.5)
    problem.minimize(problem.final(model["x"] + 1))
    solution = solve(problem)  # x = (1 + cos(rate t)) / 2
    assert solution.value(rate) == close(math.pi / 2)
    assert solution.value("preload") == close(math.pi**2 / 8)
    assert solution.replay().objective == close(1)


def test_free_start_values_make_a_periodic_problem():
    model = model_of({"x": 0}, ["der(x) == sin(time) - x"])
    problem = mr.OptimalControl(model, 2 * math.pi)
    problem.free("x")
    problem.subject_to(problem.final(model["x"]) == problem.initial(model["x"]))
    assert solve(problem).start == {"x": close(-0.5)}


def test_an_unknown_bounds_a_peak(cart):
    problem = move(cart, duration=4)
    peak = problem.variable("peak")
    problem.subject_to(abs(cart["u"]) <= peak)
    problem.minimize(peak)
    assert solve(problem).objective == close(1 / 4)


def test_integrals_enter_nonlinearly_and_paths_read_final_values(cart):
    problem = move(cart, duration=3)
    problem.subject_to(cart["x"] <= problem.final(cart["x"]))
    problem.minimize(mr.sqrt(problem.integral(cart["u"] ** 2)))
    assert solve(problem).objective == close(math.sqrt(12 / 27))


@pytest.mark.parametrize("duration", [3, (3, 4)])
def test_tables_and_steps_in_time(duration):
    equations = ["der(x) == u + wind + where(time > 0.7, 1, 0) + time_table([0, 1.1, 1.1, 2], [0, 1.1, 0, 0])"]
    model = model_of({"x": 0}, equations, {"u": FREE, "wind": FREE})
    times = np.linspace(0, 4, 101)
    problem = mr.OptimalControl(model, duration, inputs={"wind": (times, times)})
    problem.minimize(problem.integral(model["u"] ** 2))
    problem.subject_to(problem.final(model["x"]) == 0)
    solution = solve(problem)
    assert solution.objective == close((4.5 + 2.3 + 0.605) ** 2 / 3)
    assert solution.replay().result["x"][-1] == pytest.approx(0, abs=1e-3)


def test_a_table_in_the_objective_is_tracked():
    model = model_of({"x": 0}, ["der(x) == u"], {"u": (-1, 1)})
    problem = mr.OptimalControl(model, 4)
    problem.minimize(problem.integral((model["x"] - mr.time_table([2, 2], [0, 1])) ** 2))
    assert solve(problem).objective == close(1 / 12)


def test_requirements_and_stops_are_limits():
    equations = [*CART, "require(v <= 1, 'too fast')", "when(x > 4, terminate('end of the rail'))"]
    model = model_of({"x": 0, "v": 0}, equations, {"u": (-1, 1)})
    for duration, reach, limit in ((3, 2.5, "too fast"), (6, 4, "end of the rail")):
        problem = mr.OptimalControl(model, duration)
        problem.maximize(problem.final(model["x"]))
        solution = solve(problem)
        assert solution.objective == close(reach) and any(limit in name for name in solution.active)
        replay = solution.replay()
        assert replay.result.time[-1] == duration and max(replay.violations.values()) < 1e-3


def test_a_limit_on_a_norm_is_smooth_at_rest():
    equations = ["der(x) == u", "der(y) == w", "speed == sqrt(u**2 + w**2)"]
    model = model_of({"x": 0, "y": 0, "speed": None}, equations, {"u": FREE, "w": FREE})
    problem = mr.OptimalControl(model, (0.1, 20))
    problem.minimize(problem.duration)
    problem.subject_to((model["speed"] <= 2) & (model["x"] >= -1))
    problem.subject_to(problem.final(mr.sqrt((model["x"] - 3) ** 2 + (model["y"] - 4) ** 2)) <= 1)
    assert solve(problem).duration == close(2)


def test_a_switch_in_the_dynamics_is_smoothed_until_it_does_not_matter():
    model = model_of({"x": 0}, ["der(x) == u*where(x > 1, 0.5, 1)*minimum(1, 4 - x)"], {"u": (0, 1)})
    problem = mr.OptimalControl(model, (0.1, 20))
    problem.minimize(problem.duration)
    problem.subject_to(problem.final(model["x"]) == 3.5)
    solution = solve(problem)
    assert solution.duration == close(5 + 2 * math.log(2))
    assert solution.replay().result["x"][-1] == close(3.5)


def test_a_limit_holds_between_the_points_of_a_swing():
    model = model_of({"x": 0, "v": 0, "a": 0, "w": 0}, [*CART, "der(a) == w", "der(w) == -9*a - u"], {"u": (-1, 1)})
    problem = move(model, 3)
    problem.subject_to(abs(model["a"]) <= 0.04, name="swing")
    problem.subject_to(problem.final(model["a"]) == 0, problem.final(model["w"]) == 0)
    solution = solve(problem)
    assert "swing" in solution.active
    assert solution.replay().violations["swing"] < 2e-4 * 0.04


def test_guesses_choose_between_optima():
    model = model_of({"x": 0}, ["der(x) == u"], {"u": FREE})
    problem = mr.OptimalControl(model, 1)
    problem.minimize(problem.integral(model["u"] ** 2))
    problem.subject_to(problem.final(model["x"] ** 2) == 1)
    for side in (1, -1):
        for guess in ({"u": side}, {"x": ([0, 1], [0, side])}, model.simulate(1, inputs={"u": side})):
            solution = problem.solve(guess=guess, mesh=4)
            assert solution["x"][-1] == close(side)
        assert problem.solve(guess=solution, mesh=4)["x"][-1] == close(side)
