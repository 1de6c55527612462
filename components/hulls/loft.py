"""A hull from its sections, joined by straight lines."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .hull import Hull, HullError
from .repair import without_overlap
from .triangles import Array, from_quads, mirrored


def hull_from_sections(sections: Mapping[float, ArrayLike], *, name: str = "sections") -> Hull:
    """A symmetric hull from half sections: for each station x, points (half breadth, z) from the keel upward.

    Neighbouring sections with as many points are joined point to point, others by their share of the girth. A section
    that starts off the centre plane gets a flat bottom, and one that ends off it an open top. The ends are flat.
    """
    if len(sections) < 2:
        raise HullError(f"{name}: a hull needs at least two stations, but there is {len(sections)}.")
    curves = [_curve(x, sections[x], name) for x in sorted(sections)]
    hull = without_overlap(loft(curves, name))
    if abs(lowest := min(curve[:, 2].min() for curve in curves)) > 1e-3 * hull.depth:
        hull.notes += (f"The lowest offset is at z = {lowest:.4g} m. Drafts and heights are measured from there.",)
    if len(curves) >= 7 and (shortfall := _shortfall(curves, hull)) > 0.005:
        hull.notes += (
            f"The offsets are joined by straight lines. If the hull is curved between them, its volume is about "
            f"{shortfall:.1%} larger: give more stations and waterlines.",
        )
    return hull


def loft(curves: list[Array], name: str) -> Hull:
    """The hull through port half sections, given from stern to bow as points (x, y, z) from the keel upward."""
    skin, rim = _port_side(curves)
    if not len(skin):
        raise HullError(f"{name}: every half breadth is zero.")
    return Hull(np.concatenate([skin, mirrored(skin)]), name=name, rim=np.concatenate([rim, mirrored(rim)]))


def _curve(x: float, section: ArrayLike, name: str) -> Array:
    points = np.asarray(section, dtype=float)
    if points.ndim != 2 or points.shape[1] != 2 or not len(points) or not np.isfinite([x, *points.flat]).all():
        raise HullError(f"{name}: the section at x = {x:g} must be pairs of numbers, half breadth and z.")
    if (points[:, 0] < 0).any():
        raise HullError(f"{name}: the section at x = {x:g} has a negative half breadth. Give one side of the hull.")
    if tuple(points[0, ::-1]) > tuple(points[-1, ::-1]):  # listed from the deck down
        points = points[::-1]
    return np.column_stack([np.full(len(points), x), points])


def _port_side(curves: list[Array]) -> tuple[Array, Array]:
    """The port side's triangles, and the edges of its open top."""
    inboard = np.array([1.0, 0.0, 1.0])
    strips = [(curves[0] * inboard, curves[0]), *map(_matched, curves, curves[1:]), (curves[-1], curves[-1] * inboard)]
    quads, rim = [], []
    for pair in strips:
        aft, fore = (np.vstack([curve[0] * inboard, curve]) for curve in pair)
        quads.append(np.stack([aft[:-1], aft[1:], fore[1:], fore[:-1]], axis=1))
        rim.append([fore[-1], aft[-1]])
    triangles, edges = from_quads(np.concatenate(quads)), np.array(rim)
    has_area = (triangles[:, 1] != triangles[:, 2]).any(axis=1)
    return triangles[has_area & triangles[:, :, 1].any(axis=1)], edges[edges[:, :, 1].any(axis=1)]


def _matched(aft: Array, fore: Array) -> tuple[Array, Array]:
    """Two sections with points added, so that each has one for every point of the other."""
    if len(aft) == len(fore):
        return aft, fore
    girths = [np.cumsum([0, *np.linalg.norm(np.diff(curve, axis=0), axis=1)]) for curve in (aft, fore)]
    shares = [girth / (girth[-1] or 1) for girth in girths]
    common = np.union1d(np.concatenate(shares), [0, 1])
    aft, fore = (
        np.column_stack([np.interp(common, share, coordinate) for coordinate in curve.T])
        for curve, share in zip((aft, fore), shares, strict=True)
    )
    return aft, fore


def _shortfall(curves: list[Array], hull: Hull) -> float:
    """What a smooth hull would add to the volume, by Richardson's rule from a loft through every other offset."""

    def alternate(count: int) -> list[int]:
        return sorted({*range(0, count, 2), count - 1})

    coarse = [curves[station][alternate(len(curves[station]))] for station in alternate(len(curves))]
    try:
        return (1 - loft(coarse, hull.name).volume / hull.volume) / 3
    except HullError:  # nothing is left of so sparse a hull
        return 0.0
