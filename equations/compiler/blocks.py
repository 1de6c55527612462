"""Differentiate the equations as the offsets ask, and sort those for the highest derivatives into blocks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..calculus import time_derivatives
from ..expressions import Expr
from ..symbols import Symbol
from ..traversal import postorder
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


def form_blocks(ladders: Sequence[list[Row]], first_nodes: Sequence[list[Expr]], highest: list[Symbol]) -> list[Block]:
    """Blocks of the last row of each ladder. `first_nodes` are the nodes of the first row of each, in postorder."""
    number: dict[Expr, int] = {symbol: position for position, symbol in enumerate(highest)}
    nodes = [
        postorder([rows[-1].residual]) if rows[1:] else own for rows, own in zip(ladders, first_nodes, strict=True)
    ]
    graph = [[number[node] for node in own if node in number] for own in nodes]
    matching = maximum_matching(graph, len(highest))
    if FREE in matching:
        equations, unknowns = overdetermined(graph, matching, len(highest))
        raise UnsolvableError([ladders[equation][-1] for equation in equations], [highest[i] for i in unknowns])
    blocks = []
    for equations in sort_blocks(graph, matching):
        equations.sort()
        own = {highest[unknown]: None for unknown in sorted([matching[equation] for equation in equations])}
        blocks.append(Block(equations, list(own), [Slopes(nodes[e][-1], own, nodes[e]) for e in equations]))
    return blocks
