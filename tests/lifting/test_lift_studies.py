"""Statics, modes and identification of the heavy-lift system."""

import math

import numpy as np
import pytest
from lift_samples import PAIR, TANKS, G, lift_case
from scipy.linalg import eigh
from scipy.signal import lsim

import marinica as mr
from marinica.files import InputError
from marinica.systems import example_cases, load_case, run_case
from marinica.systems.heavy_lift import compose
from marinica.systems.heavy_lift.identification import identified
from marinica.systems.heavy_lift.layout import Layout
from marinica.systems.heavy_lift.righting import righting_arms
from marinica.systems.heavy_lift.statics import Statics

UNDAMPED = {"roll_damping": 0, "heave_damping": 0}


def test_the_formulas_and_the_model_agree_with_booms_and_tanks():
    results = run_case(lift_case(PAIR, cargo={}, anti_heeling=TANKS)).results
    sinkage = 1e5 / (1025 * 2500)
    h1 = 2.2 + (6e4 * (7 + sinkage / 2 - 38 - 2.2) + 4e4 * (7 + sinkage / 2 - 36 - 2.2)) / 15.1e6
    moment = 1e5 * 18 + 5e4 * 13
    assert [results["sinkage_m"], results["sinkage_model_m"]] == pytest.approx([sinkage] * 2)
    assert [results["gm_loaded_m"], results["gm_loaded_model_m"]] == pytest.approx([h1] * 2, rel=1e-4)
    assert results["heel_formula_deg"] == pytest.approx(-math.degrees(math.atan(moment / (15.1e6 * h1))))
    assert results["heel_deg"] == pytest.approx(results["heel_formula_deg"], rel=0.015)
    assert results["counter_ballast_m3"] == pytest.approx(moment / (1025 * 19))
    assert results["heel_ballasted_deg"] == pytest.approx(0, abs=1e-8)
    assert results["take_up_time_s"] == pytest.approx(1e5 * 18 / (1025 * 19 * 0.5))
    assert len(results["periods_s"]) == 7


def test_transverse_periods_are_those_of_the_planar_equations():
    results = run_case(lift_case([{"base": [-18, 0], "slew": 0, "rope": 25, "load": 4e5}])).results
    load = 4e5 * np.outer([1, -30, 25], [1, -30, 25])  # sway, roll and swing move it sideways
    mass = np.diag([24e6, 15e6 * 9.2**2, 0]) + load
    stiffness = np.diag([0, 15.4e6 * G * results["gm_loaded_m"], 4e5 * G * 25])
    assert results["transverse_periods_s"] == pytest.approx(math.tau / np.sqrt(eigh(stiffness, mass)[0][:0:-1]))
    assert results["roll_period_s"] == pytest.approx(math.tau * 9.2 / math.sqrt(G * 2.2))


def test_gm_follows_from_a_measured_roll_period():
    layout = Layout(lift_case(ship={"gm": None, "roll_gyradius": None, "roll_period": 15, "roll_coefficient": 0.75}))
    statics = Statics(layout)
    light = statics.at_rest(layout.pose, loaded=False)
    assert layout.gm == pytest.approx((0.75 * 23 / 15) ** 2)
    assert statics.periods(light)[1] == pytest.approx(15)


def test_the_righting_arms_are_wall_sided_up_to_the_deck_edge():
    layout = Layout(lift_case(ship={"flooding_angle": "15 deg"}))
    arms, rest = righting_arms(layout, layout.pose), -Statics(layout).at_rest(layout.pose)["hull.heel"]
    gm, bm, arm = 1.98026167, (10.2 - layout.kb) * 15 / 15.1, 18 / 151

    def energy(heel):
        return -gm * math.cos(heel) + bm / 2 * (1 / math.cos(heel) + math.cos(heel)) - arm * math.sin(heel)

    assert arms.area_range() == pytest.approx((rest, math.radians(15)), rel=1e-3)
    assert arms.area() == pytest.approx(math.degrees(energy(math.radians(15)) - energy(rest)), rel=1e-5)


def test_a_hull_file_gives_the_arms(tmp_path):
    (tmp_path / "box.csv").write_text("x,0,11.5\n0,11.5,11.5\n90,11.5,11.5\n")
    ship = {"length": 90, "waterplane_area": 90 * 23, "displacement": 1025 * 90 * 23 * 7, "kb": 3.5}
    ship["gm"] = 3.5 + 23**2 / 84 - 8
    layouts = (Layout(lift_case(ship=ship | extra, folder=tmp_path)) for extra in ({}, {"hull": "box.csv"}))
    by_box, by_file = (righting_arms(layout, layout.pose).area() for layout in layouts)
    assert by_file == pytest.approx(by_box, rel=1e-4)


def test_the_roll_after_a_loss_is_that_of_equal_areas():
    results = run_case(lift_case(ship=UNDAMPED, anti_heeling=TANKS)).results
    assert results["loss_peak_heel_deg"] == pytest.approx(results["loss_heel_by_areas_deg"], rel=5e-3)
    assert results["loss_peak_heel_deg"] == pytest.approx(2 * math.degrees(1800 / (15000 * 2.2)), rel=0.02)


def test_a_loss_that_capsizes_the_ship_fails_its_check():
    outcome = run_case(lift_case([{"load": 5e5, "outreach": 26}], {"depth": 9}, anti_heeling=TANKS))
    assert outcome.results["loss_capsizes"]
    assert not next(check for check in outcome.checks if "losing" in check.name).passed


def test_an_unstable_ship_is_a_result():
    outcome = run_case(lift_case([{"load": 1.2e6}]))
    assert outcome.results["gm_loaded_m"] < 0
    assert outcome.to_dict()["heel_deg"] is None
    assert not outcome.passed


@pytest.mark.parametrize("limit", [0.05, 0.3])
def test_the_take_up_is_the_last_ramp_whose_overshoot_reaches_the_limit(limit):
    crane = {"base": [-18, 0], "slew": 0}
    layout = Layout(lift_case([crane], UNDAMPED, limits={"overshoot": limit}))
    frequency, times = math.sqrt(1025 * G * 2500 / 30e6), np.linspace(0.1, 100, 100_000)
    expected = times[abs(np.sinc(frequency * times / math.tau)) > limit].max()
    assert Statics(layout).ramp(layout.pose).duration == pytest.approx(expected, rel=0.01)


def test_the_composed_ship_obeys_its_inputs_and_exports(tmp_path):
    model = mr.build(compose(lift_case(anti_heeling=TANKS)))
    final = model.simulate(10, inputs={"accelerations[2]": ([0, 1], [0, 0.02]), "pump": -1}).final
    assert final["ship.cranes[0].rope"] == pytest.approx(20 - 0.02 * (1 / 6 + 9 / 2 + 81 / 2))
    assert final["ship.tanks.tanks[0].port.q"] == pytest.approx(0.5)
    model.to_modelica(tmp_path / "ship.mo")
    assert "accelerations[2]" in (tmp_path / "ship.mo").read_text("utf-8")


def recorded(folder, header, columns, **record):
    np.savetxt(folder / "record.csv", np.column_stack(columns), delimiter=",", header=header, comments="")
    case = lift_case(record={"file": "record.csv", **record}, folder=folder)
    return identified(Layout(case), case.record).results


def test_a_forced_heave_gives_mass_damping_and_stiffness(tmp_path):
    time, random = np.arange(0, 80, 0.25), np.random.default_rng(1)
    force = np.interp(time, [5, 7, 40, 41], [0, -2e6, -2e6, 0])
    heave = lsim(([1 / 3e7], [1, 0.2, 0.8]), force, time)[1] + 0.3 + 5e-4 * random.standard_normal(len(time))
    found = recorded(tmp_path, "t,z,F [kN]", [time, heave, force / 1e3], motion="heave", load_column=3, windows=1)
    keys = "a_per_s", "b_per_s2", "mass_kg", "rest_m"
    assert [found[f"identified_{key}"] for key in keys] == pytest.approx([0.2, 0.8, 3e7, 0.3], rel=0.02)


def test_rolling_in_waves_gives_gm(tmp_path):
    time, random = np.arange(0, 3000, 0.5), np.random.default_rng(2)
    roll = lsim(([0.01], [1, 0.05, G * 1.5 / 9.2**2]), random.standard_normal(len(time)), time)[1]
    found = recorded(tmp_path, "t,roll [rad]", [time, roll], excitation="waves", windows=3)
    assert found["identified_gm_m"] == pytest.approx(1.5, rel=0.05)
    assert found["tracked_gm_m"] == pytest.approx([1.5] * 3, rel=0.12)


def test_a_sliding_window_tracks_a_falling_gm():
    case = load_case(example_cases()["heavy_lift_record"], {"record.windows": 5})
    found = identified(Layout(case), case.record).results
    assert found["tracked_gm_m"] == pytest.approx(2.2 - 0.8 * np.array(found["tracked_time_s"]) / 160, rel=0.015)
    assert len(found["tracked_gm_m"]) == 5


@pytest.mark.parametrize(
    ("time", "size", "record", "message"),
    [
        (np.arange(60.0), 3, {}, "in degrees"),
        (np.arange(8.0), 0.1, {}, "at least 16 samples"),
        (np.arange(60.0) % 50, 0.1, {}, "does not rise"),
        (np.arange(60.0), 0.1, {"window": 5}, "too short"),
    ],
)
def test_a_bad_record_names_its_fault(tmp_path, time, size, record, message):
    with pytest.raises(InputError, match=message):
        recorded(tmp_path, "t,roll", [time, size * np.cos(time / 2)], **record)
