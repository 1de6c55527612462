"""rumoca, a Modelica compiler, must get the simulator's results from the exported text."""

import numpy as np
import pytest
import rumoca
from engine_models import model_of
from export_models import AWKWARD, SAMPLES, Pendulum, Tank, assert_same, small_dock

import marinica as mr
from marinica.solvers.export.modelica_syntax import identifier, unit


def load(model, **options):
    return rumoca.Session().loads(model.to_modelica(**options), model=type(model.component).__name__)


def run(exported, stop, solver="auto", tolerance=1e-9, **options):
    settings = rumoca.SimConfig(solver=solver, rtol=tolerance, atol=tolerance / 10)
    return exported.simulate((0, stop), dt=stop / 20, config=settings, **options)


def compare(model, theirs, stop, names=None, within=1e-5, **options):
    assert_same(model, stop, theirs.time, lambda name: theirs[identifier(name)], names, within, **options)


@pytest.mark.parametrize("name", SAMPLES)
def test_every_variable_is_the_same(name):
    make, stop = SAMPLES[name]
    model = mr.build(make())
    compare(model, run(load(model), stop), stop)


def test_a_dock_sinks_the_same():
    model = mr.build(small_dock(free=("heave",)))
    theirs = run(load(model), 3000, "bdf", 1e-8)
    assert theirs["'hull.draft'"][-1] == pytest.approx(4, abs=1e-3)
    compare(model, theirs, 3000, ["hull.draft", "ballast.tanks[0].level", "ballast.filling.regulators[1].flow"], 1e-4)


def test_a_dock_heels_the_same():
    model = mr.build(small_dock(free=("heave", "heel"), centre=(0, 0.5, 6)))
    theirs = run(load(model), 40, "rk-like", 1e-8)
    assert np.ptp(theirs["'hull.heel'"]) > 1e-4
    compare(model, theirs, 40, ["hull.draft", "hull.heel", "ballast.tanks[1].volume"])


def test_parameters_stay_parameters_and_others_follow_them():
    model = mr.build(Tank())
    compare(model, run(load(model), 2, params={"area": 4}), 2, parameters={"area": 4})


def test_inputs_are_built_in_even_where_they_are_differentiated():
    model = model_of(lambda s: [s.x == s.u, s.y == 2 * mr.der(s.x)], u=mr.Input(), x=mr.Variable(), y=mr.Variable())
    with pytest.raises(mr.ModelError, match=r"Modelica cannot express der\(u\)"):
        model.to_modelica()
    inputs = {"u": ([-1, 0.33, 1.01], [0, 1, -1])}
    compare(model, run(load(model, inputs=inputs), 2), 2, inputs=inputs)


def test_declarations_carry_over():
    exported = load(mr.build(Tank()))
    area, level = exported.parameters["area"], exported.states["level"]
    assert (area.value, area.unit, area.description, area.min, area.max) == (2, "m2", "Plan area", 0.5, 100)
    assert (level.unit, level.description, level.nominal) == ("m", "Level", 2)
    assert (exported.inputs.names, exported.outputs.names) == (["inflow"], ["volume"])


@pytest.mark.parametrize(
    ("declared", "spelt"),
    [
        ("kg/(m*s^2)", "kg/(m.s2)"),
        ("N*m/rad", "N.m/rad"),
        ("1/s", "1/s"),
        ("ohm", "Ohm"),
        ("Nm", "kg.m2/s2"),
        ("1", "1"),
    ],
)
def test_units_are_spelt_as_modelica_does(declared, spelt):
    assert unit(declared) == spelt


def test_text_stays_text():
    exported = load(mr.build(Tank()))
    assert exported.parameters["first_level"].description == AWKWARD
    theirs = run(exported, 10)
    assert theirs.termination == AWKWARD
    assert theirs.time[-1] == pytest.approx(5)
    with pytest.raises(rumoca.SimulationError) as error:
        run(load(mr.build(Tank()), inputs={"inflow": -1}), 10)
    assert AWKWARD in str(error.value)


def test_names_that_modelica_reserves_are_quoted():
    members = {"end": mr.Variable(start=1), "time": mr.Variable(), "sin": mr.Parameter(default=2)}
    model = model_of(lambda s: [mr.der(s.end) == -s.sin * s.end, s.time == mr.sin(mr.time)], **members)
    compare(model, run(load(model), 1), 1)


def test_start_values_that_repeat_a_constraint_are_given_once():
    class Placed(Pendulum):
        def equations(self):
            yield mr.initial(self.x == self.length)

    model = mr.build(Placed())
    compare(model, run(load(model), 1), 1)


def test_shared_terms_do_not_multiply_the_text():
    def equations(self):
        value = self.x
        for _ in range(40):
            value = mr.sin(value) + 0.1 * mr.cos(value)
        yield mr.der(self.x) == value

    model = model_of(equations, x=mr.Variable())
    assert len(model.to_modelica()) < 5000
    compare(model, run(load(model), 1), 1)


def test_an_impulse_is_refused_by_name():
    def equations(self):
        yield self.a + self.b == mr.where(mr.time > 1, 1, 0)
        yield mr.der(self.a) == 2 * mr.der(self.b)

    with pytest.raises(mr.ModelError, match=r"(?s)impulse that `a \+ b == .*time > 1.*test_modelica.py"):
        model_of(equations, a=mr.Variable(), b=mr.Variable()).to_modelica()


def test_setting_a_constrained_state_is_refused_by_name():
    class Stopped(Pendulum):
        def equations(self):
            yield mr.when(self.x < 0, mr.reinit(mr.der(self.x), 0))

    with pytest.raises(mr.ModelError, match=r"mr.reinit of der\(x\)"):
        mr.build(Stopped()).to_modelica()


def test_the_file_is_written_whole_or_not_at_all(tmp_path):
    path = tmp_path / "tank.mo"
    text = mr.build(Tank()).to_modelica(path)
    with pytest.raises(mr.ModelError, match="outflow"):
        mr.build(Tank()).to_modelica(path, inputs={"outflow": 1})
    assert path.read_text("utf-8") == text
    assert list(tmp_path.iterdir()) == [path]
