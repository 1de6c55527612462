"""Models that try the exports, each with the time for which it is run."""

import numpy as np
from engine_models import Ball, Capacitor, Chain, Circuit, Diode, Resistor, Source

import marinica as mr
from marinica.systems.dock import BallastPlant, DockHull, FloatingDock

AWKWARD = "a \"quoted\" \\ <b>&amp; */ %s %n ??/ 'é' $x_1$ {{ y }}\nend Sample; #include <z>"


class Pendulum(mr.Component):
    """A mass on a rigid rod."""

    length: mr.Parameter = mr.Parameter("m", "Length of the rod", default=1, min=0.1)
    gravity: mr.Parameter = mr.Parameter("m/s^2", "Gravity", default=9.81)
    x = mr.Variable("m", "Across", guess=length)
    y = mr.Variable("m", "Up", start=0)
    pull = mr.Variable("1/s^2")

    def equations(self):
        yield mr.der(mr.der(self.x)) == -self.pull * self.x
        yield mr.der(mr.der(self.y)) == -self.pull * self.y - self.gravity
        yield self.x**2 + self.y**2 == self.length**2


class Thermostat(mr.Component):
    temperature = mr.Variable("K", start=290)
    heating = mr.Discrete()
    idle = mr.Discrete(start=1)
    starts = mr.Discrete()

    def equations(self):
        cold, warm = self.temperature < 292, self.temperature > 294
        yield self.heating == mr.where(cold, 1, mr.where(warm, 0, mr.pre(self.heating)))
        yield self.idle == 1 - self.heating
        yield mr.der(self.temperature) == 0.02 * self.heating - 0.001 * (self.temperature - 283)
        yield mr.when(self.heating == 1, mr.reinit(self.starts, self.starts + 1))


class Collision(mr.Component):
    """Two masses that swap their speeds, one of them also meeting a wall."""

    x = mr.Variable.vector(2, start=(0, 1.13))
    v = mr.Variable.vector(2, start=(1, 0))

    def equations(self):
        yield mr.der(self.x) == self.v
        yield mr.der(self.v) == 0
        yield mr.when(self.x[0] > self.x[1], mr.reinit(self.v, [self.v[1], self.v[0]]))
        yield mr.when(self.x[1] > 2.07, mr.reinit(self.v[1], -self.v[1]))


class Sampler(mr.Component):
    due = mr.Discrete(start=0.37)
    order = mr.Discrete()
    x = mr.Variable(start=1)
    error = mr.Variable()

    def equations(self):
        yield self.error == mr.sin(mr.time) - self.x
        yield mr.der(self.x) == self.order
        yield mr.when(mr.time >= self.due, mr.reinit(self.due, self.due + 0.37), mr.reinit(self.order, self.error))


class Trimmed(mr.Component):
    """A parameter that the start solves for, a nonlinear loop, and a table with a step."""

    bias: mr.Parameter = mr.Parameter(default=mr.unknown(1))
    twice: mr.Parameter = mr.Parameter(default=2 * bias)
    x = mr.Variable(start=2)
    z = mr.Variable(guess=1)

    def equations(self):
        yield self.z**3 + self.z == self.x + mr.time_table([0, 0.7, 1.33, 1.33, 2], [0, 1, 1, -1, 0])
        yield mr.der(self.x) == self.twice - self.z
        yield mr.initial(mr.der(self.x) == 0)


class Functions(mr.Component):
    x = mr.Variable(start=-0.83)
    y = mr.Variable.vector(8)

    def equations(self):
        x = self.x
        long = mr.sqrt(x * x * x + 1.2345678 * x * x + 2.3456789 * x + 0.1234567 * mr.tanh(x))
        yield mr.der(x) == 1
        yield self.y == [
            mr.sin(x) - (mr.cos(x) - mr.tan(x / 2)) * -mr.exp(-x),
            mr.asin(x / 2) + mr.acos(x / 2) / (mr.atan(x) + 3) / 2 + mr.atan2(x, -1.5 + x * x) * (x > 0.5),
            mr.sinh(x) * mr.cosh(x) + mr.asinh(3 * x) + mr.log(2 + x),
            -(x**2) + (-x) ** 3 + (2 + x) ** -1.5 + 2 ** (x**2),
            abs(x) + mr.clip(x, -0.5, 0.25) + mr.sign(x - 0.31) + mr.interpolate(x, [0, 0.5, 1], [1, 3, 2]),
            mr.where(((x > -0.4) & ~(x >= 0.2)) | (x > 0.9), x, -x),
            mr.no_event(mr.where(x > 0.1, mr.sqrt(x), 0)),
            mr.no_event(mr.where(x > 0.1, long + long**2, 0)),
        ]


class Orifice(mr.Component):
    """A rate that a nonlinear equation gives, and that is singular each time it reverses."""

    flow = mr.Variable()
    volume = mr.Variable()

    def equations(self):
        yield self.flow * abs(self.flow) == 0.9 * mr.sin(mr.time) + 0.01
        yield mr.der(self.volume) == self.flow


class Tank(mr.Component):
    """A tank that is filled until it is full."""

    area: mr.Parameter = mr.Parameter("m^2", "Plan area", default=2, min=0.5, max=100)
    first_level: mr.Parameter = mr.Parameter("m", AWKWARD, default=area / 4)
    top: mr.Parameter = mr.Parameter("m", default=3)
    inflow = mr.Input("m^3/s", "Delivery", default=1, min=-5, max=5)
    level = mr.Variable("m", "Level", start=first_level, nominal=2)
    volume = mr.Output("m^3", "Content")

    @mr.part
    def gauges(self):
        return {AWKWARD: mr.Variable("kg/(m*s^2)")}

    def equations(self):
        yield self.area * mr.der(self.level) == self.inflow
        yield self.volume == self.area * self.level
        yield self.gauges[AWKWARD] == 1e4 * self.level
        yield mr.when(self.level > self.top, mr.terminate(AWKWARD))
        yield mr.require(self.level > 0, AWKWARD)


def rectifier():
    branches = [Source(V=0, amplitude=2), Diode(), Resistor(R=0.1), Capacitor(), Resistor(R=5)]
    return Circuit(branch=branches, ends=[(1, 0), (1, 2), (2, 3), (3, 0), (3, 0)])


def capacitor_loop():
    return Circuit(
        branch=[Source(V=0, amplitude=2), Capacitor(), Capacitor(C=2), Resistor()],
        ends=[(1, 0), (1, 2), (2, 0), (2, 0)],
    )


def small_dock(centre=(0, 0, 6), **settings):
    """The published dock with two tanks, which sinks until its deck is a metre under water."""
    return FloatingDock(
        hull=DockHull(centre=centre),
        ballast=BallastPlant(grid=(1, 2), pumps=2, pump_flow=2),
        target_draft=4,
        closing_time=60,
        **settings,
    )


def assert_same(model, stop, times, values_of, names=None, within=1e-5, **options):
    """Another tool's values are the simulator's at 21 times. Where it has several rows for one, the last counts."""
    ours = model.simulate(stop, points=21, rtol=1e-9, atol=1e-11, **options)
    rows = [np.flatnonzero(np.abs(times - time) < 1e-9 * stop)[-1] for time in ours.time]
    for name in names or ours.names:
        allowed = within * (1e-2 + np.abs(ours[name]).max())
        np.testing.assert_allclose(values_of(name)[rows], ours[name], rtol=0, atol=allowed, err_msg=name)


SAMPLES = {
    "pendulum": (Pendulum, 5),
    "double pendulum": (lambda: Chain(angles=(0.5, 0.2)), 2),
    "ball": (Ball, 2),
    "thermostat": (Thermostat, 2000),
    "collision": (Collision, 5),
    "sampler": (Sampler, 4),
    "trimmed": (Trimmed, 3),
    "functions": (Functions, 2),
    "orifice": (Orifice, 5),
    "rectifier": (rectifier, 10),
    "capacitor loop": (capacitor_loop, 5),
}
