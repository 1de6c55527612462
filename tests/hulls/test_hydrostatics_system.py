import math

import numpy as np
import pytest
from hull_samples import u_dock, write_stl

from marinica.case import CaseError
from marinica.systems import case_from, example_cases, load_case, run_case

BOX = {"length": 40, "beam": 8, "depth": 8, "kg": 2.5}


def run(folder=".", ship=BOX, **condition):
    return run_case(case_from({"system": "hydrostatics", "ship": ship, "condition": condition}, folder))


def test_box_particulars_and_criteria():
    outcome = run(draft=4, heels=["20 deg"])
    results, bm = outcome.results, 8**2 / 48
    gm = 2 + bm - 2.5
    assert results["gm_m"] == pytest.approx(gm)
    assert results["mass_per_cm_immersion_t"] == pytest.approx(3.28)
    assert results["moment_per_cm_trim_knm"] == pytest.approx(1025 * 9.80665 * 8 * 40**2 / 12 / 1e5)
    assert [results[f"{kind}_coefficient"] for kind in ("block", "prismatic", "midship")] == pytest.approx([1, 1, 1])
    heel = math.radians(20)
    assert results["gz_m"] == pytest.approx([math.sin(heel) * (gm + bm / 2 * math.tan(heel) ** 2)])
    cos = math.cos(math.radians(30))
    assert outcome.checks[1].worst == pytest.approx(gm * (1 - cos) + bm / 2 * (1 / cos + cos - 2))
    assert outcome.passed
    table = results["hydrostatic_table"]
    assert table["volume_m3"] == pytest.approx(320 * table["draft_m"])


def test_mass_and_lcg_give_draft_and_trim():
    results = run(ship={**BOX, "lcg": 21}, mass=1025 * 1280).results
    slope, bml = math.tan(math.radians(results["trim_deg"])), 40**2 / 48
    assert results["draft_m"] == pytest.approx(4)
    assert slope * (2 + bml - 2.5 + bml / 2 * slope**2) == pytest.approx(1)
    assert results["draft_forward_m"] - results["draft_aft_m"] == pytest.approx(40 * slope)


def test_a_stated_trim_is_kept_upright():
    assert run(draft=4, trim="2 deg", heels=[0]).results["trims_deg"] == pytest.approx([2])


def test_loll_list_and_capsize():
    lolling = run(ship={**BOX, "kg": 3.4}, draft=4)
    assert lolling.results["heel_at_rest_deg"] == pytest.approx(math.degrees(math.atan(0.1**0.5)), abs=0.01)
    assert not lolling.passed
    port, starboard = (run(ship={**BOX, "tcg": tcg}, draft=4).results for tcg in (0.1, -0.1))
    assert port["heel_at_rest_deg"] == pytest.approx(-starboard["heel_at_rest_deg"])
    slope = math.tan(math.radians(starboard["heel_at_rest_deg"]))
    assert slope * (5 / 6 + 2 / 3 * slope**2) == pytest.approx(0.1, rel=1e-3)
    assert "capsizes" in run(ship={**BOX, "kg": 7}, draft=4).findings[0]


def test_an_early_flooding_angle_fails_the_criteria():
    assert not run(ship={**BOX, "flooding_angle": "25 deg"}, draft=4).passed


def test_a_waterline_on_the_deck_is_pointed_out(tmp_path):
    write_stl(tmp_path / "dock.stl", u_dock()[:, ::-1])
    outcome = run(tmp_path, {"hull": "dock.stl", "kg": 8}, draft=3, heels=["5 deg", "30 deg"])
    assert outcome.results["gz_m"] == pytest.approx([3.0038, 12.1039], abs=1e-4)
    assert "inside out" in outcome.findings[0]
    assert "the waterplane is 600 m²" in outcome.findings[1]


def test_a_hull_that_ends_at_the_waterline(tmp_path):
    (tmp_path / "hull.csv").write_text("x,0,4\n0,4,4\n40,4,4\n")
    ship = {"hull": "hull.csv", "kg": 2.5}
    assert "gz_m" not in run(tmp_path, ship, draft=4).results
    with pytest.raises(CaseError, match=r"ship\.depth"):
        run(tmp_path, ship, draft=4, heels=[0.1])
    assert run(tmp_path, {**ship, "depth": 8}, draft=4).results["gz_m"] == pytest.approx(run(draft=4).results["gz_m"])
    assert "open top is under water" in run(tmp_path, ship, draft=3).findings[0]


@pytest.mark.parametrize(
    ("ship", "condition", "key"),
    [
        (BOX, {"draft": 9}, "condition.draft"),
        (BOX, {}, "condition.draft"),
        (BOX, {"mass": "5000 t"}, "condition.mass"),
        ({**BOX, "lcg": 70}, {"draft": 4}, "ship.lcg"),
        ({**BOX, "form": "wigley"}, {"draft": 4}, "ship.design_draft"),
        ({**BOX, "block_coefficient": 0.8}, {"draft": 4}, "ship.block_coefficient"),
        (
            {**BOX, "form": "tanker", "design_draft": 5, "block_coefficient": 0.3},
            {"draft": 4},
            "ship.block_coefficient",
        ),
        ({"length": 40, "beam": 8, "depth": 8}, {"draft": 4, "heels": [0.1]}, "ship.kg"),
    ],
)
def test_impossible_cases_name_their_key(ship, condition, key):
    with pytest.raises(CaseError, match=key):
        run(ship=ship, **condition)


@pytest.mark.parametrize("name", ["hydrostatics", "hydrostatics_offsets"])
def test_examples_pass_and_draw(name):
    from matplotlib.figure import Figure

    outcome = run_case(load_case(example_cases()[name]))
    assert outcome.passed
    for picture in [*outcome.drawings, *outcome.plots]:
        figure = Figure()
        picture.draw(figure)
        assert np.isfinite(figure.axes[0].dataLim.bounds).all()
