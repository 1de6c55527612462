"""Choose the states among the differentiated variables, given the constraints that index reduction left on them.

A constraint removes a state only where it gives that variable explicitly and can never turn singular. Any other
constraint stays as an invariant, which the simulator projects onto. So no choice of states fails on the way.
"""

import heapq
from collections.abc import Callable, Mapping

from ..expressions import Expr
from ..symbols import Symbol
from .flat import Row
from .linearity import Slopes


def choose_states(
    candidates: Mapping[Symbol, int | None], constraints: list[Row], is_safe: Callable[[Expr], bool]
) -> tuple[dict[Symbol, tuple[Expr, Row]], list[Row]]:
    """The candidates that constraints define, and the invariants.

    `candidates` says how much each one deserves to stay a state; None means that it must.
    """
    slopes = [Slopes(row.residual, candidates) for row in constraints]
    solvable = [
        {s for s, slope in each.of.items() if candidates[s] is not None and is_safe(slope) and not each.is_tested(s)}
        for each in slopes
    ]
    waiting = {number: None for number, symbols in enumerate(solvable) if symbols}
    users: dict[Symbol, set[int]] = {}
    for number in waiting:
        for symbol in slopes[number].of:
            users.setdefault(symbol, set()).add(number)
    position = {symbol: place for place, symbol in enumerate(candidates)}
    symbols = list(candidates)
    ready: list[tuple[int, int, int]] = []

    def offer(symbol: Symbol) -> None:
        # A variable that only one waiting constraint holds can be computed from it last, so no cycle can form.
        if len(users[symbol]) == 1:
            (number,) = users[symbol]
            if symbol in solvable[number]:
                heapq.heappush(ready, (candidates[symbol] or 0, -position[symbol], number))

    for symbol in users:
        offer(symbol)
    defined: dict[Symbol, tuple[Expr, Row]] = {}
    used = set()
    while waiting:
        if ready:
            _, place, number = heapq.heappop(ready)
            if number not in waiting:
                continue
            del waiting[number]
            defined[symbols[-place]] = slopes[number].solve(symbols[-place]), constraints[number]
            used.add(number)
        else:
            number, _ = waiting.popitem()
        for symbol in slopes[number].of:
            users[symbol].remove(number)
            offer(symbol)
    return defined, [row for number, row in enumerate(constraints) if number not in used]
