"""The expression graph: immutable nodes, Python's operators on them, and constructors that fold constants."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

import numpy as np

from .errors import SymbolError
from .operations import NUMERIC
from .statements import Equation

if TYPE_CHECKING:
    from .statements import Conditional

# Each node carries the union of these flags over everything below it, so no pass walks a graph to ask.
HAS_VARIABLE = 1
HAS_TIME = 2
HAS_DISCRETE = 4
HAS_PARAMETER = 8
HAS_SWITCH = 16
CONTINUOUS = HAS_VARIABLE | HAS_TIME
CHANGING = CONTINUOUS | HAS_DISCRETE

SWITCHES = frozenset({"gt", "ge", "eq", "max", "min"})


def _operator(build: Callable[[Expr, Expr], Expr]) -> Callable[[Expr, Value], Expr]:
    def method(self: Expr, other: Value) -> Expr:
        if isinstance(other, Expr):
            return build(self, other)
        return build(self, as_expr(other)) if isinstance(other, _NUMBERS) else NotImplemented

    return method


_NUMBERS = (float, int, np.number, np.bool_, numbers.Real)


class Expr:
    """A symbolic scalar. `==` makes an equation, and `<`, `&`, `|` and `~` make conditions."""

    __slots__ = ("args", "flags", "op")

    def __init__(self, op: str, args: tuple[Expr, ...], flags: int) -> None:
        self.op = op
        self.args = args
        self.flags = flags

    __hash__ = object.__hash__

    __add__ = _operator(lambda self, other: add(self, other))
    __radd__ = _operator(lambda self, other: add(other, self))
    __sub__ = _operator(lambda self, other: sub(self, other))
    __rsub__ = _operator(lambda self, other: sub(other, self))
    __truediv__ = _operator(lambda self, other: div(self, other))
    __rtruediv__ = _operator(lambda self, other: div(other, self))
    __pow__ = _operator(lambda self, other: power(self, other))
    __rpow__ = _operator(lambda self, other: power(other, self))
    __gt__ = _operator(lambda self, other: apply("gt", self, other))
    __ge__ = _operator(lambda self, other: apply("ge", self, other))
    __lt__ = _operator(lambda self, other: apply("gt", other, self))
    __le__ = _operator(lambda self, other: apply("ge", other, self))

    def __mul__(self, other: Value) -> Expr:
        if isinstance(other, Expr):
            return mul(self, other)
        return _scale(as_expr(other), self) if isinstance(other, _NUMBERS) else NotImplemented

    def __rmul__(self, other: Value) -> Expr:
        return _scale(as_expr(other), self) if isinstance(other, _NUMBERS) else NotImplemented

    def __neg__(self) -> Expr:
        return neg(self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return apply("abs", self)

    def __eq__(self, other: Value) -> Equation:  # type: ignore[override]
        if isinstance(other, Expr):
            return Equation(self, other)
        return Equation(self, as_expr(other)) if isinstance(other, _NUMBERS) else NotImplemented

    def __ne__(self, other: Value) -> Expr:  # type: ignore[override]
        return apply("not", apply("eq", self, as_expr(other)))

    def __and__(self, other: Conditional) -> Expr:
        return apply("and", self, as_condition(other))

    def __or__(self, other: Conditional) -> Expr:
        return apply("or", self, as_condition(other))

    __rand__ = __and__
    __ror__ = __or__

    def __invert__(self) -> Expr:
        return apply("not", self)

    def __bool__(self) -> bool:
        raise SymbolError(
            f"`{self}` is symbolic, so Python cannot decide whether it is true. Instead of `a if condition else b`,"
            " write mr.where(condition, a, b); instead of `and`, `or`, `not` and `a < x < b`, write &, | and ~ between"
            " bracketed conditions; instead of max and min, write mr.maximum and mr.minimum."
        )

    def __float__(self) -> float:
        raise SymbolError(
            f"`{self}` is symbolic and has no number yet. Instead of math.sin(x), math.sqrt(x) and the like, write"
            " mr.sin(x), mr.sqrt(x); read its values from a result."
        )

    def __index__(self) -> NoReturn:
        raise SymbolError(f"`{self}` is symbolic and cannot count or index. Declare a plain attribute: `n: int = 3`.")

    def __mod__(self, other: object = None) -> NoReturn:
        raise SymbolError(
            f"`{self}` is symbolic, so %, // and rounding do not apply. Count with a mr.Discrete and mr.when."
        )

    __floordiv__ = __round__ = __floor__ = __ceil__ = __mod__

    def __xor__(self, other: object) -> NoReturn:
        raise SymbolError(f"In Python, ^ is no power. Write `{self}`**n.")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        from .vectors import apply_ufunc

        return apply_ufunc(ufunc, method, inputs, options)

    def __repr__(self) -> str:
        from .printing import text

        return text(self)


Value: TypeAlias = Expr | float


class Constant(Expr):
    """A plain number."""

    __slots__ = ("value",)

    def __init__(self, value: float) -> None:
        self.op, self.args, self.flags, self.value = "constant", (), 0, value

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        return self.value

    def __reduce__(self) -> tuple[Any, ...]:
        return constant, (self.value,)


ZERO, ONE, MINUS_ONE = Constant(0.0), Constant(1.0), Constant(-1.0)
_SHARED = {0.0: ZERO, 1.0: ONE, -1.0: MINUS_ONE}


def constant(value: float) -> Constant:
    """A constant node; 0, 1 and -1 are unique, so folding can test them by identity."""
    shared = _SHARED.get(value)
    return Constant(float(value)) if shared is None else shared


def as_expr(value: object) -> Expr:
    """An expression as it is, or a number as a constant."""
    if isinstance(value, Expr):
        return value
    if not isinstance(value, _NUMBERS):
        hint = " Write the SI number, or give the quantity to a Parameter." if isinstance(value, str) else ""
        raise SymbolError(f"Expected a number or a scalar expression, not the {type(value).__name__} {value!r}.{hint}")
    number = float(value)
    if math.isnan(number):
        raise SymbolError("An expression holds NaN. Check the plain numbers that go into it.")
    return constant(number)


def as_condition(value: object) -> Expr:
    """A condition; `a == b` counts as one here."""
    if isinstance(value, Equation):
        value.used = True
        return apply("eq", value.left, value.right)
    return as_expr(value)


def add(left: Expr, right: Expr) -> Expr:
    if left is ZERO:
        return right
    if right is ZERO:
        return left
    if right.op == "neg":
        return sub(left, right.args[0])
    return _binary("add", operator.add, left, right)


def sub(left: Expr, right: Expr) -> Expr:
    if right is ZERO:
        return left
    if left is ZERO:
        return neg(right)
    if left is right:
        return ZERO
    return _binary("sub", operator.sub, left, right)


def mul(left: Expr, right: Expr) -> Expr:
    if left is ZERO or right is ZERO:
        return ZERO
    if left is ONE:
        return right
    if right is ONE:
        return left
    if left is MINUS_ONE:
        return neg(right)
    if right is MINUS_ONE:
        return neg(left)
    return _binary("mul", operator.mul, left, right)


def div(left: Expr, right: Expr) -> Expr:
    if right is ONE or (left is ZERO and right is not ZERO):
        return left
    if right is MINUS_ONE:
        return neg(left)
    if left.op == "neg" and right.op == "neg":
        return div(left.args[0], right.args[0])
    return _node("div", (left, right))


def neg(operand: Expr) -> Expr:
    if isinstance(operand, Constant):
        return constant(-operand.value)
    return operand.args[0] if operand.op == "neg" else Expr("neg", (operand,), operand.flags)


def power(base: Expr, exponent: Expr) -> Expr:
    if exponent is ONE:
        return base
    return ONE if exponent is ZERO else _node("pow", (base, exponent))


def select(condition: Expr, then: Expr, otherwise: Expr) -> Expr:
    if isinstance(condition, Constant):
        return then if condition.value else otherwise
    return then if then is otherwise else _node("where", (condition, then, otherwise))


_FOLDING: dict[str, Callable[..., Expr]] = {
    "add": add,
    "sub": sub,
    "mul": mul,
    "div": div,
    "neg": neg,
    "pow": power,
    "where": select,
}


def apply(op: str, *args: Expr) -> Expr:
    """The node for any operation, folded where its arguments allow."""
    folding = _FOLDING.get(op)
    return folding(*args) if folding else _node(op, args)


def _binary(op: str, compute: Callable[[float, float], float], left: Expr, right: Expr) -> Expr:
    flags = left.flags | right.flags
    return Expr(op, (left, right), flags) if flags else constant(compute(float(left), float(right)))


def _node(op: str, args: tuple[Expr, ...]) -> Expr:
    flags = 0
    for arg in args:
        flags |= arg.flags
    if flags:
        return Expr(op, args, flags | HAS_SWITCH if op in SWITCHES else flags)
    with np.errstate(all="ignore"):
        return constant(float(NUMERIC[op](*(np.float64(float(arg)) for arg in args))))


def _scale(factor: Expr, operand: Expr) -> Expr:
    # A written factor of 1 stays until the units are checked, since a bare number may stand for any unit.
    if operand.flags and (factor is ONE or factor is MINUS_ONE):
        return Expr("mul", (factor, operand), operand.flags)
    return mul(factor, operand)
