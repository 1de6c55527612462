"""Round the kinks and steps of a model within narrow bands, so that it has two continuous derivatives.

Outside its band each operation keeps its exact value. Inside, a step is the quintic that meets both levels with two
vanishing derivatives, and a kink is the integral of that step.
"""

from collections.abc import Callable
from functools import partial

import casadi
import numpy as np

from ...equations.operations import UNWATCHED
from ..lowering import OPERATIONS, SX, column
from ..parameters import Array

_UNWATCHED_SHARE = 0.1
_TRIVIAL = 1e-6  # an argument this far below what its variables could make of it is taken to be at rest


class Smoother:
    """Operations for a `Lowering`. Each switch gets a symbol for the half-width of its band.

    `is_exact` tells the arguments to leave alone. With `kinks` false, only steps are rounded.
    """

    def __init__(self, is_exact: Callable[[SX], bool] = lambda argument: False, kinks: bool = True) -> None:
        self._is_exact = is_exact
        self._bands: dict[frozenset[int], SX | None] = {}
        self._operands: list[tuple[SX, SX]] = []  # kept alive, since their addresses are the keys
        self._floors: dict[int, tuple[SX, SX, SX, SX]] = {}  # each rounded maximum, its operands and its band
        self._zero = casadi.SX(0)
        self.arguments: list[SX] = []
        self.widths: list[SX] = []
        self.exact: list[SX] = []
        self.operations: dict[str, Callable[..., SX]] = OPERATIONS | {
            "gt": lambda left, right: self._step("gt", left, right),
            "ge": lambda left, right: self._step("ge", left, right),
            "and": lambda left, right: left * right,
            "or": lambda left, right: left + right - left * right,
            "not": lambda condition: 1 - condition,
            "where": _blend,
        }
        if kinks:
            self.operations |= {"abs": self._abs, "max": self._max, "min": self._min}
        self.operations |= {twin: partial(self._unwatched, self.operations[op]) for op, twin in UNWATCHED.items()}
        self._share = 1.0

    def _unwatched(self, operation: Callable[..., SX], *operands: SX) -> SX:
        """The corners inside `no_event` are slight or many, and get narrower bands."""
        self._share = _UNWATCHED_SHARE
        value = operation(*operands)
        self._share = 1.0
        return value

    def _band(self, left: SX, right: SX) -> SX | None:
        key = frozenset((left.element_hash(), right.element_hash()))
        if key not in self._bands:
            self._operands.append((left, right))
            argument, self._bands[key] = left - right, None
            if argument.is_constant():
                return None
            if self._is_exact(argument):
                self.exact.append(argument)
            else:
                self.widths.append(casadi.SX.sym("width"))
                self._bands[key] = self._share * self.widths[-1]
                self.arguments.append(argument)
        return self._bands[key]

    def _step(self, op: str, left: SX, right: SX) -> SX:
        width = self._band(left, right)
        if width is None:
            return OPERATIONS[op](left, right)
        s = casadi.fmin(casadi.fmax((left - right) / width, -1), 1)
        return 0.5 + s * (15 + s * s * (3 * s * s - 10)) / 16

    def _abs(self, operand: SX) -> SX:
        width = self._band(operand, self._zero)
        return casadi.fabs(operand) if width is None else _rounded_max(operand, -operand, 2 * width)

    def _max(self, left: SX, right: SX) -> SX:
        width = self._band(left, right)
        if width is None:
            return casadi.fmax(left, right)
        value = _rounded_max(left, right, width)
        self._floors[value.element_hash()] = value, left, right, width
        return value

    def _min(self, left: SX, right: SX) -> SX:
        if left.element_hash() in self._floors:
            # A clip is the difference of two ramps, which stays between its limits however close they are.
            _, x, low, width = self._floors[left.element_hash()]
            low = casadi.fmin(low, right)
            ramps = _rounded_max(x, low, width) - _rounded_max(x, right, width) + right
            return casadi.if_else(
                casadi.fmin(casadi.fabs(x - low), casadi.fabs(x - right)) < width, ramps, casadi.fmin(left, right)
            )
        width = self._band(left, right)
        return casadi.fmin(left, right) if width is None else -_rounded_max(-left, -right, width)


def _rounded_max(left: SX, right: SX, width: SX) -> SX:
    square = ((left - right) / width) ** 2
    inside = (left + right) / 2 + width * (5 + square * (15 + square * (square - 5))) / 32
    return casadi.if_else(square < 1, inside, casadi.fmax(left, right))


def _blend(condition: SX, then: SX, otherwise: SX) -> SX:
    if condition.is_constant():
        return then if float(condition) else otherwise
    # Within the band a branch is read a little beyond its own side, where it may have no value.
    first, second = (
        own if own.n_dep() == 0 else casadi.if_else(casadi.fabs(own) < np.inf, own, other)
        for own, other in ((then, otherwise), (otherwise, then))
    )
    return casadi.if_else(condition > 0, condition * first, 0) + casadi.if_else(
        condition < 1, (1 - condition) * second, 0
    )


class Spans:
    """How large the arguments of switches get. A band is a share of that."""

    def __init__(self, arguments: list[SX], variables: SX, widths: list[SX]) -> None:
        scale = casadi.SX.sym("scale", variables.numel())
        values = column(arguments)
        reach = casadi.densify(casadi.fabs(casadi.jacobian(values, variables)) @ scale)
        self._function = casadi.Function("spans", [variables, scale, column(widths)], [values, reach])
        self._count = len(arguments)

    def __call__(self, points: Array, scale: Array) -> Array:
        """`points` has a row for each point, and `scale` is the usual size of each variable."""
        if not self._count:
            return np.zeros(0)
        values, reach = (largest(part.full().T) for part in self._function(points.T, scale, 1e-30))
        return np.where(values > _TRIVIAL * reach, values, np.where(reach > 0, reach, 1.0))


def largest(values: Array) -> Array:
    """The largest finite magnitude in each column, or 0."""
    return np.asarray(np.where(np.isfinite(values), np.abs(values), 0.0).max(axis=0, initial=0.0))


def check_smoothing(smoothing: float | None) -> None:
    if smoothing is not None and not 0 < smoothing < 1:
        raise ValueError(f"smoothing is a share of an argument's size, between 0 and 1, not {smoothing}.")
