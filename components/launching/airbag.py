"""One metre of an airbag, squeezed between a flat bottom and the slipway."""

import math

from ...equations import Component, Expr, Parameter, clip, maximum

ATMOSPHERE = 101_325.0


class Airbag(Component):
    """A bag keeps its perimeter, so squeezed by w it touches over a width πw/2. It never pulls.

    Its pressure is held constant, or if it is `sealed` rises as its section shrinks. At its solid height it bottoms
    out, and carries like a stiff pad.
    """

    sealed: bool = False
    diameter: Parameter = Parameter("m", "Diameter", min=0.1)
    pressure: Parameter = Parameter("Pa", "Gauge pressure; if sealed, before it is squeezed", min=0)
    gas_exponent: Parameter = Parameter("1", "Polytropic exponent of the air in a sealed bag", default=1, min=1)
    solid_height: Parameter = Parameter("m", "Working height at which it bottoms out", default=0.05, min=0.001)
    solid_stiffness: Parameter = Parameter("Pa", "Load per metre for each metre of squeeze beyond that", default=5e7)

    def squeeze(self, gap: Expr) -> Expr:
        return clip(self.diameter - gap, 0, self.diameter - self.solid_height)

    def contact_width(self, gap: Expr) -> Expr:
        return math.pi / 2 * self.squeeze(gap)

    def width(self, gap: Expr) -> Expr:
        """The room that it takes along the slipway."""
        return self.diameter + (math.pi / 2 - 1) * self.squeeze(gap)

    def fullness(self, gap: Expr) -> Expr:
        """Its section as a share of the round one."""
        share = self.squeeze(gap) / self.diameter
        return 1 - share * share

    def pressure_at(self, gap: Expr) -> Expr:
        if not self.sealed:
            return self.pressure
        return (self.pressure + ATMOSPHERE) * self.fullness(gap) ** -self.gas_exponent - ATMOSPHERE

    def line_load(self, gap: Expr) -> Expr:
        """What it carries for each metre of its length."""
        bottomed = self.solid_stiffness * maximum(self.solid_height - gap, 0)
        return self.pressure_at(gap) * self.contact_width(gap) + bottomed
