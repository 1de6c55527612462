"""CasADi functions bound to NumPy arrays, so that a call copies nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from .lowering import SX
from .newton import Matrix
from .parameters import Array

_LARGEST_DENSE = 200


class Routine:
    """A function of one vector, bound to the array `point`. Each call overwrites `out`."""

    def __init__(self, function: Any, point: Array) -> None:
        self.out: Array = np.zeros(function.nnz_out(0))
        self._point = point
        self.bind(function)

    def bind(self, function: Any) -> None:
        """Use another form of the same function, such as a compiled one."""
        self.buffer, self._call = function.buffer()
        self.buffer.set_arg(0, self._point.data)
        self.buffer.set_res(0, self.out.data)

    def __call__(self) -> Array:
        self._call()
        return self.out


@dataclass
class Pattern:
    """Where a matrix's entries lie, column by column."""

    shape: tuple[int, int]
    starts: NDArray[np.int64]
    rows: NDArray[np.int64]
    columns: NDArray[np.int64]

    @classmethod
    def of(cls, matrix: SX) -> "Pattern":
        starts, rows = (np.array(part, np.int64) for part in matrix.sparsity().get_ccs())
        return cls(matrix.shape, starts, rows, np.repeat(np.arange(matrix.shape[1]), np.diff(starts)))

    def matrix(self, entries: Array) -> Matrix:
        if max(self.shape) <= _LARGEST_DENSE:
            dense = np.zeros(self.shape)
            dense[self.rows, self.columns] = entries
            return dense
        from scipy import sparse

        return sparse.csc_array((entries.copy(), self.rows, self.starts), shape=self.shape)

    def graph(self, columns: Sequence[int] | None = None) -> list[list[int]]:
        """For each row, the places among `columns` at which it has entries."""
        rows: list[list[int]] = [[] for _ in range(self.shape[0])]
        for place, column in enumerate(range(self.shape[1]) if columns is None else columns):
            for row in self.rows[self.starts[column] : self.starts[column + 1]].tolist():
                rows[row].append(place)
        return rows

    def elimination_order(self) -> NDArray[np.int64]:
        """An order of the columns of a square matrix that keeps its factors sparse."""
        if not self.shape[0]:
            return np.zeros(0, np.int64)
        sparsity = casadi.Sparsity(*self.shape, self.starts.tolist(), self.rows.tolist())
        return np.array((sparsity + sparsity.T).amd(), np.int64)


def entries(matrix: SX) -> SX:
    """A sparse matrix's entries as a column, in the order of its `Pattern`."""
    return casadi.sparsity_cast(matrix, casadi.Sparsity.dense(matrix.nnz(), 1))
