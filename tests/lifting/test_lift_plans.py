"""Planned lifts. The tandem lift from quay to deck runs with the examples."""

import casadi
import numpy as np
import pytest
from lift_samples import PAIR, TANKS, G, lift_case

import marinica as mr
from marinica.case import CaseError
from marinica.systems import run_case
from marinica.systems.heavy_lift.layout import Layout
from marinica.systems.heavy_lift.route import Route

SLEW = {"slew_to": ["0 deg"], "max_slew_rate": "1.5 deg/s", "max_heel": "1 deg", "max_swing": "0.5 deg"}
SHORT = SLEW | {"slew_to": ["60 deg"], "max_slew_rate": "3 deg/s"}


def test_a_slow_pump_sets_the_time_and_the_export_follows_it(tmp_path):
    outcome = run_case(lift_case(anti_heeling=TANKS | {"pump_flow": 0.35}, plan=SHORT))
    pumping = 1e5 * 18 * (1 - np.sin(np.pi / 3)) / (1025 * 19)
    assert outcome.results["plan_duration_s"] == pytest.approx(pumping / 0.35, rel=1e-3)
    assert outcome.results["plan_binding_limits"] == ["anti_heeling.pump_flow"]
    assert outcome.passed

    outcome.files["plan.casadi"](tmp_path / "plan.casadi")
    solver = casadi.Function.load(str(tmp_path / "plan.casadi"))
    assert float(solver(**{"tanks.pump_flow": 0.3})["duration"]) == pytest.approx(pumping / 0.3, rel=1e-3)


@pytest.fixture(scope="module")
def whole():
    plan = SHORT | {"outreach_to": [15], "start_on": "quay", "end_on": "deck", "rise": 0.5, "clearance": 0.5}
    plan |= {"max_hoist_rate": 0.2, "max_luff_rate": "1 deg/s"}
    return run_case(lift_case(anti_heeling=TANKS | {"pump_flow": 2}, mooring={}, plan=plan))


def series(outcome, name):
    return next(table for table in outcome.series if table.title == f"Replay of {name} motions").columns


def test_combining_saves_time_within_the_limits(whole):
    results = whole.results
    assert results["plan_stages"] == ["Take the weight", "Combined motions", "Land"]
    assert results["plan_saving_s"] > 10
    assert results["plan_duration_s"] + results["plan_saving_s"] == pytest.approx(results["plan_simple_duration_s"])
    assert max(results["replay_max_swing_deg"], results["replay_simple_max_swing_deg"]) <= 0.5
    assert whole.passed


@pytest.mark.parametrize("name", ["simple", "combined"])
def test_the_replay_takes_the_load_up_and_sets_it_down(whole, name):
    columns = series(whole, name)
    load, time = columns["Hook load 1 [t]"], columns["Time [s]"]
    assert [load[0], load.max(), load[-1]] == pytest.approx([0, 100, 0], abs=3)
    assert [columns["Slew 1 [deg]"][-1], columns["Outreach 1 [m]"][-1]] == pytest.approx([60, 15])
    on_deck = 1e5 * 15 * np.sin(np.pi / 3) / (1025 * 19)
    assert columns["Moved to starboard [m³]"][[0, -1]] == pytest.approx([0, on_deck], abs=1e-3)
    assert columns["Heel [deg]"][[0, -1]] == pytest.approx([0, 0], abs=0.02)
    speeds = np.diff(columns["Slew 1 [deg]"]) / np.diff(time)
    assert abs(speeds).max() <= 3.001
    assert abs(np.diff(columns["Rope 1 [m]"]) / np.diff(time)).max() <= 0.2001


def test_simple_motions_do_not_overlap(whole):
    columns = series(whole, "simple")
    slewing, luffing = (abs(np.diff(columns[key])) > 1e-7 for key in ("Slew 1 [deg]", "Outreach 1 [m]"))
    assert slewing.any()
    assert luffing.any()
    assert not (slewing & luffing).any()


def test_the_crews_table_runs_from_start_to_rest_and_the_pictures_draw(whole):
    from matplotlib.figure import Figure

    marks = next(table for table in whole.tables if table.title == "Plan with simple motions").columns
    assert list(dict.fromkeys(marks["From then"])) == [
        *("Take the weight", "Hoist", "Slew", "Luff", "Lower", "Land", "At rest")
    ]
    assert (marks["Time [min:s]"][0], marks["Slew 1 [deg]"][0], marks["Slew 1 [deg]"][-1]) == ("0:00", 90, 60)
    for picture in (*whole.drawings, *whole.plots):
        picture.draw(figure := Figure())
        assert figure.axes[0].has_data()


def test_a_cargo_keeps_its_span_on_the_way():
    case = lift_case(PAIR, cargo={}, anti_heeling=TANKS, plan={"move_to": [6, 15], "turn": "5 deg", "rise": 1})
    layout = Layout(case)
    hooks = layout.hooks(Route(layout, case.plan).combined.path)
    forward, aport, _ = (hooks[:, 0] - hooks[:, 1]).T
    assert np.hypot(forward, aport) == pytest.approx(40)
    assert np.degrees(np.arctan2(aport[-1], forward[-1])) == pytest.approx(5)
    assert [0.6, 0.4] @ hooks[-1] == pytest.approx([6, 15, 0.6 * 10 + 0.4 * 11 + 1])


@pytest.mark.parametrize(
    ("sections", "key", "cause"),
    [
        ({"anti_heeling": None}, "plan.max_heel", "heels 3.44° at the start"),
        ({"anti_heeling": TANKS | {"tank_volume": 50}}, "plan.max_heel", "tank_volume"),
        ({"anti_heeling": None, "cranes": [{"slew": "180 deg"}]}, "plan.max_heel", "slewed to 90°"),
        (
            {
                "anti_heeling": None,
                "cranes": [{"slew": 3}, {"slew": 3, "load": 1e4}],
                "plan": SLEW | {"slew_to": [0, 3.2]},
            },
            "plan.max_heel",
            "slewed to (89|90|91)° and -90°",
        ),
        ({"limits": {"min_gm": 2.1}}, "limits.min_gm", "GM is 1.96 m"),
        ({"cranes": [{"max_tension": 9e4 * G}]}, r"cranes\[0\].max_tension", "981 kN"),
        ({"plan": SLEW | {"outreach_to": [40]}}, "plan.outreach_to", "outreach of 40 m"),
        ({"plan": SLEW | {"rise": 19.5}}, "plan.rise", "boom's tip"),
        ({"plan": {"slew_to": ["90 deg"]}}, "plan", "where it should end"),
        ({"cranes": PAIR, "cargo": {}, "plan": {"slew_to": [0, 3]}}, "plan.slew_to", "apart"),
        ({"cranes": PAIR}, "plan.slew_to", "each of the 2 cranes"),
    ],
)
def test_an_impossible_lift_names_the_limit(sections, key, cause):
    with pytest.raises(CaseError, match=f"{key}.*{cause}"):
        run_case(lift_case(**{"anti_heeling": TANKS, "plan": SLEW} | sections))


def test_limits_that_the_optimiser_finds_in_conflict_are_named_by_their_keys(monkeypatch):
    def refuse(*_, **__):
        raise mr.InfeasibleError("no solution", ("end", "plan.max_swing", "plan.max_heel"))

    monkeypatch.setattr(mr.OptimalControl, "solve", refuse)
    with pytest.raises(CaseError, match=r"plan\.max_swing.*together with plan\.max_heel"):
        run_case(lift_case(anti_heeling=TANKS, plan=SLEW))
