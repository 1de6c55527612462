"""Goldfarb's method against closed forms and simulation, and the gear against the SOLAS rate."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import marinica as mr
from marinica.case import CaseError
from marinica.components import signals as s
from marinica.components.steering import ServoGear
from marinica.systems import case_from, example_cases, load_case, run_case
from marinica.systems.steering_gear import HarmonicBalance


class Loop(mr.Component):
    block: s.Block
    plant: s.Block

    def equations(self):
        yield mr.connect(self.block.y, self.plant.u)
        yield self.block.u == -self.plant.y


def balance(block, numerator, denominator):
    model = mr.build(Loop(block=block, plant=s.TransferFunction(numerator=numerator, denominator=list(denominator))))
    return model, HarmonicBalance(model, model.component.block)


@pytest.fixture
def study(tmp_path):
    return lambda gear, **rest: run_case(case_from({"system": "steering_gear", "gear": gear, **rest}, tmp_path))


@pytest.mark.parametrize(
    ("level", "gain", "t1", "t2"), [(2, 3, 0.5, 0.1), (1e-3, 0.02, 400, 30), (230, 50, 1e-3, 2e-3)]
)
def test_a_relay_on_a_third_order_plant(level, gain, t1, t2):
    (cycle,) = balance(s.Relay(level=level), [gain], [t1 * t2, t1 + t2, 1, 0])[1].cycles
    assert cycle.stable
    assert cycle.frequency == pytest.approx(1 / math.sqrt(t1 * t2))
    assert cycle.amplitude == pytest.approx(4 * level * gain * t1 * t2 / (math.pi * (t1 + t2)))


def test_a_relay_on_a_second_order_plant_needs_hysteresis_to_cycle():
    assert balance(s.Relay(), [1], [1, 1, 0])[1].cycles == []
    (cycle,) = balance(s.Relay(threshold=0.01), [1], [1, 1, 0])[1].cycles
    assert cycle.stable
    assert cycle.frequency * (1 + cycle.frequency**2) == pytest.approx(4 / (math.pi * 0.01))


@pytest.mark.parametrize("gain", [1.0, 3.2, 500.0])
def test_a_three_position_relay_has_no_cycle_or_an_unstable_and_a_stable_one(gain):
    cycles = balance(s.ThreePositionRelay(threshold=1), [gain], [1, 2, 1, 0])[1].cycles
    squares = np.roots([1, -((2 * gain / math.pi) ** 2), (2 * gain / math.pi) ** 2]) if gain > math.pi else []
    assert [cycle.amplitude for cycle in cycles] == pytest.approx(sorted(np.sqrt(squares)))
    assert [cycle.stable for cycle in cycles] == [False, True][: len(squares)]


def test_a_saturation_cycles_stably_and_a_dead_zone_unstably_above_the_critical_gain():
    for block, stable in ((s.Saturation(limit=1), True), (s.DeadZone(threshold=1), False)):
        assert balance(block, [1.99], [1, 2, 1, 0])[1].cycles == []
        assert [cycle.stable for cycle in balance(block, [2.01], [1, 2, 1, 0])[1].cycles] == [stable]


def test_a_cycle_beside_an_unstable_mode_is_unstable():
    plant = np.polymul([1, 2, 1, 0], [-1, 100])
    assert [cycle.stable for cycle in balance(s.Relay(), [100], plant)[1].cycles if cycle.frequency < 2] == [False]


def test_a_rate_limit_whose_describing_function_depends_on_the_frequency():
    model, found = balance(s.RateLimit(rate=1), [3], [1, 0.8, 1])
    assert [cycle.stable for cycle in found.cycles] == [False, True]
    cycle = found.cycles[1]
    result = model.simulate(200, points=20001, start=found.start(cycle))
    assert np.ptp(result["block.u"][-3000:]) / 2 == pytest.approx(cycle.amplitude, rel=0.05)


def test_blocks_that_cannot_be_studied_are_refused():
    with pytest.raises(mr.ModelError, match="no describing function"):
        balance(s.Gain(gain=1), [1], [1, 1])
    with pytest.raises(mr.ModelError, match="in no loop"):
        gear = ServoGear(drive=[s.DeadZone(threshold=1), s.Relay()])
        model = mr.build(gear)
        HarmonicBalance(model, gear.drive[1], at=model.initial_state(inputs={"order": 0}))


def test_the_published_gear_against_an_independent_model():
    def rates(_, x):
        lagged, exciter, power, speed, angle = x
        error = 0.6 * 300 * (-math.radians(35) - angle)
        drive = np.clip(5 * 10 * (lagged + 3 * (error - lagged)), -10, 10)
        load = np.sign(angle) * (10 + max(abs(math.degrees(angle)) - 2, 0) * 10 / 5)
        motor = (0.02 * (power - load) - speed) / 0.033
        return [(error - lagged) / 0.01, (drive - exciter) / 0.05, (23 * exciter - power) / 0.3, motor, speed / 100]

    start = [0, 0, 0, 0, math.radians(35)]
    reference = solve_ivp(rates, (0, 45), start, "LSODA", rtol=1e-8, atol=1e-10, events=lambda _, x: x[4] + math.pi / 6)
    outcome = run_case(load_case(example_cases()["steering_gear"]))
    assert outcome.results["hard_over_time_s"] == pytest.approx(reference.t_events[0][0], rel=1e-5)
    hunting = math.degrees(np.ptp(reference.y[4, reference.t > 40]) / 2)
    assert outcome.results["hunting_amplitude_deg"] == pytest.approx(hunting, rel=0.01)
    assert [check.passed for check in outcome.checks] == [True, True, False]


@pytest.mark.parametrize(
    ("name", "stability"),
    [("steering_gear", [True]), ("steering_gear_relay", [False, True]), ("steering_gear_backlash", [False, True])],
)
def test_simulation_confirms_the_cycles_of_the_examples(name, stability):
    cycles = run_case(load_case(example_cases()[name])).results["limit_cycles"]
    assert [cycle["stable"] for cycle in cycles] == stability
    assert cycles[-1]["confirmed"]
    for quantity in ("amplitude_deg", "frequency_rad_s"):
        assert cycles[-1][f"simulated_{quantity}"] == pytest.approx(cycles[-1][f"predicted_{quantity}"], rel=0.08)


@pytest.mark.parametrize(("ratio", "passed"), [(100, True), (300, False)])
def test_the_hard_over_time_is_the_travel_at_top_rate_plus_the_lags(study, ratio, passed):
    outcome = study({"ratio": ratio})
    assert outcome.results["hard_over_time_s"] == pytest.approx(math.radians(65) * ratio / 4.6 + 0.383, rel=1e-5)
    assert (outcome.results["hunting_amplitude_deg"], outcome.results["limit_cycles"]) == (0, [])
    assert outcome.passed == passed


def test_hunting_begins_at_the_gain_margin(study):
    margin = study({}).results["gain_margin"]
    assert study({"amplifier_gain": 0.8 * margin}).results["hunting_amplitude_deg"] == 0
    assert study({"amplifier_gain": 1.1 * margin}).results["hunting_amplitude_deg"] > 0.05


def test_a_gear_that_its_load_stalls_fails(study):
    outcome = study({"stock_torque": {"growth": 60}})
    assert outcome.to_dict()["hard_over_time_s"] is None
    assert not outcome.passed


def test_contradictory_cases_name_their_cause(study):
    with pytest.raises(CaseError, match="takes the place of the saturation"):
        study({"saturation": {}, "relay": {}})
    with pytest.raises(CaseError, match="has no backlash"):
        study({}, oscillation={"block": "backlash"})
    with pytest.raises(CaseError, match="no linear equivalent"):
        study({"relay": {}, "backlash": {"half_gap": 0.001}}, oscillation={"block": "backlash"})
