"""Derivatives of expressions: with respect to time, and with respect to symbols."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import overload

from .errors import SymbolError
from .expressions import CONTINUOUS, MINUS_ONE, ONE, ZERO, Expr, Value, add, apply, as_expr, constant, mul, neg, select
from .operations import LOGICAL, meaning
from .symbols import Symbol, time
from .traversal import postorder
from .vectors import Vector

_TWO = constant(2)

# Each rule gives the partial derivative of a node, from the node and its arguments, for each argument in turn.
_PARTIALS: dict[str, tuple[Callable[..., Expr], ...]] = {
    "pow": (lambda y, a, b: b * a ** (b - ONE), lambda y, a, b: y * apply("log", a)),
    "neg": (lambda y, a: MINUS_ONE,),
    "exp": (lambda y, a: y,),
    "sin": (lambda y, a: apply("cos", a),),
    "cos": (lambda y, a: -apply("sin", a),),
    "tan": (lambda y, a: ONE + y * y,),
    "asin": (lambda y, a: ONE / apply("sqrt", ONE - a * a),),
    "acos": (lambda y, a: MINUS_ONE / apply("sqrt", ONE - a * a),),
    "atan": (lambda y, a: ONE / (ONE + a * a),),
    "atan2": (lambda y, a, b: b / (a * a + b * b), lambda y, a, b: -a / (a * a + b * b)),
    "sinh": (lambda y, a: apply("cosh", a),),
    "cosh": (lambda y, a: apply("sinh", a),),
    "tanh": (lambda y, a: ONE - y * y,),
    "asinh": (lambda y, a: ONE / apply("sqrt", ONE + a * a),),
}


def _chain(node: Expr, position: int, seed: Expr) -> Expr:
    """`seed` times the partial derivative of a node with respect to one argument."""
    op, args = node.op, node.args
    if op == "mul":
        return mul(args[1 - position], seed)
    if op in ("add", "sub"):
        return neg(seed) if position and op == "sub" else seed
    rules = _PARTIALS.get(op)
    if rules:
        return mul(rules[position](node, *args), seed)
    if op == "div":
        return seed / args[1] if position == 0 else -(node * seed) / args[1]
    if op == "sqrt":
        return seed / (_TWO * node)
    if op == "log":
        return seed / args[0]
    if op in LOGICAL or (op == "where" and position == 0):
        return ZERO
    # The rest choose a branch. Selecting, unlike multiplying by 0, drops a NaN of the other branch.
    kind = meaning(op)
    at_least = "ge" if op == kind else "plain_ge"
    if kind == "abs":
        return select(apply(at_least, args[0], ZERO), seed, -seed)
    if kind == "where":
        first, position = args[0], position - 1
    else:
        first = apply(at_least, *(args if kind == "max" else args[::-1]))
    return select(first, seed, ZERO) if position == 0 else select(first, ZERO, seed)


def time_derivatives(roots: Sequence[Expr], rates: dict[Expr, Expr] | None = None) -> list[Expr]:
    """The time derivative of each expression. `rates` remembers those of subexpressions from call to call."""
    rates = {} if rates is None else rates
    for node in postorder(roots, rates):
        rate: Expr = ZERO
        if not node.flags & CONTINUOUS:
            pass
        elif isinstance(node, Symbol):
            rate = ONE if node is time else node.derivative
        else:
            for position, arg in enumerate(node.args):
                if rates[arg] is not ZERO:
                    rate = add(rate, _chain(node, position, rates[arg]))
        rates[node] = rate
    return [rates[root] for root in roots]


def partials(root: Expr, symbols: Container[Expr], nodes: list[Expr] | None = None) -> dict[Symbol, Expr]:
    """The partial derivative for each of `symbols` that the expression holds, from one reverse sweep of its nodes."""
    active: dict[Expr, Expr] = {}
    reached = active.keys()
    for node in nodes or postorder((root,)):
        if not reached.isdisjoint(node.args) if node.args else node in symbols:
            active[node] = ZERO
    if not active:
        return {}
    active[root] = ONE
    for node in reversed(active):
        seed = active[node]
        for position, arg in enumerate(node.args):
            if arg in active and seed is not ZERO:
                active[arg] = add(active[arg], (_guarded if seed.op == "where" else _chain)(node, position, seed))
    return {node: partial for node, partial in active.items() if isinstance(node, Symbol)}


def _guarded(node: Expr, position: int, seed: Expr) -> Expr:
    # In a reverse sweep the choice of a branch comes first; keep it outermost, around the branch's own factors.
    guards = []
    while seed.op == "where" and (seed.args[1] is ZERO or seed.args[2] is ZERO):
        condition, then, otherwise = seed.args
        guards.append((condition, otherwise is ZERO))
        seed = then if otherwise is ZERO else otherwise
    result = _chain(node, position, seed)
    for condition, taken in reversed(guards):
        result = select(condition, result, ZERO) if taken else select(condition, ZERO, result)
    return result


@overload
def der(expression: Value) -> Expr: ...
@overload
def der(expression: Vector) -> Vector: ...
def der(expression: Value | Vector) -> Expr | Vector:
    """The time derivative of any expression or vector."""
    if isinstance(expression, Vector):
        return Vector(time_derivatives(expression))
    if isinstance(expression, Symbol) and expression.flags & CONTINUOUS and expression is not time:
        return expression.derivative
    return time_derivatives([as_expr(expression)])[0]


def gradient(expression: Value, symbols: Iterable[Expr]) -> Vector:
    """The partial derivatives of an expression as it is written, with respect to variables or their derivatives."""
    wanted = list(symbols)
    for symbol in wanted:
        if not isinstance(symbol, Symbol):
            raise SymbolError(f"mr.gradient differentiates with respect to variables, and `{symbol}` is not one.")
    found: dict[Expr, Expr] = {**partials(as_expr(expression), set(wanted))}  # type: ignore[dict-item]
    return Vector(found.get(symbol, ZERO) for symbol in wanted)
