"""The start of a run as a square system, which is the only form that other tools take.

The simulator accepts conditions that repeat each other, and leaves states that nothing fixes at their guesses. Here
the first are dropped and the second become conditions, judged at the simulator's own consistent start.
"""

from __future__ import annotations

import heapq
import math
from typing import TYPE_CHECKING, NamedTuple

import casadi
import numpy as np

from ...equations.errors import ModelError, explain
from ...equations.evaluation import evaluate
from ...equations.expressions import ZERO, Expr, as_expr, constant, sub
from ...equations.symbols import Symbol
from ...equations.traversal import symbols_in
from ..lowering import SX, Lowering, fresh_symbols
from ..parameters import Assignments, targets
from ..routines import Pattern, entries

if TYPE_CHECKING:
    from ..model import Model

_CANCELLED = 1e-9


class Condition(NamedTuple):
    residual: Expr  # in the symbols of the reduced equations
    variable: Symbol | None = None  # with `value`, if the condition only says that these two are equal
    value: Expr | None = None


class SquareStart:
    """With the residuals and the independent `invariants`, the `conditions` fix all the `unknowns`."""

    def __init__(self, model: Model, inputs: Assignments | None = None) -> None:
        reduced = self._model = model._reduced
        self.seeds = model._simulator.seeds
        given = dict(targets(reduced, inputs))
        self.idle_inputs: dict[Symbol, float] = {
            signal: _idle_value(model, signal) for signal in reduced.flat.inputs if signal not in given
        }
        self._snapshot = model.initial_state(inputs={**self.idle_inputs, **given})
        self._values: dict[Expr, float] = {}
        self.solved: list[Symbol] = [parameter for parameter in reduced.flat.parameters if parameter.spec.solved]
        solved = self._solved = set(self.solved)
        self.unknowns = [*reduced.states, *reduced.algebraic, *self.solved]
        self.definitions = reduced.definitions | {p: e for p, e in reduced.bindings.items() if p not in solved}

        required = [Condition(row.residual) for row in (*reduced.residuals, *reduced.invariants)]
        candidates = [self._equal(variable, value) for variable, value in self.seeds.starts.items()]
        candidates += [Condition(row.residual) for row in reduced.flat.initial]
        states = sorted(reduced.states, key=lambda state: not self.seeds.has_guess(state))
        candidates += [self._equal(state, self.seeds.guess(state)) for state in states if self._is_at_guess(state)]
        kept = _independent_rows(self._slopes([*required, *candidates]))
        self.required = [required[number].residual for number in kept if number < len(required)]
        self.conditions = [candidates[number - len(required)] for number in kept if number >= len(required)]
        if len(kept) < len(self.unknowns):
            headline = f"{reduced.written.root!r} cannot be exported: its equations are singular at the start."
            raise ModelError(explain(headline, None, "Start it a little way from there."))

    def value(self, expression: Expr) -> float:
        """At the start with the model's own parameters."""
        return float(evaluate([expression], self._snapshot._leaf, self._model.definitions, self._values)[0])

    def guess(self, symbol: Expr) -> Expr:
        """The declared guess if that follows parameters, and otherwise the value that is known to be consistent."""
        declared = self.seeds.guess(symbol) if isinstance(symbol, Symbol) else ZERO
        if declared.flags and self._solved.isdisjoint(symbols_in(declared, definitions=self.definitions)):
            return declared
        return constant(np.nan_to_num(self.value(symbol), posinf=0, neginf=0))

    def _equal(self, variable: Symbol, value: Expr) -> Condition:
        return Condition(sub(self._model.aliases(variable), value), variable, value)

    def _is_at_guess(self, state: Symbol) -> bool:
        guess, nominal = self.value(self.seeds.guess(state)), self.value(self.seeds.nominal(state))
        return math.isclose(self.value(state), guess, rel_tol=1e-9, abs_tol=1e-9 * nominal)

    def _slopes(self, conditions: list[Condition]) -> list[dict[int, float]]:
        """Each condition's slopes by column, for unknowns of unit size."""
        residuals = [condition.residual for condition in conditions]
        used = symbols_in(*self.unknowns, *residuals, definitions=self.definitions)
        symbols = [symbol for symbol in used if symbol not in self.definitions]
        leaves: dict[Symbol, SX] = {}
        point = fresh_symbols("v", symbols, leaves)
        slopes = casadi.jacobian(Lowering(leaves, self.definitions)(residuals), point[: len(self.unknowns), :])
        values = casadi.Function("slopes", [point], [entries(slopes)])(list(map(self.value, symbols))).nonzeros()
        sizes = [abs(self.value(symbol)) + (self.value(self.seeds.nominal(symbol)) or 1) for symbol in self.unknowns]
        pattern = Pattern.of(slopes)
        rows: list[dict[int, float]] = [{} for _ in conditions]
        for row, column, slope in zip(pattern.rows.tolist(), pattern.columns.tolist(), values, strict=True):
            if slope and math.isfinite(slope):
                rows[row][column] = slope * sizes[column]
        return rows


def _idle_value(model: Model, signal: Symbol) -> float:
    """An input's default; or else its guess or zero, within its range."""
    spec, table = model._reduced.names[signal.name].spec, model._simulator.table
    setting = next((setting for setting in (spec.value, spec.guess) if setting is not None), 0.0)
    (value,) = evaluate([as_expr(setting)], lambda parameter: table.defaults[table.index[parameter]])
    return float(np.clip(value, spec.min, spec.max))


def _independent_rows(rows: list[dict[int, float]]) -> list[int]:
    """The numbers of the rows that are no combination of those before them, by sparse Gaussian elimination."""
    kept: list[int] = []
    pivots: dict[int, int] = {}  # a column, and the row that eliminates it
    for number, row in enumerate(rows):
        bound = {column: abs(slope) for column, slope in row.items()}  # tells cancellation from smallness
        waiting = sorted((pivots[column], column) for column in row if column in pivots)
        while waiting:
            earlier, pivot = heapq.heappop(waiting)
            factor = row[pivot] / rows[earlier][pivot]
            for column, slope in rows[earlier].items():
                if column not in row and column in pivots:
                    heapq.heappush(waiting, (pivots[column], column))
                row[column] = row.get(column, 0.0) - factor * slope
                bound[column] = bound.get(column, 0.0) + abs(factor * slope)
        rows[number] = {c: slope for c, slope in row.items() if c not in pivots and abs(slope) > _CANCELLED * bound[c]}
        if rows[number]:
            pivots[max(rows[number], key=lambda column: abs(row[column]))] = number
            kept.append(number)
    return kept
