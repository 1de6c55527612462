"""Vectors and matrices of expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeAlias, overload

import numpy as np

from .errors import SymbolError
from .expressions import ZERO, Expr, Value, add, apply, as_expr, mul
from .statements import Equation, Group

Operand: TypeAlias = Value | Sequence[Value]


def total(terms: Iterable[Value]) -> Expr:
    """The sum of the terms, added in pairs so that a long sum stays shallow."""
    level = [as_expr(term) for term in terms] or [ZERO]
    while len(level) > 1:
        level = [add(*level[i : i + 2]) if i + 1 < len(level) else level[i] for i in range(0, len(level), 2)]
    return level[0]


def _elementwise(compute: Callable[[Expr, Expr], Expr]) -> Callable[[Vector, Operand], Vector]:
    def method(self: Vector, other: Operand) -> Vector:
        return Vector(map(compute, self, self._paired(other)))

    return method


class Vector(Sequence[Expr]):
    """A fixed number of expressions. Arithmetic is elementwise, and `@` is the dot product."""

    __slots__ = ("elements",)

    def __init__(self, elements: Iterable[Value]) -> None:
        self.elements = tuple([as_expr(element) for element in elements])

    def __len__(self) -> int:
        return len(self.elements)

    def __iter__(self) -> Iterator[Expr]:
        return iter(self.elements)

    @overload
    def __getitem__(self, index: int) -> Expr: ...
    @overload
    def __getitem__(self, index: slice) -> Vector: ...
    def __getitem__(self, index: int | slice) -> Expr | Vector:
        return Vector(self.elements[index]) if isinstance(index, slice) else self.elements[index]

    __hash__ = object.__hash__

    __add__ = __radd__ = _elementwise(operator.add)
    __mul__ = __rmul__ = _elementwise(operator.mul)
    __sub__ = _elementwise(operator.sub)
    __rsub__ = _elementwise(lambda own, other: other - own)
    __truediv__ = _elementwise(operator.truediv)
    __rtruediv__ = _elementwise(lambda own, other: other / own)
    __pow__ = _elementwise(operator.pow)

    def __neg__(self) -> Vector:
        return Vector(-element for element in self)

    def __abs__(self) -> Vector:
        return Vector(map(abs, self))

    def __matmul__(self, other: Sequence[Value]) -> Expr:
        return total(map(mul, self, self._paired(other)))

    __rmatmul__ = __matmul__

    def __eq__(self, other: Operand) -> Group:  # type: ignore[override]
        return Group([Equation(left, right) for left, right in zip(self, self._paired(other), strict=True)])

    def sum(self) -> Expr:
        return total(self)

    def norm(self) -> Expr:
        """The length. It has no derivative at zero."""
        return apply("sqrt", self @ self)

    def cross(self, other: Sequence[Value]) -> Vector:
        if len(self) != 3:
            raise SymbolError(f"A cross product needs vectors of 3 elements, not {len(self)}.")
        (x, y, z), (u, v, w) = self, self._paired(other)
        return Vector([y * w - z * v, z * u - x * w, x * v - y * u])

    def _paired(self, other: Any) -> list[Expr]:
        if not isinstance(other, Sequence | np.ndarray) or isinstance(other, str):
            return [as_expr(other)] * len(self)
        if len(other) != len(self):
            raise SymbolError(f"Vectors of {len(self)} and {len(other)} elements cannot be combined: {self}.")
        return [as_expr(element) for element in other]

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __repr__(self) -> str:
        return repr(list(self.elements))


class Matrix:
    """Rows of expressions, such as a rotation."""

    __slots__ = ("rows",)

    def __init__(self, rows: Iterable[Iterable[Value]]) -> None:
        self.rows = tuple(Vector(row) for row in rows)
        if len({len(row) for row in self.rows}) > 1:
            raise SymbolError("The rows of a matrix must have the same length.")

    def __getitem__(self, row: int) -> Vector:
        return self.rows[row]

    @property
    def T(self) -> Matrix:
        return Matrix(zip(*self.rows, strict=True))

    @overload
    def __matmul__(self, other: Matrix) -> Matrix: ...
    @overload
    def __matmul__(self, other: Sequence[Value]) -> Vector: ...
    def __matmul__(self, other: Matrix | Sequence[Value]) -> Matrix | Vector:
        if isinstance(other, Matrix):
            columns = other.T
            return Matrix(columns @ row for row in self.rows)
        return Vector(row @ other for row in self.rows)

    def __repr__(self) -> str:
        return repr(list(self.rows))


_UFUNC_OPERATORS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "negative": operator.neg,
    "absolute": operator.abs,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "matmul": operator.matmul,
}


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Let NumPy numbers and arrays stand on the left of an operator; refuse NumPy's functions."""
    compute = _UFUNC_OPERATORS.get(ufunc.__name__)
    if compute is None or method != "__call__" or options:
        from . import functions

        name = ufunc.__name__.replace("arc", "a")
        own = f"marinica's own function: mr.{name}" if hasattr(functions, name) else "it out in marinica's functions"
        raise SymbolError(f"np.{ufunc.__name__} needs numbers, not symbols. Write {own}.")
    return compute(*map(_without_numpy, inputs))


def _without_numpy(operand: Any) -> Any:
    if not isinstance(operand, np.ndarray):
        return float(operand) if isinstance(operand, np.generic) else operand
    return float(operand) if operand.ndim == 0 else Vector(operand) if operand.ndim == 1 else Matrix(operand)
