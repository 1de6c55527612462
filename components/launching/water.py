"""What the water does to a hull that moves in its own centre plane, station by station."""

import math
from collections.abc import Iterable
from functools import reduce

import numpy as np

from ...equations import Expr, Parameter, Vector, maximum, no_event, outer, part, total
from ..hydraulics import Sea
from ..vessel import Attachment, Force
from .lines import Lines

_STRIPS = 12


class Stations(Attachment):
    """An upright hull cut into stations. The body's origin lies on the keel at the stern."""

    lines: Lines
    sea = outer(Sea)

    def draft_at(self, station: float) -> Expr:
        stern, rise = self._waterline
        return stern + rise * station

    @part
    def areas(self) -> Vector:
        """Each station's immersed area."""
        return Vector(total(step * depth for step, _, depth in layers) for layers in self._layers())

    @part
    def _waterline(self) -> Vector:
        forward, _, upward = self.port.up
        return -Vector([self.port.q[2], forward]) / upward

    @part
    def _depths(self) -> list[Vector]:
        drafts = map(self.draft_at, self.lines.stations.tolist())
        return [
            no_event(Vector(maximum(draft - height, 0) for height in curve.at.tolist()))
            for draft, curve in zip(drafts, self.lines.areas, strict=True)
        ]

    def _layers(self) -> list[list[tuple[float, float, Expr]]]:
        """For each station, the steps in its breadth: how large, at which height, and how deep under water."""
        stations = []
        for curve, depths in zip(self.lines.areas, self._depths, strict=True):
            steps = np.diff(np.diff(curve.values) / np.diff(curve.at), prepend=0, append=0).tolist()
            stations.append(list(zip(steps, curve.at.tolist(), depths, strict=True)))
        return stations


class BonjeanBuoyancy(Stations):
    """The buoyancy of an upright hull from its Bonjean curves, at any draft and trim."""

    @part
    def volume(self) -> Expr:
        return self.lines.station_length * self.areas.sum()

    @part
    def area_moments(self) -> Vector:
        """The moment of each station's immersed area about the baseline."""
        return Vector(total(step * depth * (z + depth / 2) for step, z, depth in layers) for layers in self._layers())

    @part
    def potential_energy(self) -> Expr:
        squares = total(step / 2 * (depth * depth) for layers in self._layers() for step, _, depth in layers)
        return self.sea.density * self.sea.gravity * self.lines.station_length * self.port.up[2] * squares


class WaterResistance(Stations):
    """Drag on the largest immersed section, and drag and added mass on each wet strip of the bottom."""

    drag_coefficient: Parameter = Parameter("1", "Drag along the keel", default=1, min=0)
    cross_flow_coefficient: Parameter = Parameter("1", "Drag across the bottom", default=2, min=0)
    wave_making_speed: Parameter = Parameter("m/s", "Speed below which that drag is linear", default=1, min=0)
    added_mass_coefficient: Parameter = Parameter("1", "Added mass in half cylinders on the bottom", default=1, min=0)

    @part
    def kinetic_energy(self) -> Expr:
        strips = total(breadth**2 * wet * speed * speed for breadth, wet, speed in self._strips())
        return self.added_mass_coefficient * self.sea.density * math.pi / 16 * self.lines.length / _STRIPS * strips

    def forces(self) -> Iterable[Force]:
        ahead, half_density = self.port.velocity[0], self.sea.density / 2
        section = no_event(reduce(maximum, self.areas[2::4]))
        yield Force([-half_density * self.drag_coefficient * section * abs(ahead) * ahead], [ahead])
        pressure = half_density * self.cross_flow_coefficient * self.lines.length / _STRIPS
        for breadth, wet, speed in self._strips():
            yield Force([-pressure * breadth * wet * (abs(speed) + self.wave_making_speed) * speed], [speed])

    def _strips(self) -> Iterable[tuple[float, Expr, Expr]]:
        """Each strip's breadth, how wet it is from 0 to 1, and its speed across the bottom."""
        along = (np.arange(_STRIPS) + 0.5) * self.lines.length / _STRIPS
        for x, keel, breadth in np.column_stack([along, self.lines.keel(along), self.lines.breadth(along)]).tolist():
            depth = no_event(maximum(self.draft_at(x) - keel, 0)) / (0.02 * breadth + 0.01)
            yield breadth, depth * depth / (1 + depth * depth), self.port.velocity_of([x, 0, 0])[2]
