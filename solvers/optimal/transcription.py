"""The collocation's rows on one mesh: B w + Σ C F(A w + b), where each F is a stage applied to many points.

All that is nonlinear lies in the stages, so the sparse derivatives of the whole follow from theirs by the chain rule.
Row 0 is the objective; every other row is at most 0, or equal to 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..dae.stage import Stage
from ..parameters import Array
from .formulation import Formulation
from .mesh import POINTS, SLOPES, WEIGHTS, Grid, Indices, Sparse
from .scaling import Scales

PROBES = np.arange(1, 8) / 8  # further places in an interval at which a limit can be imposed
Mask = NDArray[np.bool_]


@dataclass(eq=False)
class Block:
    stage: Stage
    reader: Sparse  # A
    offset: Array  # b
    count: int  # of points
    writer: Sparse = None  # C
    entries: list[Sequence[Any]] = field(default_factory=list)

    def points(self, values: Array) -> Array:
        return np.asarray(self.reader @ values + self.offset).reshape(self.count, -1)

    def write(self, rows: ArrayLike, point: ArrayLike, output: ArrayLike, weight: ArrayLike = 1.0) -> None:
        self.entries.append(np.broadcast_arrays(rows, np.multiply(point, self.stage.count) + output, weight))


class Transcription:
    """`implied` marks the outputs of the ends' stage that follow from the others. `probed` marks, for each interval and
    path piece, whether the piece is imposed between the collocation points too."""

    def __init__(self, form: Formulation, grid: Grid, scales: Scales, implied: Mask, probed: Mask) -> None:
        self.form, self.grid, self.scales, self._implied = form, grid, scales, implied
        mesh = grid.mesh
        self._rows: list[Sequence[Any]] = []
        self.count = 0
        self._add(1.0, False)
        at_points = grid.reader(*mesh.at(POINTS))
        self.dynamics = Block(form.dynamics, *at_points, 3 * len(mesh))
        self.costs = Block(form.costs, *at_points, 3 * len(mesh))
        self.ends = Block(form.ends, *grid.reader(*mesh.ends), 1)
        self._point = np.arange(3 * len(mesh)).reshape(-1, 3, 1)
        linear = self._collocate()
        self._join_ends()
        self.blocks = [self.dynamics, self.costs, self.ends, self._limit_path(probed)]
        self.size, equality, self.piece, self.interval = map(np.concatenate, zip(*self._rows, strict=True))
        self.equality = equality.astype(bool)
        self.linear = _matrix([linear], (self.count, grid.size))
        for block in self.blocks:
            block.writer = _matrix(block.entries, (self.count, block.count * block.stage.count))
        self.blocks = [block for block in self.blocks if block.writer.nnz]

    def _add(self, size: ArrayLike, equality: ArrayLike, piece: ArrayLike = -1, interval: ArrayLike = -1) -> Indices:
        """New rows, in the shape of the arguments."""
        columns = np.broadcast_arrays(size, equality, piece, interval)
        self._rows.append([each.ravel() for each in columns])
        rows = self.count + np.arange(columns[0].size).reshape(columns[0].shape)
        self.count += rows.size
        return rows

    def _collocate(self) -> Sequence[Any]:
        form, grid, sizes, point = self.form, self.grid, self.scales.dynamics, self._point
        width, interval = grid.mesh.width[:, None, None], point // 3
        size = np.maximum(self.scales.variables[form.slots.x], width * sizes[form.rates])
        self.defects = self._add(size, True, -1, interval)
        self.dynamics.write(self.defects, point, np.r_[form.rates], -width)
        if form.shifts.stop > form.shifts.start:
            self.dynamics.write(self.defects, point, np.r_[form.shifts], -1.0)
        self.dynamics.write(self._add(sizes[form.residuals], True, -1, interval), point, np.r_[form.residuals])
        wanted = np.ones(grid.drift.shape, bool)
        wanted[grid.mesh.last, 2] = ~self._implied[form.end_invariants[1::2]]
        where, within, output = np.nonzero(wanted)
        output = output + form.invariants.start
        self.dynamics.write(self._add(sizes[output], True, -1, where), 3 * where + within, output)
        return np.broadcast_arrays(self.defects[:, :, None], grid.x[:, None], SLOPES[None, :, :, None])

    def _join_ends(self) -> None:
        form, mesh, sizes = self.form, self.grid.mesh, self.scales.ends.copy()
        sizes[: len(form.shares)] = np.maximum(sizes[: len(form.shares)], np.abs(form.shares) @ self.scales.costs / 100)
        rows = np.full(form.ends.count, -1)
        rows[0] = 0
        for position, (output, piece) in enumerate(zip(form.end_margins, form.end_pieces, strict=True)):
            if not self._implied[output]:
                rows[output] = self._add(sizes[output], piece.limit.equality, len(form.path_pieces) + position)
        outputs = np.concatenate([form.lifted_rows, form.start_rows, form.end_residuals[::2].ravel()])
        rows[outputs] = self._add(sizes[outputs], True)
        self.ends.write(rows[rows >= 0], 0, np.flatnonzero(rows >= 0))
        for output, integral in zip(*np.nonzero(form.shares), strict=True):
            within = np.isin(mesh.phase, form.integrals[integral].phases)
            weights = form.shares[output, integral] * mesh.width[within, None] * WEIGHTS
            self.costs.write(rows[output], self._point[within, :, 0], integral, weights)

    def _limit_path(self, probed: Mask) -> Block:
        """A limit on straight-line controls alone needs only their corners, and an equality can be met only there."""
        form, mesh, slots, stage = self.form, self.grid.mesh, self.form.slots, self.form.margins
        sizes = self.scales.dynamics[form.path_margins]
        equality = np.array([piece.limit.equality for piece in form.path_pieces], bool)
        applies = applying(form, mesh.phase) & np.array([piece.imposed for piece in form.path_pieces], bool)
        curved = stage.reads(np.r_[0, slots.x, slots.z])
        wanted = np.stack([applies & curved & ~equality] * 2 + [applies], axis=1)
        interval, within, piece = np.nonzero(wanted)
        rows = self._add(sizes[piece], equality[piece], piece, interval)
        self.dynamics.write(rows, 3 * interval + within, form.path_margins.start + piece)

        # The start of an interval needs its own row only where the value can differ from that at the end of the last.
        places = np.append(0.0, PROBES)
        wanted = np.repeat((applies & probed & ~equality)[:, None], len(places), axis=1)
        by_rate, by_control = stage.reads(slots.rate), stage.reads(np.r_[slots.z, np.r_[slots.u][~slots.steady]])
        rate_alone = by_rate & ~curved & ~stage.reads(slots.u)
        wanted[:, 0] &= by_rate | (stage.reads(slots.z) & slots.steady.any())
        continued = np.vstack([np.zeros_like(applies[:1]), applies[mesh.last[:-1]]])
        wanted[mesh.first, 0] = applies[mesh.first] & ~rate_alone & (by_control | by_rate | ~continued)
        interval, place, piece = np.nonzero(wanted)
        used, point = np.unique(interval * len(places) + place, return_inverse=True)
        block = Block(stage, *self.grid.reader(used // len(places), places[used % len(places)]), len(used))
        block.write(self._add(sizes[piece], equality[piece], piece, interval), point, piece)
        return block

    def evaluate(self, values: Array, data: Array) -> Array:
        rows = self.linear @ values
        for block in self.blocks:
            rows = rows + block.writer @ block.stage(block.points(values), data).ravel()
        return np.asarray(rows)


def applying(form: Formulation, phases: Indices) -> Mask:
    """For each of those phases and each path piece, whether the piece holds in it."""
    table = [[phase in piece.limit.phases for piece in form.path_pieces] for phase in range(len(form.statement.phases))]
    return np.array(table, bool)[phases]


def _matrix(entries: list[Sequence[Any]], shape: tuple[int, int]) -> Sparse:
    rows, columns, weights = (np.concatenate([[], *(each[part].ravel() for each in entries)]) for part in range(3))
    return sparse.csr_array((weights.astype(float), (rows.astype(np.int64), columns.astype(np.int64))), shape)
