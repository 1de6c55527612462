import numpy as np
import pytest
from launch_samples import barge
from matplotlib.figure import Figure

from marinica.case import CaseError
from marinica.files import write_csv
from marinica.systems import case_from, example_cases, load_case, run_case
from marinica.systems.airbag_launch.choice import fewest_bags, trial
from marinica.systems.airbag_launch.ship import LaunchedShip
from marinica.systems.airbag_launch.steady import BagChoice, Launcher

NO_FORM = {"length": None, "beam": None, "depth": None}


def test_the_published_tanker_has_the_documented_figures():
    outcome = run_case(load_case(example_cases()["airbag_launch"]))
    results = outcome.results
    assert outcome.passed
    assert results["bags_under_hull"] == 60
    assert results["least_working_height_m"] == pytest.approx(0.93, abs=0.005)
    assert results["peak_reaction_kn"] / results["resting_peak_reaction_kn"] < 1.01
    assert [results["stern_lift_travel_m"], results["ways_stern_lift_travel_m"]] == pytest.approx([173, 172], abs=0.5)


def test_a_whole_report_draws():
    choice = {"diameters": [1.2, 1.5], "spacings": [1.4, 4, 9]}
    outcome = run_case(
        barge(airbags={"sealed": True, "rated_pressure": 150e3}, choice=choice, dynamic={"release_travel": 9})
    )
    sweep = outcome.results["sweep"]
    assert sweep["verdict"][0::3] == ["suffices", "bags touch"]
    assert sweep["least_working_height_m"][4] > sweep["least_working_height_m"][1] > sweep["least_working_height_m"][2]
    assert outcome.results["best_peak_pressure_kpa"] <= 150
    for picture in [*outcome.drawings, *outcome.plots]:
        figure = Figure()
        picture.draw(figure)
        assert np.isfinite(figure.axes[0].dataLim.bounds).all(), picture.title


def test_the_search_finds_what_trying_every_number_finds():
    launcher = Launcher(barge(limits={"working_height": 0.5}))
    suffice = [n for n in range(24, 4, -1) if trial(launcher, BagChoice(1.5, 48 / n, 60e3)).verdict == "suffices"]
    best = fewest_bags(launcher, 1.5, 60e3)
    assert 5 < min(suffice) == round(48 / best.bags.spacing)
    assert best.working_height >= 0.5


def test_bags_that_would_touch_are_ruled_out():
    # At this pressure only bags packed closer than their squeezed width keep the height.
    launcher = Launcher(barge(limits={"working_height": 0.5}))
    crowded = trial(launcher, BagChoice(1.5, 1.6, 19e3))
    assert crowded.carries
    assert crowded.touching
    assert fewest_bags(launcher, 1.5, 19e3) is None


def test_the_hydrostatics_systems_bonjean_table_stands_in_for_its_hull(tmp_path):
    form = {"form": "tanker", "length": 48, "beam": 10, "depth": 4, "design_draft": 3, "block_coefficient": 0.8}
    tables = {"stations": np.linspace(0, 48, 41).tolist(), "drafts": np.linspace(0.1, 4, 40).tolist()}
    hydrostatics = run_case(
        case_from({"system": "hydrostatics", "ship": form, "condition": {"draft": 2}, "tables": tables}, ".")
    )
    write_csv(tmp_path / "areas.csv", hydrostatics.tables[-1].columns)
    from_hull = barge(ship={**form, "bearing_height": 0.05}, airbags={"pressure": 120e3})
    from_table = barge(tmp_path, ship={**NO_FORM, "bonjean": "areas.csv"}, airbags={"pressure": 120e3})
    one, other = (Launcher(case).on_bags(BagChoice.of(case), 2) for case in (from_hull, from_table))
    assert other.drafts[-1] == pytest.approx(one.drafts[-1], abs=0.01)
    assert other.working_height.min() == pytest.approx(one.working_height.min(), abs=0.04)


def test_tables_in_feet_and_a_given_bottom(tmp_path):
    (tmp_path / "areas.csv").write_text("x [ft],5,15\n0,150,450\n160,150,450\n")
    lines = LaunchedShip.of(
        barge(tmp_path, ship={**NO_FORM, "bonjean": "areas.csv", "bottom": [[4, 6], [44, 8]]})
    ).lines
    assert lines.volume == pytest.approx(160 * 450 * 0.3048**3)
    assert lines.breadth([1, 24, 47]) == pytest.approx([0, 7, 0])


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"ship": {"mass": "2000 t"}}, "ship.mass"),
        ({"ship": {"lcg": 47}}, "ship.lcg"),
        ({"ship": {"weights": [[0, 48, 500e3]]}}, "ship.weights"),
        ({"ship": {"weights": [[0, 48, 600e3]]}}, "ship.weights: their centre"),
        ({"ship": {"bottom": [[0, 5], [60, 5]]}}, "ship.bottom"),
        ({"ship": {**NO_FORM, "bonjean": "falling.csv"}}, "ship.bonjean.*falls with the draft"),
        ({"ship": {"bonjean": "falling.csv"}}, "ship.length"),
        ({"slipway": {"stern_to_water": -120, "length_in_water": 150}}, "slipway.stern_to_water.*afloat"),
        ({"slipway": {"slope": 3}}, "slipway.slope"),
        ({"airbags": {"spacing": 1}}, "airbags.spacing"),
        ({"slipway": {"stern_to_water": 9000}}, "airbags.spacing.*limit"),
    ],
)
def test_impossible_cases_name_their_key(changes, key, tmp_path):
    (tmp_path / "falling.csv").write_text("x,1,2\n0,10,8\n48,10,20\n")
    with pytest.raises(CaseError, match=key):
        run_case(barge(tmp_path, **changes))
