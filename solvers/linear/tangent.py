"""Exact slopes of any expression at one point, for independent states and for inputs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import casadi
import numpy as np

from ...equations.compiler.flat import component_of
from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError, listing
from ...equations.evaluation import evaluate
from ...equations.expressions import Expr
from ...equations.symbols import Mode, Symbol
from ...equations.traversal import symbols_in
from ...equations.variables import Declared, Parameter
from ...equations.vectors import Vector
from ..errors import SolverError
from ..lowering import SX, Lowering, column, fresh_symbols
from ..newton import Inverse
from ..parameters import Array
from ..result import Key, Readable

_FAIR_PIVOT = 0.01  # of the largest that could be had


def named(model: ReducedModel, keys: Key | Iterable[Key]) -> list[tuple[str, Expr]]:
    """The name and the expression of each scalar among one key or several."""
    scalars: list[tuple[str, Expr]] = []
    for key in [keys] if isinstance(keys, str | Expr) else keys:
        found = model.lookup(key) if isinstance(key, str) else key
        if not isinstance(found, Expr | Vector):
            raise TypeError(f"{key!r} is neither a name nor an expression of the model.")
        scalars += [(str(each), each) for each in (found if isinstance(found, Vector) else [found])]
    return scalars


class Tangent(Readable):
    """A model near the point that `source` holds.

    The model may be an edited copy of the source's; `originals` then says what value each new input has.
    """

    def __init__(
        self, model: ReducedModel, source: Readable, inputs: Sequence[Symbol], originals: Mapping[Symbol, Expr]
    ) -> None:
        super().__init__(model)
        self.model, self._source, self._originals = model, source, originals
        asked = set(inputs)
        self.inputs = [*inputs, *(signal for signal in model.signals if signal.order and signal.base in asked)]
        self._definitions = {**model.definitions, **self._followers(asked)}
        self._refuse_moving_constraints({symbol for symbol in inputs if isinstance(symbol, Parameter)})
        self._varied = [*model.states, *model.algebraic, *self.inputs]
        count = len(model.states)
        solved = slice(count, count + len(model.algebraic))
        free = np.r_[:count, solved.stop : len(self._varied)]

        # `_basis` turns the independent states and the inputs into all that is varied.
        rows = [*model.residuals, *model.invariants]
        slopes = self._jacobian([row.residual for row in rows], [str(row) for row in rows])
        residuals, invariants = np.split(slopes, [len(model.residuals)])
        self._basis = np.eye(len(self._varied))[:, free]
        if model.algebraic:
            self._basis[solved] = -self._solve(residuals[:, solved], residuals[:, free])
        kept, on_constraints = self._eliminate(invariants @ self._basis)
        self.states = [model.states[position] for position in kept]
        self._basis = self._basis @ on_constraints

    def slopes(self, expressions: Sequence[Expr]) -> tuple[Array, Array]:
        """The derivatives of expressions of the model's variables: for the states, and for the inputs."""
        return self.reduced_slopes(self.model.express_all(expressions))

    def reduced_slopes(self, expressions: Sequence[Expr]) -> tuple[Array, Array]:
        """The same for expressions that hold the symbols of the reduced equations already."""
        total = self._jacobian(expressions, expressions) @ self._basis + 0.0  # adding 0 turns -0 into 0
        return total[:, : len(self.states)], total[:, len(self.states) :]

    def values(self, expressions: Sequence[Expr]) -> Array:
        return np.array(evaluate(expressions, self._leaf, self.model.definitions, self._computed), float)

    def _leaf(self, symbol: Symbol) -> Any:
        if self.model is self._source._model:
            return self._source._leaf(symbol)
        if isinstance(symbol, Mode):
            return self.values([symbol.relation])[0]
        original = self._originals.get(symbol.base, symbol.base)
        if not isinstance(original, Symbol):
            return self.values([original])[0]
        try:
            return self._source._read(original.differentiated(symbol.order), ())[()]
        except ModelError:
            if symbol not in set(self.model.signals):
                raise
            return np.float64(0)  # the rate of a signal that the source's equations did not need

    def _followers(self, leaders: set[Symbol]) -> dict[Symbol, Expr]:
        """The parameters that move with the leaders, unless they were given values of their own."""
        followers: dict[Symbol, Expr] = {}
        for symbol, value in self.model.bindings.items() if any(isinstance(s, Parameter) for s in leaders) else ():
            if symbol not in leaders and any(used in leaders or used in followers for used in symbols_in(value)):
                actual, bound = self.values([symbol, value])
                if np.isclose(actual, bound, rtol=1e-12, atol=0):
                    followers[symbol] = value
        return followers

    def _refuse_moving_constraints(self, parameters: set[Parameter]) -> None:
        if not parameters:
            return
        constraints = [row.residual for ladder in self.model.ladders for row in ladder[:-1]]
        # A variable that simply equals a parameter is gone from the equations, and so are its derivatives.
        differentiated = {s.base for s in symbols_in(*(row.residual for row in self.model.written.rows)) if s.order}
        held = [self.model.aliases(symbol) for symbol in differentiated]
        bindings: dict[Symbol, Expr] = {
            symbol: value for symbol, value in self._definitions.items() if isinstance(symbol, Parameter)
        }
        for symbol in symbols_in(*constraints, *held, definitions=bindings):
            if symbol in parameters:
                raise ModelError(
                    f"{self.model.written.root!r}: {symbol.name} is part of a constraint, so its rate of change would"
                    " matter, and a parameter has none. Declare it as an Input."
                )

    def _jacobian(self, expressions: Sequence[Expr], labels: Sequence[object]) -> Array:
        if not expressions or not self._varied:
            return np.zeros((len(expressions), len(self._varied)))
        leaves: dict[Symbol, SX] = {}
        varied = fresh_symbols("v", self._varied, leaves)
        used = symbols_in(*expressions, definitions=self._definitions)
        others = [symbol for symbol in used if symbol not in leaves and symbol not in self._definitions]
        point = column([varied, fresh_symbols("c", others, leaves)])
        slopes = casadi.jacobian(Lowering(leaves, self._definitions)(expressions), varied)
        matrix: Array = casadi.Function("slopes", [point], [slopes])(self.values([*self._varied, *others])).full()
        for row, position in np.argwhere(~np.isfinite(matrix)):
            name = self.model.label(self._varied[position])
            raise SolverError(
                f"{self.model.written.root!r}: `{labels[row]}` has no finite slope for {name} at this point, as with a"
                " square root at 0. Linearise at another point, or write the law so that it is smooth here.",
                variables=(name,),
            )
        return matrix

    def _solve(self, matrix: Array, right: Array) -> Array:
        if not Inverse(matrix, np.ones(len(matrix))).regular:
            names = tuple(map(self.model.label, self.model.algebraic))
            cause = f"the equations for {listing(names, 6)} are singular at this point"
            raise SolverError(f"{self.model.written.root!r}: {cause}. Linearise at another one.", variables=names)
        sizes = np.abs(matrix).max(axis=1, keepdims=True)
        return np.asarray(np.linalg.solve(matrix / sizes, right / sizes))

    def _eliminate(self, constraints: Array) -> tuple[list[int], Array]:
        """The states that stay independent, and the matrix from them and the inputs to all states and the inputs."""
        states, rows = self.model.states, constraints.copy()
        orders = np.array([state.order for state in states])
        owners = [component_of(state.base) for state in states if isinstance(state.base, Declared)]
        dependent: list[int] = []
        for number, row in enumerate(rows):
            sizes = np.abs(row[: len(states)])
            usable = sizes > 1e-10 * np.abs(constraints[number, : len(states)]).max()
            if not usable.any():
                cause = f"the constraint {self.model.invariants[number]} is singular at this point"
                raise SolverError(f"{self.model.written.root!r}: {cause}. Linearise at another one.")
            # A constraint on velocities gives a velocity. Parts declared later give way first: the load, not the ship.
            sizes[orders < orders[usable].max()] = 0
            last = owners[np.flatnonzero(sizes >= _FAIR_PIVOT * sizes.max())[-1]]
            pivot = int(np.argmax(sizes * [owner is last for owner in owners]))
            dependent.append(pivot)
            row /= row[pivot]
            others = np.arange(len(rows)) != number
            rows[others] -= np.outer(rows[others, pivot], row)
        kept = np.setdiff1d(np.arange(rows.shape[1]), dependent)
        basis = np.eye(rows.shape[1])[:, kept]
        basis[dependent] = -rows[:, kept]
        return kept[kept < len(states)].tolist(), basis
