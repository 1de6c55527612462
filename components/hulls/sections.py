"""What transverse sections tell: Bonjean curves, the line of the keel and the breadth of the bottom."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .hull import Hull
from .topology import loops, uncancelled, weld
from .triangles import Array


@dataclass(frozen=True, eq=False)
class Bonjean:
    """Each station's immersed area against its draft."""

    stations: Array
    drafts: Array
    areas: Array
    """In m², one row a station and one column a draft."""


def bonjean_curves(hull: Hull, stations: Iterable[float], drafts: Iterable[float]) -> Bonjean:
    """The exact area of the section at each station x, below each draft."""
    along, upward = np.array(list(stations), dtype=float), np.array(list(drafts), dtype=float)
    return Bonjean(along, upward, np.array([section_areas(hull.section(x), upward) for x in along]))


def section_areas(outline: Array, drafts: Array) -> Array:
    """The area inside an outline below each draft, as the integral of y dz round it."""
    (y_start, z_start), (y_end, z_end) = outline[outline[:, 0, 1] != outline[:, 1, 1]].transpose(1, 2, 0)
    wet_start, wet_end = np.minimum(z_start, drafts[:, None]), np.minimum(z_end, drafts[:, None])
    y_middle = y_start + (y_end - y_start) * ((wet_start + wet_end) / 2 - z_start) / (z_end - z_start)
    return np.asarray((y_middle * (wet_end - wet_start)).sum(axis=1))


def crossings(outline: Array, height: float) -> tuple[Array, Array]:
    """Where a level line meets an outline, from starboard to port, and how many bodies it is inside after each."""
    (y_start, z_start), (y_end, z_end) = outline[(outline[:, 0, 1] < height) != (outline[:, 1, 1] < height)].transpose(
        1, 2, 0
    )
    places = y_start + (y_end - y_start) * (height - z_start) / (z_end - z_start)
    order = np.argsort(places)
    return places[order], np.cumsum(np.sign(z_start - z_end)[order])


def section_breadth(outline: Array, height: float) -> float:
    """The breadth of hull at a height, without any gaps between bodies."""
    places, inside = crossings(outline, height)
    return float(np.diff(places) @ inside[:-1])


def section_polygons(hull: Hull, x: float, *, port_only: bool = False) -> list[Array]:
    """A section as closed polygons of points (y, z), each ending where it starts; or their parts to port."""
    outline = hull.section(x)
    if port_only:
        outline = _to_port(outline)
    if not len(outline):
        return []
    points, edges = weld(outline, 1e-8 * hull._size)
    edges, copies = uncancelled(edges)
    return [points[[*loop, loop[0]]] for loop in loops(points, np.repeat(edges, copies, axis=0))]


def _to_port(outline: Array) -> Array:
    """An outline with its starboard part pressed flat onto the centre plane."""
    start, end = outline.transpose(1, 0, 2)
    crossing = start[:, 0] * end[:, 0] < 0
    share = np.divide(start[:, 0], start[:, 0] - end[:, 0], out=np.ones(len(start)), where=crossing)
    middle = start + (end - start) * share[:, None]
    edges = np.concatenate([np.stack([start, middle], axis=1), np.stack([middle, end], axis=1)[crossing]])
    edges[:, :, 0] = edges[:, :, 0].clip(0)
    return edges


def height_ranges(hull: Hull, stations: Array) -> Array:
    """The lowest and the highest z at each station, as two columns. Where the hull ends in an edge, those nearby."""
    inside = stations.clip(hull.stern + 1e-6 * hull.length, hull.bow - 1e-6 * hull.length)
    heights = [hull.section(x)[:, :, 1] for x in inside]
    return np.array([(z.min(), z.max()) if z.size else (hull.depth, hull.depth) for z in heights])


def profile(hull: Hull) -> Array:
    """The hull's outline from the side, as a polygon of points (x, z)."""
    x = hull.stern + hull.length * (1 - np.cos(np.linspace(0, np.pi, 61))) / 2
    keel, deck = height_ranges(hull, x).T
    return np.column_stack([[*x, *x[::-1]], [*keel, *deck[::-1]]])


def overlapping_share(hull: Hull) -> tuple[float, float]:
    """The share of the volume that is enclosed twice or inside out, sampled along level lines, and where most is."""
    # Irrational offsets keep the samples off the round figures where faces lie.
    stations = hull.stern + hull.length * (np.arange(48) + 0.5**0.5) / 48
    heights = hull.depth * (np.arange(24) + 0.2**0.5) / 24
    wrong, total = np.zeros(len(stations)), 0.0
    for index, x in enumerate(stations):
        outline = hull.section(x)
        for height in heights:
            places, inside = crossings(outline, height)
            wrong[index] += np.diff(places) @ abs(inside - inside.clip(0, 1))[:-1]
            total += float(np.diff(places) @ abs(inside)[:-1])
    return float(wrong.sum() / total) if total else 0.0, float(stations[wrong.argmax()])
