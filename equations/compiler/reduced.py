"""The compiler's result: a semi-explicit DAE of index one at most, still as expressions."""

import functools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..calculus import der
from ..component import Node
from ..errors import ModelError, UnknownNameError, suggestion
from ..expressions import Expr, as_expr
from ..symbols import Mode, Symbol, TimeTable
from ..traversal import Rewriter, symbols_in
from ..variables import Declared
from ..vectors import Vector
from .aliases import Aliases, prominence
from .flat import FlatModel, Origin, Row
from .solving import Loop

_MOST_REMEMBERED = 1_000_000  # nodes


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
        found = self.find(name)
        if found is None:
            raise UnknownNameError(f"{self.written.root!r} has no variable {name!r}. {suggestion(name, self.names)}")
        return found

    def find(self, name: str) -> Expr | Vector | None:
        """What a dotted name leads to, if that is a quantity, an expression, or a vector of them."""
        found: Any = self.written.root
        for step in name.replace("[", ".[").split("."):
            key = step[1:-1]
            if isinstance(found, Node):
                found = vars(found).get(step)
            elif isinstance(found, dict):
                found = next((item for own, item in found.items() if f"[{own}]" == step), None)
            elif isinstance(found, Sequence) and step == f"[{key}]" and key.isdecimal() and int(key) < len(found):
                found = found[int(key)]
            else:
                return self.names.get(name)  # a key may itself hold a dot
        if isinstance(found, list | tuple) and found and all(isinstance(item, Expr) for item in found):
            return Vector(found)
        return found if isinstance(found, Expr | Vector) else self.names.get(name)

    def declares(self, symbol: Symbol) -> bool:
        """Whether a symbol is one of the model's declared quantities, or a derivative of one."""
        return symbol.base in self.aliases.paths or (isinstance(symbol.base, Declared) and symbol.base in self._known)

    def express(self, expression: Expr | float) -> Expr:
        """An expression of the model's variables in terms of the symbols that the reduced equations use."""
        return self.express_all([expression])[0]

    def express_all(self, expressions: Iterable[Expr | float]) -> list[Expr]:
        if len(self._rewriter) > _MOST_REMEMBERED:  # a loop that makes new expressions must not fill the memory
            self._rewriter = Rewriter(self._canonical)
        return list(map(self._rewriter, map(as_expr, expressions)))

    @functools.cached_property
    def _rewriter(self) -> Rewriter:
        return Rewriter(self._canonical)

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
