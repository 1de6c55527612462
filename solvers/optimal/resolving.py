"""A problem's expressions in terms of the symbols of the reduced equations."""

from ...equations.calculus import der
from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError
from ...equations.expressions import Expr
from ...equations.symbols import Derivative, Symbol, TimeTable
from ...equations.traversal import Rewriter, substitute, symbols_in
from .ceilings import Ceiling
from .statement import Term


class Resolver:
    """Goes beyond the model: it takes any derivative of an input, and rates that the model does not compute."""

    def __init__(self, model: ReducedModel) -> None:
        self._model = model
        self._inputs: set[Symbol] = set(model.flat.inputs)
        self._algebraic = set(model.algebraic)
        self._rewrite = Rewriter(self._symbol)
        self._terms: dict[tuple[object, ...], Term] = {}

    def __call__(self, expression: Expr) -> Expr:
        return self._rewrite(expression)

    def rate(self, expression: Expr) -> Expr | None:
        """The time derivative of a resolved expression; None if it holds an unknown of an algebraic loop."""
        (written_out,) = substitute([expression], {}, self._model.definitions)
        return None if any(s in self._algebraic for s in symbols_in(written_out)) else self(der(written_out))

    def _symbol(self, symbol: Symbol) -> Expr:
        if isinstance(symbol, Term):
            if symbol.kind in ("duration", "variable"):
                return symbol
            inner = self(symbol.expression)
            return self._terms.setdefault((symbol.kind, symbol.phases, id(inner)), symbol.of(inner))
        if isinstance(symbol, Ceiling):
            return symbol
        alias = self._model.aliases(symbol)
        if alias is not symbol:
            return self(alias)
        if symbol.base in self._inputs or isinstance(symbol.base, TimeTable):
            return symbol
        try:
            return self._model.express(symbol)
        except ModelError:
            rate = self.rate(self(symbol.of)) if isinstance(symbol, Derivative) else None
            if rate is None:
                raise
            return rate
