"""Lines and fenders that hold a body at a quay."""

from collections.abc import Iterable

from ...equations import Equations, Expr, Parameter, Variable, VectorParameter, clip, der, maximum, no_event, part
from ..vessel import Attachment, Force


class _OneWaySpring(Attachment):
    """A spring that acts while `deflection` is positive.

    Its damper never exerts more than the spring does, so the force rises from 0 without a jump and never reverses.
    """

    stiffness: Parameter = Parameter("N/m", "Stiffness", min=0)
    damping: Parameter = Parameter("N*s/m", "Damping", default=0, min=0)

    @part
    def deflection(self) -> Expr:
        raise NotImplementedError

    @part
    def potential_energy(self) -> Expr:
        return self.stiffness * no_event(maximum(self.deflection, 0)) ** 2 / 2

    @part
    def _spring(self) -> Expr:
        return self.stiffness * maximum(self.deflection, 0)

    @part
    def _damper(self) -> Expr:
        return clip(self.damping * der(self.deflection), -self._spring, self._spring)

    def forces(self) -> Iterable[Force]:
        yield Force([-self._damper], [der(self.deflection)])


class Line(_OneWaySpring):
    """A light, straight mooring line. It never pushes."""

    anchor: VectorParameter = VectorParameter(3, "m", "The bollard or anchor, in earth axes")
    fairlead: VectorParameter = VectorParameter(3, "m", "The end on the body, in body axes", default=0)
    length: Parameter = Parameter("m", "Unstretched length", min=0)
    tension = Variable("N", "Tension")

    @part
    def deflection(self) -> Expr:
        return (self.port.position_of(self.fairlead) - self.anchor).norm() - self.length

    def equations(self) -> Equations:
        yield self.tension == self._spring + self._damper


class Fender(_OneWaySpring):
    """A flat face without friction, on which one point of the body bears. It never pulls."""

    point: VectorParameter = VectorParameter(3, "m", "The point that bears, in body axes")
    face: VectorParameter = VectorParameter(3, "m", "Any point of the unloaded face, in earth axes")
    normal: VectorParameter = VectorParameter(3, "1", "The direction in which it pushes, in earth axes")
    load = Variable("N", "Force on the body")

    @part
    def deflection(self) -> Expr:
        return (self.face - self.port.position_of(self.point)) @ self.normal / self.normal.norm()

    def equations(self) -> Equations:
        yield self.load == self._spring + self._damper
