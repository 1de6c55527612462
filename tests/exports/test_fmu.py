"""FMPy must accept the exported unit and get the simulator's results from it, by both kinds of FMI."""

import functools
import zipfile

import fmpy
import numpy as np
import pytest
from engine_models import GRAVITY, Ball, model_of
from export_models import AWKWARD, SAMPLES, Pendulum, Tank, assert_same, small_dock
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

import marinica as mr
from marinica.systems import example_cases, load_case, moored_dock
from marinica.systems.dock import DockedShip

both_kinds = pytest.mark.parametrize("kind", ["ModelExchange", "CoSimulation"])


@pytest.fixture(scope="module")
def export(tmp_path_factory):
    @functools.cache
    def model_and_unit(make):
        model = mr.build(make())
        path = str(model.to_fmu(tmp_path_factory.mktemp("unit") / "model.fmu"))
        assert validate_fmu(path) == []
        return model, path

    return model_and_unit


def run(path, kind, stop, tolerance=1e-9, **options):
    options = {"output_interval": stop / 20, **options}
    return fmpy.simulate_fmu(path, fmi_type=kind, stop_time=stop, relative_tolerance=tolerance, **options)


def messages_of_failure(path, kind, stop, **options):
    messages = []
    with pytest.raises(FMICallException):
        run(path, kind, stop, logger=lambda *entry: messages.append(entry[-1].decode()), **options)
    return messages


@both_kinds
@pytest.mark.parametrize("name", SAMPLES)
def test_every_variable_is_the_same(export, name, kind):
    make, stop = SAMPLES[name]
    model, path = export(make)
    theirs = run(path, kind, stop, output=model.initial_state().names)
    assert_same(model, stop, theirs["time"], theirs.__getitem__)


class Breakaway(mr.Component):
    speed = mr.Variable(start=0)

    def equations(self):
        yield mr.der(self.speed) == mr.where(mr.time > 18.5, 2, 0) - mr.tanh(self.speed / 1e-12)


def test_sharp_friction_breaks_away(export):
    assert run(export(Breakaway)[1], "CoSimulation", 20, 1e-6)["speed"][-1] == pytest.approx(1.5, rel=1e-5)


def rising_dock():
    ship = DockedShip(keel_blocks=2, side_blocks=1, offset=(0, 0.3))
    return small_dock(free=("heave", "heel"), ship=ship, start_draft=8.5)


@both_kinds
def test_a_dock_lifts_a_ship_the_same(export, kind):
    model, path = export(rising_dock)
    names = ["hull.draft", "hull.heel", "ship.body.heave", "ballast.tanks[0].volume"]
    theirs = run(path, kind, 1500, 1e-8, output=names)
    assert theirs["hull.draft"][-1] == pytest.approx(4, abs=0.05)
    assert_same(model, 1500, theirs["time"], theirs.__getitem__, names, 1e-4)


@both_kinds
def test_a_pendulum_keeps_its_length_over_a_long_run(export, kind):
    theirs = run(export(Pendulum)[1], kind, 200, 1e-6, output=["x", "y"], output_interval=0.1)
    assert np.abs(np.hypot(theirs["x"], theirs["y"]) - 1).max() < 5e-5


@both_kinds
def test_the_start_is_solved_again_for_new_parameters_and_start_values(export, kind):
    model, path = export(Pendulum)
    theirs = run(path, kind, 2, output=["x", "y", "pull"], start_values={"length": 3, "y": -1})
    assert_same(model, 2, theirs["time"], theirs.__getitem__, parameters={"length": 3}, start={"y": -1})


@both_kinds
def test_inputs_drive_the_unit(export, kind):
    model, path = export(Tank)
    table = np.array([(0, 2), (1, 2), (1, -1), (2, -1)], [("time", float), ("inflow", float)])
    theirs = run(path, kind, 2, input=table, start_values={"area": 4})
    options = {"inputs": {"inflow": (table["time"], table["inflow"])}, "parameters": {"area": 4}}
    assert_same(model, 2, theirs["time"], theirs.__getitem__, ["volume"], **options)


def test_declarations_carry_over(export):
    description = fmpy.read_model_description(export(Tank)[1])
    found = {variable.name: variable for variable in description.modelVariables}
    area, inflow = found["area"], found["inflow"]
    assert (description.fmiVersion, description.description) == ("3.0", "A tank that is filled until it is full.")
    assert (area.causality, area.unit, area.description) == ("parameter", "m^2", "Plan area")
    assert [float(n) for n in (area.start, area.min, area.max, inflow.start, found["level"].nominal)] == [
        2,
        0.5,
        100,
        1,
        2,
    ]
    causalities = [found[name].causality for name in ("inflow", "volume", "first_level")]
    assert causalities == ["input", "output", "calculatedParameter"]
    flow = next(unit.baseUnit for unit in description.unitDefinitions if unit.name == inflow.unit)
    assert (flow.kg, flow.m, flow.s) == (0, 3, -1)
    assert found["first_level"].description == AWKWARD


@both_kinds
def test_a_termination_ends_the_run_and_a_requirement_fails_it_with_its_text(export, kind):
    path = export(Tank)[1]
    assert run(path, kind, 7, early_return_allowed=True)["time"][-1] == pytest.approx(5)
    (message,) = messages_of_failure(path, kind, 7, start_values={"inflow": -1})
    assert message == f"At time 1 s: Tank: {AWKWARD}"


def test_a_value_out_of_range_is_refused_by_name(export):
    (message,) = messages_of_failure(export(Tank)[1], "CoSimulation", 1, start_values={"area": 0.1})
    assert "area is 0.1, outside its range from 0.5 to 100" in message


@both_kinds
def test_a_ball_does_not_fall_through_the_floor(export, kind):
    (message,) = messages_of_failure(export(Ball)[1], kind, 10)
    assert "bounce fires ever faster" in message
    assert float(message.split()[2]) == pytest.approx(9 * np.sqrt(2 / GRAVITY), abs=0.01)


class Draining(mr.Component):
    level = mr.Variable(start=1)

    def equations(self):
        yield mr.der(self.level) == mr.where(self.level > 0, -mr.sqrt(self.level) - 0.1, 0)


@both_kinds
def test_a_branch_with_no_value_beyond_its_threshold_switches(export, kind):
    model, path = export(Draining)
    theirs = run(path, kind, 3, output=["level"])
    assert_same(model, 3, theirs["time"], theirs.__getitem__)


class Sliding(mr.Component):
    x = mr.Variable(start=1)

    def equations(self):
        yield mr.der(self.x) == mr.where(self.x > 0, -1, 1)


@both_kinds
def test_chattering_fails_instead_of_hanging(export, kind):
    (message,) = messages_of_failure(export(Sliding)[1], kind, 3)
    assert "chatters" in message


def test_a_saved_state_repeats_a_step(export, tmp_path):
    folder = fmpy.extract(export(Ball)[1], tmp_path)
    description = fmpy.read_model_description(folder)
    height = [variable.valueReference for variable in description.modelVariables if variable.name == "h"]
    unit = fmpy.instantiate_fmu(folder, description, "CoSimulation")
    unit.enterInitializationMode()
    unit.exitInitializationMode()
    unit.doStep(0, 0.2)
    saved = unit.serializeFMUState(unit.getFMUState())
    heights = []
    for _ in range(2):
        unit.doStep(0.2, 1)
        heights += unit.getFloat64(height)
        unit.setFMUState(unit.deserializeFMUState(saved))
    assert heights[0] == pytest.approx(heights[1]) != 0
    assert unit.getFloat64(height) == pytest.approx([1 - GRAVITY * 0.02])
    unit.freeInstance()


def test_the_unit_holds_its_source(export):
    with zipfile.ZipFile(export(Tank)[1]) as archive:
        assert b"fmi3DoStep" in archive.read("sources/model.c")
        assert b"model.c" in archive.read("sources/buildDescription.xml")


def test_a_refusal_names_its_cause_and_leaves_the_old_file(tmp_path):
    path = tmp_path / "model.fmu"
    path.write_text("old")
    with pytest.raises(mr.ModelError, match=r"an FMU cannot express der\(u\)"):
        model_of(lambda s: [s.y == mr.der(s.u)], u=mr.Input(), y=mr.Variable()).to_fmu(path)
    assert path.read_text() == "old"


def test_without_a_compiler_the_error_says_so(tmp_path, monkeypatch):
    monkeypatch.setenv("CC", str(tmp_path / "no-compiler"))
    monkeypatch.setenv("MARINICA_CACHE", str(tmp_path / "cache"))
    with pytest.raises(mr.SolverError, match="needs a working C compiler"):
        mr.build(Tank()).to_fmu(tmp_path / "model.fmu")
    assert not (tmp_path / "model.fmu").exists()


def test_model_exchange_starts_from_a_rest_that_only_rounding_disturbs(tmp_path):
    """The importer's difference quotients are then tiny, and any noise from the algebraic loops would freeze it."""
    model = mr.build(moored_dock.compose(load_case(example_cases()["moored_dock_chains"])))
    path, ours = str(model.to_fmu(tmp_path / "dock.fmu")), model.simulate(30, points=21)["hull.port.q[2]"]
    for tolerance in (1e-7, 1e-9, 1e-11):
        theirs = run(path, "ModelExchange", 30, tolerance, output=["hull.port.q[2]"], record_events=False)
        assert theirs["hull.port.q[2]"] == pytest.approx(ours, abs=1e-4)
