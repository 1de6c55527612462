"""The buoyancy of a box, such as a dock's pontoon or one of its towers."""

from ...equations import Expr, Value, Vector, clip, gradient, maximum, no_event, outer, part, sqrt
from ..hydraulics import Sea
from .box import Box
from .lagrange import Attachment

# A face counts as tilted by at least this much from its centre to each edge, so that its formula never divides by 0.
LEAST_TILT = 5e-4


class BoxBuoyancy(Attachment, Box):
    """Exact at any draft, and at any heel and trim short of 90°, with the bottom partly dry or the deck partly wet.

    Only within a millimetre of the water is a level face rounded off.
    """

    sea = outer(Sea)

    @part
    def _tilts(self) -> Vector:
        """How far a level face rises from its centre to its end and to its side."""
        return sqrt((self.port.up[:2] * [self.length, self.breadth] / 2) ** 2 + LEAST_TILT**2)

    @part
    def potential_energy(self) -> Expr:
        (along, across), upward, depth = self._tilts, self.port.up[2], -self.port.height_of(self.floor)
        squares = _wet_square(depth, along, across) - _wet_square(depth - upward * self.height, along, across)
        return self.sea.density * self.sea.gravity * self.area * no_event(squares) / (2 * upward)

    @property
    def volume(self) -> Expr:
        """The displaced volume."""
        return -gradient(self.potential_energy, [self.port.q[2]])[0] / (self.sea.density * self.sea.gravity)

    def section_area(self, x: Value) -> Expr:
        """The immersed area of the section at an x in body axes that lies within the box."""
        across, upward, depth = self._tilts[1], self.port.up[2], -self.port.height_of([x, *self.floor[1:]])
        return self.breadth * (_wet_depth(depth, across) - _wet_depth(depth - upward * self.height, across)) / upward


def _wet_depth(depth: Expr, across: Expr) -> Expr:
    """The mean depth of water over a line, from the depth at its centre and the rise to its end."""
    return no_event((clip(depth, -across, across) + across) ** 2 / (4 * across) + maximum(depth - across, 0))


def _wet_square(depth: Expr, along: Expr, across: Expr) -> Expr:
    """The mean square of the depth of water over a face, from the depth at its centre and the rises to its edges."""
    reach = along + across
    cut = clip(depth, -reach, reach)
    corners: list[Value] = [cut + reach, maximum(cut + along - across, 0), maximum(cut - along + across, 0)]
    crossed = Vector(corners) ** 4 @ [1, -1, -1] / (48 * along * across)
    return crossed + maximum(depth, reach) ** 2 - reach**2
