"""What resists a dock's rising and sinking."""

from ...equations import Expr, Parameter, clip, der, maximum, minimum, no_event, outer, part
from ..hydraulics import Sea
from .lagrange import Attachment

# The deck's drag comes on over this depth of water on it.
WETTING = 0.01


class HeaveDrag(Attachment):
    """½·k·ρ·S·v² on the bottom when sinking, and on the deck when rising with the deck under water."""

    bottom_area: Parameter = Parameter("m^2", "Area that meets the water when sinking", min=0)
    deck_area: Parameter = Parameter("m^2", "Area that meets the water when rising", min=0)
    deck_height: Parameter = Parameter("m", "Height of the deck above the origin", min=0)
    coefficient: Parameter = Parameter("1", "Drag coefficient k", default=1.2, min=0)
    sea = outer(Sea)

    @part
    def dissipation(self) -> Expr:
        rising = der(self.port.q[2])
        wet = clip(-self.port.height_of([0, 0, self.deck_height]) / WETTING, 0, 1)
        cubes = self.deck_area * wet * maximum(rising, 0) ** 3 - self.bottom_area * minimum(rising, 0) ** 3
        return self.coefficient * self.sea.density * no_event(cubes) / 6


class WallFriction(Attachment):
    """k·μ·S·v / l on the wetted part S of a vertical wall."""

    girth: Parameter = Parameter("m", "Length of the wall in plan", min=0)
    bottom: Parameter = Parameter("m", "Height of its lower edge above the origin", default=0)
    height: Parameter = Parameter("m", "Height of the wall", min=0)
    coefficient: Parameter = Parameter("1", "Friction coefficient k", default=1, min=0)
    viscosity: Parameter = Parameter("Pa*s", "Dynamic viscosity μ", default=1.1e-3, min=0)
    boundary_layer: Parameter = Parameter("m", "Width l of the boundary layer", default=0.01, min=0)

    @part
    def slope(self) -> Expr:
        """The force for a unit of speed."""
        wetted = self.girth * no_event(clip(-self.port.height_of([0, 0, self.bottom]), 0, self.height))
        return self.coefficient * self.viscosity * wetted / self.boundary_layer

    @part
    def dissipation(self) -> Expr:
        return self.slope * der(self.port.q[2]) ** 2 / 2
