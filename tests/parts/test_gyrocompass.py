"""Each error of the gyrocompass against its closed form."""

import math
from math import cos, degrees, radians, sin, tan

import numpy as np
import pytest
from scipy.linalg import expm
from scipy.optimize import fsolve

import marinica as mr
from marinica.case import CaseError
from marinica.components.steering import IrregularRolling, KruizCompass, Rolling
from marinica.systems import case_from, example_cases, load_case, run_case

OMEGA, R, G = 7.292115e-5, 6371e3, 9.80665
GAINS = {"kruiz": (0.03, 0.003), "vega": (0.0171, 0.00075)}
GIMBALS = {"kruiz": (0.25 * G * 0.08 / 4e-3, 0.039 / 4e-3), "vega": (36, 6)}  # ν², 2dν
both = pytest.mark.parametrize("kind", GAINS)


@pytest.fixture
def study(tmp_path):
    def run(kind, ship, compass=None, **sections):
        document = {"system": "gyrocompass", "compass": {"type": kind, **(compass or {})}, "ship": ship, **sections}
        return run_case(case_from(document, tmp_path))

    return run


@both
def test_settling_follows_the_third_order_equation(study, kind):
    (kx, kz), north = GAINS[kind], OMEGA * cos(1.0)
    outcome = study(kind, {"latitude": 1.0}, trials={"start_deviation": "10 deg"})
    time, error = outcome.series[0].columns.values()
    matrix = np.array([[0, north, kx], [-north, 0, -kz], [0, 1 / 60, -1 / 60]])
    assert error[::100] == pytest.approx([10 * expm(matrix * t)[0, 0] for t in time[::100]], abs=1e-4)
    settled = outcome.results["settling_time_s"]
    assert abs(10 * expm(matrix * settled)[0, 0]) == pytest.approx(0.1, rel=1e-3)
    assert abs(error[time > settled]).max() < 0.1
    assert outcome.results["time_constant_s"] == pytest.approx(-1 / np.linalg.eigvals(matrix).real.max())


@both
@pytest.mark.parametrize("latitude", [-0.7, 0.0, 1.1])
def test_the_corrections_remove_the_speed_and_latitude_errors(study, kind, latitude):
    (kx, kz), ship = GAINS[kind], {"latitude": latitude, "heading": 0, "speed": 10}
    assert study(kind, ship | {"heading": 2.0}).results["settled_error_deg"] == pytest.approx(0, abs=1e-8)
    speed = study(kind, ship, {"speed_correction": False}).results
    assert speed["settled_error_deg"] == pytest.approx(degrees(10 / (R * OMEGA * cos(latitude))))
    uncorrected = study(kind, ship | {"speed": 0}, {"latitude_correction": False}).results
    expected = degrees(-kz / (kx + OMEGA * cos(latitude)) * tan(latitude))
    assert uncorrected["settled_error_deg"] == pytest.approx(expected, abs=1e-8)
    assert (speed["speed_error_deg"], speed["latitude_error_deg"]) == pytest.approx(
        (speed["settled_error_deg"], expected), abs=1e-8
    )


@both
@pytest.mark.parametrize(("latitude", "heading", "towards"), [(0.9, 0.4, 1.4), (-1.2, 4.0, 3.0), (0.1, 1.6, 5.5)])
def test_an_unknown_current(study, kind, latitude, heading, towards):
    kx, kz = GAINS[kind]
    v_north, v_east = 7 * cos(heading) + 4 * cos(towards), 7 * sin(heading) + 4 * sin(towards)
    north = OMEGA * cos(latitude) + v_east / R

    def excess(alpha):
        tilt = (v_east - 7 * np.sin(heading + alpha)) * tan(latitude) / R / (kx + north)
        return alpha - ((v_north - 7 * np.cos(heading + alpha)) / R - kz * tilt) / north

    ship = {"latitude": latitude, "heading": heading, "speed": 7}
    outcome = study(kind, ship, current={"speed": 4, "towards": towards})
    assert outcome.results["settled_error_deg"] == pytest.approx(degrees(fsolve(excess, 0)[0]), rel=1e-6)


@both
def test_a_directional_gyro_drifts_with_the_earth_unless_corrected(study, kind):
    north, up = OMEGA * cos(0.8), OMEGA * sin(0.8)
    results = study(kind, {"latitude": 0.8}, {"latitude_correction": False}).results
    alpha, theta = radians(results["settled_error_deg"]), up / (GAINS[kind][0] + north)
    drift = alpha * (cos(north * 3600) - 1) + (theta - up / north) * sin(north * 3600)
    assert results["directional_drift_deg"] == pytest.approx(degrees(drift), rel=1e-5)
    assert study(kind, {"latitude": 0.8}).results["directional_drift_deg"] == pytest.approx(0, abs=1e-8)


def test_the_gimbal_error_is_that_of_a_rotated_deck_and_never_wraps():
    heel, trim = radians(20), radians(-8)
    inputs = {"heading": ([0, 100], [-7, 7]), "heel": heel, "trim": trim}
    result = mr.build(KruizCompass(latitude=0.5)).simulate(100, inputs=inputs)
    psi = result["heading"]
    shown = np.arctan2(np.sin(psi) * cos(heel) - np.cos(psi) * sin(trim) * sin(heel), np.cos(psi) * cos(trim))
    assert result["reading"] == pytest.approx(np.unwrap(shown) - math.tau)


def test_a_change_of_speed_deflects_the_axis():
    inputs = {"heading": 0, "north_acceleration": ([1, 1], [5, 0])}
    model = mr.build(KruizCompass(latitude=0.5, damping_gain=0, sensor_lag=1))
    assert model.simulate(12, inputs=inputs)["deviation"][-1] == pytest.approx(0.03 * 5 / G, rel=1e-3)


@both
@pytest.mark.parametrize(("amplitude", "period", "heading"), [(15, 10, 45), (4, 5, 120), (15, 23, 200), (15, 10, 90)])
def test_the_intercardinal_error_under_regular_rolling(study, kind, amplitude, period, heading):
    (kx, _), (nu2, friction), w = GAINS[kind], GIMBALS[kind], math.tau / period
    tilt, swing = 1 / (1 + 60j * w), nu2 / (nu2 - w**2 + 1j * friction * w)
    product = (5 * radians(amplitude) * w**2 / G) ** 2 * (tilt * swing.conjugate()).real / 2
    peak = degrees(-kx * product / 2 / (OMEGA * cos(0.9)))
    rolling = {"amplitude": radians(amplitude), "period": period}
    results = study(kind, {"latitude": 0.9, "heading": radians(heading)}, rolling=rolling).results
    assert results["mean_error_rolling_deg"] == pytest.approx(peak * sin(2 * radians(heading)), abs=0.02 * abs(peak))


@pytest.mark.parametrize("name", ["gyrocompass", "gyrocompass_irregular"])
def test_the_examples_agree_with_their_closed_forms(name):
    budget = run_case(load_case(example_cases()[name])).tables[0].columns
    assert "Rolling" in budget["Cause"]
    assert budget["Model [deg]"] == pytest.approx(budget["Closed form [deg]"], rel=0.02, abs=1e-8)


def test_irregular_rolling_is_seeded_and_has_the_regular_rms():
    def record(source):
        return mr.build(source).simulate(10000, points=100001)

    first, again, other = (record(IrregularRolling(amplitude=0.2, period=8, seed=seed)) for seed in (1, 1, 2))
    assert (first["angle"] == again["angle"]).all()
    assert abs(np.corrcoef(first["angle"], other["angle"])[0, 1]) < 0.2
    for result in (first, other, record(Rolling(amplitude=0.2, period=8))):
        assert result["angle"].std() == pytest.approx(0.2 / math.sqrt(2), rel=0.01)
        assert 5 * np.diff(result["angle"], 2) / 0.01 == pytest.approx(result["acceleration"][1:-1], abs=3e-3)


def test_impossible_cases_name_their_cause(study):
    with pytest.raises(CaseError, match="too small for the compass to settle"):
        study("vega", {"latitude": 0}, {"damping_gain": 1e-5})
    with pytest.raises(CaseError, match="the earth turns"):
        study("vega", {"latitude": "85 deg", "speed": 25})
