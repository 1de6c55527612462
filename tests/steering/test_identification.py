"""Identification from logs that an independent SciPy model wrote, in the forms that real logs take."""

import numpy as np
import pytest
from steering_samples import STABLE, UNSTABLE, outcome_of, reference_run

from marinica.case import CaseError
from marinica.files import InputError
from marinica.systems import example_cases, load_case, run_case
from marinica.systems.identification.case import Columns
from marinica.systems.identification.estimates import first_estimates, fit_steering_diagram, steady_turns
from marinica.systems.identification.trial import read_trial

KEYS = {"gain": "gain_per_s", "t1": "t1_s", "t2": "t2_s", "t3": "t3_s", "nu2": "nu2_s2"}
HEADER = "time [s],rudder [deg],heading [deg],yaw rate [deg/s]"
MODEL_SCALE = {"gain": 0.29, "t1": 25, "t2": 1.4, "t3": 4.5, "nu1": 3, "nu2": 800, "course_stable": False}


def samples(ship, angle, switch=None, stop=1200, count=601, noise=0.0, seed=0, **keys):
    """Columns of time, rudder, heading and yaw rate. The noise is in degrees, and a twentieth of that per second."""
    time = np.linspace(0, stop, count)
    heading, rate, rudder, _ = reference_run(ship, time, angle, switch or abs(angle), **keys)
    scatter = np.random.default_rng(seed).normal(size=(count, 4)) * noise * np.array([0, 0.3, 1, 0.05])
    return np.column_stack([time, rudder, heading, rate]) + scatter


def write(path, columns, header=HEADER):
    np.savetxt(path, columns, "%.8g", ",", header=header, comments="")
    return path


def identified(folder, fit, check=(), **sections):
    names = [write(folder / f"run{index}.csv", run).name for index, run in enumerate([*fit, *check])]
    return outcome_of(
        "identification", folder, trials={"fit": names[: len(fit)], "check": names[len(fit) :]}, **sections
    )


def assert_recovers(results, ship, rel):
    assert results["course_stable"] == ship["course_stable"]
    assert {name: results[key] for name, key in KEYS.items()} == pytest.approx({n: ship[n] for n in KEYS}, rel=rel)
    for name, key in KEYS.items():
        assert not abs(results[key] - ship[name]) > 4 * results["standard_errors"][key] + 0.01 * ship[name]


def test_the_example_recovers_its_ship_and_writes_a_case_that_runs(tmp_path):
    outcome = run_case(load_case(example_cases()["identification"]))
    results = outcome.results
    assert_recovers(results, UNSTABLE, 0.03)
    assert results["rudder_offset_deg"] == pytest.approx(0.8, abs=0.02)
    assert results["adequate"] and results["check_correlation"] > 0.999
    for name, key in KEYS.items():
        assert results["standard_errors"][key] < 0.05 * UNSTABLE[name]

    outcome.files["steering.toml"](tmp_path / "steering.toml")
    case = load_case(tmp_path / "steering.toml", {"ship.rudder_offset": 0})
    assert np.degrees(case.rudder.max_rate) == pytest.approx(2.33, rel=0.02)
    assert run_case(case).results["zigzag_20_port_first_overshoot_deg"] == pytest.approx(13.95, rel=0.03)


@pytest.mark.parametrize(
    ("ship", "keys"),
    [(STABLE, {"stop": 600}), (UNSTABLE, {}), (MODEL_SCALE, {"stop": 120, "max_rate": 15, "lag": 0.1})],
    ids=["stable", "unstable", "model scale"],
)
def test_the_heading_alone_gives_the_coefficients(tmp_path, ship, keys):
    runs = [samples(ship, angle, noise=0.05, seed=abs(angle), offset=-1, **keys) for angle in (5, 25, -15)]
    for run in runs:
        run[:, 2] = (run[:, 2] + 355) % 360
    results = identified(tmp_path, runs[:2], runs[2:], columns={"heading": {"column": 3}}).results
    assert_recovers(results, ship, 0.08)
    assert results["check_correlation"] > 0.995


def test_runs_that_begin_in_mid_manoeuvre_are_fitted_and_predicted(tmp_path):
    runs = [samples(UNSTABLE, angle, noise=0.05, seed=angle)[70:] for angle in (10, 30, 20)]
    results = identified(tmp_path, runs[:2], runs[2:]).results
    assert_recovers(results, UNSTABLE, 0.05)
    assert results["check_rms_deg_s"] < 0.01


@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_lag_and_a_lead_that_cancel_are_not_reported(tmp_path, noise):
    ship = {"gain": 0.05, "t1": 40, "t2": 2, "t3": 2, "nu1": 0, "nu2": 0, "course_stable": True}
    outcome = identified(tmp_path, [samples(ship, angle, stop=600, noise=noise, seed=angle) for angle in (10, 20)])
    assert [outcome.results[key] for key in ("gain_per_s", "t1_s", "t2_s", "t3_s")] == pytest.approx(
        [0.05, 40, 0, 0], rel=0.05
    )
    assert outcome.results["course_stable"]
    outcome.files["steering.toml"](tmp_path / "steering.toml")
    assert load_case(tmp_path / "steering.toml").ship.coefficients().ship().first_order


def test_turning_circles_give_the_steering_diagram_and_the_first_estimate(tmp_path):
    paths = [write(tmp_path / f"{a}.csv", samples(UNSTABLE, a, np.inf, 2400, offset=1)) for a in (8, -15, 25, -35, 35)]
    turns = [turn for path in paths for turn in steady_turns(read_trial(path, Columns()))]
    diagram = fit_steering_diagram(turns)
    assert diagram == pytest.approx([-1 / 0.03, 40 / 0.03, 16000 / 0.03, np.radians(1)], rel=1e-3)
    zigzag = read_trial(write(tmp_path / "zigzag.csv", samples(UNSTABLE, 20, offset=1)), Columns())
    first = next(first_estimates([zigzag], diagram))
    assert (first.gain, first.t1, first.t2, first.t3) == pytest.approx((0.03, 124, 16, 46), rel=0.02)


def test_another_ships_run_fails_the_verdict(tmp_path):
    outcome = identified(tmp_path, [samples(STABLE, 20, stop=600, noise=0.05)], [samples(UNSTABLE, 10)])
    assert not outcome.results["adequate"]
    assert [check.passed for check in outcome.checks] == [True, False]


@pytest.fixture(scope="module")
def clean():
    return samples(STABLE, 20, stop=400, count=401)


def test_an_untidy_log_reads_as_the_clean_one(tmp_path, clean):
    rows = [f"{(h + 350) % 360:.5f};{(t + 86300) % 86400:.1f};{-60 * (r + 0.05):.5f};{-b:.5f}" for t, b, h, r in clean]
    rows[200:200] = [rows[200], "", ";;;"]
    rows[100] = rows[100].rpartition(";")[0] + ";-999"
    rows[105] = ";" + rows[105].partition(";")[2]
    text = "Becken Süd\nZickzack 20/20\n\nHDG [°];Time [s];ROT [deg/min];Rudder [°]\n" + "\n".join(rows).replace(
        ".", ","
    )
    (tmp_path / "log.txt").write_text(text, "cp1252")
    trial = read_trial(tmp_path / "log.txt", Columns())
    read = np.column_stack([trial.time, *np.degrees([trial.rudder, trial.measured["heading"], trial.yaw_rate])])
    assert read == pytest.approx(clean + np.array([0, 0, 350, 0]), abs=0.02)
    for mended in ("repeat a time stamp", "blank", "wild", "drifts", "yaw rate was reversed", "sign was reversed"):
        assert any(mended in note for note in trial.notes), mended


def test_a_coarse_compass_still_gives_the_yaw_rate(tmp_path):
    run = samples(STABLE, 20, stop=600, count=3001)
    held = np.round(run[:, 2], 1)[np.arange(len(run)) // 5 * 5]
    path = write(tmp_path / "log.csv", np.column_stack([run[:, :2], held]), HEADER.rpartition(",")[0])
    trial = read_trial(path, Columns())
    assert np.std(np.degrees(trial.yaw_rate) - np.interp(trial.time, run[:, 0], run[:, 3])) < 0.02


@pytest.mark.parametrize(
    ("change", "header", "columns", "cause"),
    [
        (lambda run: np.vstack([run, run]), HEADER, {}, "line 403: time runs backwards"),
        (lambda run: run, "time,rudder,heading,yaw rate", {}, "unit is stated nowhere"),
        (lambda run: run, "time,rudder [deg],heading,other", {}, "unit of heading"),
        (lambda run: run, HEADER.replace("deg/s", "deg/min"), {}, "60 times as fast"),
        (lambda run: run, HEADER, {"rudder": {"column": 2, "sign": -1}}, "turns against its rudder"),
        (lambda run: run, HEADER, {"rudder": {"column": 3}}, "same column"),
        (lambda run: run, HEADER.replace("rudder", "x"), {}, "no column is known to hold the rudder"),
        (lambda run: run[:20], HEADER, {}, "20 samples"),
        (lambda run: run * [1, 0, 1, 1], HEADER, {}, "always 0"),
        (lambda run: run * [1, 1, 0, 1], HEADER, {}, "heading never changes"),
    ],
)
def test_a_log_that_cannot_be_used_is_refused_with_the_cause(tmp_path, clean, change, header, columns, cause):
    with pytest.raises(InputError, match=cause):
        read_trial(write(tmp_path / "log.csv", change(clean), header), Columns(**columns))


def test_a_fitted_run_cannot_be_the_check(tmp_path, clean):
    write(tmp_path / "run.csv", clean)
    with pytest.raises(CaseError, match="check nothing"):
        outcome_of("identification", tmp_path, trials={"fit": ["run.csv"], "check": ["run.csv"]})


def test_given_steady_turns_seed_a_fit_of_logs_with_different_columns(tmp_path, clean):
    write(tmp_path / "both.csv", clean)
    write(
        tmp_path / "heading.csv", samples(STABLE, 8, stop=400, count=401, noise=0.02)[:, :3], HEADER.rpartition(",")[0]
    )
    turns = [((rate + 20000 * rate**3) / 0.185, rate) for rate in (-0.015, -0.008, 0.005, 0.012)]
    outcome = outcome_of(
        "identification", tmp_path, trials={"fit": ["both.csv", "heading.csv"], "steering_diagram": turns}
    )
    assert outcome.tables[0].columns["First estimate"][0] == pytest.approx(0.185)
    assert_recovers(outcome.results, STABLE, 0.03)
