"""The equations that fix the start, for problems in which it moves with the unknowns."""

from collections.abc import Mapping

import casadi
import numpy as np

from ...equations.expressions import Expr, constant
from ...equations.symbols import Symbol
from ..lowering import SX, column
from ..parameters import Array
from ..result import Snapshot
from ..simulation.freedom import eliminate_determined
from ..simulation.seeds import signed_symbol
from .equations import Equations

_DEPENDENT = 1e-7  # the sine of the angle between a row and those before it


def stated_rows(equations: Equations, given: Mapping[Symbol, Expr], declared: bool) -> list[Expr]:
    """What a run's start obeys besides the residuals: the `given` start values, the invariants, and if `declared`
    the model's own start values and initial equations."""
    model, seeds = equations.model, equations.simulator.seeds
    rows = [model.express(symbol) - value for symbol, value in given.items()]
    rows += [row.residual for row in model.invariants]
    if declared:
        taken = {signed_symbol(model.express(symbol))[0] for symbol in given}
        aliased = [(model.aliases(variable), value) for variable, value in seeds.starts.items()]
        rows += [alias - value for alias, value in aliased if signed_symbol(alias)[0] not in taken]
        rows += [row.residual for row in model.flat.initial]
    return rows


def resting_rows(equations: Equations, declared: bool, start: Snapshot) -> list[Expr]:
    """Each state at the value that it keeps if no condition moves it; the likeliest to have kept it come first."""
    seeds = equations.simulator.seeds
    if not declared:
        return [state - constant(float(start._leaf(state))) for state in equations.states]
    order = sorted(equations.states, key=lambda s: (start._leaf(s) != start[seeds.guess(s)], not seeds.has_guess(s)))
    return [state - seeds.guess(state) for state in order]


def determining_rows(
    equations: Equations, stated: SX, resting: SX, solved: SX, free: SX, variables: SX, values: Array
) -> SX:
    """Independent rows that determine the states and the `solved` parameters, as the simulator's start does.

    A stated row that only restricts the `free` unknowns is kept too. `values` gives the `variables` at the start.
    """
    own = column([equations.z, equations.x, solved])
    unknowns, rows = column([own, free]), column([stated, resting])
    slopes = casadi.jacobian(column([equations.residuals, rows]), unknowns)
    matrix, sizes = (part.full() for part in casadi.Function("start", [variables], [slopes, unknowns])(values))
    determined = equations.z.numel()
    matrix = without_algebraic(matrix * (1 + np.abs(sizes.T)), determined)
    kept = independent_rows(matrix[: stated.numel()])
    candidates = [*kept, *range(stated.numel(), rows.numel())]
    completed = [candidates[row] for row in independent_rows(matrix[candidates, : own.numel() - determined])]
    return column([rows[row] for row in sorted({*kept, *completed})])


def without_algebraic(jacobian: Array, count: int) -> Array:
    """The slopes of the later rows for the later columns, when the first `count` rows fix the first `count` columns."""
    return eliminate_determined(jacobian, count, np.arange(count, jacobian.shape[1]))


def independent_rows(matrix: Array) -> list[int]:
    """The rows that are not combinations of those before them."""
    basis, kept = np.zeros((0, matrix.shape[1])), []
    for number, row in enumerate(matrix):
        rest = row - basis.T @ (basis @ row)
        rest -= basis.T @ (basis @ rest)
        if np.linalg.norm(rest) > _DEPENDENT * np.linalg.norm(row):
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
            kept.append(number)
    return kept
