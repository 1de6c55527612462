"""Small models that the engine's tests share."""

import marinica as mr

GRAVITY = 9.81


def model_of(equations, **members):
    """The model of a component with these members, whose equations are `equations(self)`."""
    return mr.build(type("Sample", (mr.Component,), {**members, "equations": equations})())


class Pin(mr.Connector):
    v = mr.Potential("V", "Voltage")
    i = mr.Flow("A", "Current into the component")


class OnePort(mr.Component):
    p = Pin()
    n = Pin()
    v = mr.Variable("V", "Voltage, p to n")
    i = mr.Variable("A", "Current, p to n")

    def equations(self):
        yield self.v == self.p.v - self.n.v
        yield self.p.i + self.n.i == 0
        yield self.i == self.p.i


class Resistor(OnePort):
    R: mr.Parameter = mr.Parameter("ohm", default=1, min=0)

    def equations(self):
        yield self.v == self.R * self.i


class Capacitor(OnePort):
    C: mr.Parameter = mr.Parameter("F", default=1, min=0)

    def equations(self):
        yield self.C * mr.der(self.v) == self.i


class Inductor(OnePort):
    L: mr.Parameter = mr.Parameter("H", default=1, min=0)

    def equations(self):
        yield self.L * mr.der(self.i) == self.v


class Source(OnePort):
    """V + amplitude sin(t)."""

    V: mr.Parameter = mr.Parameter("V", default=1)
    amplitude: mr.Parameter = mr.Parameter("V", default=0)

    def equations(self):
        yield self.v == self.V + self.amplitude * mr.sin(mr.time)


class Diode(OnePort):
    """Ideal: its curve is followed by the parameter s."""

    s = mr.Variable()

    def equations(self):
        yield self.v == mr.where(self.s < 0, self.s, 0)
        yield self.i == mr.where(self.s < 0, 0, self.s)


class Ground(mr.Component):
    p = Pin()

    def equations(self):
        yield self.p.v == 0


class Circuit(mr.Component):
    """Branches between numbered nodes, of which 0 is the ground."""

    branch: tuple = ()
    ends: tuple = ()
    grounded: bool = True
    ground = Ground()

    def equations(self):
        nodes = {0: [self.ground.p] * self.grounded}
        for component, (first, second) in zip(self.branch, self.ends, strict=True):
            nodes.setdefault(first, []).append(component.p)
            nodes.setdefault(second, []).append(component.n)
        for pins in nodes.values():
            yield mr.connect(*pins)


def circuit(*netlist, **options):
    """The model of branches given as (component, from node, to node)."""
    return mr.build(Circuit(branch=[entry[0] for entry in netlist], ends=[entry[1:] for entry in netlist], **options))


def ladder(stages):
    rungs = [[(Resistor(), k, k + 1), (Capacitor(), k + 1, 0)] for k in range(1, stages + 1)]
    return circuit((Source(), 1, 0), *(branch for rung in rungs for branch in rung))


class Ball(mr.Component):
    restitution: mr.Parameter = mr.Parameter(default=0.8)
    h = mr.Variable("m", start=1)
    v = mr.Variable("m/s", start=0)

    def equations(self):
        yield mr.der(self.h) == self.v
        yield mr.der(self.v) == -GRAVITY
        yield mr.when(self.h < 0, mr.reinit(self.v, -self.restitution * mr.pre(self.v)), name="bounce")


class Chain(mr.Component):
    """Unit masses on rigid rods of unit length, in Cartesian coordinates, let go from rest at these angles."""

    angles: tuple = (1.0,)

    @mr.part
    def x(self):
        return mr.Variable.vector(len(self.angles), start=[mr.total(map(mr.sin, self.angles[:k])) for k in self._ends])

    @mr.part
    def y(self):
        return mr.Variable.vector(len(self.angles), guess=[-mr.total(map(mr.cos, self.angles[:k])) for k in self._ends])

    @mr.part
    def pull(self):
        return mr.Variable.vector(len(self.angles))

    @property
    def _ends(self):
        return range(1, len(self.angles) + 1)

    @mr.part
    def energy(self):
        return (mr.der(self.x) @ mr.der(self.x) + mr.der(self.y) @ mr.der(self.y)) / 2 + GRAVITY * self.y.sum()

    def equations(self):
        dx, dy = (along - [0, *along[:-1]] for along in (self.x, self.y))
        fx, fy = self.pull * dx, self.pull * dy
        yield mr.der(mr.der(self.x)) == [*fx[1:], 0] - fx
        yield mr.der(mr.der(self.y)) == [*fy[1:], 0] - fy - GRAVITY
        yield dx**2 + dy**2 == 1
