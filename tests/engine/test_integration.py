"""The integrator's accuracy, its three forms, and results."""

import csv
import math
import signal
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from engine_models import Ball, Chain, ladder, model_of
from scipy.integrate import solve_ivp
from scipy.special import beta

import marinica as mr
from marinica.solvers.simulation import progress
from marinica.solvers.stepping import compiler, native


def robertson():
    def equations(self):
        slow, fast, middle = 0.04 * self.a, 3e7 * self.b**2, 1e4 * self.b * self.c
        yield mr.der(self.a) == middle - slow
        yield mr.der(self.b) == slow - middle - fast
        yield self.a + self.b + self.c == 1

    return model_of(equations, a=mr.Variable(start=1), b=mr.Variable(start=0), c=mr.Variable())


def test_robertson_against_the_published_values():
    """Test Set for IVP Solvers (Mazzia and Magherini, University of Bari), problem rober."""
    result = robertson().simulate(stop=1e11, points=2, rtol=1e-10, atol=1e-20)
    assert (result["a"][-1], result["b"][-1]) == pytest.approx(
        (2.083340149701255e-8, 8.333360770334713e-14), rel=1e-7, abs=0
    )


def test_a_relaxation_oscillation_against_scipy():
    def rates(x, v):
        return v, 1e3 * ((1 - x**2) * v - x)

    model = model_of(
        lambda self: [mr.der(mr.Vector([self.x, self.v])) == rates(self.x, self.v)],
        x=mr.Variable(start=2),
        v=mr.Variable(start=0),
    )
    exact = solve_ivp(lambda t, y: rates(*y), (0, 2), [2, 0], "LSODA", rtol=1e-11, atol=1e-12)
    assert model.simulate(stop=2)["x"][-1] == pytest.approx(exact.y[0, -1], rel=1e-5)


@pytest.mark.parametrize("rtol", [1e-4, 1e-7, 1e-10])
@pytest.mark.parametrize("stiffness", [1, 1e8])
def test_the_error_between_steps_follows_the_tolerance(stiffness, rtol):
    def equations(self):
        yield mr.der(self.x) == -stiffness * (self.x - mr.sin(mr.time)) + mr.cos(mr.time)

    result = model_of(equations, x=mr.Variable(start=0)).simulate(stop=300, points=3001, rtol=rtol, atol=rtol)
    assert np.abs(result["x"] - np.sin(result.time)).max() < 10 * rtol


def test_a_nominal_value_scales_the_tolerance():
    model = model_of(lambda self: [mr.der(self.x) == -self.x], x=mr.Variable(start=1e-15, nominal=1e-15))
    assert model.simulate(stop=3)["x"][-1] == pytest.approx(1e-15 * math.exp(-3), rel=1e-5, abs=0)


def test_quadratic_drag_starts_from_rest():
    def equations(self):
        yield mr.der(self.v) == [0.6, 0.8] - self.v.norm() * self.v

    result = model_of(equations, v=mr.Variable.vector(2, start=0)).simulate(stop=2)
    assert result["v[1]"] == pytest.approx(0.8 * np.tanh(result.time), abs=1e-5)


def test_outputs_do_not_change_the_steps():
    model = mr.build(Chain(angles=(1.0, 1.2)))
    assert (model.simulate(stop=3, points=4)["x"] == model.simulate(stop=3, points=301)["x"][::100]).all()


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: mr.build(Ball()), "h"),
        (lambda: mr.build(Chain(angles=(1.0,) * 4)), "pull"),
        (robertson, "a"),
        (lambda: ladder(210), "branch[4].v"),
    ],
)
def test_the_interpreted_and_compiled_paths_agree(make, name):
    model = make()
    mixed, plain, compiled = (model.simulate(stop=3, compiled=choice) for choice in (None, False, True))
    assert model._simulator.kernel.compiled is not None
    assert compiled[name] == pytest.approx(plain[name], rel=1e-8, abs=1e-9)
    assert (compiled[name] == mixed[name]).all()
    assert [event.time for event in compiled.events] == pytest.approx([event.time for event in plain.events], abs=1e-12)


def test_c_reaches_casadi_through_python_where_it_cannot_directly(monkeypatch):
    direct = mr.build(Ball()).simulate(stop=2)["h"]
    monkeypatch.setattr(native, "_buffer_entry", lambda: None)
    assert (mr.build(Ball()).simulate(stop=2)["h"] == direct).all()


def test_threads_share_a_model():
    model = ladder(3)

    def final(resistance):
        return model.simulate(stop=50, parameters={"branch[1].R": resistance})["branch[6].v"][-1]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(final, range(1, 40))) == list(map(final, range(1, 40)))


DECAY = """
import marinica as mr
class Decay(mr.Component):
    x = mr.Variable(start=1)
    def equations(self):
        yield mr.der(self.x) == -self.x
for _ in range(2):
    print(round(mr.build(Decay()).simulate(stop=1, compiled=True)["x"][-1], 5))
"""


def start_decay():
    return subprocess.Popen([sys.executable, "-c", DECAY], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_without_a_compiler_it_says_so_once(monkeypatch, tmp_path):
    monkeypatch.setenv("MARINICA_CACHE", str(tmp_path))
    monkeypatch.setenv("CC", "no-such-compiler")
    output, errors = start_decay().communicate()
    assert output.split() == ["0.36788"] * 2 and errors.count("no C compiler") == 1


def test_the_cache_survives_a_race_and_damage(monkeypatch, tmp_path):
    monkeypatch.setenv("MARINICA_CACHE", str(tmp_path))
    assert [run.communicate() for run in [start_decay(), start_decay()]] == [("0.36788\n" * 2, "")] * 2
    libraries = list(tmp_path.iterdir())
    assert len(libraries) == 2
    for library in libraries:
        library.write_bytes(library.read_bytes()[:2000])
    assert start_decay().communicate() == ("0.36788\n" * 2, "")
    monkeypatch.setenv("CC", "no-such-compiler")
    assert start_decay().communicate() == ("0.36788\n" * 2, "")


def test_the_cache_drops_what_was_used_longest_ago(monkeypatch, tmp_path):
    monkeypatch.setenv("MARINICA_CACHE", str(tmp_path))
    (tmp_path / "notes.txt").write_text("not ours")
    paths = [compiler.shared_library("int first;", "-O0", str)]
    monkeypatch.setattr(compiler, "CACHE_BYTES", 2.5 * (tmp_path / paths[0]).stat().st_size)
    paths += [compiler.shared_library(source, "-O0", str) for source in ("int second;", "int first;", "int third;")]
    assert set(map(str, tmp_path.iterdir())) == {paths[0], paths[3], str(tmp_path / "notes.txt")}


def test_ctrl_c_stops_an_endless_run_and_the_model_lives_on():
    model = mr.build(Chain())
    model.simulate(stop=1, compiled=True)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        model.simulate(stop=1e7)
    assert model.simulate(stop=1).time[-1] == 1


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_shows_on_a_terminal_only(terminal, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    mr.build(Chain()).simulate(stop=10)
    assert ("Simulating Chain" in capsys.readouterr().err) == terminal


def test_a_result_goes_to_tables_and_plots(tmp_path):
    model = mr.build(Ball())
    result, ball = model.simulate(stop=0.4, points=5), model.component
    assert (result.unit("v"), result.unit(ball.h * ball.v)) == ("m/s", "m^2/s")
    frame = result.to_pandas()
    assert list(frame) == ["h", "v"] and frame.attrs["units"]["h"] == "m"
    assert frame["v"].to_numpy() == pytest.approx(-9.81 * frame.index.to_numpy())
    result.to_csv(tmp_path / "ball.csv", "v")
    rows = list(csv.reader((tmp_path / "ball.csv").read_text().splitlines()))
    assert rows[0] == ["time [s]", "v [m/s]"] and [float(row[1]) for row in rows[1:]] == list(result["v"])
    assert [panel.get_ylabel() for panel in result.plot().axes] == ["m", "m/s"]


@pytest.mark.parametrize("compiled", [False, None])
def test_a_turbulent_flow_starts_from_rest_and_reverses(compiled):
    def equations(self):
        yield self.q * abs(self.q) == mr.sin(mr.time)
        yield mr.der(self.volume) == self.q**3

    result = model_of(equations, q=mr.Variable(), volume=mr.Variable()).simulate(stop=4 * math.pi, compiled=compiled)
    assert result["q"] * np.abs(result["q"]) == pytest.approx(np.sin(result.time), abs=1e-6)
    assert result["volume"][[125, -1]] == pytest.approx([beta(1.25, 0.5), 0], abs=1e-5)


def test_a_fold_is_never_jumped_in_silence():
    with pytest.raises(mr.SolverError) as caught:
        model_of(lambda self: [self.z**3 - 3 * self.z == mr.time], z=mr.Variable(guess=-2)).simulate(stop=3)
    assert caught.value.time == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize("compiled", [False, None])
def test_a_mean_that_feeds_every_state_keeps_the_jacobian_sparse(compiled):
    count = 120

    def equations(self):
        yield self.mean == self.x.sum() / count
        yield self.root**3 == self.mean**3
        yield mr.der(self.x) == 1e4 * (self.mean - self.x) - self.root

    x = mr.Variable.vector(count, start=np.linspace(0, 2, count))
    model = model_of(equations, x=x, mean=mr.Variable(), root=mr.Variable(guess=1))
    result = model.simulate(stop=2, compiled=compiled)
    assert result["x"][-1] == pytest.approx(math.exp(-2), rel=1e-5)
    assert len(model._simulator.kernel.patterns[0].rows) < 6 * count and result._statistics["steps"] < 100


def test_a_long_result_is_read_without_keeping_every_intermediate():
    model = mr.build(Ball())
    result = model.simulate(stop=1, points=200_001)
    height = model["h"]
    series = sum(height**k / math.factorial(k) for k in range(100))
    tracemalloc.start()
    values, peak = result[series], tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert np.allclose(values, np.exp(result["h"]), rtol=1e-12) and peak < 20 * values.nbytes
    assert (result.take(result["v"] > 0)[series] == values[result["v"] > 0]).all()


def test_every_operation_compiles_to_the_same_bits():
    def equations(self):
        u = 0.3 + 0.2 * mr.sin(self.x)
        names = ["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "sqrt", "exp", "log"]
        terms = [getattr(mr, name)(u * (1 + k / 100)) for name in names for k in range(12)]
        switched = mr.where(mr.no_event((u > 0.4) & ~(u >= 0.45) | (self.on != 0)), -u, 1 / u)
        terms += [mr.atan2(u, self.x), u**u, u**2.5, abs(u - 0.3), mr.clip(u, 0.2, math.inf), 1e-3 * switched]
        yield mr.der(self.x) == 1 + mr.total(terms) / 1000

    model = model_of(equations, x=mr.Variable(), on=mr.Discrete())
    assert (model.simulate(stop=10)["x"] == model.simulate(stop=10, compiled=True)["x"]).all()
    assert model._simulator.kernel.compiled is not None


def test_compiled_code_follows_a_change_of_parameters():
    model = model_of(lambda self: [mr.der(self.x) == mr.sqrt(self.k + 1)], x=mr.Variable(), k=mr.Parameter(default=0))
    finals = [model.simulate(stop=1, parameters={"k": k}, compiled=True)["x"][-1] for k in (0, 3, 8, 0)]
    assert finals == pytest.approx([1, 2, 3, 1])
