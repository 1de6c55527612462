"""A hull, or a cradle under it, that bears directly on the slipway."""

from collections.abc import Iterable

from ...equations import Expr, Parameter, Vector, maximum, no_event, part
from .lines import Curve
from .slipway import HANDOVER, Load, OnSlipway, ramp


class SlipwayContact(OnSlipway):
    """Stiff contact without friction: of an `underside`'s corners with the slipway, and of its end with that line.

    Give the keel's line to catch a hull that strikes. Give a level line below the keel for a launch on rigid ways.
    """

    underside: Curve  # heights above the baseline, along the hull
    steady: bool = False  # whether the ship moves so slowly that no force depends on a speed
    stiffness: Parameter = Parameter("N/m", "Stiffness of each contact", min=0)
    damping: Parameter = Parameter("s/m", "Share by which a reaction grows for each m/s of closing", default=2, min=0)

    @part
    def stations(self) -> Vector:
        """The corners' distances from the stern, and last that of the slipway's end."""
        return Vector([*self.underside.at.tolist(), -self.slipway.length_in_water - self.stern])

    @part
    def presence(self) -> Vector:
        """1 where the slipway lies under the hull, else 0."""
        *corners, end = self.stations
        aft, fore = self.underside.at[[0, -1]].tolist()
        over_end = ramp((end - aft) / HANDOVER + 1) * ramp((fore - end) / HANDOVER)
        return no_event(Vector([*(self.slipway.holds(self.stern + corner) for corner in corners), over_end]))

    @part
    def gaps(self) -> Vector:
        at_end = no_event(self.underside.expression(self.stations[-1]))
        return Vector(map(self.gap, self.stations, [*self.underside.values.tolist(), at_end]))

    @part
    def reactions(self) -> Vector:
        def reaction(station: Expr, gap: Expr) -> Expr:
            pressed = self.stiffness * maximum(-gap, 0)
            return pressed if self.steady else pressed * maximum(1 + self.damping * self.closing_speed(station), 0)

        return self.presence * no_event(Vector(map(reaction, self.stations, self.gaps)))

    def loads(self) -> Iterable[Load]:
        for station, reaction in zip(self.stations, self.reactions, strict=True):
            yield Load(self.stern + station, 0, reaction, 0)
