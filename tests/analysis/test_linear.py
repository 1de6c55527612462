import math

import control
import numpy as np
import pytest
from analysis_models import Duffing, G, Pendulum, Relay, Servo
from hypothesis import given
from hypothesis import strategies as st
from matplotlib import pyplot
from pytest import approx

import marinica as mr
from marinica.solvers.linear import LinearModel


def realised(numerator, denominator):
    system = control.ss(control.tf(numerator, denominator))
    return LinearModel(system.A, system.B, system.C, system.D, system.state_labels, ["u"], ["y"])


def test_matrices_at_a_steady_state_are_exact():
    model = mr.build(Duffing())
    rest = model.steady_state(parameters={"k3": 1}, inputs={"force": 24})
    linear = model.linearize(rest, outputs=["x", model["x"] ** 2, "der(v)"])
    assert (linear.states, linear.inputs) == (["x", "v"], ["force"])
    assert approx(np.array([[0, 1], [-10, -0.2]]), rel=1e-12) == linear.A
    assert linear.B.ravel() == approx([0, 0.5])
    assert approx(np.array([[1, 0], [4, 0], [-10, -0.2]])) == linear.C
    assert linear.D.ravel() == approx([0, 0, 0.5])


def test_mode_and_step_of_a_second_order_link():
    linear = mr.build(Duffing()).linearize()
    (mode,) = linear.modes
    assert (mode.frequency, mode.damping_ratio, mode.time_constant) == approx((2, 0.05, 10))
    assert mode.dominant == "x" and mode.shape["v"] == approx(mode.eigenvalue)
    step = linear.step_response(output="x")
    damped = 2 * math.sqrt(1 - 0.05**2)
    ring = np.cos(damped * step.time) + 0.1 / damped * np.sin(damped * step.time)
    assert step.response == approx((1 - np.exp(-0.1 * step.time) * ring) / 8, abs=1e-11)
    assert (step.final, step.overshoot) == approx((1 / 8, math.exp(-0.1 * math.pi / damped)), rel=3e-4)


def test_step_measures_hold_with_time_scales_far_apart():
    step = realised([1], np.polymul([100, 1], [1e-4, 1])).step_response(stop=5)
    assert (step.rise_time, step.settling_time) == approx((100 * math.log(9), 100 * math.log(50)), rel=1e-4)
    assert step.overshoot == 0 and step.time[-1] == 5 and (np.diff(step.time) > 0).all()
    assert math.isnan(realised([1], [1, -1]).step_response().final)


def test_a_constrained_model_is_minimal():
    linear = mr.build(Pendulum()).linearize(outputs=["x", "pull"])
    assert linear.states == ["x", "der(x)"]
    assert linear.poles == approx(np.array([-1j, 1j]) * math.sqrt(G / 2))
    numerator, denominator = linear.transfer_function("x")
    assert numerator == approx([G / 2]) and denominator == approx([1, 0, G / 2])


def test_a_point_of_a_run_gives_the_slopes_of_the_equation_in_one_coordinate():
    model = mr.build(Pendulum())
    point = model.simulate(0.4, start={"x": 1.2}, rtol=1e-11, atol=1e-12).final
    angle = mr.atan2(model["x"], -model["z"])
    form = model.linearize(point).mechanical([angle])
    assert form.B[0, 0] == approx(G / 2 * math.cos(point[angle]))
    assert form.A[0, 0] == approx(0, abs=1e-8)
    assert form.acceleration[0] == approx(-G / 2 * math.sin(point[angle]))
    assert form.mass[0, 0] == approx(12)


def test_derivatives_of_an_input_are_inputs_and_fold_into_a_path():
    class Shaken(mr.Component):
        ground = mr.Input(default=0)
        x = mr.Variable()

        def equations(self):
            yield mr.der(mr.der(self.x)) + 3 * mr.der(self.x - self.ground) + 5 * (self.x - self.ground) == 0

    linear = mr.build(Shaken()).linearize(outputs=["x", "der(x)", "der(der(x))"])
    assert linear.inputs == ["ground", "der(ground)"]
    assert linear.transfer_function("x")[0] == approx([3, 5])
    assert linear.transfer_function("der(x)")[0] == approx([3, 5, 0])
    with pytest.raises(mr.ModelError, match=r"follows der\(ground\) directly"):
        linear.step_response(output="der(der(x))")


def test_a_parameter_as_input_takes_its_followers_along():
    class Heater(mr.Component):
        power = mr.Parameter(default=3)
        heat = mr.Parameter(default=power**2)
        x, y = mr.Variable(), mr.Variable(guess=1)

        def equations(self):
            yield mr.der(self.x) == self.heat - self.y
            yield self.y + self.y**3 == self.x

    model = mr.build(Heater())
    assert model.linearize(inputs="power").static_gain() == approx(6 * (1 + 3 * 81))
    assert model.linearize(model.steady_state(parameters={"heat": 2}), inputs="power").static_gain() == 0


@pytest.mark.parametrize("signal", ["controller.u", "controller.y", "plant.u", "plant.y", "plant.second.u"])
def test_a_loop_is_the_same_wherever_it_is_opened(signal):
    model = mr.build(Servo())
    loop = model.linearize(loop=signal)
    numerator, denominator = loop.transfer_function()
    assert numerator == approx([2]) and denominator == approx([1, 3, 2, 0])
    margins = loop.margins()
    assert (margins.gain, margins.gain_frequency, margins.lower_gain) == approx((3, math.sqrt(2), 0))
    assert margins.stable and loop.closed().poles == approx(model.linearize().poles)


def test_the_linear_part_around_a_relay():
    model = mr.build(Servo(controller=Relay()))
    part = model.linearize(model.initial_state(), inputs="controller.y", outputs="controller.u")
    response = part.frequency_response([math.sqrt(2)])
    assert response.response == approx([1 / 3])
    assert part.static_gain() == -math.inf


roots = st.lists(st.floats(-2, 2).map(lambda power: -(10**power)), min_size=3, max_size=5)


@given(roots, st.floats(-1, 2), st.floats(0.1, 10))
def test_margins_agree_with_python_control(poles, power, zero):
    numerator, denominator = 10**power * np.array([1 / zero, 1]) * np.prod(np.abs(poles)), np.poly([*poles, 0])
    loop = realised(numerator, denominator)
    ours = loop.margins()
    gains, phases, distances, _, crossovers, _ = control.stability_margins(control.tf(numerator, denominator), True)
    assert ours.gain == approx(min(gains[gains >= 1], default=math.inf), rel=1e-5)
    assert math.degrees(ours.phase) == approx(min(phases, key=abs), abs=1e-4)
    assert ours.delay == approx(min(np.radians(phases % 360) / crossovers), rel=1e-4)
    assert ours.modulus == approx(min([*distances, 1]), rel=1e-4)
    assert ours.stable == (np.roots(np.polyadd(numerator, denominator)).real < 0).all()


def test_an_unstable_plant_has_a_lower_gain_margin():
    margins = realised([4], np.polymul([1, -1], [0.1, 1])).margins()
    assert margins.stable and (margins.lower_gain, margins.lower_gain_frequency) == approx((0.25, 0))
    assert margins.gain == math.inf


def test_an_undamped_pole_is_no_crossing():
    margins = realised([1, 1], [1, 0, 4]).margins()
    assert (margins.stable, margins.gain, margins.lower_gain) == (True, math.inf, 0)


def test_a_cancelled_unstable_pole_still_counts():
    loop = realised([1, -1], np.polymul([1, -1], [1, 2]))
    assert loop.channel().poles == approx([-2]) and not loop.margins().stable


def test_the_phase_is_on_the_right_turn_on_any_grid():
    response = realised([1], np.poly([-1] * 6)).frequency_response([100])
    assert response.phase == approx([-6 * math.atan(100)]) and response.decibels == approx([-60 * math.log10(10001)])


def test_python_control_gets_the_same_system():
    linear = mr.build(Servo()).linearize(outputs="plant.y")
    system = linear.to_control()
    assert system.output_labels == ["plant_y"]
    assert system(0.7j) == approx(linear.frequency_response(0.7).response[0])


def test_plots_show_the_responses():
    loop = mr.build(Servo()).linearize(loop="plant.u")
    response, step = loop.frequency_response(), loop.closed().step_response()
    assert response.plot(loop.margins()).axes[0].lines[0].get_ydata() == approx(response.decibels)
    assert response.plot_nyquist().axes[0].lines[0].get_xdata() == approx(response.response.real)
    assert step.plot().axes[0].lines[0].get_ydata() == approx(step.response)
    pyplot.close("all")


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        ({"inputs": {"pivot": 1}}, TypeError, "steady_state"),
        ({"inputs": ["x"]}, mr.ModelError, "cannot be an input"),
        ({"inputs": ["length"]}, mr.ModelError, "part of a constraint"),
        ({"loop": "pivot"}, mr.ModelError, "Input or Output of a part"),
        ({"at": 3.0}, mr.ModelError, "must be a snapshot"),
    ],
)
def test_bad_arguments_are_named(arguments, error, text):
    with pytest.raises(error, match=text):
        mr.build(Pendulum()).linearize(**arguments)


def test_an_infinite_slope_is_refused():
    class Drain(mr.Component):
        level = mr.Variable()

        def equations(self):
            yield mr.der(self.level) == -mr.sqrt(self.level)

    model = mr.build(Drain())
    with pytest.raises(mr.SolverError, match="no finite slope for level"):
        model.linearize(model.initial_state())
