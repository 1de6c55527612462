"""The published dock against its volumes and against hand calculations of stability and strength."""

import math

import numpy as np
import pytest
from dock_cases import RHO, SINKING, G, case, failed, outcome, table

from marinica.report import write_report
from marinica.systems import dock, run_case

PONTOON, TOWERS, SHIP = 60 * 49, 2 * 60 * 5, 50 * 11.765
WEIGHT = 3e6 / RHO  # of the dock, and of the ship, as a volume
TOWER_INERTIA, FREE_SURFACE = 60 * (49**3 - 39**3) / 12, 2 * 60 * 24.5**3 / 12
LAG = 20


def gm_with_full_pontoon(ship):
    """The least GM: the tanks are about to reach the narrow towers, and still have their whole free surface."""
    volume = 3 * PONTOON + WEIGHT * (1 + ship)
    above_deck = (volume - 3 * PONTOON) / (TOWERS + SHIP * ship)
    buoyancy = 3 * PONTOON * 1.5 + (volume - 3 * PONTOON) * (3 + above_deck / 2)
    weights = WEIGHT * (6 + 7 * ship) + 3 * PONTOON * 1.5
    return (buoyancy - weights + TOWER_INERTIA + ship * 50 * 11.765**3 / 12 - FREE_SURFACE) / volume


@pytest.mark.parametrize("ship", [0, 1])
@pytest.mark.parametrize("sinking", [True, False])
def test_times_and_least_gm_follow_the_volumes(ship, sinking):
    changed = case(SINKING if sinking else None)
    results = run_case(changed if ship else changed.model_copy(update={"ship": None})).results
    at_deck, deep = 3 * PONTOON - WEIGHT * (1 + ship), 3 * PONTOON + 5.5 * TOWERS - WEIGHT
    squeezed = ship * 0.01 * SHIP  # the ship sinks into its blocks, so it is still a little wet
    to_deck = at_deck + squeezed if sinking else deep - at_deck - squeezed
    assert results["initial_draft_m"] == pytest.approx(WEIGHT * (1 + ship) / PONTOON if sinking else 8.5)
    assert results["final_draft_m"] == pytest.approx(8.5 if sinking else 2.5, abs=1e-3)
    assert results["time_at_deck_s"] == pytest.approx(to_deck + LAG, abs=2)
    assert results["ballast_moved_m3"] == pytest.approx(deep if sinking else deep - at_deck + PONTOON / 2, abs=1)
    assert results["min_gm_m"] == pytest.approx(gm_with_full_pontoon(ship), rel=2e-3)
    assert results.get("ship_contact_draft_m", 8) == pytest.approx(8, abs=2e-3)


def test_the_regulators_close_smoothly_and_the_draft_does_not_overshoot():
    lift = outcome()
    draft = table(lift, "Time series")["draft [m]"]
    assert draft.min() > 2.5 - 1e-4
    assert lift.results["time_closing_s"] == pytest.approx(lift.results["ballast_moved_m3"] + LAG - 120, abs=2)
    assert not failed(lift)


def test_the_heave_link_and_the_lifting_capacity():
    results = outcome().results
    stiffness, mass = RHO * G * PONTOON, RHO * PONTOON * 2.5
    assert results["heave_stiffness_n_m"] == pytest.approx(stiffness)
    assert results["heave_time_constant_s"] == pytest.approx(math.sqrt(mass / stiffness), rel=1e-4)
    friction = 1.1e-3 * 218 * 2.5 / 0.01
    assert results["wall_friction_damping_ratio"] == pytest.approx(friction / 2 / math.sqrt(mass * stiffness), rel=1e-3)
    assert results["lift_capacity_t"] == pytest.approx(2.7 * PONTOON * 1.02 - 3000)


def test_a_ship_off_centre_heels_and_trims_the_dock_by_its_moment_over_gm():
    operation = {"start_draft": 2.7, "target_draft": 2.4, "levelling": False}
    results = outcome({"ship.offset": [1, 0.8], "operation": operation}).results
    volume, ballast = 2.4 * PONTOON, 2.4 * PONTOON - 2 * WEIGHT
    below = 1.2 - (13 * WEIGHT + ballast**2 / PONTOON / 2) / volume
    gm = below + (60 * 49**3 / 12 - FREE_SURFACE) / volume
    gm_along = below + 49 * (60**3 - 5 * 12**3) / 12 / volume
    assert results["final_heel_deg"] == pytest.approx(-math.degrees(0.8 * WEIGHT / volume / gm), rel=1e-3)
    assert results["final_trim_deg"] == pytest.approx(math.degrees(WEIGHT / volume / gm_along), rel=1e-3)


def test_gm_of_a_heeled_dock_with_a_wet_ship_off_centre_is_the_slope_of_its_moment():
    def heel_and_gm(aport):
        operation = {"start_draft": 5, "target_draft": 5, "levelling": False}
        results = outcome({"ship.offset": [0, 2], "dock.offset": [0, aport], "operation": operation}).results
        mass = 6e6 + RHO * results["final_ballast_m3"]
        return math.radians(results["final_heel_deg"]), results["min_gm_m"] * mass

    (one, stiffness), (other, _) = heel_and_gm(-1.0), heel_and_gm(-1.02)
    # GM is for a constant displacement. At a constant draft, the waterplane counts about the centre plane instead.
    shift = RHO * (2 * SHIP) ** 2 / (SHIP + TOWERS)
    assert 3e6 * 0.02 / (other - one) == pytest.approx(stiffness + shift, rel=2e-3)


def test_shear_bending_and_deflection_are_those_of_a_beam_under_even_loads():
    results, load = outcome({"dock.section_inertia": 40}).results, 3e6 * G
    # The keel blocks spread their share over 50 m, the side blocks theirs over 30 m, and the water carries it over 60.
    spans = {50: load * 11 / 19, 30: load * 8 / 19, 60: -load}
    assert results["max_block_load_kn"] == pytest.approx(load / 19 / 1e3, rel=1e-4)
    assert results["max_shear_kn"] == pytest.approx(sum(w * 15 / span for span, w in spans.items()) / 1e3, rel=1e-3)
    assert results["max_bending_moment_knm"] == pytest.approx(-sum(w * c / 8 for c, w in spans.items()) / 1e3, rel=1e-3)
    deflection = sum(w * (8 * 60**3 - 4 * 60 * c**2 + c**3) / 384 for c, w in spans.items()) / (206e9 * 40)
    assert results["max_deflection_m"] == pytest.approx(deflection, rel=1e-3)


def test_the_girders_loads_balance_the_docks_weight_with_the_deck_half_awash():
    import marinica as mr
    from marinica.systems.dock.girder import Girder

    floating = dock.FloatingDock(ship=dock.DockedShip(offset=(6, 3)), start_draft=2.9, levelling=False)
    start = mr.build(floating).initial_state()
    assert np.sign(start[floating.hull.freeboards(3)]).sum() in (-2, 0, 2)
    assert start[Girder.of(floating, start).loads].sum() == pytest.approx(3e6 * G, rel=1e-3)


def test_the_report_has_its_plots(tmp_path):
    changed = case({"ship.offset": [1, 0.8], "ship.block_height": 1, "ballast.tanks": [3, 3]})
    write_report(changed, run_case(changed), tmp_path)
    made = {path.stem for path in tmp_path.glob("*.png")}
    assert made >= {"draft", "control-voltage", "ballast", "block-load", "heel-and-trim", "strength", "cross-sections"}
