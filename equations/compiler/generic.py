"""Decide whether an expression is zero for all values, by exact arithmetic at one pseudo-random point.

The arithmetic is modulo a large prime, so there is no rounding, overflow or NaN, and a non-zero polynomial is taken
for zero with negligible probability (Schwartz, 1980). Other functions count as arbitrary ones of their arguments.
"""

import functools
import math
import operator
import random
from fractions import Fraction

from ..expressions import Constant, Expr
from ..traversal import postorder

PRIME = 2**61 - 1
_RING = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}


@functools.lru_cache(maxsize=4096)
def _residue(value: float) -> int:
    # Fourteen digits, so that the 3e-6 which someone computed as 1e-6 + 2e-6 cancels against the one written out.
    exact = Fraction(f"{value:.13e}")
    return exact.numerator * pow(exact.denominator, -1, PRIME) % PRIME


class GenericPoint:
    """Gives expressions their values at one point."""

    def __init__(self) -> None:
        self.values: dict[Expr, int] = {}
        self._random = random.Random(0)
        self._arbitrary: dict[object, int] = {}

    def __call__(self, root: Expr) -> int:
        values = self.values
        for node in () if root in values else postorder((root,), values):
            ring = _RING.get(node.op)
            value = ring(values[node.args[0]], values[node.args[1]]) if ring else self._value(node)
            values[node] = value % PRIME
        return values[root]

    def _value(self, node: Expr) -> int:
        if isinstance(node, Constant) and math.isfinite(node.value):
            return _residue(node.value)
        op, args = node.op, [self.values[arg] for arg in node.args]
        if not args:
            return self._random.getrandbits(61)
        if op == "neg":
            return -args[0]
        if op == "div" and args[1]:
            return args[0] * pow(args[1], -1, PRIME)
        if op == "where":
            return args[0] * args[1] + (1 - args[0]) * args[2]
        exponent = node.args[-1]
        if op == "pow" and args[0] and isinstance(exponent, Constant) and exponent.value.is_integer():
            return pow(args[0], int(exponent.value), PRIME)
        return self._arbitrary.setdefault((op, *args), self._random.getrandbits(61))
