"""Inputs and time tables as straight segments between their corners."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...equations.compiler.reduced import ReducedModel
from ...equations.compiler.signals import range_slack
from ...equations.errors import ModelError, explain
from ...equations.functions import checked_table
from ...equations.symbols import Symbol, TimeTable
from ...equations.variables import Input
from ..parameters import Array, Assignments, number_for, targets

Table = tuple[Array, Array]


@dataclass
class Segments:
    corners: Array  # where each segment ends; the last is the end of the run
    rows: Array  # for each, its first time, the signals' values then, and their slopes
    jumps: NDArray[np.bool_]  # whether a signal jumps at each corner

    def at(self, times: Array) -> Array:
        """The row in force at each time."""
        return self.rows[np.minimum(np.searchsorted(self.corners, times, "right"), len(self.rows) - 1)]


def input_tables(
    model: ReducedModel, given: Assignments | None, defaults: Mapping[Symbol, float]
) -> dict[Symbol, Table]:
    """A table for every signal of the model: the user's for the inputs, a constant being a table of one row."""
    root = model.written.root
    tables = {signal: (signal.times, signal.values) for signal in model.signals if isinstance(signal, TimeTable)}
    found: dict[Symbol, Table] = {symbol: (np.zeros(1), np.array([value])) for symbol, value in defaults.items()}
    found.update(tables.items())
    free: set[Symbol] = set(model.flat.inputs)
    for symbol, value in targets(model, given):
        if symbol not in free or not isinstance(symbol, Input):
            known = ", ".join(other.name for other in model.flat.inputs) or "none"
            raise ModelError(f"{root!r}: {symbol.name} is not a free input. The model's free inputs are: {known}.")
        found[symbol] = _table(model, symbol, value)
    for missing in (symbol for symbol in model.flat.inputs if symbol not in found):
        remedy = f"Pass inputs={{{missing.name!r}: ...}} with a number or (times, values), or declare a default."
        raise ModelError(explain(f"{root!r}: the input {missing.name} has no value.", missing.spec.source, remedy))
    return found


def _table(model: ReducedModel, symbol: Input, given: object) -> Table:
    if not isinstance(given, tuple | list | np.ndarray) and not callable(given):
        given = [0.0], [number_for(symbol, given)]
    try:
        if callable(given) or len(given) != 2:
            raise ValueError("give a number, or the pair (times, values)")
        times, values = checked_table(*given)
    except ValueError as error:
        raise ModelError(f"{model.written.root!r}: bad table for the input {symbol.name}: {error}.") from None
    slack = range_slack(symbol)
    number_for(symbol, min(values.min() + slack, max(values.min(), symbol.spec.min or 0.0)))
    number_for(symbol, max(values.max() - slack, min(values.max(), symbol.spec.max or 0.0)))
    return times, values


def segments(tables: list[Table], start: float, stop: float) -> Segments:
    inner = [times[(times > start) & (times < stop)] for times, _ in tables if len(times) > 1]
    edges = np.unique(np.concatenate([[start, stop], *inner])) if inner else np.array([start, stop])
    rows = np.zeros((len(edges) - 1, 1 + 2 * len(tables)))
    rows[:, 0] = edges[:-1]
    jumps = np.zeros(len(rows), bool)
    for position, (times, values) in enumerate(tables, start=1):
        if len(times) == 1:
            rows[:, position] = values[0]
            continue
        after = np.searchsorted(times, edges[:-1], "right")
        left, right = np.maximum(after - 1, 0), np.minimum(after, len(times) - 1)
        slopes = (values[right] - values[left]) / np.where(left == right, 1.0, times[right] - times[left])
        rows[:, position] = values[left] + slopes * (edges[:-1] - times[left])
        rows[:, position + len(tables)] = slopes
        jumps |= np.isin(edges[1:], times[1:][(np.diff(times) == 0) & (np.diff(values) != 0)])
    return Segments(edges[1:], rows, jumps)
