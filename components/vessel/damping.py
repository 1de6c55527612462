"""Resistance of still water to a body's motion."""

from ...equations import Expr, VectorParameter, no_event, part
from .lagrange import Attachment
from .ports import six_units


class Damping(Attachment):
    """A force b·v + c·|v|·v against the motion along and about each body axis."""

    linear: VectorParameter = VectorParameter(6, six_units("N*s/m", "N*m*s"), "b for each axis", default=0, min=0)
    quadratic: VectorParameter = VectorParameter(6, six_units("kg/m", "kg*m^2"), "c for each axis", default=0, min=0)
    centre: VectorParameter = VectorParameter(3, "m", "The point at which they act", default=0)

    @part
    def dissipation(self) -> Expr:
        motion = self.port.motion_of(self.centre)
        return (self.linear / 2 + self.quadratic * no_event(abs(motion)) / 3) @ (motion * motion)
