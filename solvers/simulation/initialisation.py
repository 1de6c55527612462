"""The consistent start of a run: start values, initial equations, and parameters that are solved for."""

from collections.abc import Mapping

import numpy as np

from ...equations.compiler.flat import Origin, Row, component_of
from ...equations.errors import ModelError, explain, listing
from ...equations.expressions import Expr, constant, sub
from ...equations.symbols import Symbol
from ...equations.traversal import symbols_in
from ...equations.variables import Declared
from ..parameters import Array, ParameterTable, number_for
from . import failures
from .conditions import Conditions, Indices, Problem
from .freedom import choose_columns
from .layout import Layout
from .modes import DisagreementError, agree
from .seeds import Seeds, signed_symbol
from .workspace import Workspace

# How readily an unknown moves to meet a condition, when several could.
_SOLVED_PARAMETER, _NO_GUESS, _GUESSED = 1e6, 10.0, 1.0


class Start:
    """The start for one choice of the variables whose start values, and the parameters, that a user overrides."""

    def __init__(
        self,
        layout: Layout,
        seeds: Seeds,
        table: ParameterTable,
        overridden: list[Symbol],
        fixed: Mapping[Symbol, object],
        declared: bool,
    ) -> None:
        """`declared` says whether the model's own start values and initial equations apply."""
        model = layout.model
        self._layout = layout
        self._solved = list(table.solved) if declared else []
        followers = table.followers(dict.fromkeys(self._solved), {**fixed, **table.solved})
        unsettled = {*self._solved, *followers}
        taken = {signed_symbol(model.express(symbol))[0] for symbol in overridden}
        own = [v for v in seeds.starts if signed_symbol(model.aliases(v))[0] not in taken] if declared else []
        self._starts: list[Symbol] = [*overridden, *own]
        # A start that depends on a parameter still to be solved is an equation; the others are plain numbers.
        late = {v for v in own if unsettled and any(used in unsettled for used in symbols_in(seeds.starts[v]))}
        self._values = layout.evaluator("starts", [constant(0) if v in late else seeds.starts[v] for v in own])

        direct: dict[int, tuple[int, float]] = {}
        start_rows, self._row_starts = [], []
        for number, variable in enumerate(self._starts):
            value = model.aliases(variable)
            symbol, sign = signed_symbol(value)
            position = layout.index.get(symbol, 0) if isinstance(symbol, Symbol) else 0
            if layout.x.start <= position < layout.x.stop and position not in direct and variable not in late:
                direct[position] = number, sign
            else:
                given = seeds.starts[variable] if isinstance(variable, Declared) and variable in late else None
                start_rows.append(Row(value if given is None else sub(value, given), _start_origin(variable, given)))
                self._row_starts.append(number)
        self._direct_positions = np.array(list(direct), np.int64)
        self._direct_starts = np.array([number for number, _ in direct.values()], np.int64)
        self._direct_signs = np.array([sign for _, sign in direct.values()])

        bound = [Row(sub(p, model.bindings[p]), _start_origin(p, model.bindings[p])) for p in followers]
        stated = [*model.invariants, *(model.flat.initial if declared else []), *start_rows]
        self._conditions: Conditions | None = None
        if stated or self._solved:
            symbols = [*model.algebraic, *followers, *self._solved, *model.states]
            self._conditions = Conditions(
                layout, [*model.residuals, *bound, *stated], [layout.index[s] for s in symbols]
            )
            self._nominal = layout.evaluator("nominal", [seeds.nominal(symbol) for symbol in symbols])
            self._determined = len(model.algebraic) + len(followers)  # these have equations of their own
            weights = [_SOLVED_PARAMETER] * len(self._solved)
            weights += [_GUESSED if seeds.has_guess(state) else _NO_GUESS for state in model.states]
            self._weights = np.array([0.0] * self._determined + weights)
            self._weights[np.isin(self._conditions.positions, self._direct_positions)] = 0
            self._weights[np.diff(self._conditions.pattern.starts) == 0] = 0
            self._movable = np.concatenate([np.arange(self._determined), np.flatnonzero(self._weights)])
            self._checked = [*self._solved, *followers]

    def prepare(self, space: Workspace, overrides: list[float]) -> Problem | None:
        """Put the start values of states into the point. Gives what is then left to solve, beyond z."""
        values = np.concatenate([overrides, space.call(self._values)])
        space.point[self._direct_positions] = self._direct_signs * values[self._direct_starts]
        if self._conditions is None:
            return None
        targets = np.zeros(len(self._conditions.rows))
        targets[len(targets) - len(self._row_starts) :] = values[self._row_starts]
        return Problem(self._conditions, space, space.call(self._nominal).copy(), targets)

    def solve(self, problem: Problem) -> None:
        space = problem.space
        moved: list[int] = []

        def attempt(thorough: bool) -> bool:
            columns = self._attempt(problem, thorough)
            moved[:] = moved if columns is None else columns.tolist()
            return columns is not None

        try:
            agree(space, attempt)
        except DisagreementError as error:
            raise (failures.disagreement(space, error.restless) if error.restless else self._explain(problem)) from None
        for column, parameter in enumerate(self._solved, start=self._determined):
            if column not in moved:
                origin = _start_origin(parameter, None)
                headline = f"{origin.owner!r}: no initial equation determines the unknown parameter {parameter.name}."
                raise ModelError(explain(headline, origin.source, "Add one with mr.initial, or give it a value."))
        for parameter in self._checked:
            number_for(parameter, space.point[self._layout.index[parameter]])

    def _attempt(self, problem: Problem, thorough: bool) -> Indices | None:
        """Solve with the modes as they are. Gives the columns that moved; the others stay at their guesses."""
        point = problem.space.point
        if len(self._movable) == len(problem.conditions.rows) and not thorough:  # there is no choice to make
            guess = point.copy()
            if not problem.solve(self._movable, thorough):
                return None
            if problem.is_regular(self._movable):
                return self._movable
            point[:] = guess
        columns = choose_columns(problem, self._determined, self._weights, thorough)
        return columns if problem.solve(columns, thorough) else None

    def _explain(self, problem: Problem) -> Exception:
        space, rows = problem.space, problem.conditions.rows
        error = failures.not_finite(self._layout, space.point, rows)
        if error is not None:
            return error
        columns = choose_columns(problem, self._determined, self._weights, thorough=True)
        residual, excess = problem.residual(), problem.excess()
        if len(columns) >= len(rows) or not (excess[self._determined :] > 1).any():
            return failures.unsolved(
                self._layout, space.point[0], "no consistent start was found", rows, residual, excess
            )
        return self._conflict(problem, np.flatnonzero(excess > 1).tolist(), residual)

    def _conflict(self, problem: Problem, broken: list[int], residual: Array) -> ModelError:
        """More conditions than freedoms: name those that fail, and the start values that they are up against."""
        model, rows = self._layout.model, problem.conditions.rows
        first_start = len(rows) - len(self._row_starts)
        targets = np.broadcast_to(problem.targets, len(rows))
        sides = [
            rows[i].origin if i < first_start or rows[i].origin.right is not None
            else _start_origin(self._starts[self._row_starts[i - first_start]], constant(targets[i]))
            for i in broken
        ]  # fmt: skip
        reached = set(symbols_in(*(rows[i].residual for i in broken), definitions=model.definitions))
        if any(z in reached for z in model.algebraic):
            reached.update(symbols_in(*(row.residual for row in model.residuals), definitions=model.definitions))
        for position, number, sign in zip(self._direct_positions, self._direct_starts, self._direct_signs, strict=True):
            if self._layout.symbols[position] in reached:
                sides.append(_start_origin(self._starts[number], constant(sign * problem.space.point[position])))
        through = [row.origin for symbol, row in model.sources.items() if symbol in reached]
        owners = listing(map(repr, dict.fromkeys(side.owner for side in sides)), 4)
        return ModelError(
            explain(
                f"{owners}: the conditions at the start contradict each other, by {abs(residual[broken]).max():.3g}.",
                None,
                *(f"  {side}" for side in sides[:12]),
                *(["They are tied together by:", *(f"  {origin}" for origin in through[:4])] if through else []),
                "Remove one of them, or turn a start= into a guess=.",
            )
        )


def _start_origin(symbol: Symbol, value: Expr | None) -> Origin:
    declared = symbol.base
    assert isinstance(declared, Declared)
    return Origin(component_of(declared), declared.spec.source, symbol, value, "start value")
