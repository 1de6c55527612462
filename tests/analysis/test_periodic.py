import math

import numpy as np
import pytest
from analysis_models import Duffing, G, Pendulum, Relay, Servo
from matplotlib import pyplot
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.special import ellipk

import marinica as mr


class VanDerPol(mr.Component):
    mu = mr.Parameter(default=1)
    x, v = mr.Variable(), mr.Variable()

    def equations(self):
        yield self.v == mr.der(self.x)
        yield mr.der(self.v) == self.mu * (1 - self.x**2) * self.v - self.x


class Bautin(mr.Component):
    """r' = r (a + 2 r² − r⁴) at one radian a second: cycles of r² = 1 ± √(1 + a), which fold at a = −1."""

    a = mr.Input(default=-0.5)
    x, y = mr.Variable(), mr.Variable()

    def growth(self, square):
        return self.a + 2 * square - square**2

    def equations(self):
        growth = self.growth(self.x**2 + self.y**2)
        yield mr.der(self.x) == growth * self.x - self.y
        yield mr.der(self.y) == growth * self.y + self.x


@pytest.fixture(scope="module")
def duffing():
    return mr.build(Duffing())


def test_a_linear_response_and_its_multipliers(duffing):
    orbit = duffing.periodic(math.tau / duffing["omega"], parameters={"push": 3, "omega": 1.7})
    gain = 3 / (8 - 2 * 1.7**2 + 0.4j * 1.7)
    assert orbit["x"] == approx((gain * np.exp(1.7j * orbit.time)).imag, abs=1e-8)
    assert orbit.amplitude("x") == approx(abs(gain), rel=1e-8)
    expected = np.exp(np.roots([2, 0.4, 8]) * orbit.period)
    assert np.sort_complex(orbit.multipliers) == approx(np.sort_complex(expected), abs=1e-6)
    assert orbit.stable


@pytest.mark.parametrize("push", [1e-7, 1e6])
def test_the_size_of_an_orbit_does_not_matter(duffing, push):
    orbit = duffing.periodic(math.tau, parameters={"push": push})
    assert orbit.amplitude("x") == approx(push / abs(6 + 0.4j), rel=1e-7)


def test_a_violently_unstable_orbit(duffing):
    orbit = duffing.periodic(math.tau, parameters={"push": 1, "k": -50, "k3": -1e-6})
    assert orbit.amplitude("x") == approx(1 / abs(-52 + 0.4j), rel=1e-7)
    assert orbit.multipliers[0] == approx(math.exp(np.roots([2, 0.4, -50]).max() * math.tau), rel=1e-4)
    assert not orbit.stable


def test_a_table_as_the_forcing(duffing):
    table = ([0, 1, 1, 3], [1, 1, 0, 0])
    orbit = duffing.periodic("3 s", inputs={"force": table})
    assert np.trapezoid(orbit["x"], orbit.time) / 3 == approx(1 / 24, rel=1e-5)


@pytest.mark.parametrize(
    ("mu", "period", "amplitude"), [(1, 6.6632868593, 2.0086198609), (10, 19.078369567, 2.0142853609)]
)
def test_van_der_pol_from_rest(mu, period, amplitude):
    orbit = mr.build(VanDerPol()).periodic(parameters={"mu": mu})
    assert (orbit.period, orbit.amplitude("x")) == approx((period, amplitude), rel=1e-7)
    liouville = math.exp(np.trapezoid(mu * (1 - orbit["x"] ** 2), orbit.time))
    assert orbit.multipliers == approx([liouville], abs=1e-5)


def test_a_guess_of_twice_the_period_gives_the_least():
    orbit = mr.build(VanDerPol()).periodic(start={"x": 2}, period_guess=13.3)
    assert orbit.period == approx(6.6632868593)


def test_an_unstable_limit_cycle():
    orbit = mr.build(Bautin()).periodic(start={"x": 0.54}, period_guess=6)
    square = 1 - math.sqrt(0.5)
    assert orbit.amplitude("y") == approx(math.sqrt(square), rel=1e-7)
    assert orbit.multipliers == approx([math.exp(math.tau * 4 * square * (1 - square))], rel=1e-5)


def test_a_constrained_pendulum_swings_with_the_elliptic_period():
    orbit = mr.build(Pendulum()).periodic(peak={"x": 1.6})
    assert orbit.period == approx(4 * math.sqrt(2 / G) * ellipk(0.2), rel=1e-8)
    assert orbit.multipliers == approx([1], abs=1e-5) and orbit.stable


def test_a_forced_pendulum_has_the_multipliers_of_its_one_freedom():
    orbit = mr.build(Pendulum()).periodic(math.pi, parameters={"push": 3, "c": 2})

    def rates(t, y):
        return [y[1], (3 * math.sin(2 * t) - 4 * y[1] * math.cos(y[0])) * math.cos(y[0]) / 6 - G / 2 * math.sin(y[0])]

    angle = math.asin(orbit.start["x"] / 2)
    begin = [angle, orbit.start["der(x)"] / (2 * math.cos(angle))]
    run = solve_ivp(rates, (0, math.pi), begin, t_eval=orbit.time, rtol=1e-10, atol=1e-12).y
    assert run[:, -1] == approx(begin, abs=1e-7)
    assert orbit.multipliers.prod() == approx(
        math.exp(-np.trapezoid(2 / 3 * np.cos(run[0]) ** 2, orbit.time)), rel=1e-5
    )


def test_a_relay_loop_agrees_with_its_exact_half_period():
    from scipy.linalg import expm
    from scipy.optimize import brentq

    orbit = mr.build(Servo(controller=Relay())).periodic(start={"plant.third.y": 0.3})
    A = np.array([[-1, 0, 0, 1], [2, -2, 0, 0], [0, 1, 0, 0], [0, 0, 0, 0]])

    def switching_state(half):
        jump = expm(A * half)
        return np.linalg.solve(jump[:3, :3] + np.eye(3), -jump[:3, 3])

    half = brentq(lambda half: switching_state(half)[2], 1, 4)
    arriving = A[:3] @ [*-switching_state(half), 1]
    section = (np.eye(3) - np.outer(arriving, [0, 0, 1]) / arriving[2]) @ expm(A[:3, :3] * half)
    assert orbit.period == approx(2 * half, rel=1e-8)
    assert abs(orbit.multipliers[0]) == approx(np.abs(np.linalg.eigvals(section)).max() ** 2, abs=1e-6)


def test_hysteresis_and_a_counter():
    class Thermostat(mr.Component):
        x, on, count = mr.Variable(), mr.Discrete(), mr.Discrete()

        def equations(self):
            yield self.on == mr.where(self.x < 1, 1, mr.where(self.x > 2, 0, self.on))
            yield mr.der(self.x) == 4 * self.on - self.x
            yield mr.when(self.on > 0.5, mr.reinit(self.count, self.count + 1))

    orbit = mr.build(Thermostat()).periodic()
    assert orbit.period == approx(math.log(3), rel=1e-8)
    assert orbit.extremes("x") == approx((1, 2), abs=1e-4) and len(orbit.events) == 1


def test_a_ball_on_a_bat():
    class Ball(mr.Component):
        h, v = mr.Variable(start=0.5), mr.Variable()

        def equations(self):
            yield mr.der(self.h) == self.v
            yield mr.der(self.v) == -10
            yield mr.when(self.h < 0, mr.reinit(self.v, 2 - 0.6 * self.v))

    orbit = mr.build(Ball()).periodic()
    assert (orbit.period, *orbit.multipliers) == approx((1, 0.6), rel=1e-6)


class SampledLoop(mr.Component):
    """Each second it holds r·x·(1 − x) − x as the rate of x, which makes the logistic map."""

    r = mr.Parameter(default=2.5)
    x, rate = mr.Variable(start=0.5), mr.Discrete()

    def equations(self):
        yield mr.der(self.x) == self.rate
        yield mr.when(mr.sin(math.tau * mr.time) > 0, mr.reinit(self.rate, self.r * self.x * (1 - self.x) - self.x))


def test_a_sampled_loop_doubles_its_period_where_the_logistic_map_does():
    branch = mr.build(SampledLoop()).continuation("r", (2.5, 3.3), 1)
    assert [(each.kind, each.value) for each in branch.bifurcations] == [("period doubling", approx(3, abs=1e-4))]
    assert [orbit.start["x"] for orbit in branch.orbits] == approx(1 - 1 / branch.values)
    (doubled,) = branch.offshoot(branch.bifurcations[0]).at(3.2)
    assert (doubled.period, doubled.multipliers[0]) == approx((2, 4 + 2 * 3.2 - 3.2**2), abs=1e-5)


def test_an_offshoot_that_breaks_a_symmetry_and_rejoins():
    class Pitchfork(mr.Component):
        a, x, y = mr.Parameter(default=0), mr.Variable(), mr.Variable()

        def equations(self):
            yield mr.der(self.x) == mr.sin(mr.time) - self.x
            yield 5 * mr.der(self.y) == (1 - self.a**2 - self.y**2) * self.y

    branch = mr.build(Pitchfork()).continuation("a", (-2, 2), math.tau)
    assert [(each.kind, each.value) for each in branch.bifurcations] == [
        ("branch point", approx(side, abs=1e-4)) for side in (-1, 1)
    ]
    offshoot = branch.offshoot(branch.bifurcations[0])
    assert [orbit.start["y"] ** 2 for orbit in offshoot.orbits] == approx(1 - offshoot.values**2, abs=1e-6)
    assert offshoot.stable.all() and offshoot.termination == "the branch rejoins the one that it left"


def test_an_algebraic_loop():
    class Implicit(mr.Component):
        x, y = mr.Variable(), mr.Variable()

        def equations(self):
            yield mr.der(self.x) == mr.sin(mr.time) - self.y - self.y**3
            yield self.y + self.y**3 == self.x

    orbit = mr.build(Implicit()).periodic(math.tau)
    assert (orbit.amplitude("x"), *orbit.multipliers) == approx((math.sqrt(0.5), math.exp(-math.tau)), abs=1e-6)


def test_a_response_curve_through_its_folds(duffing):
    settings = {"push": 1.5, "k3": 2}
    branch = duffing.continuation("omega", (1.5, 3.2), math.tau / duffing["omega"], parameters=settings)
    assert [each.kind for each in branch.bifurcations] == ["fold", "fold"] and branch.termination is None
    for fold in branch.bifurcations:
        assert np.abs(branch.orbits[fold.index].multipliers - 1).min() < 1e-3
    orbits = branch.at(2.33)
    assert [orbit.stable for orbit in orbits] == [True, False, True]
    for orbit in orbits:
        begin = [orbit.start["x"], orbit.start["v"]]

        def rates(t, y):
            return [y[1], (1.5 * math.sin(2.33 * t) - 0.4 * y[1] - 8 * y[0] - 2 * y[0] ** 3) / 2]

        assert solve_ivp(rates, orbit.time[[0, -1]], begin, rtol=1e-11, atol=1e-12).y[:, -1] == approx(begin, abs=1e-7)
    assert len(branch.at(branch.bifurcations[0].value - 1e-6)) == 3
    assert [line.get_linestyle() for line in branch.plot("x").axes[0].lines[:3]] == ["-", "--", "-"]
    pyplot.close("all")


def test_a_softening_branch_goes_on_past_its_branch_point(duffing):
    settings = {"m": 15, "c": 0.2, "k": 6, "k3": -1, "push": 1.2}
    start = {"x": -0.45, "v": -1.106}
    branch = duffing.continuation("omega", (0.422, 0.39), math.tau / duffing["omega"], parameters=settings, start=start)
    assert [each.kind for each in branch.bifurcations] == ["branch point"] and branch.termination is None
    assert [sum(orbit.extremes("x")) for orbit in branch.orbits] == approx([0] * len(branch.values), abs=1e-4)


def test_limit_cycles_fold_and_shrink_into_a_steady_state():
    branch = mr.build(Bautin()).continuation("a", (0.5, -2), start={"x": 1})
    assert [(each.kind, each.value) for each in branch.bifurcations] == [("fold", approx(-1, abs=1e-7))]
    assert (branch.amplitude("x") ** 2 - 1) ** 2 == approx(1 + branch.values, abs=1e-6)
    assert branch.termination == "the orbit shrinks into a steady state"


def test_a_branch_that_closes_on_itself():
    class Island(Bautin):
        def growth(self, square):
            return 0.1 * (1 - self.a**2 - (square - 2) ** 2)

    model = mr.build(Island())
    branch = model.continuation("a", (-2, 2), start=model.periodic(start={"x": 1.7}))
    assert branch.termination == "the branch closes on itself"
    assert [each.value for each in branch.bifurcations] == approx([1, -1], abs=1e-6)
    assert len(branch.at(-0.5)) == 2


def test_a_backbone(duffing):
    branch = duffing.continuation("x", (0.1, 3), parameters={"c": 0, "k3": 2})
    stiffness = 4 + branch.values**2
    assert branch.periods == approx(4 * ellipk(branch.values**2 / (2 * stiffness)) / np.sqrt(stiffness), rel=1e-7)
    assert branch.stable.all() and not branch.bifurcations


@pytest.mark.parametrize("span", [(0, 2), (2, 0)])
def test_a_branch_to_or_from_no_forcing(duffing, span):
    branch = duffing.continuation("push", span, math.tau)
    assert branch.amplitude("x") == approx(branch.values / abs(6 + 0.4j), abs=1e-8) and branch.values[-1] == span[1]


def test_a_lost_branch_keeps_what_was_found():
    class Limited(Duffing):
        def equations(self):
            yield mr.require(self.x < 0.2, "the spring breaks")

    with pytest.raises(mr.SolverError, match=r"lost at push = 1\.20.*spring breaks") as caught:
        mr.build(Limited()).continuation("push", (0.5, 2), math.tau)
    assert caught.value.result.values[0] == 0.5


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"period": 5, "parameters": {"push": 1}}, mr.ModelError, "does not repeat after 5 s"),
        ({"parameters": {"push": 1}}, (mr.ModelError, mr.SolverError), "with period="),
        ({"start": {"x": 1}}, mr.SolverError, "no periodic orbit"),
        ({"peak": {"x": 1}}, mr.SolverError, "no periodic orbit"),
        (
            {"period": 1, "parameters": {"k": 0}, "inputs": {"force": 1}},
            mr.SolverError,
            "brings .*x.* back to the start",
        ),
        ({"period": -1}, mr.ModelError, "must be positive"),
        ({"period": "x"}, mr.ModelError, "parameters only"),
        ({"period": 1, "peak": {"x": 1}}, ValueError, "takes no peak"),
    ],
)
def test_what_has_no_orbit_is_refused(duffing, arguments, error, text):
    with pytest.raises(error, match=text):
        duffing.periodic(**arguments)
