"""Tables over time as functions of time."""

from collections.abc import Callable, Mapping

import casadi
import numpy as np

from ..lowering import SX
from ..parameters import Array
from ..simulation.signals import Table

_MOST_WRITTEN_OUT = 64  # rows; a longer table is looked up, and its corners are not rounded


def lower_table(table: Table, t: SX, operations: Mapping[str, Callable[..., SX]]) -> tuple[SX, SX]:
    """The value and the slope at time `t`."""
    times, values = table
    rises = np.diff(values)
    is_step = np.diff(times) == 0
    value, slope = casadi.SX(values[0]), casadi.SX(0)
    for moment, rise in zip(times[1:][is_step], rises[is_step], strict=True):
        if rise:
            value += rise * operations["ge"](t, casadi.SX(moment))
    knots, rises = np.unique(times), rises[~is_step]
    if len(knots) > _MOST_WRITTEN_OUT:
        lookup = casadi.interpolant("table", "linear", [knots], np.concatenate([[0], np.cumsum(rises)]))
        line = lookup(casadi.fmin(casadi.fmax(t, knots[0]), knots[-1]))
        return value + line, casadi.jacobian(line, t)
    for moment, bend in zip(knots, np.diff(rises / np.diff(knots), prepend=0, append=0), strict=True):
        if bend:
            corner = casadi.SX(moment)
            value += bend * (operations["max"](t, corner) - corner)
            slope += bend * operations["ge"](t, corner)
    return value, slope


def read_table(table: Table, times: Array, order: int) -> Array:
    """A table's values, or their derivative of some order."""
    knots, values = table
    if order == 0:
        return np.asarray(np.interp(times, knots, values))
    widths = np.diff(knots)
    slopes = np.concatenate([[0], np.diff(values) / np.where(widths > 0, widths, np.inf), [0]])
    return np.asarray(slopes[np.searchsorted(knots, times, "right")] * (order == 1))
