"""Turn expressions into CasADi's."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import casadi

from ..equations.expressions import Constant, Expr
from ..equations.operations import UNWATCHED
from ..equations.symbols import Symbol
from ..equations.traversal import postorder

SX: TypeAlias = Any  # CasADi's own annotations are too loose to help

# SX.binary and SX.unary cost a sixth of Python's operators on SX.
_binary, _unary = casadi.SX.binary, casadi.SX.unary
_BINARY = {"add": "ADD", "sub": "SUB", "mul": "MUL", "div": "DIV", "pow": "POW", "atan2": "ATAN2"}
_BINARY |= {"max": "FMAX", "min": "FMIN", "eq": "EQ", "and": "AND", "or": "OR"}
_UNARY = {op: op.upper() for op in ("neg", "sqrt", "exp", "log", "sin", "cos", "tan", "asin", "acos", "atan")}
_UNARY |= {"sinh": "SINH", "cosh": "COSH", "tanh": "TANH", "asinh": "ASINH", "abs": "FABS", "not": "NOT"}


def _where(condition: SX, then: SX, otherwise: SX) -> SX:
    taken = _binary(casadi.OP_IF_ELSE_ZERO, condition, then)
    return _binary(casadi.OP_ADD, taken, _binary(casadi.OP_IF_ELSE_ZERO, _unary(casadi.OP_NOT, condition), otherwise))


OPERATIONS: dict[str, Callable[..., SX]] = {
    **{op: partial(_binary, getattr(casadi, "OP_" + code)) for op, code in _BINARY.items()},
    **{op: partial(_unary, getattr(casadi, "OP_" + code)) for op, code in _UNARY.items()},
    "gt": lambda left, right: _binary(casadi.OP_LT, right, left),
    "ge": lambda left, right: _binary(casadi.OP_LE, right, left),
    "where": _where,
}
OPERATIONS |= {twin: OPERATIONS[op] for op, twin in UNWATCHED.items()}


def column(items: Sequence[SX]) -> SX:
    """Scalars or columns stacked in one dense column, which may be empty."""
    return casadi.densify(casadi.vcat([casadi.SX(0, 1), *items]))


def fresh_symbols(name: str, symbols: Sequence[Symbol], leaves: dict[Symbol, SX]) -> SX:
    """A column of new CasADi symbols, which are also entered in `leaves` as the stand-ins of `symbols`."""
    vector = casadi.SX.sym(name, len(symbols))
    leaves.update(zip(symbols, casadi.vertsplit(vector) if symbols else (), strict=True))
    return vector


class Lowering:
    """Lowers expressions whose symbols are `leaves` or have `definitions`. Each node is lowered once."""

    def __init__(
        self,
        leaves: Mapping[Symbol, SX],
        definitions: Mapping[Symbol, Expr],
        operations: Mapping[str, Callable[..., SX]] = OPERATIONS,
    ) -> None:
        self._done: dict[Expr, SX] = {symbol: value for symbol, value in leaves.items()}  # noqa: C416
        self._definitions = definitions
        self._operations = operations

    def assume(self, values: Iterable[tuple[Expr, SX]]) -> None:
        """Let these nodes stand for these values, whatever lies below them."""
        self._done.update(values)

    def __call__(self, expressions: Iterable[Expr]) -> SX:
        """The expressions as one column."""
        roots = list(expressions)
        done, operations = self._done, self._operations
        for node in postorder(roots, done, self._definitions):
            if node.args:
                done[node] = operations[node.op](*[done[arg] for arg in node.args])
            elif isinstance(node, Constant):
                done[node] = casadi.SX(node.value)
            else:
                assert isinstance(node, Symbol)
                done[node] = done[self._definitions[node]]
        return column([done[root] for root in roots])
