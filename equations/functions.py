"""The functions that equations use."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import ModelError, explain
from .expressions import MINUS_ONE, ONE, ZERO, Expr, Value, apply, as_condition, as_expr, select
from .operations import UNWATCHED
from .statements import Conditional, caller
from .symbols import TimeTable
from .traversal import postorder, rebuild
from .vectors import Vector, total

Shaped = TypeVar("Shaped", Expr, Vector)


class _Function:
    """A function of one expression, or of each element of a vector."""

    def __init__(self, op: str) -> None:
        self._op = op

    @overload
    def __call__(self, x: Value) -> Expr: ...
    @overload
    def __call__(self, x: Vector) -> Vector: ...
    def __call__(self, x: Value | Vector) -> Expr | Vector:
        return Vector(map(self, x)) if isinstance(x, Vector) else apply(self._op, as_expr(x))

    def __repr__(self) -> str:
        return f"mr.{self._op}"


sin, cos, tan = _Function("sin"), _Function("cos"), _Function("tan")
asin, acos, atan = _Function("asin"), _Function("acos"), _Function("atan")
sinh, cosh, tanh, asinh = _Function("sinh"), _Function("cosh"), _Function("tanh"), _Function("asinh")
sqrt, exp, log = _Function("sqrt"), _Function("exp"), _Function("log")


def atan2(y: Value, x: Value) -> Expr:
    """The angle of the point (x, y), from -π to π."""
    return apply("atan2", as_expr(y), as_expr(x))


def maximum(a: Value, b: Value) -> Expr:
    """The larger of two values."""
    return apply("max", as_expr(a), as_expr(b))


def minimum(a: Value, b: Value) -> Expr:
    """The smaller of two values."""
    return apply("min", as_expr(a), as_expr(b))


def clip(x: Value, low: Value, high: Value) -> Expr:
    """`x` held within two limits."""
    return minimum(maximum(x, low), high)


def sign(x: Value) -> Expr:
    """1, 0 or -1, with an event at each change."""
    x = as_expr(x)
    return select(x > ZERO, ONE, select(x < ZERO, MINUS_ONE, ZERO))


@overload
def where(condition: Conditional, then: Value, otherwise: Value) -> Expr: ...
@overload
def where(condition: Conditional, then: Vector, otherwise: Value | Vector) -> Vector: ...
def where(condition: Conditional, then: Value | Vector, otherwise: Value | Vector) -> Expr | Vector:
    """`then` while the condition holds and `otherwise` while it does not, with an event at each change."""
    test = as_condition(condition)
    if isinstance(then, Vector) or isinstance(otherwise, Vector):
        shape = Vector([0] * len(then if isinstance(then, Vector) else otherwise))  # type: ignore[arg-type]
        return Vector(select(test, a, b) for a, b in zip(shape + then, shape + otherwise, strict=True))
    return select(test, as_expr(then), as_expr(otherwise))


def pre(variable: Shaped) -> Shaped:
    """The value just before an event. Actions and discrete equations read all values then, so this only says so."""
    return variable


def no_event(expression: Shaped) -> Shaped:
    """The same value, with its conditions and kinks evaluated as they stand: no events, and no search for crossings."""
    roots = list(expression) if isinstance(expression, Vector) else [as_expr(expression)]
    new: dict[Expr, Expr] = {}
    for node in postorder(roots):
        args = tuple([new[arg] for arg in node.args])
        new[node] = apply(UNWATCHED[node.op], *args) if node.op in UNWATCHED else rebuild(node, args)
    if isinstance(expression, Vector):
        return Vector(new[root] for root in roots)
    return new[roots[0]]


def interpolate(x: Value, xs: Sequence[Value], ys: Sequence[Value]) -> Expr:
    """Straight lines through the points (xs, ys), and the end values beyond them. `xs` must rise."""
    if len(xs) != len(ys) or len(xs) == 0:
        raise ModelError(explain(f"mr.interpolate got {len(xs)} abscissae for {len(ys)} values.", caller()))
    terms = [as_expr(ys[0])]
    for (x0, y0), (x1, y1) in pairwise(zip(map(as_expr, xs), map(as_expr, ys), strict=True)):
        width = x1 - x0
        if not width.flags and not float(width) > 0:
            raise ModelError(explain(f"mr.interpolate needs rising abscissae, but {x1} follows {x0}.", caller()))
        terms.append((clip(x, x0, x1) - x0) * ((y1 - y0) / width))
    return total(terms)


def time_table(times: ArrayLike, values: ArrayLike) -> Expr:
    """Values over time, joined by straight lines and held beyond the ends. A time given twice makes a step."""
    try:
        return TimeTable(*checked_table(times, values))
    except ValueError as error:
        raise ModelError(explain(f"Bad mr.time_table: {error}.", caller())) from None


def checked_table(times: Any, values: Any) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """A table over time as two arrays. Raises ValueError with the cause."""
    try:
        t, y = np.array(times, dtype=float), np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError("its times and values must be plain SI numbers") from None
    if t.ndim != 1 or t.shape != y.shape or not len(t):
        raise ValueError(f"it needs one value for each time, but their shapes are {y.shape} and {t.shape}")
    bad = np.flatnonzero(~np.isfinite(t) | ~np.isfinite(y))
    if len(bad):
        raise ValueError(f"row {bad[0] + 1} is not finite")
    back = np.flatnonzero(np.diff(t) < 0)
    if len(back):
        raise ValueError(f"its times must not fall, but {t[back[0] + 1]:g} follows {t[back[0]]:g}")
    return t, y
