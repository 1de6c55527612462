"""Whether an equation is linear in its unknowns, and its solution if so."""

from collections.abc import Container

from ..calculus import partials
from ..expressions import ONE, ZERO, Expr, apply, div, neg
from ..operations import LOGICAL
from ..symbols import Symbol
from ..traversal import postorder, substitute, symbols_in

_ADDITIVE = frozenset({"add", "sub", "neg"})


class Slopes:
    """The partial derivatives of one residual with respect to some unknowns."""

    __slots__ = ("_rest", "_tested", "of", "residual")

    def __init__(self, residual: Expr, unknowns: Container[Expr], nodes: list[Expr] | None = None) -> None:
        """`nodes` are the residual's in postorder, if they are at hand."""
        self.residual = residual
        nodes = nodes or postorder((residual,))
        self._tested: list[Symbol] = []
        self._rest: Expr | None = None
        held = [node for node in nodes if node in unknowns]
        line = _line(nodes, held[0]) if len(held) == 1 else None
        if line is not None and isinstance(held[0], Symbol):  # by far the commonest case, and one sweep gives all of it
            self.of, self._rest = {held[0]: line[0]}, line[1]
            return
        self.of = partials(residual, unknowns, nodes)
        # A condition has no slope, yet the equation is not linear in what it tests.
        conditions = [node for node in nodes if node.op in LOGICAL]
        self._tested = [symbol for symbol in symbols_in(*conditions) if symbol in unknowns]

    def is_linear(self) -> bool:
        """Whether the residual is linear in all the unknowns together."""
        if self._rest is not None:
            return True
        return not self._tested and not any(symbol in self.of for symbol in symbols_in(*self.of.values()))

    def is_tested(self, symbol: Symbol) -> bool:
        return any(tested is symbol for tested in self._tested)

    def solve(self, symbol: Symbol) -> Expr:
        """The value of a symbol in which the residual is linear."""
        rest = substitute([self.residual], {symbol: ZERO})[0] if self._rest is None else self._rest
        return div(neg(rest), self.of[symbol])


def _line(nodes: list[Expr], unknown: Expr) -> tuple[Expr, Expr] | None:
    """The last node as slope * unknown + rest, if its very form is linear."""
    slopes: dict[Expr, Expr] = {unknown: ONE}
    rests: dict[Expr, Expr] = {unknown: ZERO}
    for node in nodes:
        op, args = node.op, node.args
        if not args or slopes.keys().isdisjoint(args):
            continue
        if op in _ADDITIVE:
            slopes[node] = apply(op, *[slopes.get(arg, ZERO) for arg in args])
        elif (op == "mul" and args[0] not in slopes) or (op in ("mul", "div") and args[1] not in slopes):
            slopes[node] = apply(op, *[slopes.get(arg, arg) for arg in args])
        else:
            return None
        rests[node] = apply(op, *[rests.get(arg, arg) for arg in args])
    return slopes[nodes[-1]], rests[nodes[-1]]
