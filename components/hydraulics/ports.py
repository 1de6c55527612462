"""The fluid connector, and the base of everything that water passes through."""

from ...equations import Component, Connector, Equations, Expr, Flow, Potential, Value, Variable, clip


class FluidPort(Connector):
    """An opening for incompressible water."""

    p = Potential("Pa", "Gauge pressure", nominal=1e5)
    q = Flow("m^3/s", "Volume flow into the component")


class TwoPort(Component):
    """Passes water from `inlet` to `outlet` and stores none."""

    inlet = FluidPort()
    outlet = FluidPort()
    flow = Variable("m^3/s", "Volume flow from inlet to outlet")
    drop = Variable("Pa", "Pressure at the inlet less that at the outlet", nominal=1e5)

    def equations(self) -> Equations:
        yield self.inlet.q == self.flow
        yield self.outlet.q == -self.flow
        yield self.drop == self.inlet.p - self.outlet.p


def yielding(pressure: Value, limit: Value) -> Expr:
    """The part of a forced flow that is left against a pressure: all up to 80% of the limit, and none at the limit."""
    return clip(5 * (1 - pressure / limit), 0, 1)


def signed_root(x: Expr, linear_below: Value) -> Expr:
    """sign(x)·√|x|, with a finite slope at zero."""
    return x / (x * x + linear_below**2) ** 0.25
