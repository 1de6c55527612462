"""The fluid connector, and the base of everything that water passes through."""

from ...equations import Component, Connector, Equations, Flow, Potential, Variable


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
