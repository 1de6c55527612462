"""Equations that fix a point, such as the start or a steady state, for some of the point's entries."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...equations.compiler.flat import Row
from ..lowering import column
from ..newton import Inverse, Matrix, System, newton, solve
from ..parameters import Array
from ..routines import Pattern, entries
from .jacobian import jacobian
from .layout import Layout
from .workspace import Workspace

Indices = NDArray[np.int64]


class Conditions:
    """Rows whose residuals should equal `targets`, with their slopes for the entries of the point at `positions`."""

    def __init__(self, layout: Layout, rows: Sequence[Row], positions: Sequence[int]) -> None:
        self.rows, self.positions = list(rows), np.array(positions, np.int64)
        residual = layout.lower(row.residual for row in rows)
        slopes = jacobian(residual, column([layout.leaves[layout.symbols[position]] for position in positions]))
        self.pattern = Pattern.of(slopes)
        self.residual, self.slopes = layout.function("residual", residual), layout.function("slopes", entries(slopes))


class Problem:
    """Conditions at a workspace's point. Columns are numbered as the conditions' `positions` are."""

    def __init__(self, conditions: Conditions, space: Workspace, nominal: Array, targets: Array | float = 0.0) -> None:
        self.conditions, self.space, self.nominal, self.targets = conditions, space, nominal, targets

    def values(self) -> Array:
        return self.space.point[self.conditions.positions]

    def residual(self) -> Array:
        return self.space.call(self.conditions.residual) - self.targets

    def jacobian(self) -> Matrix:
        return self.conditions.pattern.matrix(self.space.call(self.conditions.slopes))

    def excess(self) -> Array:
        """Above 1 for each row that does not hold."""
        return self.space.excess(self.residual(), self.jacobian(), self.values(), self.nominal, np.abs(self.targets))

    def system(self, columns: Indices) -> System:
        moved, point, pattern = self.conditions.positions[columns], self.space.point, self.conditions.pattern

        def residual(values: Array) -> Array:
            point[moved] = values
            return self.residual()

        def slopes(values: Array) -> Matrix:
            point[moved] = values
            return self.jacobian()[:, columns]

        def holds(values: Array) -> bool:
            point[moved] = values
            return not self.excess().max(initial=0.0) > 1

        return System(residual, slopes, self.nominal[columns], holds, lambda: pattern.graph(columns.tolist()))

    def solve(self, columns: Indices, thorough: bool) -> bool:
        """Move the entries in those columns until the rows hold, or as near as that gets."""
        found, solved = (solve if thorough else newton)(self.system(columns), self.values()[columns])
        self.space.point[self.conditions.positions[columns]] = found
        return solved

    def is_regular(self, columns: Indices) -> bool:
        """Whether the rows leave those entries no freedom."""
        matrix, scale = self.jacobian()[:, columns], (np.abs(self.values()) + self.nominal)[columns]
        probe = (1.5 + np.sin(np.arange(len(columns)) ** 2)) * scale  # in no special direction
        entries = matrix if isinstance(matrix, np.ndarray) else matrix.data
        entries[~np.isfinite(entries)] = 0.0
        return bool((np.abs(Inverse(matrix, scale)(matrix @ probe) - probe) <= 1e-3 * probe).all())
