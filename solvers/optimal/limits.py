"""Every limit of a problem, the user's and the model's own, as smooth pieces."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...equations.errors import Source
from ...equations.evaluation import evaluate
from ...equations.expressions import CHANGING, Expr, neg
from ...equations.symbols import Symbol
from ...equations.traversal import symbols_in
from ...equations.variables import Declared
from ..result import Snapshot
from .conditions import Splitter, excess_of
from .resolving import Resolver
from .statement import Limit, Statement, Term

_HIGHEST_ORDER = 4  # of a condition on states that is differentiated until a control shows in it


@dataclass(eq=False)
class Piece:
    """One smooth constraint, `margin <= 0` or `margin == 0`. `size` is that of its bound, or 0 if it has none.

    A piece that is not `imposed` follows from others, and is only checked.
    """

    limit: Limit
    margin: Expr
    size: float
    imposed: bool = True
    give: float = 0.0  # for a final value that follows from the others: by how much of its scale it may miss

    @property
    def is_path(self) -> bool:
        return bool(self.margin.flags & CHANGING)


def all_limits(statement: Statement, start: Snapshot) -> list[Limit]:
    """The stated limits, then the ranges of controls and unknowns, the model's requirements, and its stops."""
    flat, whole = statement.model._reduced.flat, range(len(statement.phases))
    limits = list(statement.limits)
    for control in statement.controls:
        assert isinstance(control, Declared)
        limits += _range(control, control.spec.min, control.spec.max, control.spec.source, whole)
    for unknown in (*statement.durations, *statement.unknowns):
        if not unknown.is_argument:
            limits += _range(unknown.symbol, unknown.low, unknown.high, unknown.source, whole)
    limits += [Limit(each.text, each.origin.source, excess_of(each.condition), whole) for each in flat.requirements]
    for trigger in flat.triggers:
        if trigger.termination is not None and not start[trigger.condition]:
            name = f"the run must not end early ({trigger.termination or trigger.origin.text})"
            limits.append(Limit(name, trigger.origin.source, neg(excess_of(trigger.condition)), whole))
    return limits


def _range(symbol: Symbol, low: float | None, high: float | None, source: Source | None, whole: range) -> list[Limit]:
    if low is not None and low == high:
        return [Limit(f"{symbol.name} == {low:g}", source, symbol - low, whole, equality=True)]
    sides = [(">=", low, -1.0), ("<=", high, 1.0)]
    return [
        Limit(f"{symbol.name} {text} {bound:g}", source, symbol - bound if sign > 0 else bound - symbol, whole)
        for text, bound, sign in sides
        if bound is not None and math.isfinite(bound)
    ]


def constant_values(statement: Statement, start: Snapshot) -> Callable[[Expr], float | None]:
    """Gives the number of an expression that the optimiser cannot change, and None for any other."""
    table = statement.model._simulator.table
    moving = dict.fromkeys([*(u.symbol for u in statement.unknowns if not u.is_argument), *table.solved])
    moving |= dict.fromkeys(table.followers(moving, statement.parameters))

    def value(expression: Expr) -> float | None:
        if expression.flags & CHANGING or any(s in moving or isinstance(s, Term) for s in symbols_in(expression)):
            return None
        return float(evaluate([expression], start._leaf)[0])

    return value


def pieces_of(statement: Statement, limits: list[Limit], split: Splitter, resolve: Resolver) -> Iterator[Piece]:
    model, controls = statement.model._reduced, set(statement.controls)

    def shows_control(expression: Expr) -> bool:
        return any(symbol.base in controls for symbol in symbols_in(expression, definitions=model.definitions))

    for limit in limits:
        excess = resolve(limit.excess)
        if not limit.equality:
            yield from (Piece(limit, resolve(margin), size) for margin, size in split(excess))
            continue
        # Holding states to a path would overdetermine an interval. Hold them there at first, and their rate at 0.
        ladder: list[Expr] = [excess]
        while ladder[-1].flags & CHANGING and not shows_control(ladder[-1]) and len(ladder) <= _HIGHEST_ORDER:
            rate = resolve.rate(ladder[-1])
            if rate is None:
                break
            ladder.append(rate)
        if len(ladder) == 1 or not shows_control(ladder[-1]):
            yield Piece(limit, excess, split.bound(excess))
            continue
        yield Piece(limit, excess, split.bound(excess), imposed=False)
        yield from (Piece(limit, resolve(Term("initial", "", held, limit.phases)), 0.0) for held in ladder[:-1])
        yield Piece(limit, ladder[-1], 0.0)
