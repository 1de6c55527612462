"""Expressions that come from SymPy, and equations that go to it."""

import numpy as np
import pytest
import sympy as sp
from engine_models import Ball, ladder, model_of
from export_models import AWKWARD, Functions, Pendulum, Tank, Thermostat, Trimmed, rectifier, small_dock
from scipy.integrate import solve_ivp
from sympy.physics.mechanics import LagrangesMethod, dynamicsymbols

import marinica as mr
from marinica.components.vessel import Mechanism

t, k = sp.symbols("t k")
x, y = dynamicsymbols("x y")


def test_energies_from_sympy_give_the_motion_of_its_own_lagrange_method():
    kinetic = (x.diff(t) ** 2 + (x * y.diff(t)) ** 2) / 2  # a mass on a spring, in polar coordinates
    potential = k * (x - 1) ** 2 / 2 - 9.81 * x * sp.cos(y)

    class Swing(Mechanism):
        k: mr.Parameter = mr.Parameter(default=40)
        x = mr.Variable(start=1.2)
        y = mr.Variable(start=0.7)
        kinetic_energy = mr.part(lambda self: mr.from_sympy(kinetic, self))
        potential_energy = mr.part(lambda self: mr.from_sympy(potential, self))

        def coordinates(self):
            return [self.x, self.y]

    method = LagrangesMethod(kinetic - potential.subs(k, 40), [x, y])
    method.form_lagranges_equations()
    rates = sp.lambdify([[x, y, x.diff(t), y.diff(t)]], list(method.rhs()))
    result = mr.build(Swing()).simulate(3, points=20, rtol=1e-10, atol=1e-12)
    expected = solve_ivp(lambda _, q: rates(q), (0, 3), [1.2, 0.7, 0, 0], t_eval=result.time, rtol=1e-10, atol=1e-12)
    assert np.array([result["x"], result["y"]]) == pytest.approx(expected.y[:2], abs=1e-6)


def test_a_matrix_equation_gives_one_for_each_row():
    q, turn = sp.Matrix([x, y]), sp.Matrix([[0, -k], [k, 0]])
    members = {"a": mr.Variable(start=1), "y": mr.Variable()}
    model = model_of(lambda s: mr.from_sympy(sp.Eq(q.diff(t), turn * q), {x: s.a}, s, k=2), **members)
    result = model.simulate(2, rtol=1e-9)
    assert result["a"] + 1j * result["y"] == pytest.approx(np.exp(2j * result.time), abs=1e-6)
    assert [float(e) for e in mr.from_sympy(turn, k=2) @ mr.from_sympy(q, x=1, y=3)] == [-6, 2]


def test_piecewise_makes_events_and_a_relation_is_a_condition():
    def equations(self):
        yield mr.from_sympy([sp.Eq(x.diff(t, 2), sp.Piecewise((1, t < 1), (-1, x < 0.875), (0, True)))], self)
        yield mr.when(mr.from_sympy(x > 1, self), mr.terminate("there"))

    result = model_of(equations, x=mr.Variable()).simulate(5, rtol=1e-9)
    assert result.time[-1] == pytest.approx(1.75)


@pytest.mark.parametrize(
    "expression",
    [
        sp.sqrt(k) / (1 + k**3) - sp.pi / sp.sqrt(k) + k ** sp.Rational(-2, 3) * sp.E**k + 2**-k,
        sp.sec(k) + sp.csc(k) * sp.cot(k) + sp.atan2(k, -2) + sp.log(k, 3),
        sp.sech(k) - sp.csch(k) * sp.coth(k) + sp.acosh(1 + k) * sp.atanh(k) + sp.asinh(k),
        sp.Max(k, 0.2, -k) + sp.Min(k, 0.5) + sp.Abs(k - 1) * sp.sign(k - 1) + sp.Heaviside(k - 0.1),
        sp.Piecewise((1, (k > 1) | ~(k <= 0.9)), (2, (k >= 0.7) & sp.Ne(k, 3)), (3, True)),
        sp.Derivative(sp.sin(k**2), k) + sp.Sum(k**t, (t, 1, 3)),
    ],
)
def test_functions_keep_their_values(expression):
    expected = float(expression.doit().subs(k, 0.7))
    assert float(mr.from_sympy(expression, k=0.7)) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        (x + sp.Symbol("mass"), "does not know the symbol `mass`"),
        (sp.besselj(1, x), "no form for besselj"),
        (x.subs(t, t - 1), "not a function of time"),
        (x.subs(t, k), "not a function of time"),
        (sp.I * x, "not a real number"),
        (sp.Piecewise((1, x > 0)), "no value when no condition holds"),
        ("x + 1", "needs a SymPy expression"),
    ],
)
def test_what_has_no_meaning_is_refused_with_its_line(expression, cause):
    def equations(self):
        yield mr.der(self.x) == mr.from_sympy(expression, self)

    with pytest.raises(mr.ModelError, match=f"(?s){cause}.*test_sympy.py"):
        model_of(equations, x=mr.Variable(), k=mr.Parameter(default=1))


def test_units_are_checked_in_equations_from_sympy():
    with pytest.raises(mr.ModelError, match="unit"):
        model_of(
            lambda s: mr.from_sympy(sp.Eq(x.diff(t), k / x), s), x=mr.Variable("m"), k=mr.Parameter("kg", default=1)
        )


def test_the_equations_are_as_written_and_as_reduced():
    model = mr.build(Pendulum())
    written, reduced = model.to_sympy(), model.to_sympy(reduced=True)
    length, gravity, pull = (written.symbols[name] for name in ("length", "gravity", "pull"))
    assert [written[0], written[2]] == [sp.Eq(x.diff(t, 2), -pull * x), sp.Eq(x**2 + y**2, length**2)]
    assert (written.initial, written.parameters) == ([sp.Eq(y, 0)], {length: 1, gravity: 9.81})
    assert reduced.states == [x, x.diff(t), y, y.diff(t)]
    tension = (x.diff(t) ** 2 + y.diff(t) ** 2 - gravity * y) / (x**2 + y**2)
    assert reduced[0].lhs == x.diff(t, 2)
    assert sp.simplify(reduced[0].rhs + tension * x) == 0
    assert sp.expand(reduced.constraints[1].lhs - (x**2 + y**2).diff(t)) == 0


def test_sympy_solves_a_reduced_circuit():
    reduced = ladder(1).to_sympy(reduced=True)
    (voltage,) = reduced.states
    solution = sp.dsolve(reduced[0].subs(reduced.parameters), voltage, ics={voltage.subs(t, 0): 0})
    assert sp.simplify(solution.rhs - (1 - sp.exp(-t))) == 0


def test_events_and_tables_are_given_too():
    ball = mr.build(Ball()).to_sympy()
    h, v, restitution = (ball.symbols[name] for name in ("h", "v", "restitution"))
    assert ball.events == [(h < 0, {v: -restitution * v}, None)]
    ((times, values),) = mr.build(Trimmed()).to_sympy().tables.values()
    assert (times[1], values[1]) == (0.7, 1)
    assert len(mr.build(Thermostat()).to_sympy().discrete) == 2


@pytest.mark.parametrize("reduced", [False, True])
@pytest.mark.parametrize("make", [Functions, Pendulum, rectifier, lambda: small_dock(free=("heave",))])
def test_the_equations_come_back_and_hold_along_a_run(make, reduced):
    model = mr.build(make())
    result, terms = model.simulate(1.9, points=7, rtol=1e-10, atol=1e-12), {}
    equations = model.to_sympy(reduced=reduced)
    for left, right in (e.args for e in equations if str(e.lhs.func).startswith("term ")):
        terms[left] = mr.from_sympy(right, terms, model.component)
    for equation in equations:
        left, right = (result[mr.from_sympy(side, terms, model.component)] for side in equation.args)
        assert left == pytest.approx(right, rel=1e-7, abs=1e-5), equation


def test_latex_shows_each_component_with_its_own_names():
    latex = ladder(1).to_latex()
    assert latex.startswith(r"\begin{align*}")
    assert r"v = R \cdot i" in latex.partition(r"\mathbf{branch[1]\ (Resistor)}")[2].partition(r"\mathbf")[0]
    assert r"\ddot{x} = " in mr.build(Pendulum()).to_latex(reduced=True)


def test_text_stays_text_in_latex():
    (line,) = [line for line in mr.build(Tank()).to_latex().splitlines() if "gauges" in line]
    assert not [mark for mark in "%$#&" if line[1:].count(mark) != line.count("\\" + mark)]
    assert line.count(r"\{") == AWKWARD.count("{")
    assert r"\backslash" in line and r"x\_1" in line


def test_a_notebook_gets_the_first_lines_of_a_large_model():
    model = ladder(100)
    for shown in (model._repr_latex_(), model.to_sympy(reduced=True)._repr_latex_()):
        assert shown.startswith("$$") and shown.count("\n") < 70
        assert "gives\\ the\\ rest" in shown
