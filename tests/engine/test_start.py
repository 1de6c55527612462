"""Initialisation and steady states."""

import math

import numpy as np
import pytest
from engine_models import Capacitor, Chain, Resistor, Source, circuit, ladder, model_of

import marinica as mr


def test_a_state_that_nothing_fixes_starts_at_its_guess():
    def equations(self):
        yield mr.der(mr.Vector([self.a, self.b, self.c])) == 1
        yield mr.initial(self.a + self.b == 10)

    start = model_of(equations, a=mr.Variable(guess=3), b=mr.Variable(), c=mr.Variable(guess=5)).initial_state()
    assert (start["a"], start["b"], start["c"]) == pytest.approx((3, 7, 5))


def test_start_values_change_without_a_rebuild():
    model = ladder(1)
    assert model.simulate(stop=1, start={"branch[2].v": 3})["branch[2].v"][-1] == pytest.approx(1 + 2 / math.e, 1e-5)
    assert model.initial_state(start={"branch[1].i": "250 mA"})["branch[2].v"] == pytest.approx(0.75)
    assert model.initial_state()["branch[2].v"] == 0


def test_a_run_goes_on_from_a_snapshot():
    model = ladder(2)
    whole = model.simulate(stop=4, points=5, parameters={"branch[1].R": 2})
    rest = model.simulate(stop=4, points=3, start=whole.at(2))
    assert rest.time == pytest.approx([2, 3, 4])
    assert rest["branch[4].v"] == pytest.approx(whole["branch[4].v"][2:], rel=1e-5)


def test_a_parameter_is_solved_for_and_others_follow_it():
    class Float(mr.Component):
        mass: mr.Parameter = mr.Parameter("kg", default=mr.unknown(1), min=0, nominal=1e7)
        weight: mr.Parameter = mr.Parameter("N", default=9.81 * mass)
        stiffness: mr.Parameter = mr.Parameter("N/m", default=3e10)
        draft = mr.Variable("m", start=2e-3)

        def equations(self):
            yield self.mass * mr.der(mr.der(self.draft)) == self.weight - self.stiffness * self.draft
            yield mr.initial(mr.der(mr.der(self.draft)) == 0)

    model = mr.build(Float())
    result = model.simulate(stop=1)
    assert result["mass"] == pytest.approx(6e7 / 9.81) and result["draft"] == pytest.approx(2e-3)
    with pytest.raises(mr.ModelError, match=r"mass.*below the minimum"):
        model.simulate(stop=1, start={"draft": -1})


def test_an_unknown_parameter_needs_an_equation():
    with pytest.raises(mr.ModelError, match="unknown parameter k"):
        model_of(lambda self: [], k=mr.Parameter(default=mr.unknown())).simulate(stop=1)


def test_an_initial_equation_may_hold_the_derivative_of_an_algebraic_variable():
    def equations(self):
        yield mr.der(self.x) == 3 - self.x
        yield self.y == self.x**3 + self.x
        yield mr.initial(mr.der(self.y) == 0)

    assert model_of(equations, x=mr.Variable(guess=2), y=mr.Variable()).initial_state()["y"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("residual", "guess"),
    [
        (lambda z: mr.atan(z - 3), 100),  # full Newton steps diverge
        (lambda z: z**3 - 2 * z + 2, 0),  # they cycle, and damped ones end in a local minimum
        (lambda z: z**2 - 4, 0),  # no slope at the guess
        (lambda z: mr.log(z) - 1, 0),  # no value at the guess
        (lambda z: 1e-14 * (mr.exp(z / 0.026) - 1) - (5 - z) / 1e3, 0),  # a diode
        (lambda z: 1e-14 * (mr.exp(z / 0.026) - 1) - (5 - z) / 1e3, 5),
        (lambda z: z * abs(z) - 1e8, 0),  # a turbulent pipe at rest
    ],
)
def test_hard_roots_are_found(residual, guess):
    root = model_of(lambda self: [residual(self.z) == 0], z=mr.Variable(guess=guess)).initial_state()["z"]
    assert float(residual(mr.total([root - 1e-8]))) * float(residual(mr.total([root + 1e-8]))) < 0


def test_newtons_beside_radians():
    def equations(self):
        yield self.force * mr.cos(self.angle) == 1e8
        yield self.force * mr.sin(self.angle) == 1e5

    start = model_of(equations, force=mr.Variable(guess=1), angle=mr.Variable()).initial_state()
    assert (start["force"], start["angle"]) == pytest.approx((math.hypot(1e8, 1e5), math.atan(1e-3)), rel=1e-10)


def test_a_start_with_no_solution_lists_the_worst_residuals():
    def equations(self):
        yield self.fine**3 == 8
        yield self.z**2 + 1 == 0

    with pytest.raises(mr.SolverError, match=r"worst residuals:\n.*test_start.py:\d+: z\*\*2 \+ 1 == 0") as caught:
        model_of(equations, fine=mr.Variable(guess=1), z=mr.Variable(guess=1)).simulate(stop=1)
    assert caught.value.variables == ("z",)


def test_redundant_starts_are_taken_if_they_agree_and_named_if_not():
    model = mr.build(Chain(angles=(0.5,)))
    assert model.initial_state(start={"y[0]": -0.8775826})["x[0]"] == pytest.approx(math.sin(0.5))
    with pytest.raises(mr.ModelError, match="contradict") as caught:
        model.initial_state(start={"y[0]": -0.5})
    assert all(side in str(caught.value) for side in ("x[0] == 0.479", "y[0] == -0.5", "**2 == 1"))


def test_a_start_against_an_initial_equation():
    def equations(self):
        yield mr.der(self.x) == 1 - self.x
        yield mr.initial(mr.der(self.x) == 0)

    with pytest.raises(mr.ModelError) as caught:
        model_of(equations, x=mr.Variable(start=5)).simulate(stop=1)
    assert "x == 5" in str(caught.value) and "der(x) == 0" in str(caught.value)


def test_the_steady_state_follows_its_guess_even_if_unstable():
    model = model_of(lambda self: [mr.der(self.x) == self.u - self.x**2], x=mr.Variable(start=1), u=mr.Input())
    assert model.steady_state(inputs={"u": 4})["x"] == pytest.approx(2)
    assert model.steady_state(inputs={"u": 4}, guess={"x": -3})["x"] == pytest.approx(-2)
    with pytest.raises(mr.SolverError, match="no steady state"):
        model.steady_state(inputs={"u": -1})


def test_a_state_that_only_drifts_has_no_steady_state():
    with pytest.raises(mr.SolverError, match="no steady state"):
        model_of(lambda self: [mr.der(self.x) == 1e-3], x=mr.Variable()).steady_state()


def test_the_steady_state_keeps_a_conserved_charge():
    model = circuit((Capacitor(), 1, 0), (Resistor(R=1e3), 1, 2), (Capacitor(C=3), 2, 0))
    assert model.steady_state(start={"branch[0].v": 8})["branch[2].v"] == pytest.approx(2, rel=1e-9)


def test_a_pendulum_comes_to_rest_on_its_constraint():
    rest = mr.build(Chain(angles=(0.4, 0.2))).steady_state()
    assert np.concatenate([rest["x"], rest["y"], rest["pull"]]) == pytest.approx([0, 0, -1, -2, 19.62, 9.81], abs=1e-9)


def test_a_steady_state_behind_a_contact():
    def equations(self):
        yield mr.der(mr.der(self.h)) == -9.81 + mr.where(self.h < 0, -1e4 * self.h, 0)

    assert model_of(equations, h=mr.Variable(start=2)).steady_state()["h"] == pytest.approx(-9.81e-4)


def test_a_large_steady_state():
    rungs = [branch for k in range(1, 300) for branch in ((Resistor(), k, k + 1), (Capacitor(), k + 1, 0))]
    rest = circuit((Source(V=300), 1, 0), *rungs, (Resistor(), 300, 0)).steady_state()
    assert rest["branch[2].v"] == pytest.approx(299)


@pytest.mark.parametrize("along", ["u", "k"])
def test_a_steady_curve_stays_on_its_branch_until_that_ends(along):
    def equations(self):
        yield mr.der(self.x) == self.u + self.shift + 3 * self.x - self.x**3

    k = mr.Parameter(default=0)
    model = model_of(equations, x=mr.Variable(start=-3), u=mr.Input(default=0), k=k, shift=mr.Parameter(default=k))
    curve = model.steady_curve(along, np.linspace(-3, 3.2, 21))
    roots = [[root.real for root in np.roots([-1, 0, 3, value]) if not root.imag] for value in curve.values]
    assert curve["x"] == pytest.approx(list(map(min, roots)))
    assert curve.snapshot(-1)[along] == 3.2 == curve.to_pandas("x").index[-1]


def test_a_steady_curve_that_ends_keeps_its_points():
    model = model_of(lambda self: [mr.der(self.x) == self.u - self.x**2], x=mr.Variable(start=1), u=mr.Input())
    with pytest.raises(mr.SolverError, match="at u = -1") as caught:
        model.steady_curve("u", [9, 4, -1])
    assert caught.value.result["x"] == pytest.approx([3, 2])
