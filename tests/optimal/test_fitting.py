"""Fits against closed forms, linear regression, and data with known parameters."""

import numpy as np
import pytest
from control_problems import FREE, model_of

import marinica as mr
from marinica.solvers.fitting import Measurement

TIME = np.linspace(0, 4, 81)


def noise(size, count=TIME.size, seed=0):
    return np.random.default_rng(seed).normal(0, size, count)


@pytest.fixture(scope="module")
def decay():
    return model_of({"x": 1}, ["der(x) == -a*b*x"], parameters={"a": 1, "b": 1, "idle": 1})


def test_estimates_and_their_errors_are_those_of_linear_regression():
    model = model_of({"x": 0}, ["der(x) == a + 2*b*time"], parameters={"a": 0, "b": 0})
    measured = 1 + 2 * TIME - 0.5 * TIME**2 + noise(0.1, seed=2)
    fit = mr.fit(model, Measurement(TIME, {"x": measured}), ["b", "a"], starts=["x"])
    values, covariance = np.polyfit(TIME, measured, 2, cov=True)
    assert [*fit.parameters.values(), fit.starts[0]["x"]] == pytest.approx(values, rel=1e-4)
    assert fit.covariance == pytest.approx(covariance[:2, :2], rel=0.02)
    assert fit.start_errors[0]["x"] == pytest.approx(covariance[2, 2] ** 0.5, rel=0.02)
    assert fit.correlation["x"] == pytest.approx(np.corrcoef(measured, np.polyval(values, TIME))[0, 1])
    assert not fit.indistinguishable and not fit.at_bounds


def test_errors_that_persist_widen_the_standard_errors(decay):
    time = np.linspace(0, 4, 800)
    white, held = noise(0.01, 800), np.repeat(noise(0.01, 80), 10)
    errors = [
        mr.fit(decay, Measurement(time, {"x": np.exp(-time) + e}), ["a"]).standard_errors["a"] for e in (white, held)
    ]
    assert errors[1] / errors[0] == pytest.approx(10**0.5, rel=0.4)


def test_parameters_that_the_data_cannot_tell_apart(decay):
    fit = mr.fit(decay, Measurement(TIME, {"x": np.exp(-2 * TIME) + noise(1e-3)}), ["a", "b", "idle"], starts=["x"])
    assert fit.parameters["a"] * fit.parameters["b"] == pytest.approx(2, rel=1e-2)
    assert fit.indistinguishable == [("a", "b"), ("idle",)]
    assert set(fit.standard_errors.values()) == {np.inf} and fit.start_errors[0]["x"] < 1e-2
    assert "cannot tell apart: a, b" in str(fit)


def test_bounds_hold_and_are_reported(decay):
    fit = mr.fit(decay, Measurement(TIME, {"x": np.exp(-2 * TIME)}), {"a": (1, 0, 1.5)})
    assert (fit.parameters, fit.at_bounds) == ({"a": 1.5}, ["a"])


def test_runs_differ_in_parameters_weights_and_gaps_in_the_data(decay):
    patchy = np.where(np.arange(len(TIME)) % 3, np.nan, 3 * np.exp(-1.5 * TIME))
    runs = [
        Measurement(TIME + 7, {"x": patchy}, parameters={"b": 3}),
        Measurement(TIME, {2 * decay["x"]: 4 * np.exp(-0.5 * TIME)}),
        Measurement(TIME, {"x": np.exp(-TIME)}, weight=1e-12),
    ]
    fit = mr.fit(decay, runs, ["a"], starts=["x"])
    assert [fit.parameters["a"], fit.starts[0]["x"], fit.starts[1]["x"]] == pytest.approx([0.5, 3, 2], rel=1e-5)
    apart = mr.fit(decay, runs[1:], starts=["x", "a"], noise={"x": 1, 2 * decay["x"]: 1e6})
    assert [start["a"] for start in apart.starts] == pytest.approx([0.5, 1], rel=1e-4)


def test_a_chaotic_plant_is_fitted_from_a_poor_guess():
    equations = ["der(x) == s*(y - x)", "der(y) == x*(r - z) - y", "der(z) == x*y - b*z"]
    model = model_of({"x": -6, "y": -7, "z": 23}, equations, parameters={"s": 10, "r": 28, "b": 8 / 3})
    time = np.linspace(0, 10, 400)
    truth = model.simulate(times=time, rtol=1e-11, atol=1e-11)
    run = Measurement(time, {name: truth[name] + noise(0.3, 400, seed) for seed, name in enumerate("xz")})
    fit = mr.fit(model, run, {"s": 5, "r": 15, "b": 1}, starts=["x", "y", "z"])
    for name, value in model.parameters.items():
        assert abs(fit.parameters[name] - value) < 4 * fit.standard_errors[name] < 0.05 * value
    assert list(fit.rms.values()) == pytest.approx([0.3, 0.3], rel=0.1)


def test_an_unstable_ship_with_a_rudder_offset_predicts_another_run():
    equations = ["T1*T2*der(der(r)) + (T1 + T2)*der(r) - r + n*r**3 == K*(d + offset + T3*der(d))"]
    true = {"K": 0.08, "T1": 60, "T2": 6, "T3": 12, "n": 3000, "offset": 0.01}
    model = model_of({"r": 0}, equations, {"d": FREE}, true)
    time, runs = np.arange(400.0), []
    for seed, angle in enumerate((0.17, 0.35, 0.25)):
        rudder = angle * np.clip(4 * np.sin(time / 25 + np.sin(time / 70)), -1, 1)
        rate = model.simulate(times=time, inputs={"d": (time, rudder)}, rtol=1e-9, atol=1e-11)["r"]
        runs.append(Measurement(time, {"r": rate + noise(1e-4, 400, seed)}, inputs={"d": rudder}))
    guesses = {"K": 0.03, "T1": (30, 1, 500), "T2": (2, 0.1, 100), "T3": (3, 0, 100), "n": (500, 0, None), "offset": 0}
    fit = mr.fit(model, runs[:2], guesses, starts=["r", "der(r)"])
    for name, value in true.items():
        assert abs(fit.parameters[name] - value) < 4 * fit.standard_errors[name] < 0.2 * value
    assert fit.score(runs[2]).rms["r"] < 1.5e-4
    assert len(fit.plot().axes) == 2


def test_a_high_index_model_whose_start_moves_with_the_estimate():
    variables = {"x": 0.6, "y": {"guess": -1}, "p": 0, "q": None, "pull": None}
    equations = ["der(x) == p", "der(y) == q", "der(p) == -pull*x", "der(q) == -pull*y - 9.81", "x**2 + y**2 == L**2"]
    model = model_of(variables, equations, parameters={"L": 1.3})
    measured = model.simulate(times=TIME, rtol=1e-10, atol=1e-12)["x"]
    assert mr.fit(model, Measurement(TIME, {"x": measured}), {"L": 2}).parameters["L"] == pytest.approx(1.3, rel=1e-5)


def test_a_stiff_model_with_an_algebraic_loop_and_a_threshold():
    equations = ["der(x) == where(x > edge, 0.3, 1)", "1e-5*der(y) == x - y", "z + a*z**3 == y"]
    model = model_of({"x": 0, "y": 0, "z": None}, equations, parameters={"a": 0.7, "edge": 1.4})
    run = Measurement(TIME, {"z": model.simulate(times=TIME, rtol=1e-9)["z"]})
    assert mr.fit(model, run, {"a": 0.2, "edge": 1}, segments=3).parameters == pytest.approx(model.parameters, rel=1e-3)


def test_a_guess_that_cannot_be_integrated_is_no_result():
    model = model_of({"x": 1}, ["der(x) == a*x**2"], parameters={"a": 100})
    with pytest.raises(mr.SolverError, match="cannot be integrated"):
        mr.fit(model, Measurement(TIME, {"x": 1 + TIME}), ["a"])


@pytest.mark.parametrize(
    ("run", "estimate", "words"),
    [
        (Measurement([0, 1, 1], {"x": [1, 2, 3]}), ["a"], "time must rise, but 1 follows 1 in row 3"),
        (Measurement(TIME, {"x": [1, 2]}, name="trial"), ["a"], "trial: x has 2 values for 81 times"),
        (Measurement(TIME, {"x": TIME * np.nan}), ["a"], "needs finite values"),
        (Measurement(TIME, {"y": TIME}), ["a"], "no variable 'y'"),
        (Measurement(TIME, {"x": TIME}), ["x"], "Name a variable in starts="),
        (Measurement(TIME, {"x": TIME}), {"a": (5, 0, 1)}, "must lie in a range"),
        (Measurement(TIME, {"x": TIME}), [], "something to estimate"),
        (Measurement([0, 1], {"x": [1, 2]}), ["a", "b"], "cannot determine"),
    ],
)
def test_bad_input(decay, run, estimate, words):
    with pytest.raises((mr.ModelError, ValueError), match=words):
        mr.fit(decay, run, estimate)


HARD = {
    # From the guess, the populations grow without bound within the first of the usual segments.
    "predators": (
        {"x": 0.4, "y": 1},
        ["der(x) == b*x*y - a*x", "der(y) == c*y - d*x*y"],
        {"a": (1, 0.5), "b": (1, 0.5), "c": (1, 0.5), "d": (1, -0.2)},
        np.linspace(0, 10, 21),
        "xy",
    ),
    "a pendulum of index 3, seen in one coordinate": (
        {"x": 0.8, "y": {"guess": -1}, "pull": None},
        ["der(der(x)) == -pull*x - c*der(x)", "der(der(y)) == -pull*y - 9.81 - c*der(y)", "x**2 + y**2 == r**2"],
        {"r": (1.5, 1), "c": (0.2, 0)},
        np.linspace(0, 15, 300),
        "x",
    ),
    "a tank that runs dry": (
        {"h": 1},
        ["der(h) == -k*sqrt(maximum(h, 0))"],
        {"k": (0.2, 0.5)},
        np.linspace(0, 15, 50),
        "h",
    ),
}


@pytest.mark.parametrize("name", HARD)
def test_a_guess_that_cannot_be_integrated_as_it_stands(name):
    variables, equations, parameters, time, outputs = HARD[name]
    true, guesses = ({key: pair[side] for key, pair in parameters.items()} for side in (0, 1))
    model = model_of(variables, equations, parameters=true)
    result, random = model.simulate(times=time, rtol=1e-9), np.random.default_rng(0)
    run = mr.Measurement(time, {key: result[key] + random.normal(0, 1e-3, len(time)) for key in outputs})
    assert mr.fit(model, run, guesses).parameters == pytest.approx(true, rel=5e-3)
