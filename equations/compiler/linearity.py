"""Whether an equation is linear in a symbol, and its solution if so."""

from collections.abc import Container

from ..calculus import partials
from ..expressions import ZERO, Expr, div, neg
from ..operations import LOGICAL
from ..symbols import Symbol
from ..traversal import postorder, substitute, symbols_in


class Slopes:
    """The partial derivatives of one residual with respect to some unknowns."""

    __slots__ = ("_tested", "of", "residual")

    def __init__(self, residual: Expr, unknowns: Container[Expr]) -> None:
        self.residual = residual
        nodes = postorder((residual,))
        self.of = partials(residual, unknowns, nodes)
        # A condition has no slope, yet the equation is not linear in what it tests.
        conditions = [node for node in nodes if node.op in LOGICAL]
        self._tested = [symbol for symbol in symbols_in(*conditions) if symbol in unknowns] if conditions else []

    def is_linear(self) -> bool:
        """Whether the residual is linear in all the unknowns together."""
        slopes = [slope for slope in self.of.values() if slope.flags]
        return not self._tested and not any(symbol in self.of for symbol in symbols_in(*slopes))

    def is_tested(self, symbol: Symbol) -> bool:
        return any(tested is symbol for tested in self._tested)

    def solve(self, symbol: Symbol) -> Expr:
        """The value of a symbol in which the residual is linear."""
        return div(neg(substitute([self.residual], {symbol: ZERO})[0]), self.of[symbol])
