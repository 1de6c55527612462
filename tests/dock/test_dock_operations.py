"""Levelling, landing, faults, instability, plans and refusals."""

import numpy as np
import pytest
from dock_cases import SINKING, G, case, failed, outcome, table

from marinica.case import CaseError
from marinica.systems import run_case

OFF_CENTRE = {"ship.offset": [2, 1.5]}


def test_levelling_shifts_the_ballast_by_the_ships_moment():
    lift = outcome(OFF_CENTRE)
    volumes = table(lift, "Tanks")["At the end [m³]"].reshape(5, 2)
    assert lift.results["max_heel_deg"] < 0.05
    assert abs(lift.results["final_trim_deg"]) < 1e-3
    assert 1020 * volumes.sum(axis=0) @ [-12.25, 12.25] == pytest.approx(-3e6 * 1.5, rel=1e-3)
    assert 1020 * volumes.sum(axis=1) @ [-24, -12, 0, 12, 24] == pytest.approx(-3e6 * 2, rel=1e-3)
    assert "Heel" in failed(outcome({**OFF_CENTRE, "operation.levelling": False}))


def test_a_tanker_by_the_stern_lands_block_by_block_in_a_large_dock():
    lift = outcome(name="dock_tanker")
    blocks = table(lift, "Blocks")
    assert (np.diff(blocks["Lands [s]"][:15]) > 0).all()
    assert sum(blocks["Load at the end [kN]"]) == pytest.approx(9000 * G, rel=1e-4)
    assert blocks["Load at the end [kN]"] @ blocks["Forward [m]"] / (9000 * G) == pytest.approx(1.5 - 4, abs=0.01)
    assert lift.results["ballast_moved_m3"] == pytest.approx(168 * (40 * 0.6 + 8 * 7) + 9e6 / 1025, rel=1e-4)
    assert not failed(lift)


def test_landing_on_one_block_costs_the_ship_stability():
    results = outcome({"ship.lcg": -1, "operation": {"start_draft": 9.5, "target_draft": 7}}).results
    assert results["ship_contact_draft_m"] > 8.3
    assert 0 < results["min_ship_gm_m"] < outcome().results["min_ship_gm_m"] - 0.05


def test_lost_pumps_slow_the_rest_of_the_lift():
    sound, slow = outcome().results, outcome({"faults": [{"kind": "pump_lost", "time": 1200}] * 2}).results
    assert slow["time_at_deck_s"] - 1200 == pytest.approx(1.5 * (sound["time_at_deck_s"] - 1200), abs=3)


def test_a_valve_stuck_shut_keeps_its_water_and_tilts_the_dock_towards_it():
    lift = outcome({"faults": [{"kind": "stuck_shut", "tank": [1, 2], "time": 1200}], "operation.levelling": False})
    tanks = table(lift, "Tanks")
    assert tanks["At the start [m³]"][1] - tanks["At the end [m³]"][1] == pytest.approx(120, abs=0.01)
    assert lift.results["final_heel_deg"] < -1 and lift.results["final_trim_deg"] < -1
    assert {"Heel", "Trim"} <= failed(lift)


def test_a_valve_stuck_open_fills_its_tank_and_no_more():
    fault = {"kind": "stuck_open", "tank": [3, 1], "line": "filling"}
    holding = {"start_draft": 6, "target_draft": 6, "levelling": False, "duration": "4 h"}
    tanks = table(outcome({"faults": [fault], "operation": holding}), "Tanks")
    assert tanks["At the end [m³]"][4] == pytest.approx(tanks["Capacity [m³]"][4], rel=1e-4)


def test_a_head_curve_and_a_narrow_main_slow_the_lift():
    curve = {"ballast.pump_head": 8}
    narrow = {**curve, "ballast.main": {"length": 60, "diameter": 0.5, "fittings": 3}}
    assert outcome(narrow).results["time_to_target_s"] > 1.2 * outcome(curve).results["time_to_target_s"]


def test_a_symmetric_dock_with_no_gm_is_not_shown_upright():
    sinking = outcome({**SINKING, "ballast.tanks": [3, 1]})
    assert sinking.results["min_gm_m"] < 0
    assert sinking.results["max_heel_deg"] > 2
    assert {"GM", "Heel"} <= failed(sinking)
    assert any("unstable" in finding for finding in sinking.findings)


def test_a_ship_with_no_gm_of_its_own_fails_its_check_and_is_said_to_need_shores():
    lift = outcome({"ship.kg": 5.5})
    assert lift.results["min_ship_gm_m"] == pytest.approx(2.5 + 11.765**2 / 60 - 5.5, abs=0.01)
    assert failed(lift) == {"Ship's GM off its side blocks"}
    assert any("shores" in finding for finding in lift.findings)


def test_a_ship_that_stays_on_its_blocks_is_a_finding():
    sinking = outcome({"operation": {"target_draft": 7}})
    assert sinking.results["ship_contact_draft_m"] is None
    assert any("does not float off" in finding for finding in sinking.findings)


def test_a_plan_under_a_speed_limit_takes_the_time_of_the_closed_form():
    lift = outcome({"plan": {"max_speed": "1 mm/s"}})
    # Afloat, the speed binds over half a metre. On the blocks and above the deck, the pumps' 1 m³/s does.
    least = 500 + 5 * (600 + 50 * 11.765) + 0.5 * 2940
    assert least < lift.results["planned_time_s"] < 1.01 * least
    assert not failed(lift)


def test_a_plan_keeps_limits_that_the_controller_breaks():
    planned = outcome(name="dock_plan")
    controlled = run_case(case(name="dock_plan").model_copy(update={"plan": None}))
    assert "Bending moment" in failed(controlled)
    assert not failed(planned)
    assert planned.results["planned_time_s"] < planned.results["controller_time_s"]
    schedule = table(planned, "Pumping schedule")
    flows = np.array([column for name, column in schedule.items() if name.startswith("tank")])
    assert flows.min() >= -360 and flows.max() <= 0
    pumped = flows.sum(axis=0) @ (schedule["Until [s]"] - schedule["From [s]"]) / 3600
    assert -pumped == pytest.approx(planned.results["ballast_moved_m3"], rel=2e-3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ship.mass": "7000 t"}, "ship.mass: 7000 t is too heavy to lift"),
        ({"ship.mass": "5500 t"}, "too heavy to lift so far"),
        ({"dock.mass": "9500 t"}, "dock.mass: .* sinks the pontoon"),
        ({"operation.target_draft": 20}, "tanks cannot reach 20 m.*enough for 16.90 m"),
        ({"operation.start_draft": 1.5}, "start_draft: .*floats at 2.001 m"),
        ({"operation.target_draft": 26}, "top deck"),
        ({"operation.closing_time": 5}, "hunt"),
        ({"ship.offset": [0, 15]}, "ship.offset: .*does not fit"),
        ({"ship.offset": [31, 0]}, "would tip"),
        ({"dock.tower_width": 30}, "tower_width"),
        ({"ballast.tank_top": 30}, "tank_top"),
        ({"ballast.tanks": [100, 10]}, "limit of 400"),
        ({"faults": [{"kind": "stuck_shut"}]}, r"faults\[0\].tank: missing"),
        ({"faults": [{"kind": "stuck_shut", "tank": [6, 1]}]}, "no tank"),
        ({"faults": [{"kind": "stuck_shut", "tank": [1, 1]}] * 2}, "already has a fault"),
        ({"faults": [{"kind": "pump_lost"}] * 7}, "no pump left"),
        ({"faults": [{"kind": "pump_lost"}], "plan": {}}, "sound plant"),
        ({"plan": {}, "operation.target_draft": 8.5}, "nothing to plan"),
        ({"plan": {}, "limits.max_bending": "1 MN*m"}, "no pumping schedule .* bending moment"),
    ],
)
def test_the_impossible_is_refused_by_key_and_cause(changes, words):
    with pytest.raises(CaseError, match=words):
        outcome(changes)


def test_a_ship_from_a_file_lands_at_the_draft_at_which_it_floats(tmp_path):
    # Wall-sided, 10 m wide for 30 m and then pointed: a waterplane of 350 m².
    (tmp_path / "barge.csv").write_text("x,0,5\n0,5,5\n15,5,5\n30,5,5\n40,0,0\n")
    ship = {"hull": str(tmp_path / "barge.csv"), "mass": 1020 * 350 * 2, "block_height": 1}
    lift = outcome({"ship": ship, "operation": {"start_draft": 6.3, "target_draft": 5}})
    draft = lift.results["ship_draft_m"]
    assert draft == pytest.approx(2, rel=0.03)
    assert lift.results["ship_contact_draft_m"] == pytest.approx(4 + draft, abs=0.03)
    assert lift.results["final_load_on_blocks_kn"] == pytest.approx(714 * G * (1 - 1 / draft), rel=0.01)
