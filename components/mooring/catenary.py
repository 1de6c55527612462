"""An anchor chain as an elastic catenary."""

from ...equations import (
    Equations,
    Expr,
    Parameter,
    Variable,
    Vector,
    VectorParameter,
    asinh,
    maximum,
    minimum,
    part,
    require,
    sqrt,
)
from ..vessel import Attachment

# The span has an infinite slope at zero tension. This share of the chain's weight, added inside the logarithm, keeps
# it finite, and changes the span by about the same share of the length.
_LEAST_PULL = 1e-9
_LEAST_SPAN = 1e-6  # of the length; gives a chain right above its anchor a direction


class Catenary(Attachment):
    """A chain without inertia or drag, from an anchor on a flat seabed without friction to a fairlead on the body.

    One set of equations holds whether it hangs straight down, lies partly on the seabed, or lifts its anchor.
    """

    anchor: VectorParameter = VectorParameter(3, "m", "The anchor in earth axes; the seabed lies at its depth")
    fairlead: VectorParameter = VectorParameter(3, "m", "The chain's upper end in body axes", default=0)
    length: Parameter = Parameter("m", "Unstretched length", min=0)
    weight: Parameter = Parameter("N/m", "Weight in water", min=0)
    axial_stiffness: Parameter = Parameter("N", "Force per unit strain, EA", min=0)
    tautness = Variable(
        "N",
        "The horizontal force, or if negative a measure of the slack",
        guess=weight * length / 10,
        nominal=weight * length,
    )
    vertical = Variable("N", "Downward force at the fairlead", guess=weight * length / 2, nominal=weight * length)
    horizontal = Variable("N", "Horizontal force, the same at fairlead and anchor")
    tension = Variable("N", "Tension at the fairlead, which is the greatest in the chain")
    uplift = Variable("N", "Upward force on the anchor")
    anchor_load = Variable("N", "Whole force on the anchor")
    grounded = Variable("m", "Unstretched length on the seabed")

    @part
    def reach(self) -> Vector:
        """From the anchor to the fairlead, in earth axes."""
        return self.port.position_of(self.fairlead) - self.anchor

    @part
    def span(self) -> Expr:
        return sqrt(self.reach[:2] @ self.reach[:2] + (_LEAST_SPAN * self.length) ** 2)

    @part
    def _pull(self) -> Expr:
        return self.horizontal + _LEAST_PULL * self.weight * self.length

    @part
    def _lower_tension(self) -> Expr:
        return sqrt(self._pull**2 + self.uplift**2)

    @part
    def _turn(self) -> Expr:
        return asinh(self.vertical / self._pull) - asinh(self.uplift / self._pull)

    @part
    def potential_energy(self) -> Expr:
        # The work of the end forces less the complementary energy, which the equations below make stationary.
        H, top, bottom, w = self.horizontal, self.vertical, self.uplift, self.weight
        hanging = (top * self.tension - bottom * self._lower_tension + H * H * self._turn) / (2 * w)
        stretching = (H * H * self.length + (top**3 - bottom**3) / (3 * w)) / (2 * self.axial_stiffness)
        return H * self.span + top * self.reach[2] - (H * self.grounded + hanging + stretching)

    def equations(self) -> Equations:
        H, top, bottom, w = self.horizontal, self.vertical, self.uplift, self.weight
        yield maximum(self.tautness, 0) == H
        yield bottom == maximum(top - w * self.length, 0)
        yield self.grounded == self.length - (top - bottom) / w
        yield self.tension == sqrt(self._pull**2 + top**2)
        yield self.anchor_load == H + self._lower_tension - self._pull
        stretch, slack = H * self.length / self.axial_stiffness, -minimum(self.tautness, 0) / w
        yield self.span == self.grounded + H / w * self._turn + stretch - slack
        # The absolute value rules out the mirror image, in which the chain would hang upwards.
        compliance = 1 / (self.tension + self._lower_tension) + 1 / (2 * self.axial_stiffness)
        yield self.reach[2] == (abs(top) + bottom) * (top - bottom) / w * compliance
        yield require(self.reach[2] > 0, "the fairlead has come down to the seabed")
