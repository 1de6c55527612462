"""The train of airbags that rolls under a ship."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ...equations import (
    Expr,
    Parameter,
    Value,
    Vector,
    cos,
    der,
    maximum,
    minimum,
    no_event,
    outer,
    part,
    sin,
    sqrt,
)
from ..hydraulics import Sea
from .airbag import Airbag
from .slipway import HANDOVER, Load, OnSlipway, ramp

_CREEP = 1e-3  # the speed in m/s below which rolling resistance fades
_LOOSE = 0.1  # a bag is adrift when the gap exceeds its diameter by this share


@dataclass(frozen=True, eq=False)
class Bags:
    """Expressions for every bag of a train, from the bow aft."""

    station: Vector
    """The distance from the stern at which it rolls."""
    presence: Vector
    """1 while it is under the hull and on the slipway, and 0 before and after."""
    length: Vector
    """How much of it is under the bottom."""
    gap: Vector
    """The bottom's height above the slipway there: the working height, if less than the diameter."""
    reaction: Vector
    buoyancy: Vector
    """What it lifts by being wet, less what the hull loses where they touch."""
    buoyancy_place: Vector
    """Where that acts: forward of where it would roll, if it has drifted."""


class AirbagTrain(OnSlipway):
    """Equal bags that roll at half the ship's speed: they enter under the stern and leave at the bow.

    The first lies half a spacing aft of the bow, and none carries past the slipway's end. A bag that is unloaded under
    water drifts forward until it meets the next, and escapes if no loaded bag lies ahead.
    """

    bag: Airbag
    count: int  # all that will come under the hull
    wet_effects: bool = True
    steady: bool = False  # whether the ship moves down slowly and steadily, so that no force depends on a speed
    spacing: Parameter = Parameter("m", "Distance between centres", min=0.1)
    rolling_resistance: Parameter = Parameter("1", "Resistance as a share of the reaction", default=0, min=0)
    damping: Parameter = Parameter(
        "s/m", "Share by which a reaction grows for each m/s of squeezing", default=0.2, min=0
    )
    sea = outer(Sea)

    @part
    def stations(self) -> Vector:
        return Vector(self.lines.length + self.travel / 2 - (index + 0.5) * self.spacing for index in range(self.count))

    @property
    def bags(self) -> Bags:
        return Bags(self.stations, *self._contact, *self._floating)

    def loads(self) -> Iterable[Load]:
        bags, slope = self.bags, self.slipway.slope
        speed: Value = 1.0 if self.steady else -der(self.bow_place)
        resistance = self.rolling_resistance * (1.0 if self.steady else speed / sqrt(speed * speed + _CREEP**2))
        for station, gap, reaction in zip(bags.station, bags.gap, bags.reaction, strict=True):
            yield Load(self.stern + station, gap, reaction, resistance * reaction)
        if self.wet_effects:
            level, uphill = cos(slope), sin(slope)
            for place, gap, lift in zip(bags.buoyancy_place, bags.gap, bags.buoyancy, strict=True):
                yield Load(place, gap, lift * level, lift * uphill)

    @part
    def _contact(self) -> list[Vector]:
        lines, rows = self.lines, []
        for station in self.stations:
            under_hull = ramp(station / HANDOVER) * ramp((lines.length - station) / HANDOVER + 1)
            presence = under_hull * self.slipway.holds(self.stern + station)
            length = presence * maximum(lines.breadth.expression(station), 0)
            gap = self.gap(station, lines.keel.expression(station))
            reaction = length * self.bag.line_load(gap)
            if not self.steady:
                reaction *= maximum(1 + self.damping * self.closing_speed(station), 0)
            rows.append((presence, length, gap, reaction))
        return _unwatched_columns(rows)

    @part
    def _floating(self) -> list[Vector]:
        if not self.wet_effects:
            return [0 * self.stations, self.stern + self.stations]
        bag, weight, slope = self.bag, self.sea.density * self.sea.gravity, self.slipway.slope
        round_lift, slack = weight * math.pi / 4 * bag.diameter * bag.diameter, _LOOSE * bag.diameter
        level, uphill = cos(slope), sin(slope)
        _, lengths, gaps, _ = self._contact
        rows: list[tuple[Expr, Expr]] = []
        held: Value = 0.0  # whether a loaded bag lies ahead, to stop those that drift
        for station, length, gap in zip(self.stations, lengths, gaps, strict=True):
            place, bears = self.stern + station, ramp(length)
            ground_depth = -place * uphill
            bottom_depth = ground_depth - gap * level
            unloaded = ramp((gap - bag.diameter) / slack)
            adrift = unloaded * ramp(bottom_depth / slack)
            wet = ramp(ground_depth / (level * (bag.diameter - bag.squeeze(gap))))
            own = round_lift * bag.fullness(gap) * wet * (1 - unloaded + adrift * held)
            lost = minimum(weight * maximum(bottom_depth, 0), bag.pressure_at(gap)) * bag.contact_width(gap)
            if rows:
                place += bears * adrift * (rows[-1][1] - bag.diameter - place)
            held = maximum(held, bears * (1 - unloaded))
            rows.append((length * (own - lost), place))
        return _unwatched_columns(rows)


def _unwatched_columns(rows: Sequence[Sequence[Expr]]) -> list[Vector]:
    """The columns of a table. The forces are continuous, so their hundreds of corners need no watching."""
    cells = no_event(Vector(cell for row in rows for cell in row))
    return [cells[column :: len(rows[0])] for column in range(len(rows[0]))]
