"""One coordinate of the linear core."""

from ...equations import Component, Equations, Input, Parameter, Variable, der


class Oscillator(Component):
    """q'' + a·q' + b·(q − rest) = gain·u: a row of the linear core with its own coefficients, for identification."""

    a: Parameter = Parameter("1/s", "Damping over inertia", default=0)
    b: Parameter = Parameter("1/s^2", "Stiffness over inertia", default=1, min=0)
    rest: Parameter = Parameter(description="Position of rest: the steady disturbance g over b", default=0)
    gain: Parameter = Parameter(description="Acceleration for a unit of the input", default=0)
    u = Input(description="A known force or moment", default=0)
    q = Variable(description="The coordinate", guess=0)
    rate = Variable(description="Its rate", guess=0)

    def equations(self) -> Equations:
        yield der(self.q) == self.rate
        yield der(self.rate) + self.a * self.rate + self.b * (self.q - self.rest) == self.gain * self.u
