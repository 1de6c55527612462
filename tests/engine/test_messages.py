"""Wrong models, and what is said about them."""

import math

import numpy as np
import pytest
from engine_models import Capacitor, Circuit, Ground, Inductor, OnePort, Resistor, Source, circuit, ladder, model_of
from hypothesis import given
from hypothesis import strategies as st

import marinica as mr


def refusal(equations, **members):
    with pytest.raises(mr.ModelError) as caught:
        model_of(equations, **{"x": mr.Variable("m"), **members}).simulate(stop=1)
    return str(caught.value)


def forgets_one_yield(self):
    yield mr.der(self.x) == 1
    mr.when(self.x > 1, mr.terminate())


def forgets_every_yield(self):
    mr.der(self.x) == 1  # noqa: B015


def assigns(self):
    self.x = 1
    yield


@pytest.mark.parametrize(
    ("equations", "advice"),
    [
        (lambda self: [mr.der(self.x) == (1 if self.x > 0 else 2)], "mr.where"),
        (lambda self: [mr.der(self.x) == max(self.x, 0)], "mr.maximum"),
        (lambda self: [mr.der(self.x) == mr.where(0 < self.x < 1, 1, 0)], "&"),
        (lambda self: [mr.der(self.x) == math.sin(self.x)], "mr.sin"),
        (lambda self: [mr.der(self.x) == np.cos(self.x)], "mr.cos"),
        (lambda self: [mr.der(self.x) == mr.where(self.x == 1, 1, 0)], "mr.Discrete"),
        (lambda self: [self.x > 0], "mr.require"),
        (lambda self: [mr.der(self.x) == 1, mr.reinit(self.x, 0)], "mr.when"),
        (lambda self: [self.x == mr.time / 1.5, mr.when(self.x > 1, mr.reinit(self.x, 0))], "not a state"),
        (lambda self: [self.x == mr.Variable()], "does not belong"),
        (lambda self: [mr.connect(self.x, self.x)], "neither a connector nor a signal"),
        (lambda self: [mr.when(mr.time > 1, mr.reinit(self.x, 1))], "declare it as mr.Discrete"),
        (forgets_one_yield, "yield"),
        (forgets_every_yield, "yield"),
        (assigns, "=="),
    ],
)
def test_a_slip_says_where_it_is_and_what_to_write(equations, advice):
    message = refusal(equations)
    assert advice in message
    assert "test_messages.py:" in message


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Resistor(r=1), "Did you mean 'R'"),
        (lambda: Resistor(1), "keywords only"),
        (lambda: Resistor(R=-1), "give at least 0 ohm"),
        (lambda: Resistor(R="3 kg"), "ohm"),
        (lambda: Resistor(R=math.nan), "NaN"),
        (lambda: Circuit(grounded="yes"), "bool"),
        (lambda: mr.Variable("mm"), "declare 'm'"),
        (lambda: mr.build(Resistor), "Resistor()"),
        (lambda: ladder(1).simulate(stop=1)["branch[2].vv"], "Did you mean 'branch[2].v'"),
        (lambda: ladder(1).simulate(stop=1, parameters={"branch[1].R": -2}), "branch[1].R"),
        (lambda: ladder(1).simulate(stop=1, parameters={"branch[2].v": 2}), "start="),
        (lambda: model_of(lambda self: [], k=mr.Parameter()), "has no value"),
        (lambda: model_of(lambda self: [], u=mr.Input()).simulate(stop=1), "inputs="),
        (lambda: model_of(lambda self: [], u=mr.Input(max=1)).simulate(1, inputs={"u": ([0, 1], [0, 2])}), "at most 1"),
        (lambda: model_of(lambda self: [], u=mr.Input()).simulate(1, inputs={"u": ([1, 0], [0, 2])}), "must not fall"),
    ],
)
def test_bad_values_name_their_cause(make, words):
    with pytest.raises(mr.ModelError) as caught:
        make()
    assert words in str(caught.value)


@pytest.mark.parametrize(
    "wrong",
    [
        lambda self: self.x == self.mass,
        lambda self: mr.der(self.x) == self.x,
        lambda self: self.x == self.x**2 / self.size + self.mass,
        lambda self: self.x == self.size * mr.sin(self.size),
        lambda self: self.x == mr.where(self.mass > self.size, 1, 0),
    ],
)
def test_units_must_agree(wrong):
    members = {"mass": mr.Parameter("kg", default=1), "size": mr.Parameter("m", default=1)}
    message = refusal(lambda self: [wrong(self)], **members)
    assert "units" in message and "test_messages.py:" in message


def test_a_bare_number_fits_any_unit():
    def equations(self):
        yield mr.der(self.x) == -1 * self.x + 2 + mr.sin(mr.time)

    assert model_of(equations, x=mr.Variable("m")).states == ["x"]


@pytest.mark.parametrize("middle", [Resistor(), Capacitor(), Inductor()])
def test_a_floating_circuit_has_a_missing_reference(middle):
    with pytest.raises(mr.ModelError, match="missing reference"):
        circuit((Source(), 1, 0), (middle, 1, 2), (Resistor(), 2, 0), (Resistor(), 2, 1), grounded=False)


def test_only_the_floating_island_is_named():
    with pytest.raises(mr.ModelError) as caught:
        circuit((Source(), 1, 0), (Resistor(), 1, 0), (Source(), 2, 3), (Resistor(), 2, 3))
    headline = str(caught.value).splitlines()[0]
    assert "branch[2]" in headline and "branch[0]" not in headline and "reference" in headline


def test_two_sources_in_parallel_are_both_named():
    with pytest.raises(mr.ModelError) as caught:
        circuit((Source(), 1, 0), (Source(V=2), 1, 0), (Resistor(), 1, 0))
    headline = str(caught.value).splitlines()[0]
    assert "branch[0]" in headline and "branch[1]" in headline and "branch[2]" not in headline


class Spoilt(OnePort):
    """A resistor or capacitor that drops its law, or repeats something."""

    fault: int = 0

    def equations(self):
        laws = [self.v == 2 * self.i, mr.der(self.v) == 3 * self.i, self.p.v == 1, self.i == 0]
        chosen = [(), (0, 1), (0, 2), (1, 3), (0, 0)][self.fault]
        for law in laws:
            law.used = True
        yield from (laws[k] for k in chosen)


@given(st.integers(2, 6), st.data())
def test_the_component_with_an_equation_too_few_or_many_is_named(stages, data):
    netlist = [(Source(), 1, 0)]
    for k in range(1, stages + 1):
        netlist += [(Resistor(), k, k + 1), (data.draw(st.sampled_from([Capacitor, Inductor, Resistor]))(), k + 1, 0)]
    culprit, fault = data.draw(st.integers(0, len(netlist) - 1)), data.draw(st.integers(0, 4))
    netlist[culprit] = (Spoilt(fault=fault), *netlist[culprit][1:])
    with pytest.raises(mr.ModelError) as caught:
        circuit(*netlist)
    verdict = "many" if fault else "few"
    assert str(caught.value).splitlines()[0] == f"branch[{culprit}] (Spoilt) has 1 equation too {verdict}."


def test_an_equation_given_to_a_part_from_outside_is_not_blamed():
    def equations(self):
        yield mr.connect(self.helped.p, self.culprit.p)
        yield mr.connect(self.helped.n, self.culprit.n, self.ground.p)
        yield self.helped.v == 3

    message = refusal(equations, x=mr.Parameter(default=0), helped=OnePort(), culprit=OnePort(), ground=Ground())
    assert message.splitlines()[0] == "culprit (OnePort) has 1 equation too few."


def test_calling_the_base_equations_is_explained():
    class Twice(Resistor):
        def equations(self):
            yield from super().equations()

    with pytest.raises(mr.ModelError, match="do not call super"):
        circuit((Source(), 1, 0), (Twice(), 1, 0))


def failure(equations, stop=2, **members):
    with pytest.raises(mr.SolverError) as caught:
        model_of(equations, **members).simulate(stop=stop)
    return caught.value


@pytest.mark.parametrize("feeds_back", [True, False])
def test_a_nan_names_its_equation_and_time(feeds_back, capfd):
    def equations(self):
        yield mr.der(self.x) == -1 + feeds_back * 1e-9 * self.root
        yield self.root == mr.sqrt(self.x)

    error = failure(equations, x=mr.Variable(start=1), root=mr.Variable())
    assert "root == sqrt(x)" in str(error) and "NaN" in str(error) and "test_messages.py:" in str(error)
    assert error.time == pytest.approx(1) and error.variables == ("x",)
    assert error.result["x"] == pytest.approx(1 - error.result.time, abs=1e-6)
    assert capfd.readouterr() == ("", "")


def test_a_blow_up_names_its_variable():
    error = failure(lambda self: [mr.der(self.calm) == 1, mr.der(self.x) == self.x**2], **_states(calm=0, x=1))
    assert error.time == pytest.approx(1, abs=1e-4) and error.variables == ("x",)


def test_an_algebraic_solution_that_ends_is_named():
    error = failure(lambda self: [self.z**2 == 1 - mr.time], z=mr.Variable(guess=1))
    assert error.time == pytest.approx(1, abs=1e-3) and "z**2 == 1 - time" in str(error)


def test_a_requirement_stops_the_run_with_its_text():
    error = failure(lambda self: [mr.der(self.x) == 1, mr.require(self.x < 1.5, "it overflows")], **_states(x=0))
    assert error.requirement == "it overflows" and error.time == pytest.approx(1.5)
    assert error.result["x"][-1] == pytest.approx(1.5)


def test_a_zero_parameter_that_makes_the_model_singular_is_named():
    with pytest.raises(mr.SolverError, match=r"branch\[1\].R = 0"):
        ladder(1).simulate(stop=1, parameters={"branch[1].R": 0})


def _states(**starts):
    return {name: mr.Variable(start=start) for name, start in starts.items()}


@pytest.mark.parametrize(
    ("write", "advice"),
    [
        (np.arctan, "own function: mr.atan"),
        (np.deg2rad, "Write it out in marinica's functions"),
        (round, "mr.Discrete"),
        (lambda x: x ^ 2, r"\*\*n"),
    ],
)
def test_what_python_offers_for_numbers_points_to_something_that_exists(write, advice):
    with pytest.raises(mr.ModelError, match=advice):
        write(mr.time)
