"""Where water comes from and goes to: the open sea and tanks."""

from collections.abc import Sequence
from typing import NamedTuple

from ... import equations as mr
from ...equations import Expr, Value
from .ports import FluidPort
from .sea import Sea

SEALING_BAND = 1e-4  # of the capacity


class OpenSea(mr.Component):
    """An opening to the sea, which gives and takes any flow at its hydrostatic pressure."""

    sea = mr.outer(Sea)
    port = FluidPort()
    depth = mr.Input("m", "Depth of the opening below the surface", default=0)

    def equations(self) -> mr.Equations:
        yield self.port.p == self.sea.density * self.sea.gravity * self.depth


class _Layer(NamedTuple):
    bottom: Value
    height: Value
    area: Value  # at its bottom
    flare: Value  # growth of the area with height

    @property
    def capacity(self) -> Value:
        return self.height * (self.area + self.flare * self.height / 2)

    def depth(self, volume: Expr) -> Expr:
        if isinstance(self.flare, int | float) and self.flare == 0:
            return volume / self.area
        return 2 * volume / (self.area + mr.sqrt(self.area**2 + 2 * self.flare * volume))


class BallastTank(mr.Component):
    """A vented tank of stacked layers, with its port at the bottom.

    Layer i reaches up to `heights[i]` and has the plan area `areas[i]`, which changes linearly to `top_areas[i]` if
    those are given. Over the first and the last 0.01% of the capacity the port seals, as a float valve would: its
    pressure moves by up to `sealing_pressure` against the flow, which stops whatever fills or drains the tank.
    """

    heights: Sequence[Value]
    areas: Sequence[Value]
    top_areas: Sequence[Value] | None = None
    start_volume: mr.Parameter = mr.Parameter("m^3", "Water at the start", default=0, min=0)
    sealing_pressure: mr.Parameter = mr.Parameter("Pa", "Held by the port when full or empty", default=2e6, min=0)
    sea = mr.outer(Sea)
    port = FluidPort()
    level = mr.Variable("m", "Height of the surface above the bottom")

    @mr.part
    def volume(self) -> mr.Variable:
        return mr.Variable("m^3", "Water in the tank", start=self.start_volume, nominal=self.capacity)

    @mr.part
    def capacity(self) -> Expr:
        """The volume when full."""
        return mr.total(layer.capacity for layer in self._layers())

    @mr.part
    def moment(self) -> Expr:
        """The first moment of the water's volume about the bottom."""
        return mr.total(
            layer.bottom * held + depth**2 * (layer.area / 2 + layer.flare * depth / 3)
            for layer, held in self._filling()
            for depth in [layer.depth(held)]
        )

    @mr.part
    def centroid(self) -> Expr:
        """The height of the water's centre above the bottom."""
        return self.moment / mr.no_event(mr.maximum(self.volume, 1e-12 * self.capacity))

    @mr.part
    def surface_area(self) -> Expr:
        """The plan area at the water's level. It steps from layer to layer, and causes no event."""
        area = mr.total([0])
        for index, layer in enumerate(self._layers()):
            own = layer.area + layer.flare * (self.level - layer.bottom)
            area = mr.where(self.level > layer.bottom, own, area) if index else own
        return mr.no_event(area)

    def equations(self) -> mr.Equations:
        filled = self.volume / self.capacity
        seal = mr.maximum(filled - 1 + SEALING_BAND, 0) - mr.maximum(SEALING_BAND - filled, 0)
        weight = self.sea.density * self.sea.gravity
        yield mr.der(self.volume) == self.port.q
        yield self.level == mr.total(layer.depth(held) for layer, held in self._filling())
        yield self.port.p == weight * self.level + self.sealing_pressure * seal / SEALING_BAND
        yield mr.require(
            abs(filled - 0.5) < 0.5 + SEALING_BAND,
            "The tank is forced past full or empty. Check start_volume, or raise sealing_pressure above the pump's.",
        )

    def _layers(self) -> list[_Layer]:
        top_areas = self.areas if self.top_areas is None else self.top_areas
        if not 0 < len(self.heights) == len(self.areas) == len(top_areas):
            raise mr.ModelError(f"{self!r} needs one area for each of its heights, and at least one.")
        layers = []
        bottom: Value = 0
        for top, area, top_area in zip(self.heights, self.areas, top_areas, strict=True):
            if any(not isinstance(size, Expr) and not size > 0 for size in (top - bottom, area, top_area)):
                raise mr.ModelError(f"{self!r} needs positive areas, and heights that rise from above 0.")
            layers.append(
                _Layer(bottom, top - bottom, area, 0 if top_area is area else (top_area - area) / (top - bottom))
            )
            bottom = top
        return layers

    def _filling(self) -> list[tuple[_Layer, Expr]]:
        """Each layer with the water in it. The outer ones are open-ended, so that empty and full are no kinks."""
        layers, filling = self._layers(), []
        above: Expr = self.volume
        for layer in layers:
            held = above if layer is layers[0] else mr.maximum(above, 0)
            filling.append((layer, held if layer is layers[-1] else mr.minimum(held, layer.capacity)))
            above = above - layer.capacity
        return filling
