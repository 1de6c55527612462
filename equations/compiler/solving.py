"""Solve each block: explicitly where it is linear and small, and otherwise torn, for the integrator to finish."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from ..calculus import partials
from ..expressions import ZERO, Constant, Expr, div, mul, neg
from ..symbols import Symbol
from ..traversal import substitute
from ..vectors import total
from .blocks import Block
from .flat import Row
from .tearing import tear

# Cramer's rule needs no pivots, so it holds wherever the loop is regular; beyond this size it costs too much.
LARGEST_EXPLICIT_LOOP = 3


@dataclass(eq=False)
class Loop:
    """An algebraic loop, or one equation that is nonlinear in its unknown."""

    unknowns: list[Symbol]
    rows: list[Row]
    torn: list[Symbol]
    linear: bool
    explicit: bool


@dataclass(eq=False)
class Solution:
    definitions: dict[Symbol, Expr] = field(default_factory=dict)
    sources: dict[Symbol, Row] = field(default_factory=dict)  # the equation behind each definition
    algebraic: list[Symbol] = field(default_factory=list)
    residuals: list[Row] = field(default_factory=list)
    loops: list[Loop] = field(default_factory=list)

    def define(self, symbol: Symbol, value: Expr, row: Row) -> None:
        self.definitions[symbol], self.sources[symbol] = value, row


def solve_blocks(blocks: list[Block], rows: Sequence[Row], guessed: Container[Symbol]) -> Solution:
    solution = Solution()
    for block in blocks:
        own = [rows[equation] for equation in block.equations]
        linear = all(slopes.is_linear() for slopes in block.slopes)
        if linear and len(own) == 1:
            solution.define(block.unknowns[0], block.slopes[0].solve(block.unknowns[0]), own[0])
        else:
            _solve_loop(block, own, linear, guessed, solution)
    return solution


def _solve_loop(block: Block, rows: list[Row], linear: bool, guessed: Container[Symbol], solution: Solution) -> None:
    number = {unknown: position for position, unknown in enumerate(block.unknowns)}
    graph = [[number[unknown] for unknown in slopes.of] for slopes in block.slopes]
    # Only a plain number is a divisor that no parameter or mode can turn into zero.
    solvable = [
        {number[u] for u, slope in each.of.items() if isinstance(slope, Constant) and slope and not each.is_tested(u)}
        for each in block.slopes
    ]
    preferred = {position for unknown, position in number.items() if unknown in guessed or unknown.order}
    tearing = tear(graph, solvable, preferred)
    inner: dict[Symbol, Expr] = {}
    for equation, position in tearing.computed:
        unknown = block.unknowns[position]
        inner[unknown] = block.slopes[equation].solve(unknown)
        solution.define(unknown, inner[unknown], rows[equation])
    torn = [block.unknowns[position] for position in tearing.torn]
    residuals = [rows[equation] for equation in tearing.residuals]
    explicit = linear and len(torn) <= LARGEST_EXPLICIT_LOOP
    if explicit:
        values = _solve_linear(substitute([row.residual for row in residuals], {}, inner), torn)
        for unknown, value, row in zip(torn, values, residuals, strict=True):
            solution.define(unknown, value, row)
    else:
        solution.algebraic += torn
        solution.residuals += residuals
    solution.loops.append(Loop(block.unknowns, rows, torn, linear, explicit))


def _solve_linear(residuals: list[Expr], unknowns: list[Symbol]) -> list[Expr]:
    zeros: dict[Symbol, Expr] = dict.fromkeys(unknowns, ZERO)
    matrix = [[found.get(u, ZERO) for u in unknowns] for found in (partials(row, zeros) for row in residuals)]
    right = [neg(rest) for rest in substitute(residuals, zeros)]
    cofactors = [[_cofactor(matrix, i, j) for i in range(len(matrix))] for j in range(len(matrix))]
    determinant = total(mul(row[0], cofactor) for row, cofactor in zip(matrix, cofactors[0], strict=True))
    return [div(total(map(mul, column, right)), determinant) for column in cofactors]


def _cofactor(matrix: list[list[Expr]], i: int, j: int) -> Expr:
    minor = [row[:j] + row[j + 1 :] for row in matrix[:i] + matrix[i + 1 :]]
    value = total(mul(entry, _cofactor(minor, 0, k)) for k, entry in enumerate(minor[0])) if minor else total([1])
    return neg(value) if (i + j) % 2 else value
