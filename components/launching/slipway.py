"""The slipway, and the base of everything that acts between it and a hull."""

from collections.abc import Iterable
from typing import NamedTuple

from ...equations import Component, Expr, Input, Parameter, Value, clip, cos, der, outer, part, sin, total
from ..vessel import Attachment, Force
from .lines import Lines

HANDOVER = 0.02
"""A support takes up its load, or sheds it, over so many metres, which keeps the forces continuous."""


class Slipway(Component):
    """A straight slipway that rises forward from the water's edge, at the earth's origin.

    A place on it is its distance up the slope from that edge.
    """

    slope: Parameter = Parameter("rad", "Slope", min=0, max="30 deg")
    length_in_water: Parameter = Parameter("m", "From the water's edge down to the end")
    stern_to_water: Parameter = Parameter("m", "The place of the ship's stern at the start", default=0)

    def holds(self, place: Expr) -> Expr:
        """1 on the slipway and 0 past its end."""
        return ramp((place + self.length_in_water) / HANDOVER)


class Load(NamedTuple):
    """A force on the hull at a place along the slipway and a height above it."""

    place: Expr
    height: Value
    normal: Value
    uphill: Value


class OnSlipway(Attachment):
    """Acts on an upright ship that lies stern first on the slipway, with its body's origin on the keel at the stern.

    Points of the hull are found by their distance from the bow along the slipway, as the angle between them is small.
    """

    lines: Lines
    travel = Input("m", "How far the bow has come down the slipway")
    slipway = outer(Slipway)

    def loads(self) -> Iterable[Load]:
        """The forces on the hull."""
        return ()

    @part
    def stern(self) -> Expr:
        """The stern's place."""
        return self.slipway.stern_to_water - self.travel

    @part
    def tilt(self) -> Expr:
        """The keel's angle to the slipway, bow up."""
        return -self.port.q[4] - self.slipway.slope

    @part
    def bow_place(self) -> Expr:
        x, _, z = self.port.position_of([self.lines.length, 0, 0])
        return x * cos(self.slipway.slope) + z * sin(self.slipway.slope)

    @part
    def bow_height(self) -> Expr:
        """The baseline's height above the slipway at the bow."""
        x, _, z = self.port.position_of([self.lines.length, 0, 0])
        return z * cos(self.slipway.slope) - x * sin(self.slipway.slope)

    def gap(self, station: Value, rise: Value) -> Expr:
        """The height above the slipway of a bottom that lies `rise` above the baseline, `station` from the stern."""
        cosine, tangent = self._leaning
        return self.bow_height - (self.lines.length - station) * tangent + rise / cosine

    def closing_speed(self, station: Value) -> Expr:
        """How fast the hull comes down on the slipway there."""
        heaving, tilting = self._rates
        return (self.lines.length - station) * tilting - heaving

    def forces(self) -> Iterable[Force]:
        loads, bow = list(self.loads()), self.stern + self.lines.length
        normal, uphill = total(load.normal for load in loads), total(load.uphill for load in loads)
        moment = total(load.normal * (load.place - bow) - load.uphill * load.height for load in loads)
        heaving, tilting = self._rates
        yield Force([normal, uphill, moment + uphill * self.bow_height], [heaving, der(self.bow_place), tilting])

    @part
    def _leaning(self) -> list[Expr]:
        return [cos(self.tilt), sin(self.tilt) / cos(self.tilt)]

    @part
    def _rates(self) -> list[Expr]:
        return [der(self.bow_height), der(self.tilt)]


def ramp(share: Expr) -> Expr:
    """A share held between 0 and 1."""
    return clip(share, 0, 1)
