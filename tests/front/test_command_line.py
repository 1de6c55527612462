import csv
import json
import os
import signal
import subprocess
import sys
import time

import casadi
import pytest

from marinica.systems import example_cases

BOX = """system = "hydrostatics"
[ship]
length = 40
beam = 10
depth = 6
kg = 3
[condition]
draft = 2
"""
COMMAND = [sys.executable, "-m", "marinica"]


@pytest.fixture
def marinica(tmp_path):
    (tmp_path / "box.toml").write_text(BOX)

    def run(*arguments, code=0):
        done = subprocess.run([*COMMAND, *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert (done.returncode, "Traceback" in done.stderr) == (code, False), done.stderr
        return done

    return run


def box_gm(draft, kg):
    return draft / 2 + 10**2 / (12 * draft) - kg


def test_help_and_version(marinica):
    assert all(command in marinica("--help").stdout for command in ("new", "check", "run", "sweep", "export"))
    assert marinica("--version").stdout.startswith("marinica 0.")


def test_new_writes_a_case_with_its_data_and_never_overwrites(marinica, tmp_path):
    marinica("new", "hydrostatics_offsets", "barge/mine.toml")
    assert "is a valid hydrostatics case" in marinica("check", "barge/mine.toml").stdout
    assert "exists already" in marinica("new", "hydrostatics", "box.toml", code=2).stderr
    assert (tmp_path / "box.toml").read_text() == BOX


@pytest.mark.parametrize("name", ["hull.csv", "hull.stl", "hull.gdf"])
def test_check_reads_the_files_that_a_case_names(marinica, tmp_path, name):
    (tmp_path / name).write_text("no numbers here")
    (tmp_path / "hull.toml").write_text(
        f'system = "hydrostatics"\n[ship]\nhull = "{name}"\nkg = 3\n[condition]\ndraft = 2'
    )
    assert name in marinica("check", "hull.toml", code=2).stderr


def test_json_is_one_object_and_leaves_no_files(marinica, tmp_path):
    results = json.loads(marinica("run", "box.toml", "--json", "--set", "condition.draft=250 cm").stdout)
    assert results["gm_m"] == pytest.approx(box_gm(2.5, 3))
    assert [path.name for path in tmp_path.iterdir()] == ["box.toml"]


def test_a_failed_limit_is_a_result_unless_strict(marinica, tmp_path):
    assert json.loads(marinica("run", "box.toml", "--set", "limits.gm=9", "--json").stdout)["limits_passed"] is False
    assert "FAIL  GM" in marinica("run", "box.toml", "--set", "limits.gm=9", "--strict", code=3).stdout
    assert "not met" in (tmp_path / "box-report" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "absent.toml"], "absent.toml: there is no such file"),
        (
            ["run", "box.toml", "--json", "--set", "ship.baem=3"],
            "box.toml: ship.baem: unknown key. Did you mean 'beam'",
        ),
        (["run", "box.toml", "--set", "condition.draft=60"], "box.toml: condition.draft: "),
        (["check", "box.toml", "--set", "ship.kg"], "write KEY=VALUE"),
        (["sweep", "box.toml", "--vary", "ship.kg=1 t,2 t"], "ship.kg: 't' has the wrong dimension"),
        (["sweep", "box.toml", "--vary", "ship.kg=1,2", "--set", "ship.beam=-1"], "ship.beam: must be above 0"),
        (["export", "box.toml", "box.xyz"], "suffix"),
    ],
)
def test_bad_input_gives_one_message(marinica, arguments, message):
    done = marinica(*arguments, code=2)
    assert message in done.stderr
    assert (done.stdout, done.stderr.count("Error")) == ("", 1)


def test_a_sweep_gives_a_tidy_table_with_its_failures(marinica, tmp_path):
    options = ["--vary", "condition.draft=200 cm:8 m:3", "--random", "ship.kg=uniform(2, 3 m)", "--samples", "2"]
    assert "2 failed" in marinica("sweep", "box.toml", *options, "--workers", "2").stdout
    rows = list(csv.DictReader((tmp_path / "box-sweep.csv").read_text("utf-8").splitlines()))
    assert [float(row["condition.draft [m]"]) for row in rows] == [2, 2, 5, 5, 8, 8]
    for row in rows[:4]:
        assert float(row["gm_m"]) == pytest.approx(box_gm(float(row["condition.draft [m]"]), float(row["ship.kg [m]"])))
    assert rows[5]["error"].startswith("condition.draft")
    assert "another study" in marinica("sweep", "box.toml", *options, "--set", "ship.beam=11", code=2).stderr


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_ends_a_sweep_cleanly_and_keeps_its_runs(marinica, tmp_path):
    store = tmp_path / "box-sweep.jsonl"
    command = [*COMMAND, "sweep", "box.toml", "--vary", "ship.kg=1:3:5000", "--workers", "2"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell would ignore it
    ) as process:
        while process.poll() is None and (not store.exists() or store.read_text().count("\n") < 2):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        message = process.communicate(timeout=60)[1]
    assert (process.returncode, message) == (130, "Interrupted.\n")
    assert "gm_m" in json.loads(store.read_text().splitlines()[1])["results"]


def test_the_exported_dae_turns_the_ship_in_plain_casadi(marinica, tmp_path):
    marinica("new", "steering", "ship.toml")
    marinica("export", "ship.toml", "ship.casadi")
    facts = json.loads((tmp_path / "ship.casadi.json").read_text())
    integrator = casadi.integrator("run", "idas", casadi.Function.load(str(tmp_path / "ship.casadi")), 0, 60)
    end = integrator(x0=facts["x0"], z0=facts["z0"], p=facts["p0"], u=0.1)["xf"].full().ravel()
    states = dict(zip(facts["states"], end, strict=True))
    assert states["rudder.angle"] == pytest.approx(0.1, rel=1e-4)
    assert states["ship.heading"] > 0.01


@pytest.mark.parametrize(
    ("name", "mark"),
    [("ship.svg", b"<svg"), ("ship.mo", b"equation"), ("ship.tex", b"\\begin"), ("ship.fmu", b"modelDescription.xml")],
)
def test_the_suffix_chooses_the_export(marinica, tmp_path, name, mark):
    marinica("export", str(example_cases()["steering"]), name)
    assert mark in (tmp_path / name).read_bytes()
