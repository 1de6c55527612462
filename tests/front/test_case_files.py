import math
import pickle
import re
from typing import Literal

import pytest

from marinica.case import Case, CaseError, ExistingFile, Section, Water, option, quantity
from marinica.case.listing import entries
from marinica.case.reading import parse_value, read_document, validate, with_changes
from marinica.files import InputError, limits
from marinica.systems import example_cases, load_case, system_names


class Crane(Section):
    rope: float = quantity("m", "Rope", above=0)
    tip: float = quantity("m", "Tip height", default=30)
    slew: float = quantity("rad", "Slew", default="90 deg", max="180 deg")
    base: tuple[float, float] = quantity("m", "Base", default=(0, 0))

    def check(self):
        if self.rope > self.tip:
            raise CaseError("rope", "reaches below the keel")


class Lift(Case):
    water: Water = option("Water", default={})
    cranes: list[Crane] = option("Cranes")
    orders: list[tuple[float, float]] = quantity(("s", "rad"), "Orders", default=[])
    pumps: int = option("Pumps", default=1, min=1)
    kind: Literal["single", "tandem"] = option("Kind", default="single")
    tries: int = option("Tries", default=1, min=1, key="check")
    hull: ExistingFile | None = option("Hull", default=None)


TEXT = 'system = "lift"\ntitle = "Подъём груза"\n\n[[cranes]]\nrope = "2000 cm"\n'


@pytest.fixture
def load(tmp_path):
    def load(changes=None, text=TEXT, encoding="utf-8"):
        path = tmp_path / "lift.toml"
        path.write_bytes(text.encode(encoding))
        return validate(Lift, with_changes(read_document(path), changes or {}), tmp_path)

    return load


def test_values_and_defaults_arrive_in_si(load):
    case = load({"orders": [["1 min", "180°"]], "water.density": "1.02 t/m3"})
    assert (case.cranes[0].rope, case.cranes[0].slew, case.water.density) == (20, math.pi / 2, 1020)
    assert case.orders == [(60, math.pi)]
    defaults = {entry.key: entry.is_default for entry in entries(case)}
    assert (defaults["water.density"], defaults["water.gravity"], defaults["cranes[0].tip"]) == (False, True, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_case_reads_the_same_however_it_is_saved(load, encoding):
    assert load(text=TEXT.replace("\n", "\r\n"), encoding=encoding) == load()


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("cranes[0].roap", 3, "cranes[0].roap: unknown key. Did you mean 'rope'?"),
        ("cranes[0].rope", "3 t", "cranes[0].rope: 't' has the wrong dimension"),
        ("cranes[0].rope", math.nan, "cranes[0].rope: must be a finite number"),
        ("cranes[0].rope", 10**400, "cranes[0].rope: "),
        ("cranes[0].rope", True, "cranes[0].rope: cannot be true or false"),
        ("cranes[0].rope", -1, "cranes[0].rope: must be above 0, not -1"),
        ("cranes[0].rope", [1], "cranes[0].rope: expected a number"),
        ("cranes[0].rope", 31, "cranes[0].rope: reaches below the keel"),
        ("cranes[0].slew", 35, 'write "35 deg"'),
        ("cranes[0].slew", 5, "a bare number is in rad"),
        ("cranes[0].base", [1, "2 s"], "cranes[0].base[1]: "),
        ("cranes[0].base", [1, 2, 3], "takes 2 values, not 3"),
        ("cranes[1].rope", 1, "cranes has 1 items"),
        ("cranes.rope", 1, "as in cranes[0].rope"),
        ("cranes", [{}], "cranes[0].rope: missing"),
        ("cranes", {"rope": 1}, "[[cranes]]"),
        ("cranes", [{"rope": 1}] * 1001, "limit of 1,000"),
        ("orders", [[1, 2, 3]], "orders[0]: expected 2 values"),
        ("pumps", 1.5, "pumps: expected a whole number"),
        ("pumps", "0", "pumps: must be at least 1"),
        ("kind", "triple", "expected 'single' or 'tandem'"),
        ("hull", "missing.stl", "hull: there is no file"),
        ("check", 0, "check: must be at least 1"),
        ("tries", 1, "tries: unknown key"),
        ("format", 2, "needs a newer marinica"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_value_is_refused_by_key(load, key, value, message):
    with pytest.raises(CaseError, match=re.escape(message)) as caught:
        load({key: value})
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tip = 2,5", "(?s)line 6.*decimal point"),
        ("tip = 25 m", "(?s)line 6.*in quotes"),
        ("tip = “25 m”", "straight quotes"),
        ("rope = 3", "line 6"),
        ("tip = " + "[" * 5000 + "]" * 5000, "nest too deeply"),
        ("a." * 100_000 + "b = 1", "nest too deeply"),
        ("#" * limits.CASE_BYTES.most, "limit of 1,000,000"),
    ],
    ids=range(7),
)
def test_a_file_that_is_not_toml_is_refused_with_a_remedy(load, line, message):
    with pytest.raises(InputError, match=message):
        load(text=TEXT + line + "\n")


def test_a_path_is_relative_to_the_case_file(load, tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "hull.stl").touch()
    assert load({"hull": "data\\hull.stl"}).hull == tmp_path / "data" / "hull.stl"


def test_values_typed_on_the_command_line():
    typed = ["2.5", "2500 t", "[5, 2]", "false", "zigzag", "__import__('os')"]
    assert [parse_value(text) for text in typed] == [2.5, "2500 t", [5, 2], False, "zigzag", "__import__('os')"]


@pytest.mark.parametrize("name", example_cases())
def test_a_shipped_example_is_valid_and_describes_its_keys(name):
    case = load_case(example_cases()[name])
    assert case.system == example_cases()[name].parents[1].name
    assert [entry.key for entry in entries(case) if not entry.description] == []


def test_every_system_ships_an_example_of_its_name():
    assert set(system_names()) <= set(example_cases())
