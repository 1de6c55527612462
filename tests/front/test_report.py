import json
import math
from html.parser import HTMLParser

import numpy as np
import pytest

from marinica import pictures
from marinica.case import Case, ExistingFile, Water, option
from marinica.files import InputError, read_table
from marinica.outcome import Check, Outcome, Table
from marinica.report import write_report
from marinica.report.wording import check_row, result_row

MARKUP = '<script>alert("x")</script> & {{ 7 * 7 }} $\\bad$'
TIME = np.linspace(0, 10, 11)


class Trial(Case):
    water: Water = option("Water", default={})
    log: ExistingFile | None = option("Log", default=None)


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def draw_box(axes):
    pictures.sea(axes)
    pictures.shape(axes, [(0, -1), (4, -1), (4, 1), (0, 1)], turn=0.1)


@pytest.fixture(scope="module")
def outcome():
    heel = 6 - abs(TIME - 4)
    return Outcome(
        title="Trial",
        results={"max_heel_deg": heel.max(), "periods_s": np.array([1.0, math.nan]), "name": MARKUP},
        checks=[Check.over("Heel", heel, "at most", 5, "deg", TIME), Check(MARKUP, 2, "at least", 1)],
        findings=[MARKUP],
        assumptions=["Calm water."],
        drawings=[pictures.drawing("../At rest", draw_box)],
        plots=[pictures.line_plot("Heel", "Time [s]", TIME, "Heel [deg]", {MARKUP: heel}, {"Limit": 5})],
        tables=[Table("Heel", {MARKUP: [MARKUP]})],
        series=[Table("Heel", {"time [s]": TIME, "heel [deg]": heel})],
        files={"plan.txt": lambda path: path.write_text("plan")},
    )


@pytest.fixture(scope="module")
def page(outcome, tmp_path_factory):
    return write_report(Trial(system="trial", title=MARKUP), outcome, tmp_path_factory.mktemp("report"))


def test_the_verdict_comes_first_and_the_rest_in_order(page):
    text = Page(page).text
    parts = ["1 of 2 limits is not met", "6 deg", "at most 5 deg", "at 4 s", "FAIL", "Key moments", "Plots", "Inputs"]
    places = [text.index(part) for part in [*parts, "1025 kg/m³ default", "Calm water.", "no class approval"]]
    assert places == sorted(places)


def test_the_page_is_self_contained_and_text_stays_text(page):
    parsed = Page(page)
    assert not {"script", "link"} & {tag for tag, _ in parsed.tags}
    assert [attributes["src"][:15] for _, attributes in parsed.tags if "src" in attributes] == ["data:image/png;"] * 2
    assert parsed.text.count(MARKUP) == 7


def test_tables_pictures_and_files_lie_beside_the_page(page):
    names = {"report.html", "results.json", "heel.csv", "heel-2.csv", "heel.png", "at-rest.png", "plan.txt"}
    assert {path.name for path in page.parent.iterdir()} == names | {".marinica-files.json"}
    assert read_table(page.with_name("heel.csv")).column("heel", "rad").max() == pytest.approx(math.radians(6))
    results = json.loads(page.with_name("results.json").read_text())
    assert (results["periods_s"], results["limits_passed"]) == ([1, None], False)


def test_a_new_report_removes_only_the_untouched_leftovers_of_the_last(outcome, tmp_path):
    write_report(Trial(system="trial"), outcome, tmp_path)
    (tmp_path / "plan.txt").write_text("plan, with my notes")
    (tmp_path / "mine.csv").write_text("measured")
    write_report(Trial(system="trial", log=tmp_path / "heel-2.csv"), Outcome("Trial", {}), tmp_path)
    left = {path.name for path in tmp_path.iterdir()}
    assert left == {"report.html", "results.json", "plan.txt", "mine.csv", "heel-2.csv", ".marinica-files.json"}


def test_a_report_never_overwrites_its_input(outcome, tmp_path):
    (tmp_path / "heel.csv").write_text("measured")
    with pytest.raises(InputError, match="overwrite its input"):
        write_report(Trial(system="trial", log=tmp_path / "heel.csv"), outcome, tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["measured"]


@pytest.mark.parametrize("relation", ["at most", "at least"])
def test_a_run_with_a_gap_fails_its_check(relation):
    assert not Check.over("GM", [1, math.nan, 1], relation, 1, "m", [0, 1, 2]).passed


def test_a_narrow_failure_is_not_rounded_away():
    assert check_row(Check("Heel", 1.00002, "at most", 1, "deg"))[2:4] == ("1.00002 deg", "at most 1 deg")


def test_a_results_key_gives_its_label_and_unit():
    assert result_row("least_gm_m", 1.23456) == ("Least GM", "1.235", "m")
    assert result_row("free_frequency_rad_s", 0.5) == ("Free frequency", "0.5", "rad/s")
    assert result_row("chain_stiffness_n_per_m", 5) == ("Chain stiffness", "5", "N/m")
    assert result_row("stable", [True, False]) == ("Stable", "yes, no", "")
