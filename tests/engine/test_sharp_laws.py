"""Laws whose slope changes by orders of magnitude within the tolerance."""

import math

import numpy as np
import pytest
from engine_models import model_of
from hypothesis import given, settings
from hypothesis import strategies as st

import marinica as mr

both_paths = pytest.mark.parametrize("compiled", [False, None])


def test_friction_breaks_away_however_sharp_it_is():
    def equations(self):
        friction = mr.tanh((self.a - self.b) / self.width)
        yield mr.der(self.a) == mr.where(mr.time > 100, self.push, 0) - friction
        yield 10 * mr.der(self.b) == friction

    model = model_of(
        equations, a=mr.Variable(), b=mr.Variable(), width=mr.Parameter(default=1), push=mr.Parameter(default=0)
    )

    @settings(max_examples=40, derandomize=True, deadline=None)
    @given(st.floats(-12, -7), st.floats(3, 50), st.sampled_from([0, 3]), st.sampled_from([False, None]))
    def check(power, push, speed, compiled):
        parameters, start = {"width": 10**power, "push": push}, {"a": speed, "b": speed}
        result = model.simulate(stop=102, parameters=parameters, start=start, compiled=compiled)
        assert result["a"][-1] == pytest.approx(speed + 2 * (push - 1), rel=5e-5)

    check()


@both_paths
def test_it_breaks_away_on_time_under_a_slow_rise(compiled):
    model = model_of(lambda self: [mr.der(self.v) == mr.time / 100 - mr.tanh(self.v / 1e-12)], v=mr.Variable(start=0))
    assert model.simulate(stop=120, compiled=compiled)["v"][-1] == pytest.approx(2, rel=1e-5)


@both_paths
def test_it_breaks_away_under_a_slow_rise_and_inside_a_loop(compiled):
    def equations(self):
        yield mr.der(self.v) == mr.time / 100 - self.friction
        yield mr.sinh(self.friction) == mr.sinh(mr.tanh(self.v / 1e-12))

    model = model_of(equations, v=mr.Variable(start=0), friction=mr.Variable())
    assert model.simulate(stop=120, compiled=compiled)["v"][-1] == pytest.approx(2, rel=1e-5)


@both_paths
def test_stiffness_that_fades_after_an_event(compiled):
    def equations(self):
        yield mr.der(self.x) == mr.where(mr.time > 100, 1 - self.x / (mr.time - 100 + 1e-12), 0)

    result = model_of(equations, x=mr.Variable(start=0)).simulate(stop=102, compiled=compiled)
    assert result["x"][-1] == pytest.approx(1, rel=1e-6)


def test_the_charge_pump_returns_to_its_first_charge():
    """Index 2, from the Test Set for IVP Solvers. The channel's charge is 0/0 where it opens."""
    body, potential, oxide = 0.035, 1.01, 4e-12
    flat_band = 0.2 - body * math.sqrt(potential) - potential

    def equations(self):
        is_forward = self.source <= self.drain
        low, high = mr.where(is_forward, self.source, self.drain), mr.where(is_forward, self.drain, self.source)
        threshold = 0.2 + body * (mr.sqrt(potential + low) - math.sqrt(potential))
        near, far = self.gate - low - threshold, self.gate - high - threshold
        far = mr.where(far > 0, far, 0)
        channel = mr.where(near <= 0, 0, near + far - near * far / (near + far))
        depleted = mr.sqrt(body**2 / 4 + self.gate - flat_band) - body / 2
        bulk = body * mr.where(near <= 0, depleted, mr.sqrt(potential + low))
        yield self.charge == oxide * (2 / 3 * channel + bulk)
        yield self.terminal == -oxide * channel / 3
        yield mr.der(1.6e-12 * self.source + self.terminal) == 0
        yield mr.der(0.4e-12 * self.drain + self.terminal) == 0

    voltages = {"gate": mr.Input(), "source": mr.Variable(start=0), "drain": mr.Variable(start=0)}
    model = model_of(equations, charge=mr.Variable(), terminal=mr.Variable(), **voltages)
    pulse = np.array([0, 50, 60, 110, 120]) * 1e-9, [0, 0, 20, 20, 0]
    result = model.simulate(stop=120e-9, inputs={"gate": pulse}, rtol=1e-9, atol=1e-9)
    assert result["source"].max() > 8
    assert 1.6e-12 * result["source"] + result["terminal"] == pytest.approx(0, abs=1e-17)
    assert result["charge"][-1] == pytest.approx(result["charge"][0], rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "law",
    [
        lambda head: mr.sign(head) * mr.sqrt(abs(head)),
        lambda head: 2 * mr.sign(head) / 4 * mr.sqrt(4 * abs(head)),
        lambda head: abs(head) ** 0.5 * mr.where(head > 0, 1, -1),
    ],
)
def test_a_signed_root_levels_two_tanks_without_events(law):
    def equations(self):
        yield mr.der(self.a) == -law(self.a - self.b)
        yield mr.der(self.b) == law(self.a - self.b)

    model = model_of(equations, a=mr.Variable(start=2), b=mr.Variable(start=0))
    assert "Conditions" not in model.describe()
    result = model.simulate(stop=2)
    assert result["a"] == pytest.approx(1 + np.maximum(1 - result.time / math.sqrt(2), 0) ** 2, abs=1e-5)


def test_a_sign_beside_a_root_that_does_not_end_there_keeps_its_event():
    model = model_of(
        lambda self: [mr.der(self.x) == mr.sign(mr.time - 1) * mr.sqrt(1 + mr.time)], x=mr.Variable(start=0)
    )
    assert "Conditions" in model.describe()
    assert model.simulate(stop=3)["x"][-1] == pytest.approx(2 / 3 * (9 - 2 * 2**1.5), rel=1e-6)


def test_endless_steps_within_the_tolerance_give_a_warning():
    model = model_of(lambda self: [mr.der(self.x) == 0.3 - mr.no_event(mr.sign(self.x))], x=mr.Variable(start=1e-3))
    with pytest.warns(UserWarning, match="x chatters within its tolerance"):
        model.simulate(stop=5e-3)


def test_a_body_in_free_flight_does_not_step_over_a_hill():
    def equations(self):
        yield mr.der(self.x) == self.v
        yield mr.der(self.v) == 200 * self.x * mr.exp(-(self.x**2))

    result = model_of(equations, x=mr.Variable(start=-100), v=mr.Variable(start=10)).simulate(stop=20)
    assert result["v"][-1] == pytest.approx(-10, rel=1e-5)


def test_a_model_far_below_its_tolerance_asks_for_nominal_values(recwarn):
    def decay(**options):
        model = model_of(lambda self: [mr.der(self.charge) == -self.charge], charge=mr.Variable(start=1e-9, **options))
        return model.simulate(stop=3)["charge"][-1]

    assert decay(nominal=1e-9) == pytest.approx(1e-9 * math.exp(-3), rel=1e-5, abs=0)
    assert not recwarn
    with pytest.warns(UserWarning, match=r"every state \(charge\).*nominal="):
        decay()
