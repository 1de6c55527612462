"""The steering system against closed forms and an independent SciPy model."""

import math

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from steering_samples import LAUNCH, STABLE, UNSTABLE, outcome_of, reference_run

import marinica as mr
from marinica.case import CaseError
from marinica.components.steering import Nomoto, NomotoShip
from marinica.systems import case_from, example_cases, load_case, run_case


def manoeuvre(ship, kind, rudder=None, **keys):
    return outcome_of("steering", ship=ship, rudder=rudder or {}, manoeuvre={"kind": kind, **keys})


@pytest.mark.parametrize(("ship", "angle", "switch", "offset"), [(STABLE, 10, 10, 0), (UNSTABLE, -25, 5, 1.5)])
def test_a_zigzag_agrees_with_scipy(ship, angle, switch, offset):
    ship_keys = ship | {"rudder_offset": f"{offset} deg"}
    results = manoeuvre(ship_keys, "zigzag", angle=f"{angle} deg", switch_angle=f"{switch} deg").results
    times = np.linspace(0, 800, 16001)
    heading, _, _, reversals = reference_run(ship, times, angle, switch, offset=offset)
    swings = [heading[(times > begin) & (times < end)] for begin, end in (reversals[:2], reversals[1:3])]
    assert results["first_reversal_s"] == pytest.approx(reversals[0], rel=1e-5)
    assert results["first_overshoot_deg"] == pytest.approx((np.sign(angle) * swings[0]).max() - switch, rel=1e-4)
    assert results["second_overshoot_deg"] == pytest.approx((-np.sign(angle) * swings[1]).max() - switch, rel=1e-4)


def test_the_linear_ship_answers_a_step_as_its_transfer_function_does():
    result = mr.build(NomotoShip(gain=0.12, t1=12, t2=1.5, t3=3)).simulate(60, inputs={"rudder": 0.1}, rtol=1e-9)
    slow, fast = (np.exp(-result.time / constant) for constant in (12, 1.5))
    assert result["yaw_rate"] == pytest.approx(0.012 * (1 - (9 * slow + 1.5 * fast) / 10.5), abs=1e-8)


def test_the_first_order_ship_turns_as_its_closed_form():
    quick = {"max_rate": "1e5 deg/s", "time_constant": 1e-4}
    results = manoeuvre({"gain": 0.1, "t1": 20}, "zigzag", quick).results
    time = results["first_reversal_s"]
    assert 0.1 * (time - 20 * (1 - math.exp(-time / 20))) == pytest.approx(1, rel=1e-4)


def test_a_turning_circle_agrees_with_scipy():
    outcome = manoeuvre(UNSTABLE | {"speed": 8, "length": 250, "pivot": 80}, "turning_circle", angle="-35 deg")
    times = np.linspace(0, 3000, 30001)
    heading, rate, _, _ = reference_run(UNSTABLE, times, 35)
    course = np.radians(heading) - np.arctan(80 * np.radians(rate) / 8)
    ahead, across = (cumulative_trapezoid(8 * part(course), times, initial=0) for part in (np.cos, np.sin))
    results = outcome.results
    assert results["advance_m"] == pytest.approx(np.interp(90, heading, ahead), rel=1e-5)
    assert results["transfer_m"] == pytest.approx(np.interp(90, heading, across), rel=1e-5)
    assert results["tactical_diameter_m"] == pytest.approx(np.interp(180, heading, across), rel=1e-5)
    assert results["steady_diameter_m"] == pytest.approx(np.ptp(across[times > 2000]), rel=1e-5)
    assert [(check.limit, check.passed) for check in outcome.checks] == [(4.5, True), (5, False)]


def test_the_spiral_and_the_pull_out_show_the_loop_of_an_unstable_ship():
    ship = UNSTABLE | {"nu1": 0}
    free_turn = math.degrees(1 / math.sqrt(16000))
    width = 2 * (2 / 3) * free_turn / math.sqrt(3) / 0.03
    spiral = manoeuvre(ship, "spiral", step="0.25 deg").results
    assert spiral["loop_width_deg"] == pytest.approx(width)
    assert spiral["stepped_loop_width_deg"] == pytest.approx(width, abs=0.5)
    assert spiral["loop_height_deg_s"] == pytest.approx(2 * free_turn)
    assert manoeuvre(ship, "pull_out").results["residual_rate_from_port_deg_s"] == pytest.approx(-free_turn, rel=1e-5)


def test_a_stable_ship_has_no_loop():
    assert manoeuvre(STABLE, "spiral").results["stepped_loop_width_deg"] == 0
    assert manoeuvre(STABLE, "pull_out").results["residual_difference_deg_s"] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("ship", [STABLE, UNSTABLE])
def test_the_frequency_response_is_the_transfer_function(ship):
    columns = manoeuvre(ship, "response").series[1].columns
    s = 1j * columns["frequency [rad/s]"]
    lag = ship["t1"] * ship["t2"] * s**2 + (ship["t1"] + ship["t2"]) * s + (1 if ship["course_stable"] else -1)
    response = 10 ** (columns["gain [dB]"] / 20) * np.exp(1j * np.radians(columns["phase [deg]"]))
    assert response == pytest.approx(ship["gain"] * (1 + ship["t3"] * s) / (s * lag), rel=1e-8)


@pytest.mark.parametrize(
    ("size", "limits"),
    [
        ({"length": 10}, [10, 25]),
        ({"length": 40}, [15, 32.5]),
        ({"length": 90}, [20, 40]),
        ({"length": 8, "scale": 25}, [15, 32.5]),
    ],
)
def test_the_limits_of_the_small_zigzag_follow_length_over_speed(size, limits):
    checks = manoeuvre(LAUNCH | {"speed": 2} | size, "zigzag").checks
    assert [check.limit for check in checks] == [*limits, 2.5]


def test_a_swing_that_the_rudder_cannot_check_fails():
    outcome = manoeuvre(UNSTABLE, "zigzag", angle="3 deg", switch_angle="60 deg")
    assert not outcome.passed
    assert outcome.to_dict()["first_overshoot_deg"] is None
    assert "cannot check the swing" in outcome.findings[0]


def ship_of(**keys):
    return case_from({"system": "steering", "ship": keys}, None).ship


def grid(speeds=(4, 8)):
    return [
        {"loading": loading, "speed": speed, "gain": 0.01 * speed * (1 + loading), "t1": 50 + 30 * loading - speed}
        for loading in (0, 0.5, 1)
        for speed in speeds
    ]


def test_coefficients_are_interpolated_over_loading_and_speed():
    model = ship_of(conditions=grid(), loading="80 %", speed=5).coefficients()
    assert (model.gain, model.t1) == pytest.approx((0.09, 69))


def test_between_a_stable_and_an_unstable_condition_the_steering_diagram_is_interpolated():
    rows = [STABLE | {"loading": 0}, UNSTABLE | {"loading": 1}]
    model = ship_of(conditions=rows, loading=0.25).coefficients()
    ends = [Nomoto(**ship).holding_rudder([0.001, 0.01]) for ship in (STABLE, UNSTABLE)]
    assert model.holding_rudder([0.001, 0.01]) == pytest.approx(0.75 * ends[0] + 0.25 * ends[1])


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"conditions": grid(), "loading": 1, "speed": 9}, "speed.*outside"),
        ({"conditions": grid(), "speed": 5}, "loading.*missing"),
        ({"conditions": grid()[1:], "loading": 0.2, "speed": 5}, "no row for loading 0 at 4"),
        ({"conditions": grid(), "loading": 0, "speed": 5, "t1": 3}, "one of the two"),
        ({"t1": 10}, "gain.*missing"),
        ({"gain": 0.1, "t1": 10, "t3": 2}, "t2"),
        ({"gain": 0.1, "t1": 10, "nu1": -2}, "without end"),
    ],
)
def test_a_bad_ship_is_refused_with_the_cause(keys, cause):
    with pytest.raises(CaseError, match=cause):
        ship_of(**keys)


def test_an_angle_beyond_the_rudder_is_refused():
    with pytest.raises(CaseError, match=r"beyond rudder\.max_angle"):
        manoeuvre(STABLE, "zigzag", angle="40 deg")


def test_the_example_judges_every_standard_to_both_sides():
    outcome = run_case(load_case(example_cases()["steering"]))
    assert len(outcome.checks) == 12
    assert outcome.results["zigzag_20_port_first_overshoot_deg"] == pytest.approx(13.95173, rel=1e-4)
    assert set(outcome.headline) <= set(outcome.results)
