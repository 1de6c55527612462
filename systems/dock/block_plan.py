"""Where the blocks meet a hull."""

import math

import numpy as np

from ...components.hulls import Hull, HullError
from ...components.hulls.sections import crossings, height_ranges, section_breadth
from ...components.hulls.triangles import Array

# The keel bears where it lies within this share of the depth above its lowest point.
FLAT_KEEL = 0.01
# Side blocks stand along this share of the keel's bearing length, at this share of the section's half breadth.
SIDE_LENGTH, SIDE_BREADTH = 0.6, 0.7


def block_points(hull: Hull, keel: int, pairs: int, reach: tuple[float, float] = (-math.inf, math.inf)) -> Array:
    """Keel blocks from aft to fore, then pairs of side blocks, starboard first; x counts from amidships.

    Each stands for an equal length of the hull within `reach`.
    """
    middle = (hull.stern + hull.bow) / 2
    along = np.linspace(-hull.length / 2, hull.length / 2, 41)
    flat = along[height_ranges(hull, along + middle)[:, 0] <= FLAT_KEEL * hull.depth]
    if len(flat) < 9:  # a rockered keel rests on blocks of different heights
        flat = 0.8 * along
    aft, fore = max(flat[0], reach[0]), min(flat[-1], reach[1])
    if fore - aft < 0.1 * hull.length:
        raise HullError("Less than a tenth of the ship's length has its keel over the dock.")

    def spread(count: int, share: float) -> Array:
        return np.asarray((aft + fore) / 2 + share * (fore - aft) * (np.arange(count) - (count - 1) / 2) / count)

    points = [(x, 0.0, _bottom(hull, hull.section(x + middle), 0.0)) for x in spread(keel, 1)]
    for x in spread(pairs, SIDE_LENGTH):
        outline = hull.section(x + middle)
        y = SIDE_BREADTH * section_breadth(outline, outline[:, :, 1].min() + 0.25 * hull.depth) / 2
        points += [(x, side, _bottom(hull, outline, side)) for side in (-y, y)]
    return np.array(points).round(9)


def _bottom(hull: Hull, outline: Array, y: float) -> float:
    heights, _ = crossings(outline[:, :, ::-1], y + 1e-9)
    if not len(heights):
        raise HullError(f"{hull.name} has no bottom at {y:.3g} m from its centre plane for a block to meet.")
    return float(heights[0])
