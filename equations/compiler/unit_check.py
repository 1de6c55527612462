"""Check the declared units in every statement. A bare number, or a symbol with no unit, fits any unit."""

import functools

from ..errors import ModelError, explain
from ..expressions import HAS_SWITCH, HAS_TIME, Constant, Expr
from ..operations import meaning
from ..symbols import Symbol, time
from ..traversal import postorder
from ..units import DIMENSIONLESS, SECOND, Dimension, dimension, unit_text
from ..variables import Declared
from .flat import FlatModel, Origin, holder

_SAME_AS_ARGUMENTS = frozenset({"add", "sub", "max", "min"})
_COMPARISONS = frozenset({"gt", "ge", "eq", "atan2"})


class _Clash(Exception):
    pass


def check_units(flat: FlatModel) -> None:
    known: dict[Expr, Dimension | None] = {}
    groups = (flat.rows, flat.initial, flat.rules, flat.triggers, flat.requirements)
    for origin in (statement.origin for group in groups for statement in group):
        if origin.kind not in ("connection", "unconnected"):
            _check(origin, origin.left, origin.right, known)
    for trigger in flat.triggers:
        for target, value in trigger.assignments:
            _check(trigger.origin, target, value, known)
    for symbol in (*flat.parameters, *flat.variables, *flat.discretes):
        given = symbol.spec.value
        if isinstance(given, Expr):
            _check(Origin(holder(symbol), symbol.spec.source, symbol, given, "value"), symbol, given, known)


def dimension_of(expression: Expr) -> Dimension | None:
    """The dimension of an expression, or None if its units do not tell or do not agree."""
    try:
        return _dimension(expression, {})
    except _Clash:
        return None


def _check(origin: Origin, left: Expr, right: Expr | None, known: dict[Expr, Dimension | None]) -> None:
    try:
        _dimension(left, known)
        if right is not None:
            _dimension(right, known)
            _common(left, right, known)
    except _Clash as clash:
        headline = f"{origin.owner!r}: the units do not agree in `{origin.text}`."
        remedy = "Correct the equation, or the unit in a declaration."
        raise ModelError(explain(headline, origin.source, str(clash), remedy)) from None


def _dimension(root: Expr, known: dict[Expr, Dimension | None]) -> Dimension | None:
    for node in postorder((root,), known) if root.args else () if root in known else (root,):
        known[node] = _of_operation(node, known) if node.args else _of_leaf(node)
    return known[root]


def _of_leaf(node: Expr) -> Dimension | None:
    if node is time:
        return SECOND
    if not isinstance(node, Symbol) or not isinstance(node.base, Declared) or node.base.spec.unit is None:
        return None
    declared = dimension(node.base.spec.unit)
    return _product(declared, SECOND, -node.order) if node.order else declared


def _of_operation(node: Expr, known: dict[Expr, Dimension | None]) -> Dimension | None:
    op, args = meaning(node.op), node.args
    first = known[args[0]]
    if op in _SAME_AS_ARGUMENTS or op == "where":
        return _common(args[-2], args[-1], known)
    if op in ("mul", "div"):
        second = known[args[1]]
        return None if first is None or second is None else _product(first, second, 1 if op == "mul" else -1)
    if op in ("neg", "abs"):
        return first
    if op in _COMPARISONS:
        _common(args[0], args[1], known)
        return DIMENSIONLESS
    if op in ("and", "or", "not"):
        return DIMENSIONLESS
    if first is None or _only_time(args[0]):
        return None
    if op == "sqrt":
        return _product(DIMENSIONLESS, first, 0.5)
    if op == "pow":
        return _product(DIMENSIONLESS, first, args[1].value) if isinstance(args[1], Constant) else None
    if first != DIMENSIONLESS:
        raise _Clash(f"{op} needs a pure number, but `{args[0]}` is in {_unit(args[0], first)}.")
    return DIMENSIONLESS


def _common(left: Expr, right: Expr, known: dict[Expr, Dimension | None]) -> Dimension | None:
    first, second = known[left], known[right]
    if first is None or second is None or first == second:
        return first or second
    if _only_time(left) and _only_time(right):
        return None
    raise _Clash(f"`{left}` is in {_unit(left, first)}, but `{right}` is in {_unit(right, second)}.")


def _only_time(node: Expr) -> bool:
    """Such an expression has no declared unit in it, so there is nothing to hold it to."""
    return node.flags & ~HAS_SWITCH == HAS_TIME


@functools.cache
def _product(first: Dimension, second: Dimension, power: float) -> Dimension:
    return tuple([round(a + power * b, 9) for a, b in zip(first, second, strict=True)])


def _unit(node: Expr, found: Dimension) -> str:
    return node.spec.unit or "1" if isinstance(node, Declared) else unit_text(found)
