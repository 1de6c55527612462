"""The weight, inertia and free surface of the liquid in a tank."""

from collections.abc import Sequence

from ...equations import (
    Expr,
    Input,
    Parameter,
    Vector,
    clip,
    maximum,
    minimum,
    no_event,
    outer,
    part,
    sqrt,
    total,
)
from ..hydraulics import Sea
from .box import Box
from .lagrange import Attachment

# The free surface fades out as the liquid, or the air above it, thins from twice this depth to this depth.
FILM = 1e-3


class TankLiquid(Attachment):
    """Liquid in a tank made of boxes, which fill in the order given. Its surface stays level: it does not slosh.

    Each box is exact while its surface meets only the walls, and also, in pure heel or pure trim, once the surface
    reaches the floor or the roof. The liquid's inertia is that of a point mass at its upright centre.
    """

    chambers: Sequence[Box]
    relative_density: Parameter = Parameter("1", "Density over that of the sea", default=1, min=0)
    volume = Input("m^3", "Volume of liquid")
    sea = outer(Sea)

    @part
    def density(self) -> Expr:
        return self.relative_density * self.sea.density

    @part
    def depths(self) -> list[Expr]:
        """The upright depth in each chamber. The first and the last take whatever is too little or too much."""
        depths: list[Expr] = []
        rest: Expr = self.volume
        for box in self.chambers[:-1]:
            held = no_event(minimum(rest, box.area * box.height))
            depths.append(held / box.area)
            rest = rest - held
        return [*depths, rest / self.chambers[-1].area]

    @part
    def moment(self) -> Vector:
        """Volume times its upright centre, in body axes."""
        moment = Vector([0, 0, 0])
        for box, depth in zip(self.chambers, self.depths, strict=True):
            moment += (box.floor + Vector([0, 0, depth / 2])) * (box.area * depth)
        return moment

    @property
    def free_surface(self) -> Vector:
        """The second moments of the upright surface that act in heel and in trim."""
        moments = Vector([0, 0])
        for box, depth in zip(self.chambers, self.depths, strict=True):
            moments += box.spans[::-1] ** 2 * (box.area * _fading(_gap(box, depth)) / 12)
        return moments

    @part
    def kinetic_energy(self) -> Expr:
        lowest = self.chambers[0]
        film = lowest.area * FILM**2  # keeps the centre of an empty tank defined
        velocity = self.port.velocity_of((self.moment + lowest.floor * film) / (no_event(abs(self.volume)) + film))
        return self.density * self.volume * (velocity @ velocity) / 2

    @part
    def potential_energy(self) -> Expr:
        forward, aport, upward = self.port.up
        slopes = forward / upward, aport / upward
        falls = []
        for box, depth in zip(self.chambers, self.depths, strict=True):
            gap = _gap(box, depth)
            fall = _fall(slopes[0] * box.spans[0] / 2, gap) + _fall(slopes[1] * box.spans[1] / 2, gap)
            falls.append(box.area * _fading(gap) * fall)
        frozen = self.volume * self.port.q[2] + self.port.up @ self.moment
        return self.density * self.sea.gravity * (frozen - upward * no_event(total(falls)))


def _gap(box: Box, depth: Expr) -> Expr:
    """From the upright surface to the floor or the roof, whichever is nearer."""
    return minimum(depth, box.height - depth)


def _fading(gap: Expr) -> Expr:
    return clip(gap / FILM - 1, 0, 1)


def _fall(rise: Expr, gap: Expr) -> Expr:
    """What the liquid's moment of height loses, per unit of area, as its surface rises at one wall by `rise`."""
    gap = maximum(gap, FILM)
    within, beyond = minimum(rise * rise, gap * gap), sqrt(maximum(rise * rise, gap * gap))
    return within / 6 + gap * (beyond - 4 * sqrt(gap * beyond) / 3 + gap / 3)
