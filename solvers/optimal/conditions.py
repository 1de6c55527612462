"""Turn conditions into smooth constraints: `abs(x) <= c` into two, `sqrt(s) <= c` into `s <= c**2`, and so on."""

import math
from collections.abc import Callable, Mapping

from ...equations.expressions import ONE, ZERO, Expr, apply, neg
from ...equations.operations import meaning
from ...equations.symbols import Mode, Symbol
from ...equations.vectors import total
from .statement import Term

_CORNERS = frozenset({"abs", "max", "min", "sqrt", "acos"})
_TRANSPARENT = frozenset({"add", "sub", "neg", "mul", "div", "atan", "asin"})
_DEEPEST, _MOST_SPLITS = 6, 6

Weighted = tuple[Expr, Expr]  # a constant factor and what it multiplies

# For f(a) <= c: the range of c in which to invert f, the value of a at the limit, and the slope of f there.
_INVERSES: dict[str, tuple[float, float, Callable[[Expr], Expr], Callable[[Expr], Expr]]] = {
    "sqrt": (0, math.inf, lambda c: c * c, lambda c: 0.5 / c),
    "acos": (0, math.pi, lambda c: apply("cos", c), lambda c: -1 / apply("sin", c)),
    "asin": (-math.pi / 2, math.pi / 2, lambda c: apply("sin", c), lambda c: 1 / apply("cos", c)),
    "atan": (-math.pi / 2, math.pi / 2, lambda c: apply("tan", c), lambda c: apply("cos", c) ** 2),
}


def excess_of(condition: Expr) -> Expr:
    """By how much a condition is broken, in the unit of what it compares; at most 0 where it holds."""
    if isinstance(condition, Mode):
        return excess_of(condition.relation)
    op = meaning(condition.op)
    if op in ("gt", "ge"):
        return condition.args[1] - condition.args[0]
    if op in ("and", "or"):
        return apply("max" if op == "and" else "min", *map(excess_of, condition.args))
    return neg(excess_of(condition.args[0])) if op == "not" else 0.5 - condition


class Splitter:
    """`value` gives the number of an expression that the optimiser cannot change, and None for any other."""

    def __init__(self, definitions: Mapping[Symbol, Expr], value: Callable[[Expr], float | None]) -> None:
        self._definitions, self._value = definitions, value

    def bound(self, excess: Expr) -> float:
        """The size of the constant with which something is compared."""
        return abs(self._value(self._flattened(ONE, excess)[1]) or 0.0)

    def __call__(self, excess: Expr, splits: int = 0, size: float = 0.0) -> list[tuple[Expr, float]]:
        """Expressions that are all at most 0 just where `excess` is, in its unit, each with the size of its bound."""
        terms, constant = self._flattened(ONE, excess)
        size = size or abs(self._value(constant) or 0.0)
        for position, (factor, node) in enumerate(terms):
            op, sign = meaning(node.op), self._value(factor) or 0.0
            if splits < _MOST_SPLITS and ((op in ("abs", "max") and sign > 0) or (op == "min" and sign < 0)):
                rest = total([constant, *(f * other for i, (f, other) in enumerate(terms) if i != position)])
                branches = (node.args[0], neg(node.args[0])) if op == "abs" else node.args
                deeper = splits + (len(terms) > 1)
                return [piece for branch in branches for piece in self(factor * branch + rest, deeper, size)]
        if len(terms) == 1 and terms[0][1].op in _INVERSES:
            ((factor, node),) = terms
            low, high, inverse, slope = _INVERSES[node.op]
            limit = neg(constant) / factor
            if low < (self._value(limit) or 0.0) < high:
                return self(factor * slope(limit) * (node.args[0] - inverse(limit)), splits, size)
        return [(excess, size)]

    def _flattened(self, factor: Expr, expression: Expr, depth: int = 0) -> tuple[list[Weighted], Expr]:
        """`factor * expression` as a sum of terms and a constant, opened only as far as the corners lie."""
        if self._value(expression) is not None:
            return [], factor * expression
        node = self._opened(expression) if self._has_corner(expression, depth) else expression
        constants = [self._value(arg) is not None for arg in node.args]
        parts: list[Weighted] = []
        if node.op == "neg":
            parts = [(neg(factor), node.args[0])]
        elif node.op in ("add", "sub") and (any(constants) or self._has_corner(node, depth)):
            parts = [(factor, node.args[0]), (factor if node.op == "add" else neg(factor), node.args[1])]
        elif node.op in ("mul", "div") and constants[1]:
            parts = [(apply(node.op, factor, node.args[1]), node.args[0])]
        elif node.op == "mul" and constants[0]:
            parts = [(factor * node.args[0], node.args[1])]
        if not parts or depth > _DEEPEST:
            return [(factor, node)], ZERO
        sums = [self._flattened(*part, depth + 1) for part in parts]
        return [term for terms, _ in sums for term in terms], total(constant for _, constant in sums)

    def _opened(self, node: Expr) -> Expr:
        """What a variable is defined as; final(f(a)) as f(final(a))."""
        while isinstance(node, Symbol) and node in self._definitions:
            node = self._definitions[node]
        if isinstance(node, Term) and node.kind in ("initial", "final"):
            inner = self._opened(node.expression)
            if inner.args:
                return apply(inner.op, *(arg if self._value(arg) is not None else node.of(arg) for arg in inner.args))
        return node

    def _has_corner(self, expression: Expr, depth: int) -> bool:
        node = self._opened(expression)
        if meaning(node.op) in _CORNERS:
            return True
        return depth < _DEEPEST and node.op in _TRANSPARENT and any(self._has_corner(a, depth + 1) for a in node.args)
