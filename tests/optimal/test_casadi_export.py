"""Each export, run by CasADi alone."""

import json
import subprocess
import sys

import casadi
import numpy as np
import pytest
from control_problems import FREE, KNOWN, model_of

import marinica as mr

QUIET = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}


def integrate(exported, stop, **changes):
    integrator = casadi.integrator("run", "idas", exported.dae, 0, stop, {"abstol": 1e-11, "reltol": 1e-11})
    given = {"x0": exported.x0, "z0": exported.z0, "p": exported.p0, "u": exported.u0} | changes
    found = integrator(**given)
    return stop, found["xf"], found["zf"], given["p"], given["u"]


def test_a_high_index_model_integrates_as_it_simulates():
    variables = {"x": 0.6, "y": {"guess": -1}, "p": 0, "q": None, "pull": None}
    equations = ["der(x) == p", "der(y) == q", "der(p) == wind - pull*x", "der(q) == -pull*y - g", "x**2 + y**2 == 1"]
    model = model_of(variables, equations, {"wind": FREE}, {"g": 9.81})
    exported = model.to_casadi(inputs={"wind": 2})
    assert (exported.states, exported.parameters, exported.inputs) == (model.states, ["g"], ["wind"])
    point = integrate(exported, 1.5, p=[3])
    result = model.simulate(1.5, inputs={"wind": 2}, parameters={"g": 3}, rtol=1e-10, atol=1e-12)
    assert np.ravel(exported.output("x", "pull")(*point)) == pytest.approx([result["x"][-1], result["pull"][-1]], 1e-6)
    drift = casadi.Function("drift", [exported.dae["x"]], [exported.invariants])(point[1])
    assert drift.numel() == 2 and abs(drift.full()).max() < 1e-7


def test_loops_switches_and_tables_are_exported():
    equations = ["z + z**3 == x + time_table([0, 1], [0, 2])", "der(x) == -z - maximum(x, 0.5)"]
    model = model_of({"x": 2, "z": None}, equations)
    expected = model.simulate(2, rtol=1e-10, atol=1e-12)["z"][-1]
    for smoothing, error in ((None, 1e-7), (1e-3, 1e-5)):
        exported = model.to_casadi(smoothing=smoothing)
        assert (exported.algebraic, exported.z0) == (["z"], pytest.approx([1]))
        assert float(exported.output("z")(*integrate(exported, 2))) == pytest.approx(expected, abs=error)


@pytest.mark.parametrize("text", ["abs(x)", "minimum(x, 0)", "clip(x, -0.01, 0.01)", "where(x > 0, 2, x)"])
def test_smoothing_is_exact_outside_its_band_and_twice_differentiable_within(text):
    model = model_of({"x": 1}, [f"der(x) == {text}"])
    points = np.linspace(-0.3, 0.3, 6001)

    def values(smoothing):
        dae = model.to_casadi(smoothing=smoothing).dae
        curvature, slope = casadi.hessian(dae["ode"], dae["x"])
        return casadi.Function("f", [dae["x"]], [casadi.vertcat(dae["ode"], slope, curvature)])(points[None]).full()

    smooth, outside = values(0.1), abs(points) > 0.112
    assert smooth[0, outside] == pytest.approx(values(None)[0, outside], abs=1e-15)
    for value, slope in (smooth[:2], smooth[1:]):
        assert np.gradient(value, points) == pytest.approx(slope, abs=2e-3 * abs(slope).max())


def test_the_program_solves_in_nlpsol_and_as_an_opti():
    exported = KNOWN["van_der_pol"].problem().to_casadi(mesh=60)
    found = casadi.nlpsol("solver", "ipopt", exported.nlp, QUIET)(**exported.arguments)
    plan = exported.trajectories(unknowns=found["x"])
    assert float(plan["objective"]) == pytest.approx(2.9537, rel=3e-4)
    assert (float(plan["time"][-1]), plan["v"].full().min()) == pytest.approx((5, -0.4), abs=1e-6)
    opti = exported.opti()
    opti.subject_to(exported.trajectories(unknowns=opti.x)["x"][-1] == 0.5)
    changed = exported.trajectories(unknowns=opti.solve().value(opti.x))
    assert float(changed["x"][-1]) == pytest.approx(0.5) and float(changed["objective"]) > 3


USER = """
import json, sys, casadi
plan = casadi.Function.load(sys.argv[1])
found = [plan.call({}), plan(mass=3, **{"initial(x)": -1})]
try:
    plan(mass=1e3)
    failed = False
except RuntimeError:
    failed = True
assert not any(name.startswith("marinica") for name in sys.modules)
print(json.dumps([[float(each["objective"]), each["u"].elements()[0]] for each in found] + [failed]))
"""


def test_a_saved_problem_solves_in_a_process_with_only_casadi(tmp_path):
    model = model_of({"x": 0, "v": 0}, ["der(x) == v", "mass*der(v) == u"], {"u": (-20, 20)}, {"mass": 1})
    problem = mr.OptimalControl(model, 2)
    problem.minimize(problem.integral(model["u"] ** 2))
    problem.subject_to(problem.final(model["x"]) == 1, problem.final(model["v"]) == 0)
    problem.save(tmp_path / "plan.casadi", start=["x"], mesh=8)
    printed = subprocess.run([sys.executable, "-c", USER, tmp_path / "plan.casadi"], capture_output=True, check=True)
    default, changed, failed = json.loads(printed.stdout.splitlines()[-1])
    # The effort is 12 (m d)² / T³, and the first force 6 m d / T².
    assert [*default, *changed] == pytest.approx([1.5, 1.5, 54, 9], rel=1e-6)
    assert failed
