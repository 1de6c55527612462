"""The buoyancy of any hull, as a component of a vessel."""

import math
from functools import reduce

import numpy as np

from ...equations import Equations, Expr, ModelError, Vector, minimum, no_event, outer, part, require, total
from ..hydraulics import Sea
from ..vessel import Attachment
from .hull import Hull
from .strips import Accuracy, Envelope, Strips, fit_strips

_WORST_VOLUME_ERROR = 0.02
_HEEL_SHARES = (-1, -0.3, -0.1, -0.01, 0.01, 0.1, 0.3, 1)


class HullBuoyancy(Attachment):
    """The still-water buoyancy of a hull in heave, heel and trim, from dry to its deepest draft.

    The hull is reduced to strips that are fitted to its exact hydrostatics within `max_draft`, `max_heel` and
    `max_trim`. A run that leaves those limits stops. The forces are continuous and have an exact potential.
    """

    hull: Hull
    origin: float | None = None  # the hull's own x at the body's origin, which lies on the keel; amidships if None
    max_draft: float | None = None  # amidships, in metres; the hull's depth if None
    max_heel: float = math.radians(30)
    max_trim: float | None = None  # if None, the trim at which the ends' drafts differ by half the depth
    edges: int = 120  # the size of the expression, and with it the accuracy
    sea = outer(Sea)

    @property
    def accuracy(self) -> Accuracy:
        """The largest errors in volume and levers, measured against the hull's mesh."""
        return self._strips.accuracy

    @part
    def draft(self) -> Expr:
        """The draft amidships on the centre plane."""
        amidships = float(self.hull._centre[0])
        ahead = 0.0 if self.origin is None else amidships - self.origin
        return -self.port.height_of([ahead, 0, 0]) / self.port.up[2]

    @part
    def volume(self) -> Expr:
        """The displaced volume."""
        return total(breadth / 8 * share * (start + end) for breadth, share, start, end in self._wet_edges())

    @part
    def potential_energy(self) -> Expr:
        squares = (
            breadth / 48 * share * ((start + end) * (start + end) - start * end)
            for breadth, share, start, end in self._wet_edges()
        )
        return self.sea.density * self.sea.gravity * self.port.up[2] * no_event(total(squares))

    def equations(self) -> Equations:
        (draft, heel, trim), name = self._envelope, self.hull.name
        if self.accuracy.volume > _WORST_VOLUME_ERROR:
            raise ModelError(
                f"{self!r}: {self.edges} edges miss the volume of {name} by up to {self.accuracy.volume:.1%}. "
                "Raise `edges`, or narrow max_heel and max_trim."
            )
        _, _, _, heel_now, trim_now, _ = self.port.q
        yield require(
            self.draft <= draft * 1.001, f"{name} is deeper than the max_draft of its buoyancy, {draft:.4g} m"
        )
        for now, most, word in ((heel_now, heel, "heel"), (trim_now, trim, "trim")):
            text = f"{name} is past the max_{word} of its buoyancy, {math.degrees(most):.3g}°"
            yield require(abs(now) <= most, text)
        if self.hull.open_top:
            text = f"the open top of {name} is under water, and its shape above is unknown: give it a depth"
            yield require(self._top_freeboard() >= -1e-3 * self.hull.depth, text)

    @property
    def _envelope(self) -> Envelope:
        hull = self.hull
        trim = math.atan(hull.depth / hull.length / 2) if self.max_trim is None else self.max_trim
        envelope = Envelope(hull.depth if self.max_draft is None else self.max_draft, self.max_heel, trim)
        if not (min(envelope) > 0 and max(envelope[1:]) <= math.radians(75) and 24 <= self.edges <= 2000):
            raise ModelError(
                f"{self!r}: max_draft must be positive, max_heel and max_trim between 0 and 1.3 rad, and edges between "
                "24 and 2000."
            )
        return envelope

    @property
    def _strips(self) -> Strips:
        return fit_strips(self.hull, self._envelope, self.edges)

    @part
    def _plane(self) -> Vector:
        """The water's height in the hull's axes: amidships, and its rise for each metre forward and to port."""
        forward, aport, upward = self.port.up
        return Vector([self.draft, -forward / upward, -aport / upward])

    def _wet_edges(self) -> list[tuple[float, Expr, Expr, Expr]]:
        """For each edge: its plan area, twice the wet share of it, and twice the wet depth at its two ends."""
        draft, pitch, roll = self._plane
        levels = {x: draft + pitch * x for x in set(self._strips.edges[:, 0].tolist())}
        corners: dict[tuple[float, float, float], tuple[Expr, Expr]] = {}

        def corner(x: float, y: float, z: float) -> tuple[Expr, Expr]:
            if (x, y, z) not in corners:
                depth = levels[x] - z + roll * y
                size = abs(depth)
                corners[x, y, z] = depth + size, size
            return corners[x, y, z]

        edges = []
        for x, length, y_start, z_start, y_end, z_end in self._strips.edges.tolist():
            (start, start_size), (end, end_size) = corner(x, y_start, z_start), corner(x, y_end, z_end)
            edges.append((length * (y_end - y_start), (start + end) / (start_size + end_size + 1e-12), start, end))
        return edges

    def _top_freeboard(self) -> Expr:
        """The least height above the water among the points of the open top that can be its lowest."""
        _, heel, trim = self._envelope
        points = self.hull._rim[:, 0] - self.hull._centre
        slopes = [(a * math.tan(trim), b * math.tan(heel), -1) for a in np.linspace(-1, 1, 9) for b in _HEEL_SHARES]
        draft, pitch, roll = self._plane
        lowest = points[np.unique((points @ np.transpose(slopes)).argmax(axis=0))].tolist()
        heights: list[Expr] = [z - draft - pitch * x - roll * y for x, y, z in lowest]
        return no_event(reduce(minimum, heights))
