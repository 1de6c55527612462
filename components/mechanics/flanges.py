"""The mechanical connector, and the base of everything that acts between two of them."""

from ...equations import Component, Connector, Equations, Flow, Potential, Variable


class Flange(Connector):
    """A point on the line. All flanges share one positive direction."""

    s = Potential("m", "Position")
    f = Flow("N", "Force on the component", nominal=1e3)


class Compliant(Component):
    """A massless link between the flanges `a` and `b`."""

    a = Flange()
    b = Flange()
    length = Variable("m", "Position of b less that of a")
    tension = Variable("N", "Force that draws the flanges together", nominal=1e3)

    def equations(self) -> Equations:
        yield self.length == self.b.s - self.a.s
        yield self.b.f == self.tension
        yield self.a.f == -self.tension
