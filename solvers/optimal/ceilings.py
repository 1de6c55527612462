"""Take `abs`, `maximum` and `minimum` out of a cost exactly, where the optimum would sit on their corners.

A corner that is minimised becomes an unknown ceiling over its branches, which the optimiser presses down onto them.
"""

from collections.abc import Callable

from ...equations.expressions import CHANGING, HAS_VARIABLE, Expr, apply
from ...equations.operations import meaning
from ...equations.symbols import Symbol
from .statement import Limit, Term

_DEEPEST = 30


class Ceiling(Symbol):
    """A further control, which the model does not read."""

    __slots__ = ("under",)

    def __init__(self, under: Expr) -> None:
        super().__init__(HAS_VARIABLE)
        self.under = under

    @property
    def name(self) -> str:
        return f"ceiling({self.under})"


class Ceilings:
    """`value` gives the number of an expression that the optimiser cannot change, and None for any other."""

    def __init__(self, objective: Expr, sense: float, value: Callable[[Expr], float | None], whole: range) -> None:
        self._value, self._whole = value, whole
        self.controls: list[Ceiling] = []
        self.constants: dict[Term, Expr] = {}
        self.limits: list[Limit] = []
        self.objective = self._replaced(objective, sense, 0)

    def _replaced(self, node: Expr, sign: float, depth: int) -> Expr:
        """`sign` is that of the objective's slope for the node."""
        op, args = meaning(node.op), node.args
        if not sign or depth > _DEEPEST or self._value(node) is not None:
            return node
        if isinstance(node, Term) and node.kind == "integral":
            inner = self._replaced(node.expression, sign, depth + 1)
            return node if inner is node.expression else node.of(inner)
        if isinstance(node, Term) and node.kind in ("initial", "final"):
            return self._ceiling(node, sign) if _is_pressed(node.expression, sign) else node
        if _is_pressed(node, sign):
            return self._ceiling(node, sign)
        signs = {"add": [1.0, 1.0], "sub": [1.0, -1.0], "neg": [-1.0]}.get(op)
        if op in ("mul", "div"):
            signs = [self._value(args[1]) or 0.0, (op == "mul" and self._value(args[0])) or 0.0]
        if signs is None:
            return node
        new = [self._replaced(arg, sign * each, depth + 1) for arg, each in zip(args, signs, strict=True)]
        return node if all(a is b for a, b in zip(new, args, strict=True)) else apply(op, *new)

    def _ceiling(self, node: Expr, sign: float) -> Expr:
        symbol: Symbol
        if node.flags & CHANGING:
            self.controls.append(symbol := Ceiling(node))
        else:
            self.constants[symbol := Term("variable", f"ceiling({node})")] = node
        self.limits.append(Limit(str(node), None, node - symbol if sign > 0 else symbol - node, self._whole))
        return symbol


def _is_pressed(node: Expr, sign: float) -> bool:
    return meaning(node.op) in (("abs", "max") if sign > 0 else ("min",))
