"""A hull's shape, as a closed surface of triangles."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ...files import InputError
from .triangles import Array, areas, cone_moments, cut, from_quads


class HullError(InputError):
    """The hull cannot be read or built, or cannot float as asked."""


class Hull:
    """A hull's shape in metres: x forward as in its source, y to port of its centre plane, z up from its lowest point.

    Make one with `read_hull`, `box_hull`, `wigley_hull`, `tanker_hull`, `hull_from_sections` or `hull_from_triangles`.
    It never changes, so any number of components can share it.
    """

    def __init__(self, skin: Array, *, name: str, rim: Array | None = None, notes: Iterable[str] = ()) -> None:
        low, high = skin.min(axis=(0, 1)), skin.max(axis=(0, 1))
        origin = np.array([0.0, (low[1] + high[1]) / 2, low[2]])
        self.name = name
        self.notes = tuple(notes)
        """What was repaired or assumed on the way from the source."""
        self.stern, self.bow = float(low[0]), float(high[0])
        self.length, self.beam, self.depth = map(float, high - low)
        self._skin = skin - origin
        self._rim = np.empty((0, 2, 3)) if rim is None else rim - origin
        self.triangles = np.concatenate([self._skin, deck_across(self._rim)])
        """The closed surface, shaped (triangle, corner, xyz). An open top is decked over."""
        self.triangles.flags.writeable = False
        self.volume = float(self._moments[:, 0].sum())
        """The whole volume, up to the deck."""
        if not self.volume > 1e-9 * self._size**3:
            raise HullError(f"{name}: the hull encloses no volume.")

    def __repr__(self) -> str:
        return f"<Hull {self.name}: {self.length:.6g} × {self.beam:.6g} × {self.depth:.6g} m>"

    def __deepcopy__(self, memo: object) -> "Hull":
        return self

    @property
    def open_top(self) -> bool:
        """Whether the source stops at an open edge, above which the shape is unknown."""
        return len(self._rim) > 0

    def with_depth(self, depth: float) -> "Hull":
        """This hull with vertical sides raised from its open top to a flat deck, `depth` above its lowest point."""
        if abs(depth - self.depth) <= 1e-6 * self._size:
            return self
        if not self.open_top:
            raise HullError(f"{self.name} has its own deck, {self.depth:.6g} m high, so it takes no other depth.")
        if depth < self.depth:
            raise HullError(f"{self.name} already reaches {self.depth:.6g} m, above the depth of {depth:.6g} m.")
        edge = self._rim.copy()
        edge[:, :, 2] = depth
        sides = from_quads(np.concatenate([self._rim, edge[:, ::-1]], axis=1))
        note = f"The sides were continued vertically from the open top to a flat deck at {depth:.6g} m."
        return Hull(np.concatenate([self._skin, sides, deck_across(edge)]), name=self.name, notes=(*self.notes, note))

    def section(self, x: float) -> Array:
        """The outline at a station, as edges shaped (edge, end, yz) that run anticlockwise in the y-z plane."""
        # Look from amidships towards the nearer end, so that a flat end has its full section.
        forward = 1.0 if x > self._centre[0] else -1.0
        crossed = self.triangles[(self._reach[0] <= x + self._snap) & (x - self._snap <= self._reach[1])]
        heights = forward * (crossed[:, :, 0] - x)
        edges = cut(crossed, np.where(abs(heights) < self._snap, 0.0, heights)).edges[:, :, 1:]
        return edges if forward > 0 else edges[:, ::-1]

    @cached_property
    def _size(self) -> float:
        return max(self.length, self.beam, self.depth)

    @cached_property
    def _snap(self) -> float:
        """Points this near a plane lie in it: rounding must not decide whether a deck is wet."""
        return 1e-10 * self._size

    @cached_property
    def _reach(self) -> tuple[Array, Array]:
        return self.triangles[:, :, 0].min(axis=1), self.triangles[:, :, 0].max(axis=1)

    @cached_property
    def _centre(self) -> Array:
        return np.array([(self.stern + self.bow) / 2, 0.0, 0.0])

    @cached_property
    def _moments(self) -> Array:
        """Each triangle's share of the volume, of its moments about the keel amidships, and of the surface."""
        return np.column_stack([cone_moments(self.triangles - self._centre), areas(self.triangles)])


def deck_across(rim: Array) -> Array:
    """A deck of level beams from the edges of an open top to the centre plane. It follows any sheer."""
    inboard = rim * [1.0, 0.0, 1.0]
    return np.concatenate(
        [np.concatenate([rim, inboard[:, 1:]], axis=1), np.concatenate([rim[:, :1], inboard[:, ::-1]], axis=1)]
    )
