"""Turn expressions into SymPy's."""

import operator
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

import sympy
from sympy.functions.elementary.piecewise import ExprCondPair

from ...equations.compiler.reduced import ReducedModel
from ...equations.expressions import CHANGING, Constant, Expr
from ...equations.operations import LOGICAL, NUMERIC, meaning
from ...equations.symbols import Symbol
from ...equations.traversal import postorder
from .listing import Rate


def _product(left: Any, right: Any) -> Any:
    """A number stays before its bracket, which SymPy would multiply out."""
    number, rest = (right, left) if right.is_Number else (left, right)
    is_bracket = number.is_Number and rest.is_Add and abs(number) != 1
    return sympy.Mul(number, rest, evaluate=False) if is_bracket else left * right


def _cases(condition: Any, then: Any, otherwise: Any) -> Any:
    """Built past SymPy's constructors, which expand every case within a condition and so can take for ever."""
    rest = otherwise.args if isinstance(otherwise, sympy.Piecewise) else [ExprCondPair(otherwise, True)]
    return sympy.Basic.__new__(sympy.Piecewise, sympy.Basic.__new__(ExprCondPair, then, condition), *rest)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    **{op: getattr(sympy, op) for op in NUMERIC if hasattr(sympy, op)},
    **{op: getattr(operator, op) for op in ("add", "sub", "neg", "pow")},
    "mul": _product,
    "div": operator.truediv,
    "not": sympy.Not,
    # SymPy would try to decide these, which takes long and cannot succeed.
    **{op: partial(getattr(sympy, op.title()), evaluate=False) for op in ("abs", "max", "min", "gt", "ge", "eq")},
    "and": sympy.And,
    "or": sympy.Or,
    "where": _cases,
}
_MIRRORED = {"gt": sympy.Lt, "ge": sympy.Le}


class Conversion:
    """`leaf` gives SymPy's form of a symbol, and `known` that of any other nodes that are not to be looked into."""

    def __init__(self, leaf: Callable[[Symbol], Any], known: dict[Expr, Any] | None = None) -> None:
        self._leaf = leaf
        self._done = {} if known is None else known

    def value(self, root: Expr) -> Any:
        converted = self._convert(root)
        return _cases(converted, sympy.S.One, sympy.S.Zero) if root.op in LOGICAL else converted

    def condition(self, root: Expr) -> Any:
        if isinstance(root, Constant):
            return sympy.true if root.value else sympy.false
        return self._convert(root) if root.op in LOGICAL else sympy.Ne(self._convert(root), 0, evaluate=False)

    def operation(self, node: Expr) -> Any:
        """The node's own operation on its arguments, even if the node is `known`."""
        op, args = meaning(node.op), node.args
        conditions = len(args) if op in ("and", "or", "not") else op == "where"
        operands = [*map(self.condition, args[:conditions]), *map(self.value, args[conditions:])]
        if op == "pow" and isinstance(args[1], Constant) and (args[1].value * 12).is_integer():
            operands[1] = sympy.Rational(Fraction(args[1].value).limit_denominator(12))
        if op in _MIRRORED and args[1].flags and not args[0].flags & CHANGING:
            return _MIRRORED[op](*operands[::-1], evaluate=False)
        return _OPERATIONS[op](*operands)

    def _convert(self, root: Expr) -> Any:
        for node in postorder([root], self._done):
            if isinstance(node, Constant):
                is_whole = node.value.is_integer() and abs(node.value) < 1e7
                self._done[node] = sympy.Integer(node.value) if is_whole else sympy.Float(node.value)
            else:
                self._done[node] = self._leaf(node) if isinstance(node, Symbol) else self.operation(node)
        return self._done[root]


def named_derivative(model: ReducedModel, symbol: Symbol, reduced: bool) -> tuple[Symbol, int]:
    """The variable by which a modeller knows a symbol, and how often that is differentiated to give it."""
    if isinstance(symbol, Rate):
        variable, order = named_derivative(model, symbol.of, reduced)
        return variable, order + 1
    name, order = model.label(symbol) if reduced and symbol.order else "", 0
    while name.startswith("der(") and name not in model.names:
        name, order = name[4:-1], order + 1
    return (model.names[name], order) if name in model.names else (symbol.base, symbol.order)


def large_terms(roots: list[Expr], shared: int, single: int) -> list[Expr]:
    """The terms to give by name, since the graph of a mechanism's equations grows exponentially if written out.

    They hold more than `single` symbols and numbers, or more than `shared` and are used again.
    """
    nodes = postorder(roots)
    uses = Counter([*roots, *(arg for node in nodes for arg in node.args)])
    # A sum can be taken term by term, so only one inside another operation is ever too large.
    enclosed = {arg for node in nodes if node.op not in ("add", "sub", "neg") for arg in node.args}
    sizes: dict[Expr, int] = {}
    terms = []
    for node in nodes:
        size = sizes[node] = sum(sizes[arg] for arg in node.args) or 1
        if ((uses[node] > 1 and size > shared) or (node in enclosed and size > single)) and node.op not in LOGICAL:
            terms.append(node)
            sizes[node] = 1
    return terms
