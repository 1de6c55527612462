"""The quantities to estimate, with their guesses and bounds."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError
from ...equations.symbols import Symbol
from ...equations.variables import Declared, Parameter, to_number
from ...equations.vectors import Vector
from ..parameters import targets

Wanted: TypeAlias = Mapping[Any, Any] | Iterable[Any]


@dataclass(eq=False)
class Estimate:
    symbol: Symbol
    guess: float | None
    low: float
    high: float

    @property
    def is_parameter(self) -> bool:
        return isinstance(self.symbol, Parameter)


def read_estimates(model: ReducedModel, wanted: Wanted, per_run: bool) -> list[Estimate]:
    """Each value is None, a guess, or (guess, low, high). Declared ranges always apply."""
    if not isinstance(wanted, Mapping):
        wanted = dict.fromkeys([wanted] if isinstance(wanted, str | Symbol | Vector) else wanted)
    estimates = []
    for key, given in wanted.items():
        found = model.lookup(key) if isinstance(key, str) else key
        each = [given] * len(found) if isinstance(found, Vector) and isinstance(given, tuple) else given
        for symbol, value in targets(model, {found: each}):
            _check_kind(model, symbol, per_run)
            estimates.append(_estimate(symbol, value))
    return estimates


def _check_kind(model: ReducedModel, symbol: Symbol, per_run: bool) -> None:
    root = model.written.root
    if isinstance(symbol, Parameter) and symbol.spec.solved:
        raise ModelError(f"{root!r}: {symbol.name} is solved for at the start, so it cannot be estimated too.")
    if not isinstance(symbol, Parameter) and not (per_run and symbol.base in model.aliases.paths):
        raise ModelError(
            f"{root!r}: {symbol.name} is not a parameter. Name a variable in starts= to estimate its start value."
        )


def _estimate(symbol: Symbol, given: Any) -> Estimate:
    spec = symbol.spec if isinstance(symbol, Declared) else None
    unit, smallest, greatest = (spec.unit, spec.min, spec.max) if spec else (None, None, None)
    three = given if isinstance(given, tuple | list) else (given, None, None)
    try:
        if len(three) != 3:
            raise ValueError("give a guess, or (guess, low, high)")
        guess, low, high = (None if each is None else to_number(each, unit) for each in three)
    except ValueError as error:
        raise ValueError(f"Bad estimate for {symbol.name}: {error}.") from None
    least = max(each for each in (low, smallest, -math.inf) if each is not None)
    most = min(each for each in (high, greatest, math.inf) if each is not None)
    if not least < most or (guess is not None and not (least <= guess <= most and math.isfinite(guess))):
        raise ValueError(f"Bad estimate for {symbol.name}: the guess must lie in a range, from {least:g} to {most:g}.")
    return Estimate(symbol, guess, least, most)
