import math

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq, fsolve

import marinica as mr
from marinica.case import CaseError
from marinica.systems import case_from, example_cases, load_case, run_case
from marinica.systems.moored_dock import compose

MASS, DAMPING = 15e6, 4e5
DOCK = {"mass": "6000 t", "added_mass": "9000 t", "damping": DAMPING}


def run(**sections):
    return run_case(case_from({"system": "moored_dock", "dock": DOCK, **sections}, "."))


def law(*k):
    return dict(zip(("k1", "k3", "k1_down", "k3_down"), k, strict=True))


def restoring(k, u):
    return k[0] * u + k[1] * u**3 if u >= 0 else k[2] * u + k[3] * u**3


def forced_amplitude(k, force, frequency, guess, periods=1):
    """By SciPy's own shooting, from a guess of the rise and the speed."""

    def swing(start, times=None):
        def rates(t, y):
            return [y[1], (force * math.sin(frequency * t) - DAMPING * y[1] - restoring(k, y[0])) / MASS]

        span = (0, periods * math.tau / frequency)
        return solve_ivp(rates, span, start, "DOP853", times and np.linspace(*span, times), rtol=1e-9, atol=1e-11).y

    return np.ptp(swing(fsolve(lambda start: swing(start)[:, -1] - start, guess, xtol=1e-7), 4001)[0]) / 2


def draw_all(outcome):
    for picture in (*outcome.drawings, *outcome.plots):
        figure = Figure()
        picture.draw(figure)
        assert figure.axes[0].lines


@pytest.mark.parametrize(
    ("name", "k"),
    [
        ("odd polynomial", (6e6, -1e6, 6e6, -1e6)),
        ("pure cubic", (0, 2e6, 0, 2e6)),
        ("asymmetric polynomial", (6e6, 2e6, 3e6, 5e5)),
        ("asymmetric cubic", (0, 3e6, 0, 1e6)),
        ("two-line", (9e6, 0, 3e6, 0)),
    ],
)
def test_the_free_motion_of_each_law_has_the_period_of_its_energy(name, k):
    results = run(stiffness=law(*k) | {"pretension": 1e5}, free={"amplitude": 1.3}).results
    energy = quad(lambda u: restoring(k, u), 0, 1.3)[0]
    lowest = brentq(lambda u: k[2] * u**2 / 2 + k[3] * u**4 / 4 - energy, -2.4, 0)

    def quarter(k1, k3, end):
        return quad(lambda a: math.sqrt(MASS / (k1 + k3 * end**2 * (1 + math.sin(a) ** 2) / 2)), 0, math.pi / 2)[0]

    assert results["law"] == name
    assert results["free_period_s"] == approx(2 * (quarter(*k[:2], 1.3) + quarter(*k[2:], lowest)), rel=1e-7)
    for method, share in (("harmonic", 3 / 4), ("direct", 5 / 7)):
        square = (k[0] + k[2] + share * (k[1] + k[3]) * 1.3**2) / (2 * MASS)
        assert results[f"free_frequency_{method}_rad_s"] == approx(math.sqrt(square))
    assert results["max_tension_n"] == approx([1e5 + restoring(k, 1.3), 1e5 - restoring(k, lowest)])
    assert results["tension_down_harmonic_n"] == approx([1e5 - restoring(k, -1.3)])


def test_three_motions_of_which_two_are_stable():
    outcome = run_case(load_case(example_cases()["moored_dock"], {"limits.motion": 1.5}))
    results, guesses = outcome.results, [(0, -0.3), (-0.5, -1), (-0.8, 1.2)]
    assert results["amplitudes_m"] == approx(
        [forced_amplitude((6e6, 2e6) * 2, 1.2e6, 0.8, g) for g in guesses], rel=1e-5
    )
    assert results["stable"] == [True, False, True]
    for amplitude in results["amplitudes_harmonic_m"]:
        assert amplitude * abs(6e6 + 1.5e6 * amplitude**2 - MASS * 0.64 + 0.8j * DAMPING) == approx(1.2e6)
    low, high = results["jump_frequencies_rad_s"]
    assert low < 0.8 < high and len(results["amplitudes_harmonic_m"]) == 3
    assert [check.passed for check in outcome.checks] == [False, True]
    draw_all(outcome)


def test_a_softening_law_has_branches_that_do_not_join():
    k, excitation = (6e6, -5e5) * 2, {"amplitude": 6e5, "frequency": 0.52, "frequency_range": (0.5, 0.62)}
    results = run(stiffness=law(*k), excitation=excitation).results
    guesses = [(0, 0.15), (-1.6, 0.7), (-1.9, -0.7)]
    assert results["amplitudes_m"] == approx([forced_amplitude(k, 6e5, 0.52, g) for g in guesses], rel=1e-5)
    assert results["stable"] == [True, False, True]


def test_a_two_line_law_resonates_at_twice_its_frequency():
    k, excitation = (9e6, 0, 3e6, 0), {"amplitude": 2e6, "frequency": 1.13, "frequency_range": (0.95, 1.15)}
    results = run(stiffness=law(*k), excitation=excitation).results
    assert results["amplitudes_m"] == approx([forced_amplitude(k, 2e6, 1.13, (0, -0.15))], rel=1e-5)
    assert (results["stable"], results["other_stable"]) == ([False], [True])
    assert results["other_periods_s"] == approx([2 * math.tau / 1.13])
    assert results["other_amplitudes_m"] == approx([results["amplitude_from_rest_m"]], rel=5e-3)


def test_a_dock_that_is_lost_fails():
    excitation = {"amplitude": 8e6, "frequency": 0.4, "frequency_range": (1.5, 1.6)}
    outcome = run(stiffness={"k1": 6e6, "k3": -1e6}, excitation=excitation)
    assert not outcome.passed and outcome.results["max_tension_n"] is None
    assert "beyond the reach" in outcome.findings[0]


def test_chains_have_the_forces_that_moorpy_gives():
    """The figures are from MoorPy 1.3.0."""
    case = load_case(example_cases()["moored_dock_chains"], {"excitation.frequency_range": [0.59, 0.61]})
    outcome = run_case(case)
    results = outcome.results
    assert results["chain_horizontal_n"] == approx([0, 77967.55, 144545.9, 1320914], rel=1e-5)
    assert results["chain_vertical_n"] == approx([14999.77, 50631.51, 87999.04, 549007.4], rel=1e-5)
    assert results["chain_stiffness_n_per_m"] == approx([999.97, 6574.52, 34297.3, 1085908], rel=2e-3)
    assert results["chain_states"] == ["slack", "on the seabed", "lifted", "lifted"]
    # Along a chain, tension falls by its weight times the height, less a trifle for the stretch.
    heights = np.array([15, 15, 22, 22]) + results["highest_rise_m"]
    assert np.subtract(results["max_tension_n"], results["max_anchor_load_n"]) == approx(1000 * heights, rel=6e-3)
    model = mr.build(compose(case))
    rest = model.steady_state(parameters={"load.amplitude": 0})
    form = model.linearize(rest).mechanical()
    assert rest["hull.heave"] == approx(0, abs=1e-9)
    slope = 1020 * 9.80665 * 600 + sum(results["chain_stiffness_n_per_m"])
    assert (form.mass[0, 0], form.stiffness[0, 0]) == approx((MASS, slope))
    draw_all(outcome)


@pytest.mark.parametrize(
    ("sections", "text"),
    [
        ({}, "nothing moors the dock"),
        ({"stiffness": law(1e6, 0, 0, 0)}, "back from a fall"),
        ({"stiffness": law(9e6, 0, 4e6, -1e6), "free": {"amplitude": 1}}, "released from 0.9428 m or higher"),
        ({"stiffness": {"k1": 1}, "excitation": {"amplitude": 1, "frequency": 1, "frequency_range": (2, 1)}}, "lower"),
        ({"stiffness": {"k1": 1}, "limits": {"anchor_uplift": 0}}, "direction"),
    ],
)
def test_an_impossible_case_names_its_cause(sections, text):
    with pytest.raises(CaseError, match=text):
        run(**sections)
