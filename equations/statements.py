"""What `equations()` yields. Each statement remembers the line that wrote it."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from .errors import Source, SymbolError

if TYPE_CHECKING:
    from .expressions import Expr

Conditional: TypeAlias = "Expr | Equation | bool"


class _Recording(threading.local):
    statements: list[Statement] | None = None


_recording = _Recording()


@contextmanager
def recording() -> Iterator[list[Statement]]:
    """Collect the statements made meanwhile, so that one which is never yielded can be reported."""
    before = _recording.statements
    made: list[Statement] = []
    _recording.statements = made
    try:
        yield made
    finally:
        _recording.statements = before


def caller() -> Source:
    """The nearest line on the call stack that is outside the language's own code."""
    frame = sys._getframe(2)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return Source(frame.f_code.co_filename, frame.f_lineno)


class Statement:
    """Anything that takes effect by being yielded."""

    __slots__ = ("source", "used")

    def __init__(self) -> None:
        self.source = caller()
        self.used = False
        made = _recording.statements
        if made is not None:
            made.append(self)


Equations: TypeAlias = Iterable[Statement]


class Equation(Statement):
    """`left == right`."""

    __slots__ = ("left", "right")

    def __init__(self, left: Expr, right: Expr) -> None:
        Statement.__init__(self)
        self.left = left
        self.right = right

    def __bool__(self) -> bool:
        raise SymbolError(
            f"`{self}` is an equation, so Python cannot decide whether it is true. Yield it; or choose between values"
            " with mr.where(condition, a, b); or compare the symbols themselves with `is`."
        )

    def __and__(self, other: Conditional) -> Expr:
        return self._condition() & other

    def __or__(self, other: Conditional) -> Expr:
        return self._condition() | other

    def __invert__(self) -> Expr:
        return ~self._condition()

    def _condition(self) -> Expr:
        from .expressions import as_condition

        return as_condition(self)

    def __repr__(self) -> str:
        return f"{self.left} == {self.right}"


class Group(Statement):
    """Several statements yielded as one, such as the rows of a vector equation."""

    __slots__ = ("statements",)

    def __init__(self, statements: Iterable[Statement]) -> None:
        super().__init__()
        self.statements = tuple(statements)
        for statement in self.statements:
            statement.used = True

    def __iter__(self) -> Iterator[Statement]:
        self.used = True
        return iter(self.statements)

    def __bool__(self) -> bool:
        raise SymbolError("A vector equation has no truth value. Yield it, or compare the vectors with `is`.")
