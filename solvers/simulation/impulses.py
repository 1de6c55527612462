"""Carry the states through a jump in a constraint, as when a step of voltage meets two capacitors in series.

Over the instant of the jump, only the highest derivatives have integrals. Those obey the linearised equations, with
the jump as their right side; they are the impulses, and the jumps of the states just below them.
"""

import casadi
import numpy as np

from ...equations.compiler.reduced import ReducedModel
from ...equations.expressions import HAS_DISCRETE
from ...equations.symbols import Symbol
from ...equations.traversal import symbols_in
from ..lowering import SX, Lowering, column, fresh_symbols
from ..newton import Inverse
from ..parameters import Array
from ..routines import Pattern, Routine, entries
from . import failures
from .layout import Layout
from .workspace import Workspace


def constraints_can_jump(model: ReducedModel) -> bool:
    signals = set(model.signals)
    residuals = [row.residual for ladder in model.ladders for row in ladder[:-1]]
    return any(symbol.flags & HAS_DISCRETE or symbol in signals for symbol in symbols_in(*residuals))


class Impulses:
    def __init__(self, layout: Layout) -> None:
        model = self._model = layout.model
        below = [top.base.differentiated(order) for top in model.highest for order in range(top.order)]
        self._values = layout.evaluator("values", [*below, *model.highest])
        leaves: dict[Symbol, SX] = dict(layout.leaves)
        lower_ones, highest = fresh_symbols("below", below, leaves), fresh_symbols("highest", model.highest, leaves)
        lower = Lowering(leaves, {})
        self._constraints = [(number, row) for number, ladder in enumerate(model.ladders) for row in ladder[:-1]]
        self._is_last = np.array([row is model.ladders[number][-2] for number, row in self._constraints])
        self._equation = np.array([number for number, _ in self._constraints])
        residual = lower(row.residual for _, row in self._constraints)
        sizes = casadi.mtimes(casadi.fabs(casadi.jacobian(residual, lower_ones)), 1 + casadi.fabs(lower_ones))
        slopes = casadi.jacobian(lower(ladder[-1].residual for ladder in model.ladders), highest)
        self._pattern = Pattern.of(slopes)
        arguments = [column([layout.point, lower_ones, highest])]
        self._residual = casadi.Function("constraints", arguments, [column([residual, sizes])])
        self._slopes = casadi.Function("slopes", arguments, [entries(slopes)])
        column_of = {top: position for position, top in enumerate(model.highest)}
        moved = [state for state in model.states if state.derivative in column_of]
        self._moved = np.array([layout.index[state] for state in moved], np.int64)
        self._columns = np.array([column_of[state.derivative] for state in moved], np.int64)

    def apply(self, space: Workspace, before: Array) -> bool:
        """Move the states for the change of modes, discrete variables and signals since the point `before`."""
        layout, after = space.layout, space.point.copy()
        space.point[:] = before
        arguments = np.concatenate([before, space.call(self._values)])
        space.point[:] = after
        residual = Routine(self._residual, arguments)
        old, sizes = np.split(residual().copy(), 2)
        arguments[layout.held.start : layout.size] = after[layout.held.start :]
        jump = np.nan_to_num(np.split(residual(), 2)[0] - old)
        significant = np.abs(jump) > max(space.rtol, 1e-9) * sizes
        for index in np.flatnonzero(significant & ~self._is_last):
            origin = self._constraints[index][1].origin
            remedy = "Its second derivative is needed, and that of a jump has no meaning. Make it continuous."
            raise failures.failure(origin, after[0], f"`{origin.text}` jumps by {jump[index]:.3g}", remedy)
        if not significant.any():
            return False
        right = np.zeros(len(self._model.ladders))
        right[self._equation[self._is_last]] = -jump[self._is_last]
        inverse = Inverse(self._pattern.matrix(Routine(self._slopes, arguments)()), np.ones(len(right)))
        space.point[self._moved] += inverse(right)[self._columns]
        return True
