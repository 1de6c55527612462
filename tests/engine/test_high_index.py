import math
import random

import numpy as np
import pytest
from engine_models import GRAVITY, Capacitor, Chain, Inductor, Resistor, Source, circuit, model_of
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.special import ellipk

import marinica as mr

TIGHT = {"rtol": 1e-9, "atol": 1e-11}


def test_a_pendulum_keeps_its_length_energy_and_period():
    model = mr.build(Chain(angles=(2.5,)))
    period = 4 * ellipk(math.sin(1.25) ** 2) / math.sqrt(GRAVITY)
    result = model.simulate(stop=50 * period, points=2001, **TIGHT)
    assert np.abs(result["x[0]"] ** 2 + result["y[0]"] ** 2 - 1).max() < 1e-12
    assert np.ptp(result[model.component.energy]) < 1e-5
    assert result["x[0]"][::40] == pytest.approx(math.sin(2.5), abs=1e-6)


@settings(max_examples=4)
@given(st.lists(st.floats(0.2, 1.3), min_size=1, max_size=3))
def test_a_cartesian_chain_against_lagranges_method(angles):
    import sympy
    from sympy.physics.mechanics import LagrangesMethod, dynamicsymbols

    q = [dynamicsymbols(f"q{k}") for k in range(len(angles))]
    rates = [angle.diff() for angle in q]
    xs, ys = (np.cumsum([side(angle) for angle in q]) for side in (sympy.sin, lambda angle: -sympy.cos(angle)))
    method = LagrangesMethod(
        sum((x.diff() ** 2 + y.diff() ** 2) / 2 - GRAVITY * y for x, y in zip(xs, ys, strict=True)), q
    )
    method.form_lagranges_equations()
    parts = sympy.lambdify([[*q, *rates]], [method.mass_matrix_full, method.forcing_full])
    start = [*angles, *[0] * len(angles)]
    exact = solve_ivp(lambda t, y: np.linalg.solve(*parts(y)).ravel(), (0, 2), start, "DOP853", rtol=1e-11, atol=1e-12)
    result = mr.build(Chain(angles=tuple(angles))).simulate(stop=2, **TIGHT)
    assert result["x"][-1] == pytest.approx(np.cumsum(np.sin(exact.y[: len(angles), -1])), abs=1e-6)


def test_a_long_chain_runs():
    model = mr.build(Chain(angles=(1.0,) * 30))
    result = model.simulate(stop=2)
    assert np.ptp(result[model.component.energy]) < 1e-5 * abs(result[model.component.energy][0])
    assert result["x[29]"][-1] < result["x[29]"][0] - 1


@pytest.mark.parametrize("seed", range(5))
def test_a_slider_crank_passes_its_dead_centres_in_any_order_of_equations(seed):
    def equations(self):
        x, y, s = self.x, self.y, self.s
        statements = [
            mr.der(x) == self.u,
            mr.der(y) == self.v,
            mr.der(s) == self.w,
            mr.der(self.u) == -self.crank * x + self.rod * (s - x),
            mr.der(self.v) == -self.crank * y - self.rod * y,
            2 * mr.der(self.w) == -self.rod * (s - x),
            x**2 + y**2 == 1,
            (s - x) ** 2 + y**2 == 9,
        ]
        random.Random(seed).shuffle(statements)
        return statements

    members = {name: mr.Variable() for name in ("u", "w", "crank", "rod")}
    members |= {
        "x": mr.Variable(guess=1),
        "y": mr.Variable(start=0),
        "v": mr.Variable(start=2),
        "s": mr.Variable(guess=4),
    }
    result = model_of(equations, **members).simulate(stop=20, **TIGHT)

    def turning(t, angle):
        lever = np.sin(angle) * (1 + np.cos(angle) / np.sqrt(9 - np.sin(angle) ** 2))
        return 2 / np.sqrt(1 + 2 * lever**2)

    angle = solve_ivp(turning, (0, 20), [0], "DOP853", result.time, rtol=1e-12, atol=1e-12).y[0]
    assert result["x"] == pytest.approx(np.cos(angle), abs=1e-6)


def test_a_loop_of_capacitors():
    model = circuit(
        (Source(), 1, 0), (Resistor(), 1, 2), (Capacitor(), 2, 0), (Capacitor(C=2), 2, 3), (Capacitor(C=2), 3, 0)
    )
    result = model.simulate(stop=3, **TIGHT)
    assert len(model.states) == 2
    assert result["branch[4].v"] == pytest.approx((1 - np.exp(-result.time / 2)) / 2, abs=1e-8)


def test_a_cut_set_of_inductors_around_a_mesh_of_resistors():
    mesh = [(Resistor(R=2), 2, 3), (Resistor(R=1), 2, 4), (Resistor(R=1), 4, 3)]
    model = circuit((Source(), 1, 0), (Inductor(), 1, 2), *mesh, (Inductor(L=3), 3, 0))
    result = model.simulate(stop=3, **TIGHT)
    assert len(model.states) == 1
    assert result["branch[5].i"] == pytest.approx(1 - np.exp(-result.time / 4), abs=1e-8)


def test_a_singular_mass_matrix_that_structure_cannot_see():
    def equations(self):
        yield self.C * (mr.der(self.a) - mr.der(self.b)) == 1 - self.a
        yield self.C * (mr.der(self.a) - mr.der(self.b)) == self.b / 3

    model = model_of(equations, C=mr.Parameter(default=1), a=mr.Variable(start=0.75), b=mr.Variable())
    result = model.simulate(stop=3, parameters={"C": 0.5}, **TIGHT)
    assert result["b"] == pytest.approx(0.75 * np.exp(-result.time / 2), abs=1e-8)
    assert "Hidden dependencies (1)" in model.describe()


def test_a_dependency_through_a_nonlinear_term_is_refused_with_its_remedy():
    def equations(self):
        difference = mr.der(self.a) - mr.der(self.b)
        yield difference + difference**3 == 2
        yield difference == self.a + self.b

    with pytest.raises(mr.ModelError, match="Name the expression that they share"):
        model_of(equations, a=mr.Variable(start=0), b=mr.Variable())


def test_a_dependency_with_coefficients_that_change():
    def equations(self):
        yield mr.der(self.a) + mr.time * mr.der(self.b) == mr.cos(mr.time)
        yield self.a + mr.time * self.b == mr.time**2

    result = model_of(equations, a=mr.Variable(), b=mr.Variable()).simulate(stop=2, **TIGHT)
    assert result["b"] == pytest.approx(2 * result.time - np.cos(result.time), abs=1e-8)


def test_a_step_across_capacitors_in_series_shares_its_charge():
    def equations(self):
        yield mr.der(self.a) == self.i
        yield 3 * mr.der(self.b) == self.i
        yield self.a + self.b == mr.where(mr.time > 1, 4, 0)

    result = model_of(equations, a=mr.Variable(start=0), b=mr.Variable(), i=mr.Variable()).simulate(stop=2)
    assert (result["a"][-1], result["b"][-1]) == pytest.approx((3, 1))


def towed(self):
    """Masses of 1 and 3 on the two ends of a rope, whose pulley is moved."""
    yield mr.der(mr.der(self.a)) == self.pull
    yield 3 * mr.der(mr.der(self.b)) == self.pull
    yield self.a + self.b == 2 * self.pulley


def test_a_corner_in_a_driven_position_gives_an_impulse():
    model = model_of(towed, a=mr.Variable(start=0), b=mr.Variable(), pull=mr.Variable(), pulley=mr.Input())
    result = model.simulate(stop=3, inputs={"pulley": ([0, 1, 2], [0, 0, 2])})
    assert (result["a"][-1], result["b"][-1]) == pytest.approx((3, 1))
    with pytest.raises(mr.SolverError, match="jumps"):
        model.simulate(stop=3, inputs={"pulley": ([0, 1, 1], [0, 0, 2])})


values = st.floats(0.2, 5)


@given(st.integers(2, 6), st.data())
def test_a_random_network_against_its_nodal_solution(nodes, data):
    """Every node has a capacitor to the ground and a resistor to an earlier one; more of both lie anywhere."""
    pairs = st.tuples(st.integers(0, nodes), st.integers(1, nodes)).filter(lambda pair: pair[0] != pair[1])
    resistors = [(data.draw(values), k, data.draw(st.integers(0, k - 1))) for k in range(1, nodes + 1)]
    resistors += [(data.draw(values), *pair) for pair in data.draw(st.lists(pairs, max_size=4))]
    capacitors = [(data.draw(values), k, 0) for k in range(1, nodes + 1)]
    capacitors += [(data.draw(values), *pair) for pair in data.draw(st.lists(pairs, max_size=3))]
    netlist = [(Capacitor(C=c), a, b) for c, a, b in capacitors] + [(Resistor(R=r), a, b) for r, a, b in resistors]
    result = circuit(*netlist, (Source(), -1, 0), (Resistor(), -1, 1)).simulate(stop=2, points=2, **TIGHT)

    def stamp(branches):
        ends = np.array([np.eye(nodes + 1)[a] - np.eye(nodes + 1)[b] for _, a, b in branches])[:, 1:]
        return ends.T @ np.diag([value for value, _, _ in branches]) @ ends

    conductance = stamp([(1 / r, a, b) for r, a, b in [*resistors, (1, 1, 0)]])
    final = np.linalg.solve(conductance, np.eye(nodes)[0])
    exact = final - expm(-2 * np.linalg.solve(stamp(capacitors), conductance)) @ final
    assert [result[f"branch[{k}].v"][-1] for k in range(nodes)] == pytest.approx(exact, abs=1e-7)


@given(st.lists(st.tuples(values, values, st.floats(0, 1), st.floats(-1, 1)), min_size=1, max_size=6))
def test_a_random_spring_chain_against_the_matrix_exponential(links):
    mass, stiffness, damping, start = map(np.array, zip(*links, strict=True))
    count = len(links)

    def equations(self):
        stretch = self.x - [0, *self.x[:-1]]
        yield self.force == stiffness * stretch + damping * mr.der(stretch)
        yield mass * mr.der(mr.der(self.x)) == [*self.force[1:], 0] - self.force

    model = model_of(equations, x=mr.Variable.vector(count, start=start), force=mr.Variable.vector(count))
    difference = np.eye(count) - np.eye(count, k=-1)
    pulls = [-(difference.T * each) @ difference / mass[:, None] for each in (stiffness, damping)]
    exact = expm(5 * np.block([[np.zeros((count, count)), np.eye(count)], pulls]))[:count, :count] @ start
    assert model.simulate(stop=5, **TIGHT)["x"][-1] == pytest.approx(exact, abs=1e-7)


def test_a_large_resistive_ladder_is_not_spoilt_by_tearing():
    rungs = [branch for k in range(1, 150) for branch in ((Resistor(), k, k + 1), (Resistor(), k + 1, 0))]
    golden = (1 + math.sqrt(5)) / 2
    assert circuit((Source(), 1, 0), *rungs).simulate(stop=1)["branch[1].i"] == pytest.approx(1 / golden, rel=1e-12)


def test_a_sensor_reads_the_speed_of_a_prescribed_motion():
    def equations(self):
        yield self.x == mr.sin(mr.time)
        yield self.speed == mr.der(self.x)

    result = model_of(equations, x=mr.Variable(), speed=mr.Variable()).simulate(stop=3)
    assert result["speed"] == pytest.approx(np.cos(result.time))


@given(st.integers(1, 3), st.integers(0, 10_000))
def test_a_linear_system_in_mixed_coordinates_against_its_canonical_form(index, seed):
    """One decay and a chain of derivatives, mixed so that the structure shows neither."""
    random, size = np.random.default_rng(seed), index + 1
    left, right = (random.integers(-9, 10, (size, size)) + 30 * np.eye(size) for _ in range(2))
    mass, stiffness = np.diag(np.arange(size - 1) > 0, 1) + np.diag(np.arange(size) == 0) * 1.0, np.eye(size)
    stiffness[0, 0] = -1

    def equations(self):
        forcing = mr.Vector([weight * mr.sin(mr.time) for weight in left[:, -1] / 1000])
        yield left @ mass @ right / 1000 @ mr.der(self.x) == left @ stiffness @ right / 1000 @ self.x + forcing
        yield mr.initial(right[0] @ self.x == 1)

    result = model_of(equations, x=mr.Variable.vector(size)).simulate(stop=2, **TIGHT)
    canonical = [math.exp(-2), *(-math.sin(2 + order * math.pi / 2) for order in reversed(range(index)))]
    assert right @ result["x"][-1] == pytest.approx(canonical, abs=1e-6)
