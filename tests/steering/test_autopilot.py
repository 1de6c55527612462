"""The autopilot's loop against its transfer functions and steady states."""

import math

import numpy as np
import pytest
from steering_samples import LAUNCH, STABLE, UNSTABLE, outcome_of

import marinica as mr
from marinica.case import CaseError
from marinica.components.steering import Nomoto, NomotoShip, TurnPlanner
from marinica.systems import example_cases, load_case, run_case


def autopilot(ship=STABLE, **sections):
    return outcome_of("autopilot", ship={"speed": 8} | ship, **sections)


def ship_response(ship, s):
    lag = ship["t1"] * ship["t2"] * s**2 + (ship["t1"] + ship["t2"]) * s + (1 if ship["course_stable"] else -1)
    return ship["gain"] * (1 + ship["t3"] * s) / (s * lag)


def pilot_response(results, crossover, s):
    """From heading error to rudder angle, through the default rudder's lag of 1 s."""
    return (results["kp"] + results["ki_per_s"] / s + results["kd_s"] * s / (1 + 0.1 * s / crossover)) / (1 + s)


@pytest.mark.parametrize(("ship", "crossover"), [(STABLE, 0.05), (UNSTABLE, 0.03), (LAUNCH, 0.1)])
def test_tuning_meets_its_target_and_the_margins_are_those_of_the_transfer_function(ship, crossover):
    results = autopilot(ship, pilot={"crossover": crossover, "phase_margin": "50 deg"}).results
    at_crossover = pilot_response(results, crossover, 1j * crossover) * ship_response(ship, 1j * crossover)
    assert at_crossover == pytest.approx(-np.exp(1j * math.radians(50)), rel=1e-6)
    assert (results["phase_margin_deg"], results["crossover_rad_s"]) == pytest.approx((50, crossover), rel=2e-3)

    s = 1j * np.geomspace(1e-3, 10, 40001)
    loop = pilot_response(results, crossover, s) * ship_response(ship, s)
    margins = -20 * np.log10(abs(loop[np.flatnonzero(np.diff(np.sign(loop.imag)))]))
    assert results["gain_margin_db"] == pytest.approx(margins[-1], abs=0.02)
    if not ship["course_stable"]:
        assert results["lower_gain_margin_db"] == pytest.approx(margins[0], abs=0.05)


@pytest.mark.parametrize("ship", [STABLE, UNSTABLE, LAUNCH, {"gain": 0.05, "t1": 40}])
def test_changes_go_the_shorter_way_and_settle_without_overshoot(ship):
    outcome = autopilot(ship, voyage={"heading": "340 deg", "changes": [[0, "20 deg"], [1500, "260 deg"]]})
    assert outcome.passed
    assert [row["change_deg"] for row in outcome.results["changes"]] == pytest.approx([40, -120])
    assert outcome.results["overshoot_deg"] < 0.5
    assert 119 / outcome.results["turn_rate_deg_s"] < outcome.results["settling_time_s"] < 600
    assert outcome.results["max_rudder_deg"] < 35


def test_overshoot_and_settling_are_read_from_the_compass():
    outcome = autopilot(
        wind={"speed": 30, "from_bearing": 0, "helm": "-0.5 deg"}, voyage={"changes": [[100, "30 deg"]]}
    )
    columns = outcome.series[0].columns
    time, error = columns["time [s]"], columns["compass [deg]"] - 30
    assert outcome.results["overshoot_deg"] == pytest.approx(error.max())
    assert error.max() > 1
    assert outcome.results["settling_time_s"] == pytest.approx(time[abs(error) > 1][-1] - 100, abs=1)


def test_the_planned_rudder_alone_gives_the_planned_turn():
    class Planned(mr.Component):
        ship: NomotoShip = Nomoto(**STABLE).ship()

        @mr.part
        def planner(self):
            return TurnPlanner(ship=self.ship, frequency=0.06, max_rate=0.01)

        def equations(self):
            yield self.planner.course == 1.5
            yield mr.connect(self.planner.rudder, self.ship.rudder)

    result = mr.build(Planned()).simulate(600, rtol=1e-9)
    assert result["ship.heading"] == pytest.approx(result["planner.heading"], abs=1e-6)
    assert result["ship.heading"].max() == pytest.approx(1.5, abs=1e-6)


def test_the_rudder_balances_wind_and_heel():
    wind = {"speed": 16, "from_bearing": "60 deg", "helm": "0.4 deg"}
    results = autopilot(wind=wind, attitude={"heel": "5 deg", "helm": 0.2}).results
    ahead, abeam = 8 + 16 * 0.5, 16 * math.sqrt(0.75)
    luffing = 0.4 * (ahead**2 + abeam**2) / 8**2 * math.sin(2 * math.atan2(abeam, ahead))
    assert results["mean_rudder_deg"] == pytest.approx(0.2 * 5 - luffing, abs=0.01)
    assert results["rms_course_error_deg"] < 0.01


def test_a_current_sets_the_ship_and_misleads_the_compass():
    results = autopilot(current={"speed": 2, "towards": 0}, voyage={"latitude": "60 deg"}).results
    assert results["rms_heading_error_deg"] == pytest.approx(math.degrees(2 / (6371e3 * 7.292115e-5 * 0.5)), rel=0.02)
    assert results["distance_from_dead_reckoning_m"] == pytest.approx(7200, rel=0.01)


def test_a_lasting_heel_gives_the_gimbal_error():
    results = autopilot(attitude={"heel": "10 deg", "helm": 0}, voyage={"heading": "45 deg"}).results
    true_heading = math.degrees(math.atan(1 / math.cos(math.radians(10))))
    assert results["rms_heading_error_deg"] == pytest.approx(true_heading - 45, rel=0.03)


def test_rolling_works_the_rudder_as_the_closed_loop_says():
    results = autopilot(pilot={"crossover": 0.05}, rolling={"amplitude": "10 deg", "period": 15}).results
    s = 2j * math.pi / 15
    loop = pilot_response(results, 0.05, s) * ship_response(STABLE, s)
    amplitude = 0.1 * 10 * abs(loop / (1 + loop))
    assert results["rms_rudder_motion_deg"] == pytest.approx(amplitude / math.sqrt(2), rel=0.01)
    assert results["mean_rudder_rate_deg_s"] == pytest.approx(4 * amplitude / 15, rel=0.02)


def test_gains_that_cannot_hold_an_unstable_ship_fail():
    outcome = autopilot(UNSTABLE, pilot={"kp": 0.5}, voyage={"changes": [[0, "20 deg"]]})
    assert not outcome.results["loop_stable"]
    assert not any(check.passed for check in outcome.checks)
    assert outcome.to_dict()["settling_time_s"] is None


def test_the_example_keeps_its_limits_with_the_servo_gear():
    outcome = run_case(load_case(example_cases()["autopilot"]))
    assert outcome.passed and len(outcome.checks) == 4


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"gear": {}, "rudder": {}}, "one of the two"),
        ({"pilot": {"kd": 3}}, "kp.*missing"),
        ({"voyage": {"changes": [["2 h", 0.1]]}}, "within the run"),
        ({"voyage": {"changes": [[9, 0.1], [5, 0.2]]}}, "must rise"),
        ({"limits": {"overshoot": "2 deg"}}, "need a change"),
    ],
)
def test_a_contradictory_case_is_refused(sections, cause):
    with pytest.raises(CaseError, match=cause):
        autopilot(**sections)
