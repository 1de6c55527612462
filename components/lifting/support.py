"""The quay or deck under a load."""

from collections.abc import Iterable, Sequence

from ...equations import (
    Equations,
    Expr,
    Parameter,
    Variable,
    Vector,
    VectorParameter,
    clip,
    der,
    maximum,
    no_event,
    part,
    sqrt,
)
from ..vessel import Attachment, Force, Port


class Support(Attachment):
    """A round patch of deck on which one `foot` of a load may stand. It pushes, never pulls, and has friction.

    For a quay, connect `port` to a `Guide` that holds everything. The patch softens over its outer eighth.
    """

    centre: VectorParameter = VectorParameter(3, "m", "Middle of the unloaded surface in body axes")
    radius: Parameter = Parameter("m", "Radius of the patch", min=0)
    stiffness: Parameter = Parameter("N/m", "Stiffness", min=0)
    creep_time: Parameter = Parameter("s", "Damping over stiffness", default=0.1, min=0)
    friction: Parameter = Parameter("1", "Coefficient of friction", default=0.3, min=0)
    slip_speed: Parameter = Parameter("m/s", "Speed below which friction is viscous", default=1e-4, min=1e-9)
    foot = Port()
    load = Variable("N", "Force on the foot, normal to the surface", nominal=1e6)

    def ports(self) -> Sequence[Port]:
        return [self.port, self.foot]

    @part
    def offset(self) -> Vector:
        """The foot from the centre, in body axes."""
        return self.port.rotation.T @ (self.foot.q - self.port.q[:3]) - self.centre

    @part
    def _firmness(self) -> Expr:
        beside = self.offset[:2]
        return self.stiffness * no_event(clip(4 * (1 - beside @ beside / self.radius**2), 0, 1))

    @part
    def potential_energy(self) -> Expr:
        return self._firmness * no_event(maximum(-self.offset[2], 0)) ** 2 / 2

    @part
    def _squeeze(self) -> Expr:
        return maximum(-self.offset[2], 0)

    @part
    def _creep(self) -> Expr:
        return no_event(clip(-self.creep_time * der(self.offset[2]), -self._squeeze, self._squeeze))

    def forces(self) -> Iterable[Force]:
        sliding = der(self.offset[:2])
        grip = self.friction * self.load / sqrt(sliding @ sliding + self.slip_speed**2)
        yield Force([*(sliding * -grip), self._firmness * self._creep], der(self.offset))

    def equations(self) -> Equations:
        yield self.load == self._firmness * (self._squeeze + self._creep)
