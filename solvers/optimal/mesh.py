"""The mesh, and where each unknown of the collocation lies in the one vector that the optimiser sees.

States are cubics through the start of each interval and its three Radau points; algebraic unknowns are quadratics
through those points; controls are straight lines between the ends of intervals.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..parameters import Array

Indices: TypeAlias = NDArray[np.int64]
Sparse: TypeAlias = Any

_ROOT = np.sqrt(6)
POINTS = np.array([(4 - _ROOT) / 10, (4 + _ROOT) / 10, 1.0])
WEIGHTS = np.array([(16 - _ROOT) / 36, (16 + _ROOT) / 36, 1 / 9])
_CUBIC = np.linalg.inv(np.vander([0, *POINTS], increasing=True))
_QUADRATIC = np.linalg.inv(np.vander(POINTS, increasing=True))
SLOPES = (np.vander(POINTS, 3, increasing=True) * [1, 2, 3]) @ _CUBIC[1:]
INWARD = 1e-8  # time is read this far inside an interval, so that a step at its end belongs to the next one


@dataclass
class Slots:
    """The variables of one point: time, the phase's duration, and then these. `rate` is per length of the phase."""

    steady: NDArray[np.bool_]  # the controls that may not jump between phases
    start_time: float
    x: slice
    z: slice
    drift: slice  # the multipliers that hold the states to their invariants
    u: slice
    rate: slice
    constants: slice  # the durations come first

    @property
    def size(self) -> int:
        return int(self.constants.stop)


def width_of(slot: slice) -> int:
    return int(slot.stop - slot.start)


class Mesh:
    """Intervals between `edges`, which run from 0 to 1 in each phase."""

    def __init__(self, edges: list[Array]) -> None:
        self.edges = edges
        self.phase = np.concatenate([np.full(len(each) - 1, number) for number, each in enumerate(edges)])
        self.left = np.concatenate([each[:-1] for each in edges])
        self.width = np.concatenate([np.diff(each) for each in edges])
        self.first = np.flatnonzero(self.left == 0)
        self.last = np.append(self.first[1:], len(self.left)) - 1

    def __len__(self) -> int:
        return len(self.left)

    def divided(self, parts: Indices) -> "Mesh":
        parent = np.repeat(np.arange(len(self)), parts)
        place = np.arange(len(parent)) - (np.cumsum(parts) - parts)[parent]
        left = self.left[parent] + self.width[parent] * place / parts[parent]
        return Mesh([np.append(left[self.phase[parent] == phase], 1.0) for phase in range(len(self.edges))])

    def locate(self, phase: Indices, share: Array) -> tuple[Indices, Array]:
        """The interval that holds each share of a phase, and the fraction of it."""
        found = np.searchsorted(2 * self.phase + self.left, 2 * phase + share) - 1
        interval = np.clip(found, self.first[phase], self.last[phase])
        return interval, (share - self.left[interval]) / self.width[interval]

    def at(self, fractions: Array) -> tuple[Indices, Array]:
        """The same fractions of every interval."""
        return np.repeat(np.arange(len(self)), len(fractions)), np.tile(fractions, len(self))

    @property
    def ends(self) -> tuple[Indices, Array]:
        """The start and the end of each phase in turn."""
        return np.column_stack([self.first, self.last]).ravel(), np.tile([0.0, 1.0], len(self.edges))


class Grid:
    """The positions of the unknowns: by interval, by point in it, and by variable."""

    def __init__(self, mesh: Mesh, slots: Slots) -> None:
        self.mesh, self.slots, self.size = mesh, slots, 0
        count, phases, each = len(mesh), len(mesh.edges), np.arange(len(mesh))[:, None]
        self.constants = self._take(slots.constants)
        self.x = self._take(slots.x, 3 * count + 1)[3 * each + np.arange(4)]
        self.z, self.first_z = self._take(slots.z, count, 3), self._take(slots.z, phases)
        self.drift = self._take(slots.drift, count, 3)
        self.u = np.zeros((count, 2, len(slots.steady)), np.int64)
        for control, steady in enumerate(slots.steady):
            nodes = each + np.arange(2) + (0 if steady else mesh.phase[:, None])
            self.u[:, :, control] = self._take(slice(0, 1), nodes.max() + 1)[nodes, 0]

    def _take(self, slot: slice, *shape: int) -> Indices:
        taken = self.size + np.arange(int(np.prod(shape)) * width_of(slot)).reshape(*shape, width_of(slot))
        self.size += taken.size
        return taken

    def reader(self, interval: Indices, fraction: Array) -> tuple[Sparse, Array]:
        """The matrix and the offset that give the variables of those points, one point after another."""
        mesh, slots, count = self.mesh, self.slots, len(interval)
        base, phase, width = slots.size * np.arange(count)[:, None, None], mesh.phase[interval], mesh.width[interval]
        cubic = np.vander(fraction, 4, increasing=True) @ _CUBIC
        quadratic = np.vander(fraction, 3, increasing=True) @ _QUADRATIC
        opens = ((fraction == 0) & (mesh.left[interval] == 0))[:, None]
        share = mesh.left[interval] + width * (INWARD + (1 - 2 * INWARD) * fraction)
        durations = self.constants[None, : len(mesh.edges), None]
        parts = [
            (slice(0, 1), durations, np.clip((phase + share)[:, None] - np.arange(len(mesh.edges)), 0, 1)),
            (slice(1, 2), phase[:, None, None], np.ones((count, 1))),
            (slots.x, self.x[interval], cubic),
            (slots.z, self.z[interval], quadratic * ~opens),
            (slots.z, self.first_z[phase, None], 1.0 * opens),
            (slots.drift, self.drift[interval], quadratic),
            (slots.u, self.u[interval], np.column_stack([1 - fraction, fraction])),
            (slots.rate, self.u[interval], np.column_stack([-1 / width, 1 / width])),
            (slots.constants, self.constants[None, None], np.ones((count, 1))),
        ]
        flat = [
            [each.ravel() for each in np.broadcast_arrays(base + np.r_[slot], columns, weights[:, :, None])]
            for slot, columns, weights in parts
        ]
        rows, columns, weights = map(np.concatenate, zip(*flat, strict=True))
        kept = np.abs(weights) > 1e-13
        weights[np.abs(weights - 1) < 1e-13] = 1
        offset = np.zeros(count * slots.size)
        offset[:: slots.size] = slots.start_time
        return sparse.csr_array((weights[kept], (rows[kept], columns[kept])), (len(offset), self.size)), offset

    def fill(self, source: Callable[[Indices, Array], Array]) -> Array:
        """The vector whose points are those that `source` gives for shares of phases."""
        mesh, slots, values = self.mesh, self.slots, np.zeros(self.size)
        interval, fraction = mesh.at(np.array([0, *POINTS]))
        points = source(mesh.phase[interval], mesh.left[interval] + mesh.width[interval] * fraction)
        points = points.reshape(len(mesh), 4, slots.size)
        values[self.constants], values[self.x] = points[0, 0, slots.constants], points[:, :, slots.x]
        values[self.z], values[self.first_z] = points[:, 1:, slots.z], points[mesh.first, 0, slots.z]
        values[self.drift], values[self.u] = points[:, 1:, slots.drift], points[:, ::3, slots.u]
        return values

    def spread(self, point: Array) -> Array:
        """The vector that has the same variables at every point."""
        return self.fill(lambda phase, share: np.tile(point, (len(phase), 1)))


@dataclass
class Path:
    """Values for the unknowns of a grid."""

    grid: Grid
    values: Array

    def read(self, interval: Indices, fraction: Array) -> Array:
        """A row of variables for each point."""
        matrix, offset = self.grid.reader(interval, fraction)
        return np.asarray(matrix @ self.values + offset).reshape(len(interval), -1)

    @cached_property
    def points(self) -> Array:
        return self.read(*self.grid.mesh.at(POINTS))

    @cached_property
    def ends(self) -> Array:
        return self.read(*self.grid.mesh.ends)

    @property
    def durations(self) -> Array:
        return self.values[: len(self.grid.mesh.edges)]

    def on(self, mesh: Mesh) -> "Path":
        grid = Grid(mesh, self.grid.slots)
        return Path(grid, grid.fill(lambda phase, share: self.read(*self.grid.mesh.locate(phase, share))))
