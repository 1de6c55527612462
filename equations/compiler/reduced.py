"""The compiler's result: a semi-explicit DAE of index one at most, still as expressions."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

from ..calculus import der
from ..errors import ModelError, UnknownNameError, suggestion
from ..expressions import Expr, as_expr
from ..symbols import Mode, Symbol, TimeTable
from ..traversal import Rewriter, symbols_in
from ..variables import Declared
from ..vectors import Vector
from .aliases import Aliases, prominence
from .flat import FlatModel, Origin, Row
from .solving import Loop


@dataclass(eq=False)
class ReducedModel:
    """x' = f(t, x, z), 0 = g(t, x, z), with invariants c(t, x) = 0 that exact solutions keep by themselves.

    x are the `states`, and f is each one's `.derivative`; z are the `algebraic` unknowns and g the `residuals`.
    Every other variable is an alias or has a definition. Modes and discrete variables are constant between events.
    """

    written: FlatModel
    flat: FlatModel  # without aliases, and with modes in place of relations
    aliases: Aliases
    bindings: dict[Symbol, Expr]  # parameters given by other parameters, in order
    states: list[Symbol]
    algebraic: list[Symbol]
    residuals: list[Row]
    invariants: list[Row]
    definitions: dict[Symbol, Expr]
    sources: dict[Symbol, Row]
    modes: dict[Mode, Origin]
    loops: list[Loop]
    ladders: list[list[Row]]  # each equation, then the derivatives that were taken of it
    highest: list[Symbol]  # the unknowns of the last rows of the ladders
    signals: list[Symbol]  # free inputs and time tables, and the derivatives of them that are used

    @functools.cached_property
    def names(self) -> dict[str, Declared]:
        """Every declared quantity by its dotted name."""
        flat = self.written
        return {symbol.name: symbol for symbol in (*flat.variables, *flat.inputs, *flat.discretes, *flat.parameters)}

    def lookup(self, name: str) -> Expr | Vector:
        """The symbol or vector of that name, which may be wrapped in der(...)."""
        if name.startswith("der(") and name.endswith(")"):
            return der(self.lookup(name[4:-1]))
        if name in self.names:
            return self.names[name]
        elements: list[Expr] = []
        while (element := self.names.get(f"{name}[{len(elements)}]")) is not None:
            elements.append(element)
        if not elements:
            raise UnknownNameError(f"{self.written.root!r} has no variable {name!r}. {suggestion(name, self.names)}")
        return Vector(elements)

    def express(self, expression: Expr | float) -> Expr:
        """An expression of the model's variables in terms of the symbols that the reduced equations use."""
        return self.express_all([expression])[0]

    def express_all(self, expressions: Iterable[Expr | float]) -> list[Expr]:
        return list(map(Rewriter(self._canonical), map(as_expr, expressions)))

    def _canonical(self, symbol: Symbol) -> Expr:
        found = self.aliases(symbol)
        for held in symbols_in(found):
            if isinstance(held.base, Declared | TimeTable) and held not in self._known and held not in self.definitions:
                cause = "does not compute" if held.base in self._known or symbol.order else "does not have"
                raise ModelError(f"{self.written.root!r} {cause} {symbol.name}. Declare a variable that equals it.")
        return found

    @functools.cached_property
    def _known(self) -> set[Symbol]:
        return {*self.states, *self.algebraic, *self.signals, *self.flat.parameters, *self.flat.discretes}

    def label(self, symbol: Symbol) -> str:
        """The name by which a modeller knows a symbol of the reduced equations: `v` rather than `der(x)`."""
        for order in range(symbol.order, 0, -1):
            alias = self._derivative_aliases.get((symbol.base, order))
            if alias is not None:
                return alias.differentiated(symbol.order - order).name
        return symbol.name

    @functools.cached_property
    def _derivative_aliases(self) -> dict[tuple[Symbol, int], Declared]:
        best: dict[tuple[Symbol, int], Declared] = {}
        for variable in self.written.variables:
            kept, order, negated = self.aliases.paths[variable]
            if order and not negated:
                best[kept, order] = max(best.get((kept, order), variable), variable, key=prominence)
        return best
