"""A mooring and its load, reduced to laws for the rise of one point."""

from collections.abc import Iterable

from ...equations import Equations, Expr, Parameter, Variable, VectorParameter, der, no_event, part, sin, time, where
from ..vessel import Attachment, Force


class ChainStiffness(Attachment):
    """The restoring force k1·u + k3·u³ for a rise u, with coefficients of its own for u < 0.

    That gives the odd polynomial, pure cubic, asymmetric polynomial, asymmetric cubic and two-line laws.
    """

    k1: Parameter = Parameter("N/m", "Linear coefficient", default=0)
    k3: Parameter = Parameter("N/m^3", "Cubic coefficient; negative for a law that softens", default=0)
    k1_down: Parameter = Parameter("N/m", "Linear coefficient for u < 0", default=k1)
    k3_down: Parameter = Parameter("N/m^3", "Cubic coefficient for u < 0", default=k3)
    pretension: Parameter = Parameter("N", "Tension in each chain at rest", default=0, min=0)
    point: VectorParameter = VectorParameter(3, "m", "Where the chains act, in body axes", default=0)
    level: Parameter = Parameter("m", "Height of that point above the still water at rest", default=0)
    tension_up = Variable("N", "Tension in the chain that resists a rise")
    tension_down = Variable("N", "Tension in the chain that resists a fall")

    @part
    def rise(self) -> Expr:
        return self.port.height_of(self.point) - self.level

    @part
    def potential_energy(self) -> Expr:
        square = self.rise * self.rise
        up, down = (
            square * (k1 / 2 + k3 * square / 4) for k1, k3 in ((self.k1, self.k3), (self.k1_down, self.k3_down))
        )
        return no_event(where(self.rise >= 0, up, down))

    def equations(self) -> Equations:
        u = self.rise
        yield self.tension_up == self.pretension + no_event(where(u > 0, self.k1 * u + self.k3 * u**3, 0))
        yield self.tension_down == self.pretension - no_event(where(u < 0, self.k1_down * u + self.k3_down * u**3, 0))


class HarmonicLoad(Attachment):
    """A vertical force amplitude·sin(frequency·t + phase), which stands for waves and wind."""

    amplitude: Parameter = Parameter("N", "Amplitude")
    frequency: Parameter = Parameter("rad/s", "Angular frequency", min=0)
    phase: Parameter = Parameter("rad", "Phase at time 0", default=0)
    point: VectorParameter = VectorParameter(3, "m", "Where it acts, in body axes", default=0)

    def forces(self) -> Iterable[Force]:
        yield Force([self.amplitude * sin(self.frequency * time + self.phase)], [der(self.port.height_of(self.point))])
