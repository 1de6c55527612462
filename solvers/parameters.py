"""The values of a model's parameters for one run."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..equations.compiler.flat import holder
from ..equations.compiler.reduced import ReducedModel
from ..equations.errors import ModelError, explain
from ..equations.evaluation import evaluate
from ..equations.expressions import Expr
from ..equations.symbols import Symbol
from ..equations.traversal import symbols_in
from ..equations.variables import Declared, Parameter, check_range, spread, to_number
from ..equations.vectors import Vector

Array: TypeAlias = NDArray[np.float64]
Assignments: TypeAlias = Mapping[Any, Any]  # keyed by dotted names, or by the symbols themselves


def targets(model: ReducedModel, given: Assignments | None) -> Iterator[tuple[Symbol, Any]]:
    """Each symbol that a mapping names with its value, vectors taken apart."""
    for key, value in (given or {}).items():
        found = model.lookup(key) if isinstance(key, str) else key
        try:
            pairs = (
                zip(found, spread(value, len(found)), strict=True) if isinstance(found, Vector) else [(found, value)]
            )
        except ValueError as error:
            raise ModelError(f"{model.written.root!r}: bad value for {key}: {error}.") from None
        for symbol, each in pairs:
            if not isinstance(symbol, Symbol) or not model.declares(symbol):
                raise ModelError(f"{model.written.root!r}: `{symbol}` is not one of this model's declared quantities.")
            yield symbol, each


def number_for(symbol: Symbol, given: object) -> float:
    """A value that a user gave for a symbol, in SI and within its declared range."""
    declared = symbol.base
    assert isinstance(declared, Declared)
    unit = declared.spec.unit and declared.spec.unit + "/s" * symbol.order
    try:
        value = to_number(given, unit)
        if not symbol.order:
            check_range(value, declared.spec)
    except ValueError as error:
        headline = f"{holder(declared)!r}: bad value for {symbol.name}: {error}."
        raise ModelError(explain(headline, declared.spec.source)) from None
    return value


class ParameterTable:
    """Computes the vector of all parameters, so that those given by others follow them."""

    def __init__(self, model: ReducedModel) -> None:
        self._model = model
        self.symbols = model.flat.parameters
        self.index: dict[Symbol, int] = {symbol: position for position, symbol in enumerate(self.symbols)}
        self._uses = {symbol: symbols_in(value) for symbol, value in model.bindings.items()}
        self.solved: dict[Symbol, None] = {symbol: None for symbol in self.symbols if symbol.spec.solved}
        self.defaults = np.array([0.0 if isinstance(p.spec.value, Expr) else p.spec.value for p in self.symbols], float)
        self.update(self.defaults, list(model.bindings))

    def overrides(self, given: Assignments | None) -> dict[Symbol, float]:
        """The parameters that a user's mapping sets."""
        values: dict[Symbol, float] = {}
        for symbol, value in targets(self._model, given):
            if not isinstance(symbol, Parameter):
                remedy = "Give start values with start=, and inputs with inputs=."
                raise ModelError(f"{self._model.written.root!r}: {symbol.name} is not a parameter. {remedy}")
            if symbol.spec.solved:
                raise ModelError(f"{holder(symbol)!r}: {symbol.name} is solved for at the start. Seed it with guess=.")
            values[symbol] = number_for(symbol, value)
        return values

    def values(self, overrides: Mapping[Symbol, float], base: Array | None = None) -> Array:
        """All values, from the defaults or from `base`."""
        values = (self.defaults if base is None else base).copy()
        for symbol, value in overrides.items():
            values[self.index[symbol]] = value
        if overrides:
            self.update(values, self.followers(overrides, overrides))
        return values

    def followers(self, leaders: Mapping[Symbol, Any], fixed: Mapping[Symbol, Any]) -> list[Symbol]:
        """The parameters that depend on `leaders`, in order, leaving out those that are `fixed` by other means."""
        moved: dict[Symbol, None] = {}
        for symbol, used in self._uses.items():
            if symbol not in fixed and any(other in leaders or other in moved for other in used):
                moved[symbol] = None
        return list(moved)

    def update(self, values: Array, stale: list[Symbol]) -> None:
        """Compute the `stale` parameters afresh from the others."""
        provisional = {*self.solved, *self.followers(self.solved, {})} if self.solved else set()
        for symbol in stale:
            (value,) = evaluate([self._model.bindings[symbol]], lambda used: values[self.index[used]])
            values[self.index[symbol]] = value if symbol in provisional else number_for(symbol, float(value))
