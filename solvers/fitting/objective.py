"""The residuals of all runs, and the gaps between their segments, as one least-squares problem."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..dae.smoothing import largest
from ..parameters import Array
from .marquardt import Linear, Squares
from .shooting import Shooting


class Objective:
    """The unknowns are the estimates, then every run's nodes. `own` gives the estimates that each run reads, and
    `measured` its values, with a column for every output of any run."""

    def __init__(
        self, runs: list[Shooting], own: list[NDArray[np.int64]], measured: list[Array], bounds: Array, states: int
    ) -> None:
        self.runs, self.own, self.measured, self.estimates = runs, own, measured, len(bounds)
        edges = self.estimates + np.cumsum([0, *((run.count - 1) * states for run in runs)])
        self.nodes = [
            np.arange(a, b).reshape(run.count - 1, states) for run, a, b in zip(runs, edges, edges[1:], strict=False)
        ]
        self.low, self.high = np.full(edges[-1], -np.inf), np.full(edges[-1], np.inf)
        self.low[: len(bounds)], self.high[: len(bounds)] = bounds.T
        self.noise = np.ones(measured[0].shape[1])
        self.gap_weights = np.ones(states)
        self._damping = np.zeros(edges[-1])

    def squares(self) -> Squares:
        signal = sum(
            np.nansum(run.record.weight * (y / self.noise) ** 2)
            for run, y in zip(self.runs, self.measured, strict=True)
        )
        return Squares(self.residuals, self.linearised, self.low, self.high, 1e-17 * signal)

    def predictions(self, point: Array) -> list[Array]:
        return [
            run(point[own], point[nodes], False).outputs
            for run, own, nodes in zip(self.runs, self.own, self.nodes, strict=True)
        ]

    def residuals(self, point: Array) -> Array:
        return np.concatenate([part for errors, gaps, _ in self._segments(point, False) for part in (errors, gaps)])

    def gaps(self, point: Array) -> float:
        """The gaps' share of the sum of squares."""
        sums = np.sum([(errors @ errors, gaps @ gaps) for errors, gaps, _ in self._segments(point, False)], axis=0)
        return float(sums[1] / (sums.sum() + 1e6 * self.squares().floor))

    def _segments(self, point: Array, with_slopes: bool) -> list[tuple[Array, Array, tuple[Any, ...]]]:
        """The weighted errors and gaps of each segment; their slopes, the columns of those, and the next node's."""
        found = []
        for run, own, nodes, measured in zip(self.runs, self.own, self.nodes, self.measured, strict=True):
            shot = run(point[own], point[nodes], with_slopes)
            weights = np.isfinite(measured) * np.sqrt(run.record.weight) / self.noise
            errors = weights * (shot.outputs - np.nan_to_num(measured))
            for segment in range(run.count):
                following, mine = nodes[segment : segment + 1].ravel(), run.segment == segment
                gaps = (self.gap_weights * (shot.ends[segment] - point[following])) if len(following) else np.zeros(0)
                slopes: tuple[Any, ...] = ()
                if with_slopes:
                    columns = np.append(nodes[segment - 1], own) if segment else own
                    by_errors, by_ends = np.vsplit(shot.slopes[segment][:, -len(columns) :], [errors[mine].size])
                    slopes = weights[mine].reshape(-1, 1) * by_errors, by_ends[: len(gaps)], columns, following
                found.append((errors[mine].ravel(), gaps, slopes))
        return found

    def linearised(self, point: Array) -> Linear:
        """Each segment's many samples are compressed by a QR factorisation to as many rows as it has unknowns."""
        entries, residuals, bases, row, felt = [], [], [], 0, np.zeros(len(point))
        for errors, gaps, (by_errors, by_ends, columns, following) in self._segments(point, True):
            basis, triangle = np.linalg.qr(np.column_stack([by_errors, errors]))
            block = np.vstack([triangle[:, :-1], self.gap_weights[: len(gaps), None] * by_ends])
            entries.append(np.broadcast_arrays(row + np.arange(len(block))[:, None], columns, block))
            row += len(block)
            entries.append((np.arange(row - len(gaps), row), following, -self.gap_weights[: len(gaps)]))
            residuals += [triangle[:, -1], gaps]
            bases += [basis, np.eye(len(gaps))]
            felt[columns] += (by_errors**2).sum(axis=0)
        rows, columns, values = (np.concatenate([each[part].ravel() for each in entries]) for part in range(3))
        slopes = sparse.csc_array((values, (rows.astype(np.int64), columns.astype(np.int64))), (row, len(point)))
        self._damping = np.maximum(self._damping / 2, np.sqrt(felt))
        edges = np.cumsum([len(basis) for basis in bases])[:-1]

        def compress(full: Array) -> Array:
            return np.concatenate([part @ basis for part, basis in zip(np.split(full, edges), bases, strict=True)])

        return Linear(np.concatenate(residuals), slopes, self._damping, compress)

    def influence(self, point: Array) -> Array:
        """For each state, the size of the weighted errors that a change by 1 at a node usually makes in its segment."""
        felt, states = [], len(self.gap_weights)
        for _, _, (by_errors, _, columns, _) in self._segments(point, True):
            if states and columns[0] >= self.estimates:
                felt.append(np.linalg.norm(by_errors[:, :states], axis=0))
        return np.asarray(np.median(felt, axis=0)) if felt else np.zeros(states)

    def node_sizes(self, point: Array) -> Array:
        return largest(np.vstack([point[nodes] for nodes in self.nodes]))
