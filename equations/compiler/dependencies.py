"""Find equations whose highest derivatives cancel, and replace one by the combination in which they are gone.

Structure alone cannot see such a dependency, as in a cut set of inductors. This is the linear-combination method of
Tan, Nedialkov and Pryce (2017).
"""

import heapq
from collections.abc import Callable, Container, Sequence

from ..calculus import partials
from ..expressions import CHANGING, HAS_PARAMETER, ONE, ZERO, Constant, Expr, apply, mul
from ..symbols import Symbol
from ..traversal import substitute, symbols_in
from ..vectors import total
from .blocks import Block, UnsolvableError
from .flat import Row
from .generic import PRIME, GenericPoint

Step = tuple[int, int, Expr]  # a row, the pivot row taken from it, and the factor


def expose_dependencies(
    blocks: list[Block], ladders: Sequence[list[Row]], variables: Container[Symbol], point: GenericPoint
) -> dict[int, Row]:
    """Replacements for dependent equations, by number. There are none when every block is regular."""
    replacements = {}
    for block in blocks:
        if len(block.equations) == 1 and point(block.slopes[0].of[block.unknowns[0]]):
            continue
        own = [ladders[equation] for equation in block.equations]
        levels = [len(ladder) for ladder in own]
        if _eliminate(block, levels, point, symbolic=False)[0]:
            dependent, steps = _eliminate(block, levels, point, symbolic=True)
            for row in dependent:
                weights = _weights(row, steps, point)
                replacements[block.equations[row]] = _combine(row, weights, own, block, variables, point)
    return replacements


def _eliminate(
    block: Block, levels: list[int], point: Callable[[Expr], int], symbolic: bool
) -> tuple[list[int], list[Step]]:
    """Sparse Gaussian elimination. Gives the rows that vanish and, if `symbolic`, the steps that made them."""
    rows = [{u: (value, slope) for u, slope in slopes.of.items() if (value := point(slope))} for slopes in block.slopes]
    users: dict[Symbol, set[int]] = {unknown: set() for unknown in block.unknowns}
    for number, row in enumerate(rows):
        for unknown in row:
            users[unknown].add(number)
    # The most differentiated rows go first: the method may only replace the least differentiated of a combination.
    queue = [(-levels[number], len(row), number) for number, row in enumerate(rows)]
    heapq.heapify(queue)
    done, vanished, steps = set(), [], []
    while queue:
        _, length, number = heapq.heappop(queue)
        row = rows[number]
        if number in done or length != len(row):
            continue
        done.add(number)
        if not row:
            vanished.append(number)
            continue
        for unknown in row:
            users[unknown].remove(number)
        pivot = min(row, key=lambda unknown: (bool(row[unknown][1].flags & CHANGING), len(users[unknown])))
        inverse = pow(row[pivot][0], -1, PRIME)
        for target in sorted(users[pivot]):
            other = rows[target]
            ratio = other[pivot][0] * inverse % PRIME
            factor = _exactly("div", other[pivot][1], row[pivot][1]) if symbolic else ZERO
            steps.append((target, number, factor))
            for unknown, (value, slope) in row.items():
                old_value, old_slope = other.get(unknown, (0, ZERO))
                if new_value := (old_value - ratio * value) % PRIME:
                    other[unknown] = new_value, _less(old_slope, factor, slope)
                    users[unknown].add(target)
                else:
                    del other[unknown]
                    users[unknown].remove(target)
            heapq.heappush(queue, (-levels[target], len(other), target))
    return vanished, steps


def _less(value: Expr, factor: Expr, other: Expr) -> Expr:
    return _exactly("sub", value, _exactly("mul", factor, other))


def _exactly(op: str, left: Expr, right: Expr) -> Expr:
    """Numbers that would be rounded stay unfolded, like parameters, so that what cancels is still seen to."""
    folded = apply(op, left, right)
    if not isinstance(folded, Constant) or left is ZERO or right is ZERO:
        return folded
    is_whole = all(isinstance(each, Constant) and each.value.is_integer() for each in (left, right, folded))
    return folded if is_whole else Expr(op, (left, right), HAS_PARAMETER)


def _weights(row: int, steps: list[Step], point: GenericPoint) -> dict[int, Expr]:
    weights: dict[int, Expr] = {row: ONE}
    for target, pivot, factor in reversed(steps):
        if target in weights:
            weights[pivot] = _less(weights.get(pivot, ZERO), factor, weights[target])
    exact: dict[int, Expr] = {1: ONE, PRIME - 1: -ONE}
    return {number: exact.get(point(weight), weight) for number, weight in weights.items() if point(weight)}


def _combine(
    row: int,
    weights: dict[int, Expr],
    ladders: list[list[Row]],
    block: Block,
    variables: Container[Symbol],
    point: GenericPoint,
) -> Row:
    depth = len(ladders[row])
    parts = {number: ladders[number][-depth] for number in weights}
    combination = total(mul(weights[number], part.residual) for number, part in parts.items())
    held = {symbol: None for symbol in symbols_in(combination) if symbol.base in variables}
    cancelled: dict[Symbol, Expr] = {s: ZERO for s, slope in partials(combination, held).items() if not point(slope)}
    highest = {unknown.base: unknown.order - depth + 1 for unknown in block.unknowns}
    if any(symbol.order >= highest.get(symbol.base, symbol.order + 1) for symbol in held if symbol not in cancelled):
        raise UnsolvableError(list(parts.values()), block.unknowns)
    others = [origin for part in parts.values() for origin in (part.origin, *part.others)]
    replaced = parts[row]
    distinct = tuple(origin for origin in dict.fromkeys(others) if origin is not replaced.origin)
    return Row(substitute([combination], cancelled)[0], replaced.origin, replaced.order, distinct)
