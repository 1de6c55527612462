"""Differentiate the equations as the offsets ask, and sort those for the highest derivatives into blocks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..calculus import time_derivatives
from ..expressions import Expr
from ..symbols import Symbol
from ..traversal import symbols_in
from .flat import Origin, Row
from .linearity import Slopes
from .matching import FREE, maximum_matching, overdetermined
from .sorting import sort_blocks


@dataclass(eq=False, slots=True)
class Block:
    """Equations that must be solved together, by their numbers, and their unknowns."""

    equations: list[int]
    unknowns: list[Symbol]
    slopes: list[Slopes]


class Differentiator:
    """Differentiates rows, sharing the work among them."""

    def __init__(self, freeze: Callable[[Expr, Origin], Expr]) -> None:
        self._freeze = freeze
        self._rates: dict[Expr, Expr] = {}

    def __call__(self, row: Row, times: int) -> list[Row]:
        """The row and its first `times` derivatives."""
        rows = [row]
        for _ in range(times):
            (rate,) = time_derivatives([rows[-1].residual], self._rates)
            rows.append(Row(self._freeze(rate, row.origin), row.origin, rows[-1].order + 1, row.others))
        return rows


class UnsolvableError(Exception):
    """These equations do not determine their unknowns."""

    def __init__(self, rows: list[Row], unknowns: list[Symbol]) -> None:
        self.rows, self.unknowns = rows, unknowns


def form_blocks(ladders: Sequence[list[Row]], symbols: Sequence[list[Symbol]], highest: list[Symbol]) -> list[Block]:
    """Blocks of the last row of each ladder. `symbols` lists what the first row of each holds."""
    number = {symbol: position for position, symbol in enumerate(highest)}
    graph = [
        [number[symbol] for symbol in (symbols_in(rows[-1].residual) if rows[1:] else held) if symbol in number]
        for rows, held in zip(ladders, symbols, strict=True)
    ]
    matching = maximum_matching(graph, len(highest))
    if FREE in matching:
        equations, unknowns = overdetermined(graph, matching, len(highest))
        raise UnsolvableError([ladders[equation][-1] for equation in equations], [highest[i] for i in unknowns])
    blocks = []
    for equations in sort_blocks(graph, matching):
        equations.sort()
        unknowns = sorted(matching[equation] for equation in equations)
        own = {highest[unknown]: None for unknown in unknowns}
        blocks.append(Block(equations, list(own), [Slopes(ladders[e][-1].residual, own) for e in equations]))
    return blocks
