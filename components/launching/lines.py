"""What a launch needs to know of a hull: its Bonjean curves, the line of its keel and the breadth of its bottom."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...equations import Expr, maximum, total
from ..hulls import Bonjean, Hull, HullError, bonjean_curves
from ..hulls.sections import height_ranges, section_breadth
from ..hulls.triangles import Array

PANELS = 24
"""The hull is integrated by two Gauss stations in each of so many equal lengths."""


class Curve(NamedTuple):
    """Straight lines through points."""

    at: Array
    values: Array

    @classmethod
    def through(cls, at: ArrayLike, values: ArrayLike, tolerance: float | Array) -> "Curve":
        """The fewest of the points, taken worst first, that keep within `tolerance` of all."""
        x, y = np.asarray(at, dtype=float), np.asarray(values, dtype=float)
        kept = [0, len(x) - 1]
        while (misses := abs(np.interp(x, x[kept], y[kept]) - y) / tolerance).max() > 1:
            kept = sorted([*kept, int(misses.argmax())])
        return cls(x[kept], y[kept])

    def __call__(self, x: ArrayLike) -> Array:
        return np.asarray(np.interp(np.asarray(x, dtype=float), self.at, self.values))

    def expression(self, x: Expr) -> Expr:
        """The same as a sum of hinges. It is half the size of `mr.interpolate`, which counts with a hundred bags."""
        bends = np.diff(np.diff(self.values) / np.diff(self.at), prepend=0, append=0)
        hinges = total(bend * maximum(x, at) for bend, at in zip(bends.tolist(), self.at.tolist(), strict=True) if bend)
        return float(self.values[0] - bends @ self.at) + hinges


@dataclass(frozen=True, eq=False)
class Lines:
    """A hull for launching. x runs forward from the stern, and heights upward from the lowest point."""

    length: float
    depth: float
    areas: tuple[Curve, ...]
    """Each station's immersed area against its draft."""
    keel: Curve
    """The height of the bottom along the hull."""
    breadth: Curve
    """The breadth of bottom that bears on a bag, along the hull."""

    @classmethod
    def of_hull(cls, hull: Hull, bearing_height: float = 0.3) -> "Lines":
        """The lines of a hull. Its bottom is as broad as its section is at `bearing_height` above the keel there."""
        drafts = hull.depth * np.linspace(0, 1, 121) ** 1.5
        areas = bonjean_curves(hull, hull.stern + _stations(hull.length), drafts).areas
        along = np.linspace(hull.stern, hull.bow, 121)
        keel, deck = height_ranges(hull, along).T
        heights = np.minimum(keel + bearing_height, (keel + deck) / 2)
        breadth = [section_breadth(hull.section(x), z) for x, z in zip(along, heights, strict=True)]
        return cls._thinned(drafts, areas, along - hull.stern, keel, np.array(breadth))

    @classmethod
    def of_tables(cls, bonjean: Bonjean) -> "Lines":
        """The lines from Bonjean curves that run from stern to bow. The bottom is each section's lowest layer."""
        from scipy.interpolate import PchipInterpolator

        x, drafts, areas = bonjean.stations - bonjean.stations[0], bonjean.drafts, bonjean.areas
        if drafts[0] > 0:
            drafts, areas = np.append(0, drafts), np.pad(areas, ((0, 0), (1, 0)))
        if min(len(x), len(drafts)) < 2 or (np.diff(x) <= 0).any() or (np.diff(drafts) <= 0).any():
            raise HullError("Bonjean curves need two or more stations and drafts, each in rising order.")
        if drafts[0] < 0 or areas[:, 0].any() or not areas.any():
            raise HullError("Bonjean curves must start with no area at draft 0, the lowest point, and then grow.")
        layers = np.diff(areas) / np.diff(drafts)
        if (shrinking := (layers < -1e-6 * layers.max()).any(axis=1)).any():
            raise HullError(f"The section area at x = {bonjean.stations[shrinking.argmax()]:g} m falls with the draft.")
        filled, lowest = layers.any(axis=1), (layers > 0).argmax(axis=1)
        keel = np.interp(x, x[filled], drafts[lowest][filled])
        # Joining stations cannot be allowed to make an area fall with the draft, so the layers are joined.
        between = PchipInterpolator(x, np.diff(areas).clip(0))(_stations(x[-1]))
        areas = np.pad(between.cumsum(axis=1), ((0, 0), (1, 0)))
        return cls._thinned(drafts, areas, x, keel, layers[np.arange(len(x)), lowest])

    @classmethod
    def _thinned(cls, drafts: Array, areas: Array, along: Array, keel: Array, breadth: Array) -> "Lines":
        curves = tuple(Curve.through(drafts, row, 6e-4 * areas.max()) for row in areas)
        depth = float(drafts[-1])
        # The keel's line matters most where it is low enough to bear.
        keel_line = Curve.through(along, keel, 1e-3 * depth + 0.1 * keel)
        return cls(float(along[-1]), depth, curves, keel_line, Curve.through(along, breadth, 0.01 * breadth.max()))

    @property
    def stations(self) -> Array:
        return _stations(self.length)

    @property
    def station_length(self) -> float:
        """The length of hull that each station stands for."""
        return self.length / (2 * PANELS)

    @property
    def volume(self) -> float:
        return float(self.station_length * sum(curve.values[-1] for curve in self.areas))

    def bearing_ends(self) -> tuple[float, float]:
        """The aft and fore ends of the part of the keel that lies within a hundredth of the depth of its lowest."""
        x = np.linspace(0, self.length, 1001)
        low = x[self.keel(x) <= self.keel.values.min() + 0.01 * self.depth]
        return float(low[0]), float(low[-1])


def _stations(length: float) -> Array:
    return np.asarray(((np.arange(PANELS)[:, None] + 0.5 + np.array([-1, 1]) / 12**0.5) * length / PANELS).ravel())
