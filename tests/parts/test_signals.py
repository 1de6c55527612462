"""Signal blocks against closed forms and SciPy, and describing functions against simulated first harmonics."""

import math

import numpy as np
import pytest
from scipy import signal

import marinica as mr
from marinica.components import signals as s


class Driven(mr.Component):
    source: s.Source
    block: s.Block

    def equations(self):
        yield mr.connect(self.source.y, self.block.u)


@pytest.mark.parametrize(
    ("source", "values"),
    [
        (s.Constant(value=3), [3, 3, 3]),
        (s.Step(height=2, offset=1, start_time=1), [1, 3, 3]),
        (s.Ramp(duration=2, height=4, start_time=1), [0, 2, 4]),
        (s.Sine(frequency=math.pi / 4, amplitude=2, phase=math.pi / 2, offset=1), [3, 1, -1]),
        (s.TimeTable(times=[1, 3], values=[5, 7]), [5, 6, 7]),
    ],
)
def test_sources(source, values):
    assert mr.build(source).simulate(4, points=3)["y"] == pytest.approx(values)


@pytest.mark.parametrize(
    ("block", "numerator", "denominator"),
    [
        (s.Integrator(gain=2), [2], [1, 0]),
        (s.FirstOrder(gain=2, time_constant=3), [2], [3, 1]),
        (s.SecondOrder(gain=2, time_constant=0.5, damping=0.2), [2], [0.25, 0.2, 1]),
        (s.LeadLag(gain=2, lead=3, lag=0.5), [6, 2], [0.5, 1]),
        (s.TransferFunction(numerator=[1, 4], denominator=[2, 3, 5, 1]), [1, 4], [2, 3, 5, 1]),
        (s.TransferFunction(numerator=[3, 1, 4], denominator=[2, 3, 5]), [3, 1, 4], [2, 3, 5]),
        (s.TransferFunction(numerator=[3], denominator=[2]), [3, 3], [2, 2]),
        (s.Gain(gain=1.5), [3, 3], [2, 2]),
    ],
)
def test_step_responses(block, numerator, denominator):
    result = mr.build(block).simulate(10, inputs={"u": 1}, rtol=1e-8)
    assert result["y"] == pytest.approx(signal.step((numerator, denominator), T=result.time)[1], abs=1e-6)


def test_an_improper_transfer_function_is_refused():
    with pytest.raises(mr.ModelError, match="fast lag"):
        mr.build(s.TransferFunction(numerator=[1, 0], denominator=[1]))


def test_sum_and_lookup_table():
    assert mr.build(s.Sum(weights=(2, -1))).initial_state(inputs={"u[0]": 5, "u[1]": 3})["y"] == 7
    table = mr.build(s.LookupTable(inputs=[0, 2], outputs=[1, 5]))
    assert [table.initial_state(inputs={"u": u})["y"] for u in (-1, 0.5, 3)] == [1, 2, 5]


class Loop(mr.Component):
    pid: s.PID
    plant = s.FirstOrder(time_constant=5)
    setpoint = mr.Input()

    def equations(self):
        yield mr.connect(self.setpoint, self.pid.setpoint)
        yield mr.connect(self.plant.y, self.pid.measurement)
        yield mr.connect(self.pid.y, self.plant.u)


def test_pid_gives_the_closed_loop_of_its_transfer_function():
    result = mr.build(Loop(pid=s.PID(kp=3, ki=2, kd=1, filter_time=0.2))).simulate(20, inputs={"setpoint": 1})
    forward = np.polymul([3, 2], [0.2, 1])
    closed = np.polyadd(np.polymul([5, 1, 0], [0.2, 1]), np.polyadd(forward, [1, 0, 0]))
    assert result["plant.y"] == pytest.approx(signal.step((forward, closed), T=result.time)[1], abs=1e-5)


def test_pid_does_not_wind_up():
    model = mr.build(Loop(pid=s.PID(kp=3, ki=2, low=-1, high=1)))
    unreachable = {"setpoint": ([100, 100], [2, 0.5])}
    tracking = model.simulate(times=[99, 101, 140], inputs=unreachable)
    wound = model.simulate(times=[99, 101, 140], inputs=unreachable, parameters={"pid.tracking_time": 1e9})
    assert tracking["pid.unlimited"][0] == pytest.approx(1 + 2 * 1)  # the limit, plus ki·error·tracking_time
    assert tracking["plant.y"][2] == pytest.approx(0.5, abs=1e-4)
    assert wound["pid.y"] == pytest.approx([1, 1, 1])


def test_a_limited_pid_without_integral_action_gains_no_offset():
    result = mr.build(Loop(pid=s.PID(kp=9, high=1))).simulate(60, inputs={"setpoint": 1})
    assert result["plant.y"][-1] == pytest.approx(0.9)


@pytest.mark.parametrize(
    "block",
    [
        s.Saturation(limit=3, slope=5),
        s.DeadZone(threshold=0.6, slope=2),
        s.Backlash(half_gap=0.6),
        s.Relay(level=2),
        s.Relay(level=2, threshold=0.6),
        s.ThreePositionRelay(level=2, threshold=0.6),
        s.ThreePositionRelay(level=2, threshold=0.6, release=0.2),
        s.StockTorque(preload=10, threshold=0.6, slope=2),
        s.RateLimit(rate=1.2, time_constant=1e-5),
    ],
    ids=lambda block: type(block).__name__,
)
def test_a_describing_function_is_the_first_harmonic(block):
    model = mr.build(Driven(source=s.Sine(frequency=2), block=block))
    times = math.pi * (40 + (np.arange(20000) + 0.5) / 20000)
    for amplitude in (0.4, 0.7, 1.0, 1.3, 3.0):
        result = model.simulate(times=times, parameters={"source.amplitude": amplitude}, max_step=0.1)
        harmonic = 2j * np.mean(result["block.y"] * np.exp(-2j * times)) / amplitude
        predicted = model.component.block.describing_function(result.final, amplitude, 2)
        assert harmonic == pytest.approx(predicted, abs=1e-3)


def test_backlash_remembers_across_steps():
    steps = s.TimeTable(times=[1, 1, 2, 2, 3, 3], values=[0, 5, 5, 3.5, 3.5, 0])
    result = mr.build(Driven(source=steps, block=s.Backlash(half_gap=1))).simulate(times=[0.5, 1.5, 2.5, 3.5])
    assert result["block.y"] == pytest.approx([0, 4, 4, 1], abs=1e-5)


def test_the_published_stock_torque():
    model = mr.build(s.StockTorque(preload=10, threshold=2, slope=10 / 5))
    assert [model.initial_state(inputs={"u": u})["y"] for u in (-7, 0, 1, 12)] == pytest.approx([-20, 0, 10, 30])
