"""The leaves of an expression that stand for something: declared quantities, their derivatives, and time."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .expressions import HAS_DISCRETE, HAS_TIME, HAS_VARIABLE, Expr


class Place(NamedTuple):
    """Where a member hangs: in a component or connector, or as a template in a class."""

    owner: Any
    attribute: str
    keys: tuple[int | str, ...] = ()

    @property
    def step(self) -> str:
        return self.attribute + "".join([f"[{key}]" for key in self.keys]) if self.keys else self.attribute


def path_of(place: Place | None) -> str:
    """The dotted name of a place, from the outermost component."""
    steps = []
    while place is not None:
        steps.append(place.step)
        place = None if isinstance(place.owner, type) else place.owner._place
    return ".".join(reversed(steps))


class Symbol(Expr):
    """A named leaf. Symbols are told apart by identity."""

    __slots__ = ("_derivative",)

    order = 0

    def __init__(self, flags: int) -> None:
        self.op, self.args, self.flags = "symbol", (), flags
        self._derivative: Derivative | None = None

    @property
    def name(self) -> str:
        raise NotImplementedError

    @property
    def base(self) -> Symbol:
        """The symbol of which this is the derivative of some order; itself if it is not one."""
        return self

    @property
    def derivative(self) -> Derivative:
        if self._derivative is None:
            self._derivative = Derivative(self)
        return self._derivative

    def differentiated(self, order: int) -> Symbol:
        symbol = self
        for _ in range(order):
            symbol = symbol.derivative
        return symbol


class Derivative(Symbol):
    """The time derivative of a symbol. Each symbol has exactly one."""

    __slots__ = ("_base", "of", "order")

    def __init__(self, of: Symbol) -> None:
        super().__init__(HAS_VARIABLE)
        self.of, self._base, self.order = of, of.base, of.order + 1

    @property
    def name(self) -> str:
        return f"der({self.of.name})"

    @property
    def base(self) -> Symbol:
        return self._base


class Time(Symbol):
    __slots__ = ()

    @property
    def name(self) -> str:
        return "time"

    def __reduce__(self) -> str:
        return "time"


time = Time(HAS_TIME)


class TimeTable(Symbol):
    """Values over time, joined by straight lines. The simulator stops at every corner."""

    __slots__ = ("times", "values")

    def __init__(self, times: NDArray[np.float64], values: NDArray[np.float64]) -> None:
        super().__init__(HAS_VARIABLE)
        self.times, self.values = times, values

    @property
    def name(self) -> str:
        return f"time_table({len(self.times)} rows)"


class Mode(Symbol):
    """The truth of a relation, 1 or 0, held from one crossing to the next."""

    __slots__ = ("relation",)

    def __init__(self, relation: Expr) -> None:
        super().__init__(HAS_DISCRETE)
        self.relation = relation

    @property
    def name(self) -> str:
        return f"({self.relation})"
