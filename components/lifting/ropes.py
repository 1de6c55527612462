"""Light, straight ropes whose length a winch changes."""

from collections.abc import Iterable, Sequence

from ...equations import (
    Equations,
    Expr,
    Input,
    Parameter,
    Variable,
    Vector,
    atan2,
    clip,
    der,
    maximum,
    no_event,
    part,
    require,
)
from ..vessel import Force, Mechanism, Port


class Rope(Mechanism):
    """What all ropes have: two ends, a length and a tension."""

    usual_tension: Parameter = Parameter("N", "First guess of the tension: its load's weight", default=1e6, min=0)
    upper = Port()
    lower = Port()
    length = Input("m", "Unstretched length")
    tension = Variable("N", "Tension", guess=usual_tension, nominal=usual_tension)

    def ports(self) -> Sequence[Port]:
        return [self.upper, self.lower]

    @part
    def span(self) -> Vector:
        """From the upper end to the lower, in earth axes."""
        return self.lower.q - self.upper.q

    @property
    def swing(self) -> Expr:
        """The angle from the vertical. It has a corner at 0, so limit `span` in an optimisation."""
        return atan2(self.span[:2].norm(), -self.span[2])

    @property
    def drift(self) -> Vector:
        """The rate of `span`."""
        return der(self.span)


class RigidRope(Rope):
    """A rope that does not stretch: a constraint of index 3. The run stops where it would go slack."""

    def forces(self) -> Iterable[Force]:
        yield Force(self.span * (-self.tension / self.length), self.drift)

    def equations(self) -> Equations:
        yield self.span @ self.span == self.length * self.length
        yield require(self.tension >= 0, "A rigid rope would have to push. An ElasticRope can go slack.")


class ElasticRope(Rope):
    """A rope that stretches, and goes slack rather than push.

    Its damping never exerts more than its stretch does, so the tension rises from 0 without a jump.
    """

    axial_stiffness: Parameter = Parameter("N", "Force per unit strain, EA, of all falls together", min=0)
    creep_time: Parameter = Parameter("s", "Damping over stiffness", default=0.02, min=0)

    @part
    def strain(self) -> Expr:
        """Negative while the rope is slack."""
        return self.span.norm() / self.length - 1

    @part
    def potential_energy(self) -> Expr:
        return self.axial_stiffness * self.length * no_event(maximum(self.strain, 0)) ** 2 / 2

    @part
    def _stretch(self) -> Expr:
        return maximum(self.strain, 0)

    @part
    def _creep(self) -> Expr:
        return clip(self.creep_time * der(self.strain), -self._stretch, self._stretch)

    def forces(self) -> Iterable[Force]:
        yield Force([-self.axial_stiffness * self._creep], [der(self.span.norm())])

    def equations(self) -> Equations:
        yield self.tension == self.axial_stiffness * (self._stretch + self._creep)
