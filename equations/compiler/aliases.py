"""Eliminate variables that merely equal another variable, its derivative, its negative, or a constant."""

from dataclasses import dataclass, replace

from ..errors import ModelError, explain
from ..expressions import CHANGING, MINUS_ONE, ONE, ZERO, Expr, neg
from ..symbols import Symbol
from ..traversal import Rewriter
from ..variables import Declared, Flow, Input, Output, Potential
from .flat import FlatModel, Origin, Row

Term = tuple[Symbol, bool]  # a symbol, and whether it is negated
Path = tuple[Symbol, int, bool]  # a symbol, how often it is differentiated, and whether it is negated


@dataclass(eq=False)
class Aliases:
    """What stands for each variable."""

    paths: dict[Symbol, Path]
    constants: dict[Symbol, Expr]

    def __call__(self, symbol: Symbol) -> Expr:
        path = self.paths.get(symbol.base)
        if path is None:
            return symbol
        kept, order, negated = path
        order += symbol.order
        value = self.constants.get(kept)
        found = kept.differentiated(order) if value is None else ZERO if order else value
        return neg(found) if negated else found


def eliminate_aliases(flat: FlatModel) -> tuple[FlatModel, Aliases]:
    unknowns = set(flat.variables)
    links: dict[Symbol, Path] = {}
    candidates: list[Row] = []
    for row in flat.rows:
        terms = _two_terms(row.residual, unknowns)
        if terms is None or not _merge(*terms, links):
            candidates.append(row)
    paths = _choose_representatives(flat.variables, links)
    aliases = Aliases(paths, {})
    rows = [row for row in candidates if not _fix(row.residual, aliases)]
    kept = [variable for variable in flat.variables if paths[variable][0] is variable]
    reduced = replace(flat, rows=rows, variables=[variable for variable in kept if variable not in aliases.constants])
    return _substitute(reduced, aliases), aliases


def _signed_symbol(node: Expr, unknowns: set[Declared] | dict[Symbol, Path]) -> Term | None:
    negated = False
    while node.op == "neg" or (node.op == "mul" and (node.args[0] is ONE or node.args[0] is MINUS_ONE)):
        negated ^= node.args[0] is not ONE
        node = node.args[-1]
    return (node, negated) if isinstance(node, Symbol) and node.base in unknowns else None


def _two_terms(residual: Expr, unknowns: set[Declared]) -> tuple[Symbol, Symbol, bool] | None:
    """`a`, `b` and whether `a == -b` rather than `a == b`, if the equation says no more than that."""
    if residual.op not in ("add", "sub"):
        return None
    first = _signed_symbol(residual.args[0], unknowns)
    second = first and _signed_symbol(residual.args[1], unknowns)
    if first is None or second is None:
        return None
    return first[0], second[0], first[1] ^ second[1] ^ (residual.op == "add")


def _find(symbol: Symbol, links: dict[Symbol, Path]) -> Path:
    trail = []
    root = symbol.base
    while root in links:
        trail.append(root)
        root = links[root][0]
    order, negated = 0, False
    for member in reversed(trail):
        _, steps, flipped = links[member]
        order, negated = order + steps, negated ^ flipped
        links[member] = (root, order, negated)
    return root, order + symbol.order, negated


def _merge(first: Symbol, second: Symbol, opposite: bool, links: dict[Symbol, Path]) -> bool:
    (a, a_order, a_negated), (b, b_order, b_negated) = _find(first, links), _find(second, links)
    if a is b or (a_order and b_order):  # equal derivatives leave a constant between the variables themselves
        return False
    negated = opposite ^ a_negated ^ b_negated
    if b_order == 0:
        links[b] = (a, a_order, negated)
    else:
        links[a] = (b, b_order, negated)
    return True


def prominence(variable: Declared) -> tuple[bool, bool]:
    """Higher for the variable by which a modeller would name a set of aliases."""
    has_start = variable.spec.value is not None and not isinstance(variable, Input)
    return has_start, not isinstance(variable, Potential | Flow | Input | Output)


def _choose_representatives(variables: list[Declared], links: dict[Symbol, Path]) -> dict[Symbol, Path]:
    """Re-root each set by its declarations, so that the order of the equations makes no difference."""
    found = [_find(variable, links) for variable in variables]
    best: dict[Symbol, tuple[tuple[bool, bool], Declared, bool]] = {}
    for variable, (root, order, negated) in zip(variables, found, strict=True):
        if order == 0:
            rank = prominence(variable)
            if root not in best or rank > best[root][0]:
                best[root] = rank, variable, negated
    return {
        variable: (best[root][1], order, negated ^ best[root][2])
        for variable, (root, order, negated) in zip(variables, found, strict=True)
    }


def _fix(residual: Expr, aliases: Aliases) -> bool:
    """Record an equation that gives a variable a constant value."""
    side: Expr = residual
    value: Expr = ZERO
    if residual.op in ("add", "sub"):
        side, value = residual.args[::-1] if residual.args[1].flags & CHANGING else residual.args
        value = neg(value) if residual.op == "add" else value
    term = None if value.flags & CHANGING else _signed_symbol(side, aliases.paths)
    if term is None or term[0].order:
        return False
    kept, order, negated = aliases.paths[term[0]]
    if order or kept in aliases.constants:
        return False
    aliases.constants[kept] = neg(value) if negated ^ term[1] else value
    return True


def _substitute(flat: FlatModel, aliases: Aliases) -> FlatModel:
    others: set[Symbol] = {*flat.parameters, *flat.discretes, *flat.inputs}

    def canonical(symbol: Symbol) -> Expr:
        if isinstance(symbol.base, Declared) and symbol.base not in aliases.paths and symbol.base not in others:
            raise LookupError(symbol.name)
        return aliases(symbol)

    rewrite = Rewriter(canonical)

    def change(expression: Expr, origin: Origin) -> Expr:
        try:
            return rewrite(expression)
        except LookupError as stranger:
            headline = f"{origin.owner!r} uses {stranger.args[0]}, which does not belong to this model."
            remedy = "Reach it through `self`, and declare it as an attribute of the class or with @mr.part."
            raise ModelError(explain(headline, origin.source, remedy)) from None

    return flat.rewritten(change)
