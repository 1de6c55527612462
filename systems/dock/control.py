"""The controller that brings a dock to its draft and keeps it level."""

from ...equations import (
    Component,
    Equations,
    Expr,
    Input,
    Output,
    Parameter,
    Vector,
    clip,
    maximum,
    no_event,
    outer,
    part,
    total,
)
from .hull import DockHull
from .plant import BallastPlant

# The levelling gain passes from the towers' to the pontoon's over this depth below the deck.
BLENDING = 0.5


class DraftController(Component):
    """Orders the flows that would remove each error of draft, heel and trim in `closing_time`, within their range.

    So the regulators stay fully open until near the target, and then close smoothly. Levelling takes what it needs
    from the common flow, and may fill one tank while it drains another.
    """

    target: Parameter = Parameter("m", "Draft to reach", min=0)
    closing_time: Parameter = Parameter("s", "Time constant of the last approach", min=0)
    levelling: bool = True
    hull = outer(DockHull)
    plant = outer(BallastPlant)
    draft = Input("m", "Measured draft")
    heel = Input("rad", "Measured heel")
    trim = Input("rad", "Measured trim")
    common = Output("1", "Opening that the draft alone asks for; positive fills")

    @part
    def flows(self) -> Vector:
        return Output.vector(self.plant.count, "m^3/s", "Ordered flow into each tank")

    def equations(self) -> Equations:
        hull, plant = self.hull, self.plant
        missing = hull.volume_at(self.target) - hull.volume_at(self.draft)
        yield self.common == clip(missing / (self.closing_time * plant.count * plant.valve_flow), -1, 1)
        ahead, aport = zip(*plant.places, strict=True)
        in_heel = hull.tower_area * (hull.tower_offset**2 + hull.tower_width**2 / 12)
        heeling, heel_shares = self._righting(self.heel, in_heel, hull.beam, aport)
        trimming, trim_shares = self._righting(-self.trim, hull.tower_area * hull.length**2 / 12, hull.length, ahead)
        left = no_event(maximum(1 - abs(heeling) - abs(trimming), 0))
        yield self.flows == (heel_shares * heeling + trim_shares * trimming + left * self.common) * plant.valve_flow

    def _righting(self, angle: Expr, towers: Expr, size: Expr, places: tuple[float, ...]) -> tuple[Expr, Vector]:
        """The opening of the outermost tanks that rights an angle, and each tank's share of it."""
        outermost = max(places)
        if not (self.levelling and outermost):
            return total([]), Vector(0 for _ in places)
        pontoon = self.hull.pontoon.area * size**2 / 12
        waterplane = towers + (pontoon - towers) * clip((self.hull.pontoon_height - self.draft) / BLENDING, 0, 1)
        authority = self.plant.valve_flow * size * total(place * place / outermost for place in places)
        opening = clip(waterplane * angle / (self.closing_time * authority), -1, 1)
        return opening, Vector(place / outermost for place in places)
