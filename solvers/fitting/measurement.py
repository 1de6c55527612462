"""One measured run, as a user gives it and as the fit reads it."""

from collections.abc import Collection, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError
from ...equations.expressions import Expr
from ...equations.symbols import Symbol
from ...equations.vectors import Vector
from ..parameters import Array, Assignments, number_for, targets


@dataclass(eq=False)
class Measurement:
    """`outputs` gives, for variables or expressions, one value at each `time`; NaN where none was measured.

    An input is a number, one value for each time, or `(times, values)`. `start` and `parameters` are as in `simulate`,
    for this run alone. `weight` multiplies the run's squared residuals.
    """

    time: ArrayLike
    outputs: Mapping[Any, ArrayLike]
    _: KW_ONLY
    inputs: Assignments = field(default_factory=dict)
    start: Assignments = field(default_factory=dict)
    parameters: Assignments = field(default_factory=dict)
    weight: float = 1.0
    name: str = ""


def columns_of(model: ReducedModel, given: Mapping[Any, Any]) -> dict[str, tuple[Expr, Any]]:
    """Each scalar among the keys by name, with its expression and its values; a vector's are columns."""
    columns: dict[str, tuple[Expr, Any]] = {}
    for key, values in given.items():
        found = model.lookup(key) if isinstance(key, str) else key
        if isinstance(found, Vector):
            table = np.asarray(values, float)
            if table.ndim and table.shape[-1] != len(found):
                raise ValueError(f"{key} has {len(found)} elements, but its values have the shape {table.shape}.")
            columns |= {str(each): (each, table[..., i] if table.ndim else table) for i, each in enumerate(found)}
        elif isinstance(found, Expr):
            columns[key if isinstance(key, str) else str(key)] = found, values
        else:
            raise ModelError(f"An output is a name or an expression of the model's symbols, not {key!r}.")
    return columns


class Record:
    """A measurement checked against a model. `values` has a column for each of `outputs`."""

    def __init__(self, model: ReducedModel, run: Measurement, label: str) -> None:
        if not isinstance(run, Measurement):
            raise TypeError(f"A run must be a mr.Measurement, not the {type(run).__name__} given as {label}.")
        self.name = name = run.name or label
        self.time = time = _numbers(run.time, f"{name}: time")
        if time.ndim != 1 or len(time) < 2 or not np.isfinite(time).all():
            raise ValueError(f"{name}: time must be a list of at least two finite numbers.")
        for row in np.flatnonzero(np.diff(time) <= 0)[:1]:
            raise ValueError(f"{name}: time must rise, but {time[row + 1]:g} follows {time[row]:g} in row {row + 2}.")
        if not 0 < run.weight < np.inf:
            raise ValueError(f"{name}: the weight must be positive, not {run.weight}.")
        columns = columns_of(model, run.outputs)
        if not columns:
            raise ValueError(f"{name}: no output was measured.")
        self.outputs = {key: expression for key, (expression, _) in columns.items()}
        self.values = np.column_stack([self._series(key, values) for key, (_, values) in columns.items()])
        self.weight, self.parameters = run.weight, dict(targets(model, run.parameters))
        self.start = {symbol: number_for(symbol, value) for symbol, value in targets(model, run.start)}
        self.inputs: dict[Symbol, Any] = {}
        for symbol, value in targets(model, run.inputs):
            is_series = (
                not isinstance(value, str) and isinstance(value, Collection) and not np.ndim(next(iter(value), 0))
            )
            self.inputs[symbol] = (time, np.asarray(value)) if is_series else value

    def _series(self, key: str, given: Any) -> Array:
        values = _numbers(given, f"{self.name}: {key}")
        if values.shape != self.time.shape:
            raise ValueError(f"{self.name}: {key} has {values.size} values for {len(self.time)} times.")
        if np.isinf(values).any() or np.isnan(values).all():
            raise ValueError(f"{self.name}: {key} needs finite values. Mark those that were not measured with NaN.")
        return values


def _numbers(given: Any, what: str) -> Array:
    try:
        return np.array(given, float)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must hold plain SI numbers.") from None
