"""One vector, the point, holds every number that the reduced equations read."""

import functools
from collections.abc import Sequence

import casadi
import numpy as np

from ...equations.compiler.reduced import ReducedModel
from ...equations.expressions import Expr
from ...equations.symbols import Symbol, time
from ...equations.traversal import symbols_in
from ..lowering import SX, Lowering, column, fresh_symbols
from ..parameters import Array


class Layout:
    """The point is (t, x, z, parameters, discrete variables, modes, segment, bands).

    A segment gives each signal as a straight line: a time, the values then, and the slopes. A band is how far a
    relation must pass its threshold to switch.
    """

    def __init__(self, model: ReducedModel) -> None:
        self.model = model
        self.signals = [symbol for symbol in model.signals if not symbol.order]
        groups: list[Sequence[Symbol]] = [[time], model.states, model.algebraic, model.flat.parameters]
        groups += [model.flat.discretes, list(model.modes)]
        ends = np.cumsum([0, *map(len, groups), 1 + 2 * len(self.signals), len(model.modes)]).tolist()
        parts = map(slice, ends, ends[1:])
        _, self.x, self.z, self.parameters, self.discretes, self.modes, self.segment, self.bands = parts
        self.y = slice(self.x.start, self.z.stop)
        self.held = slice(self.discretes.start, self.modes.stop)
        self.size: int = ends[-1]
        self.symbols = [symbol for group in groups for symbol in group]
        self.index = {symbol: position for position, symbol in enumerate(self.symbols)}
        self._signal_index = {symbol: position for position, symbol in enumerate(self.signals)}

        self.leaves: dict[Symbol, SX] = {}
        named, segment = (
            fresh_symbols("v", self.symbols, self.leaves),
            casadi.SX.sym("s", self.size - self.segment.start),
        )
        self.point = column([named, segment])
        self.leaves |= {symbol: casadi.SX(self.signal(symbol, named[0], segment)) for symbol in model.signals}
        self.lower = Lowering(self.leaves, model.definitions)

    def signal(self, symbol: Symbol, t: SX | Array, segment: SX | Array) -> SX | Array:
        """The value of a signal, or of its derivative, within a segment."""
        position = 1 + self._signal_index[symbol.base]
        slope = segment[position + len(self.signals)]
        return segment[position] + slope * (t - segment[0]) if symbol.order == 0 else slope * (symbol.order == 1)

    @functools.cached_property
    def acting_modes(self) -> dict[int, None]:
        """The numbers of the modes that equations read, unlike those that only a `when` or a requirement tests."""
        model = self.model
        rows = [*(row for ladder in model.ladders for row in ladder), *model.flat.initial]
        read = set(symbols_in(*(row.residual for row in rows)))
        return {number: None for number, mode in enumerate(model.modes) if mode in read}

    def position(self, symbol: Symbol) -> int:
        """Where a symbol lies in the point; for a signal, its value at the beginning of the segment."""
        return self.index[symbol] if symbol in self.index else self.segment.start + 1 + self._signal_index[symbol]

    def value(self, symbol: Symbol, point: Array) -> Array:
        position = self.index.get(symbol)
        return self.signal(symbol, point[0], point[self.segment]) if position is None else point[position]

    def function(self, name: str, output: SX) -> SX:
        """A CasADi function from the point to a column."""
        return casadi.Function(name, [self.point], [output])

    def evaluator(self, name: str, expressions: Sequence[Expr]) -> SX:
        return self.function(name, self.lower(expressions))
