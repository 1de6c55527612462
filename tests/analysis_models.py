"""Small models for the tests of linear analysis and periodic solutions."""

import marinica as mr

G = 9.80665


class Duffing(mr.Component):
    m = mr.Parameter("kg", default=2)
    c = mr.Parameter("N*s/m", default=0.4)
    k = mr.Parameter("N/m", default=8)
    k3 = mr.Parameter("N/m^3", default=0)
    push = mr.Parameter("N", default=0)
    omega = mr.Parameter("rad/s", default=1)
    force = mr.Input("N", default=0)
    x = mr.Variable("m")
    v = mr.Variable("m/s")

    def equations(self):
        yield self.v == mr.der(self.x)
        load = self.force + self.push * mr.sin(self.omega * mr.time)
        yield self.m * mr.der(self.v) + self.c * self.v + self.k * self.x + self.k3 * self.x**3 == load


class Pendulum(mr.Component):
    """In Cartesian coordinates, so of index 3."""

    m = mr.Parameter("kg", default=3)
    length = mr.Parameter("m", default=2)
    c = mr.Parameter("N*s/m", default=0)
    push = mr.Parameter("N", default=0)
    pivot = mr.Input("m", default=0)
    x = mr.Variable("m", guess=0)
    z = mr.Variable("m", guess=-2)
    pull = mr.Variable("N/m", guess=15)

    def equations(self):
        x, z = self.x, self.z
        side = self.push * mr.sin(2 * mr.time) - self.c * mr.der(x)
        yield self.m * mr.der(mr.der(x)) == side - self.pull * (x - self.pivot)
        yield self.m * mr.der(mr.der(z)) == -self.pull * z - self.m * G
        yield (x - self.pivot) ** 2 + z**2 == self.length**2


class Block(mr.Component):
    u = mr.Input()
    y = mr.Output()


class Lag(Block):
    time_constant: mr.Parameter = mr.Parameter(default=1)

    def equations(self):
        yield self.time_constant * mr.der(self.y) + self.y == self.u


class Integrator(Block):
    def equations(self):
        yield mr.der(self.y) == self.u


class Gain(Block):
    k: mr.Parameter = mr.Parameter(default=1)

    def equations(self):
        yield self.y == self.k * self.u


class Relay(Block):
    def equations(self):
        yield self.y == mr.where(self.u > 0, 1, -1)


class Plant(Block):
    """1 / (s (s + 1) (s/2 + 1)), composed so that its input passes through a connection of its own."""

    first, second, third = Lag(), Lag(time_constant=0.5), Integrator()

    def equations(self):
        yield mr.connect(self.u, self.first.u)
        yield mr.connect(self.first.y, self.second.u)
        yield mr.connect(self.second.y, self.third.u)
        yield mr.connect(self.third.y, self.y)


class Servo(mr.Component):
    controller: Block = Gain()
    plant = Plant()
    order = mr.Input(default=0)

    def equations(self):
        yield self.controller.u == self.order - self.plant.y
        yield mr.connect(self.controller.y, self.plant.u)
