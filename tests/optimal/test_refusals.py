"""What cannot be solved is said so, with its cause."""

import os
import signal
import threading

import pytest
from control_problems import CART, FREE, KNOWN, model_of

import marinica as mr
from marinica.solvers.optimal import InfeasibleError, ipopt


@pytest.fixture
def problem():
    model = model_of({"x": 0, "v": 0}, CART, {"u": (-1, 1)})
    problem = mr.OptimalControl(model, (1, 10))
    problem.minimize(problem.duration)
    problem.x, problem.v = model["x"], model["v"]
    return problem


def test_an_infeasible_problem_names_the_limits_in_conflict_and_their_lines(problem):
    problem.subject_to(problem.v <= 0.5, name="speed")
    problem.subject_to(problem.x >= -5, name="innocent")
    problem.subject_to(problem.final(problem.x) == 10, name="arrive")
    with pytest.raises(InfeasibleError, match=r"test_refusals.py:\d+: speed") as caught:
        problem.solve(starts=1)
    assert {"speed", "arrive", "duration <= 10"} <= set(caught.value.conflicts)
    assert "innocent" not in caught.value.conflicts


def test_limits_that_contradict_each_other(problem):
    problem.subject_to(problem.x <= 1, problem.final(problem.x) == 2)
    with pytest.raises(InfeasibleError) as caught:
        problem.solve()
    assert set(caught.value.conflicts) == {"x <= 1", "final(x) == 2"}


def test_a_limit_that_the_start_breaks(problem):
    problem.subject_to(problem.x + problem.v >= 1, name="ahead")
    with pytest.raises(InfeasibleError, match=r"(?s)ahead.*start"):
        problem.solve()


@pytest.mark.parametrize(
    "statements",
    [["der(v) == u", "when(x < 0, reinit(v, -v))"], ["der(v) == u*on", "on == where(x > 1, 1, where(x < 0, 0, on))"]],
)
def test_jumps_are_refused(statements):
    class Jumping(mr.Component):
        x = mr.Variable(start=1)
        v = mr.Variable(start=0)
        on = mr.Discrete(start=1)
        u = mr.Input()

        def equations(self):
            yield mr.der(self.x) == self.v
            for text in statements:
                yield eval(text, vars(mr) | {name: getattr(self, name) for name in ("x", "v", "on", "u")})

    model = mr.build(Jumping())
    problem = mr.OptimalControl(model, 1)
    problem.minimize(problem.final(model["x"]))
    for action in (problem.solve, model.to_casadi):
        with pytest.raises(mr.ModelError, match="jumps at events"):
            action()


def test_a_control_that_the_model_differentiates_twice_is_refused():
    model = model_of({"x": None, "force": None}, ["x == u", "force == der(der(x))"], {"u": FREE})
    problem = mr.OptimalControl(model, 1)
    problem.minimize(problem.integral(model["force"] ** 2))
    with pytest.raises(mr.ModelError, match="Make the rate of u the input"):
        problem.solve()


def test_an_equation_without_a_value_is_named():
    model = model_of({"x": 0}, ["der(x) == u"], {"u": (-1, 1)})
    problem = mr.OptimalControl(model, 1)
    problem.minimize(problem.integral(mr.log(model["u"] - 5)))
    with pytest.raises(mr.SolverError, match=r"(?s)not finite.*log\(u - 5\)"):
        problem.solve(starts=1)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda p: p.minimize(p.x), "changes with time"),
        (lambda p: p.subject_to(p.x), "needs a condition"),
        (lambda p: p.final(p.x == 1), "takes an expression"),
        (lambda p: p.free("u"), "neither a parameter nor a variable"),
        (lambda p: p.free("x", min=2, max=1), "is empty"),
        (lambda p: p.solve(tolerance=0), "tolerance"),
        (lambda p: p.solve(mesh=0), "mesh"),
        (lambda p: p.solve(guess={"y": 1}), "no variable 'y'"),
        (lambda p: mr.OptimalControl(p._statement.model, (5, 1)), "is empty"),
        (lambda p: mr.OptimalControl(p._statement.model, -1), "must be positive"),
        (lambda p: mr.OptimalControl(p._statement.model, 1).solve(), "neither an objective nor a limit"),
    ],
)
def test_bad_statements(problem, action, words):
    with pytest.raises((mr.ModelError, ValueError), match=words):
        action(problem)


@pytest.mark.skipif(os.name != "posix", reason="needs a signal sent to this process")
def test_ctrl_c_ends_the_whole_search(monkeypatch, capfd):
    timer, guard = threading.Timer(0.02, signal.raise_signal, [signal.SIGINT]), ipopt.interruptible

    def interrupted():
        timer.start()
        return guard()

    monkeypatch.setattr(ipopt, "interruptible", interrupted)
    with pytest.raises(KeyboardInterrupt):
        KNOWN["goddard"].problem().solve(mesh=2000)
    assert capfd.readouterr() == ("", "")
