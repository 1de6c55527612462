"""The part of a hull below a water surface, integrated exactly at any draft, heel and trim."""

import math
from dataclasses import dataclass

import numpy as np

from .hull import Hull
from .triangles import Array, areas, cone_moments, cut, fan


@dataclass(frozen=True, eq=False)
class Immersion:
    """What a hull displaces. Points are in the hull's axes; lengths are in metres and angles in radians.

    With the water exactly on a deck, the waterplane is the one just below that deck.
    """

    heel: float
    trim: float
    level: float
    """The height of the water above the keel amidships, measured vertically."""
    volume: float
    centre: Array
    """The centre of buoyancy."""
    wetted_area: float
    waterplane_area: float
    waterplane_centre: Array
    transverse_inertia: float
    """The waterplane's second moment about the fore-and-aft line through its centre."""
    longitudinal_inertia: float
    """The waterplane's second moment about the athwartships line through its centre."""
    waterline: Array
    """The waterplane's border, as edges shaped (edge, end, xyz)."""
    floods: bool
    """Whether the edge of an open top is under water, so that the figures rest on an assumed deck."""

    @property
    def draft(self) -> float:
        """The draft amidships on the centre plane, as draft marks would show it."""
        return self.level / (math.cos(self.heel) * math.cos(self.trim))

    @property
    def km(self) -> float:
        """The transverse metacentre's height above the keel, for an upright hull."""
        return float(self.centre[2]) + self.transverse_inertia / self.volume

    @property
    def km_longitudinal(self) -> float:
        """The longitudinal metacentre's height above the keel, for an upright hull."""
        return float(self.centre[2]) + self.longitudinal_inertia / self.volume


def earth_axes(heel: float, trim: float) -> Array:
    """Rows for level forward, level to port, and up, in the hull's axes."""
    sin_heel, cos_heel, sin_trim, cos_trim = math.sin(heel), math.cos(heel), math.sin(trim), math.cos(trim)
    return np.array(
        [
            [cos_trim, sin_trim * sin_heel, sin_trim * cos_heel],
            [0.0, cos_heel, -sin_heel],
            [-sin_trim, cos_trim * sin_heel, cos_trim * cos_heel],
        ]
    )


def immerse(hull: Hull, draft: float, heel: float = 0.0, trim: float = 0.0) -> Immersion:
    """The hydrostatics at a draft amidships, a heel (starboard down) and a trim (bow down)."""
    return immerse_to_level(hull, draft * math.cos(heel) * math.cos(trim), heel, trim)


def heights_above_keel(hull: Hull, up: Array) -> Array:
    """How far each corner lies above the keel amidships."""
    return np.asarray(hull.triangles.reshape(-1, 3) @ up - hull._centre @ up).reshape(-1, 3)


def immerse_to_level(hull: Hull, level: float, heel: float, trim: float) -> Immersion:
    """The hydrostatics with the water `level` above the keel amidships. Unlike a draft, that holds at any heel."""
    axes = earth_axes(heel, trim)
    heights = heights_above_keel(hull, axes[2]) - level
    heights[abs(heights) < hull._snap] = 0.0
    first, second, third = (heights < 0).T
    whole = first & second & third
    crossed = (first | second | third) & ~whole
    pieces, waterline = cut(hull.triangles[crossed] - hull._centre, heights[crossed])
    on_water = level * axes[2]
    sums = whole @ hull._moments
    moments = sums[:4] + cone_moments(np.concatenate([pieces, fan(on_water, waterline)])).sum(axis=0)
    volume = max(float(moments[0]), 0.0)

    start, end = (waterline @ axes[:2].T).transpose(1, 0, 2)
    shares = (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) / 2
    area = float(shares.sum())
    middle = shares @ (start + end) / (3 * area) if area > hull._snap**2 else np.zeros(2)
    inertia = shares @ (start**2 + start * end + end**2) / 6 - area * middle**2
    return Immersion(
        heel=heel,
        trim=trim,
        level=level,
        volume=volume,
        centre=hull._centre + (moments[1:] / volume if volume else 0.0),
        wetted_area=float(sums[4] + areas(pieces).sum()),
        waterplane_area=area,
        waterplane_centre=hull._centre + on_water + middle @ axes[:2],
        transverse_inertia=float(inertia[1]),
        longitudinal_inertia=float(inertia[0]),
        waterline=waterline + hull._centre,
        floods=bool(((hull._rim - hull._centre) @ axes[2] < level - hull._snap).any()),
    )
