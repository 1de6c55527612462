"""Geometry on arrays of triangles, shaped (triangle, corner, xyz) and wound anticlockwise as seen from outside."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.integer[Any]]


class Cut(NamedTuple):
    """What a plane leaves of the triangles that it crosses."""

    pieces: Array
    """The parts below the plane."""
    edges: Array
    """Their borders in the plane, shaped (edge, end, xyz), running anticlockwise as seen from above the plane."""


def area_vectors(triangles: Array) -> Array:
    """Each triangle's outward normal times its area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def areas(triangles: Array) -> Array:
    return np.asarray(np.linalg.norm(area_vectors(triangles), axis=1))


def cone_moments(triangles: Array) -> Array:
    """The signed volume and its three first moments, for the tetrahedron from the origin to each triangle."""
    volume = (area_vectors(triangles) * triangles[:, 0]).sum(axis=1, keepdims=True) / 3
    return np.hstack([volume, volume * triangles.sum(axis=1) / 4])


def fan(apex: Array, edges: Array) -> Array:
    """Triangles from one point to each edge. Signed, they add up to the area that the edges enclose, convex or not."""
    return np.concatenate([np.broadcast_to(apex, (len(edges), 1, 3)), edges], axis=1)


def from_quads(quads: Array) -> Array:
    """Four triangles about the centre of each quadrilateral, so that a twisted one leans to neither diagonal."""
    centres = np.broadcast_to(quads.mean(axis=1, keepdims=True), quads.shape)
    return np.stack([centres, quads, np.roll(quads, -1, axis=1)], axis=2).reshape(-1, 3, 3)


def mirrored(shapes: Array, axis: int = 1) -> Array:
    """The mirror image of triangles, panels or edges in a coordinate plane, wound to face outward still."""
    return shapes[:, ::-1] * np.where(np.arange(3) == axis, -1.0, 1.0)


def cut(triangles: Array, heights: Array) -> Cut:
    """Cut triangles by a plane, given each corner's height above it.

    A corner in the plane counts as above it. So a face that lies in the plane is never kept, and the cut is the limit
    of cuts just below.
    """
    below = heights < 0
    count = below.sum(axis=1)
    crossed = (count == 1) | (count == 2)
    single = count[crossed] == 1
    # Turn each triangle so that the corner that is alone on its side comes first.
    first = np.argmax(below[crossed] == single[:, None], axis=1)
    turn = np.flatnonzero(crossed)[:, None], (first[:, None] + np.arange(3)) % 3
    lone, second, third = triangles[turn].transpose(1, 0, 2)
    height = heights[turn]
    leaving = lone + (second - lone) * (height[:, :1] / (height[:, :1] - height[:, 1:2]))
    returning = lone + (third - lone) * (height[:, :1] / (height[:, :1] - height[:, 2:]))
    pieces = [
        np.stack([lone, leaving, returning], axis=1)[single],
        np.stack([leaving, second, third], axis=1)[~single],
        np.stack([leaving, third, returning], axis=1)[~single],
    ]
    edges = np.stack([leaving, returning], axis=1)
    return Cut(np.concatenate(pieces), np.where(single[:, None, None], edges[:, ::-1], edges))
