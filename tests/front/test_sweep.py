import json
import math
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import marinica as mr
from marinica.files import InputError
from marinica.solvers.sweep.points import make_points


def decay_model(power=1):
    class Decay(mr.Component):  # local, as in a notebook: workers cannot import it
        tau: mr.Parameter = mr.Parameter("s", "Time constant", default=1, min=0.1)
        supply = mr.Input("m", "Level that it tends to", default=0)
        level = mr.Variable("m", "Level", start=1)

        def equations(self):
            yield self.tau * mr.der(self.level) == power * (self.supply - self.level)

    return mr.build(Decay())


@pytest.fixture(scope="module")
def model():
    return decay_model()


RANDOM = {"random": {"tau": ("uniform", "500 ms", 3)}, "samples": 24, "seed": 7, "stop": 1, "points": 3}


@pytest.fixture(scope="module")
def serial(model):
    return model.sweep(**RANDOM, measure=["level"], workers=1)


def final_level(result):
    return {"level": result.final["level"]}


def logging_measure(log, fatal=None):
    def measure(result):
        tau = result.final["tau"]
        with log.open("a") as file:
            file.write(f"{tau}\n")
        if fatal and fatal(tau):
            os.kill(os.getpid(), signal.SIGKILL)
        return final_level(result)

    return measure


def test_a_grid_of_a_parameter_an_input_and_a_start_matches_the_closed_form(model):
    table = model.sweep({"tau": [1, "2000 ms"], "supply": [0, 5], "level": [1, 3]}, measure=["level"], stop=2)
    assert list(table.columns) == ["tau", "supply", "level", "result.level", "error"]
    assert table["tau"].tolist() == [1] * 4 + [2] * 4
    exact = table["supply"] + (table["level"] - table["supply"]) * np.exp(-2 / table["tau"])
    np.testing.assert_allclose(table["result.level"], exact, rtol=1e-5)


def test_a_failed_run_is_a_row_with_its_reason(model):
    table = model.sweep({"tau": [1, 0, 2]}, measure=final_level, stop=1)
    assert table["level"].isna().tolist() == [False, True, False]
    assert table["error"][0] == "" and "below the minimum" in table["error"][1]


@pytest.mark.parametrize("pool", [None, ThreadPoolExecutor, ProcessPoolExecutor])
def test_results_do_not_depend_on_the_workers(model, serial, pool):
    executor = pool(2) if pool else None
    table = model.sweep(**RANDOM, measure=lambda result: final_level(result), workers=3, executor=executor)
    if executor:
        executor.shutdown()
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


def test_dask_gives_the_same_table(model, serial):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1, "threads_per_worker": 2}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        table = model.sweep(
            **RANDOM, measure=lambda result: {"level": result.final["level"]}, executor=client.get_executor()
        )
    pd.testing.assert_frame_equal(table, serial, check_exact=True)


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_killed_worker_costs_only_its_own_run(model, serial, tmp_path):
    victim = serial["tau"][11]
    table = model.sweep(**RANDOM, measure=logging_measure(tmp_path / "log", lambda tau: tau == victim), workers=2)
    assert "died" in table["error"][11]
    pd.testing.assert_frame_equal(table.drop(11), serial.drop(11))


@pytest.mark.skipif(os.name == "nt", reason="needs SIGKILL")
def test_a_broken_executor_keeps_the_finished_rows(model, serial, tmp_path):
    victim = serial["tau"][11]
    with ProcessPoolExecutor(1) as executor:
        measure = logging_measure(tmp_path / "log", lambda tau: tau == victim)
        table = model.sweep(**RANDOM, measure=measure, executor=executor)
    pd.testing.assert_frame_equal(table[:11], serial[:11])
    assert table["error"][11:].str.contains("broken").all()


def test_an_interrupted_sweep_resumes(model, serial, tmp_path):
    log, store = tmp_path / "log", tmp_path / "runs.jsonl"
    log.touch()
    stop_at = [10]

    def interrupt(tau):
        if len(log.read_text().split()) in stop_at:
            raise KeyboardInterrupt

    measure = logging_measure(log, interrupt)
    with pytest.raises(KeyboardInterrupt):
        model.sweep(**RANDOM, measure=measure, store=store, workers=1)
    assert json.loads(store.read_text().splitlines()[0])["version"] == 1
    with store.open("a") as file:
        file.write('{"point": {"tau": 1.2')
    stop_at.clear()
    for runs in (15 + 1, 1):  # those that are missing, and one that is run again as a check
        log.write_text("")
        pd.testing.assert_frame_equal(decay_model().sweep(**RANDOM, measure=measure, store=store, workers=2), serial)
        assert len(log.read_text().split()) == runs


def test_the_runs_of_another_study_are_never_reused(model, tmp_path):
    scale = [1]
    study = {"measure": lambda result: {"x": scale[0] * result.final["level"]}, "store": tmp_path / "s", "stop": 1}
    model.sweep({"tau": [1]}, **study)
    for other, changes in [(decay_model(1 + 1e-9), {}), (model, {"rtol": 1e-7}), (model, {"measure": ["level"]})]:
        with pytest.raises(InputError, match="another study"):
            other.sweep({"tau": [1]}, **study | changes)
    scale[0] = 2
    with pytest.raises(InputError, match="another study"):
        model.sweep({"tau": [1]}, **study)
    assert model.sweep({"tau": [1]}, **study, restart=True)["x"][0] == pytest.approx(2 / math.e, rel=1e-5)


def test_a_file_that_is_not_a_store_is_left_alone(model, tmp_path):
    (store := tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(InputError, match="not the store"):
        model.sweep({"tau": [1]}, measure=["level"], stop=1, store=store, restart=True)
    assert store.read_text() == "mine"


@pytest.mark.parametrize(
    ("law", "mean", "deviation"),
    [
        (("uniform", 1, 3), 2, 2 / 12**0.5),
        (("normal", 5, 2), 5, 2),
        (("lognormal", 5, 2), 5, 2),
        (("triangular", 0, 0, 3), 1, 0.5**0.5),
        (scipy.stats.expon(scale=2), 2, 2),
    ],
)
def test_random_laws_have_their_moments_and_extend(law, mean, deviation):
    draws = [point["a"] for point in make_points({}, {"a": law}, 20_000, 0)]
    assert (np.mean(draws), np.std(draws)) == pytest.approx((mean, deviation), rel=0.03)
    fewer = make_points({}, {"b": law, "a": law}, 5, 0)
    assert [point["a"] for point in fewer] == draws[:5] != [point["b"] for point in fewer]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"grid": {"taus": [1]}}, "Did you mean 'tau'"),
        ({"grid": {"tau": [1]}, "measure": ["levl"]}, "Did you mean 'level'"),
        ({"grid": {"tau": [1]}, "stpo": 1}, "stpo"),
        ({"grid": {"tau": ["1 kg"]}}, "wrong dimension"),
        ({"grid": {"tau": 1}}, "list of values"),
        ({"grid": {"tau": range(1001), "supply": range(1001)}}, "limit of 1,000,000"),
        ({"random": {"tau": ("normal", 1, 1)}}, "samples"),
        ({"random": {"tau": ("uniform", 2, 1)}, "samples": 1}, "rising order"),
        ({}, "nothing to sweep"),
    ],
)
def test_a_mistake_in_the_study_is_refused_before_any_run(model, arguments, message):
    with pytest.raises((InputError, mr.ModelError, TypeError), match=message):
        model.sweep(**{"measure": ["level"], "stop": 1} | arguments)


def test_progress_is_shown(model, capsys):
    model.sweep({"tau": [1, 2]}, measure=["level"], stop=1, progress=True, workers=1)
    assert "2/2" in capsys.readouterr().err
