"""Berthing against the closed forms of a ship that turns at once."""

import math

import pytest
from steering_samples import LAUNCH, UNSTABLE, outcome_of

from marinica.case import CaseError
from marinica.systems import example_cases, load_case, run_case

NIMBLE = {"gain": 2, "t1": 0.5, "speed": 2}
QUICK_RUDDER = {"max_rate": "60 deg/s", "time_constant": 0.1}


def berthing(ship, approach, current=(0, 0), rudder=None, limits=None, **guidance):
    return outcome_of(
        "berthing",
        ship=ship,
        rudder=rudder or {"max_rate": "5 deg/s"},
        current={"speed": current[0], "towards": f"{current[1]} deg"},
        approach=approach,
        guidance={"minimum_time": False} | guidance,
        limits=limits or {},
    )


@pytest.mark.parametrize(("bearing", "towards"), [(225, 10), (0, 90), (-170, 200)])
def test_a_nimble_ship_takes_the_times_of_the_closed_forms(bearing, towards):
    approach = {"distance": 1200, "from_bearing": f"{bearing} deg", "arrival_radius": 0.5}
    results = berthing(NIMBLE, approach, (0.6, towards), QUICK_RUDDER).results
    angle = math.radians(towards - bearing - 180)
    along, across = 0.6 * math.cos(angle), 0.6 * math.sin(angle)
    ground_speed = along + math.sqrt(4 - across**2)
    pursuit, lead, proportional = results["approaches"]
    assert results["ideal_time_s"] == pytest.approx(1200 * (2 - along) / (4 - 0.36))
    assert pursuit["arrival_time_s"] == pytest.approx(results["ideal_time_s"], rel=2e-3)
    assert lead["arrival_time_s"] == pytest.approx(1200 / ground_speed, rel=2e-3)
    assert lead["final_speed_m_s"] == pytest.approx(ground_speed, rel=2e-3)
    crab = math.degrees(math.asin(across / 2))
    assert lead["final_heading_deg"] == pytest.approx((bearing + 180 - crab) % 360, abs=0.5)
    assert results["straight_time_s"] <= lead["arrival_time_s"] < proportional["arrival_time_s"]
    assert proportional["arrival_time_s"] < pursuit["arrival_time_s"]


def test_in_still_water_every_law_runs_straight_in():
    for row in berthing(LAUNCH | {"speed": 2}, {"distance": 1000}).results["approaches"]:
        assert (row["arrival_time_s"], row["final_speed_m_s"]) == pytest.approx((485, 2))
        assert row["closest_approach_m"] < 0.1


def test_an_unstable_ship_that_starts_heading_away_arrives():
    approach = {"distance": 8000, "heading": "150 deg", "arrival_radius": 100}
    outcome = berthing(UNSTABLE | {"speed": 8}, approach, (1, 270), laws=["pursuit", "constant_lead"])
    assert outcome.passed


def test_the_quickest_approach_lies_between_the_straight_run_and_every_law():
    outcome = run_case(load_case(example_cases()["berthing"], {"approach.from_bearing": "290 deg"}))
    results = outcome.results
    *laws, quickest = results["approaches"]
    assert outcome.passed
    assert results["straight_time_s"] < results["minimum_time_s"] < min(row["arrival_time_s"] for row in laws)
    assert results["minimum_time_s"] < results["straight_time_s"] + 10
    assert quickest["closest_approach_m"] == pytest.approx(30, abs=0.3)


def test_a_miss_and_a_fast_arrival_fail_their_checks():
    ship, approach = LAUNCH | {"speed": 2}, {"distance": 1000, "time_limit": 300}
    late = berthing(ship, approach, laws=["pursuit"])
    assert not late.passed and not late.results["arrived"]
    assert late.results["closest_approach_m"] == pytest.approx(400)
    fast = berthing(ship, {"distance": 1000}, limits={"final_speed": 1.5}, laws=["pursuit"])
    assert [check.passed for check in fast.checks] == [True, False]


@pytest.mark.parametrize(("speed", "cause"), [(2.5, "stronger than the ship"), (2, "as strong as the ship")])
def test_a_current_that_the_ship_cannot_stem_is_refused(speed, cause):
    with pytest.raises(CaseError, match=cause):
        berthing(LAUNCH | {"speed": 2}, {"distance": 1000}, (speed, 0))
