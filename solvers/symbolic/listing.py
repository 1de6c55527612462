"""A model's statements in one of two forms: as they were written, or as the compiler reduced them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...equations.compiler.flat import FlatModel, Row, component_of
from ...equations.compiler.reduced import ReducedModel
from ...equations.component import Node
from ...equations.expressions import ZERO, Expr
from ...equations.symbols import Symbol
from ...equations.traversal import postorder, substitute, symbols_in
from ..simulation.seeds import Seeds


class Equality(NamedTuple):
    owner: Node
    left: Expr
    right: Expr


@dataclass
class Listing:
    flat: FlatModel  # holds the `when`s, the discrete equations and the requirements
    equations: list[Equality]
    initial: list[Equality]
    constraints: list[Equality] = field(default_factory=list)
    names: dict[Expr, Symbol] = field(default_factory=dict)  # the variables that were replaced by these values


class Rate(Symbol):
    """The derivative of a state, shown as that even where a variable equals it."""

    __slots__ = ("of",)

    def __init__(self, of: Symbol) -> None:
        super().__init__(of.flags)
        self.of = of


def as_written(model: ReducedModel) -> Listing:
    def sides(row: Row) -> Equality:
        assert row.origin.right is not None
        return Equality(row.origin.owner, row.origin.left, row.origin.right)

    starts = [Equality(component_of(variable), variable, value) for variable, value in Seeds(model).starts.items()]
    return Listing(model.written, list(map(sides, model.written.rows)), [*starts, *map(sides, model.written.initial)])


def as_reduced(model: ReducedModel) -> Listing:
    """Everything in terms of the states and the unknowns of the algebraic loops that are left."""
    root = model.written.root
    implicit = _tested_and_switched(model)
    known = {symbol: value for symbol, value in model.definitions.items() if symbol not in implicit}
    known |= {mode: mode.relation for mode in model.modes}
    expanded = dict(zip(known, substitute(known, {}, known), strict=True))

    def sides(left: Expr, right: Expr = ZERO) -> Equality:
        if right is ZERO and left.op == "sub":
            left, right = left.args
        left, right = substitute([left, right], expanded)
        return Equality(root, left, right)

    # Where a rate is itself an unknown with no name of its own, its equation would say nothing.
    moving = [s for s in model.states if s.derivative in known or model.label(s.derivative) != f"der({model.label(s)})"]
    equations = [sides(Rate(state), state.derivative) for state in moving]
    equations += [*(sides(row.residual) for row in model.residuals), *map(sides, implicit, implicit.values())]
    starts = [sides(model.aliases(variable), value) for variable, value in Seeds(model).starts.items()]
    return Listing(
        model.flat.rewritten(lambda expression, _: substitute([expression], expanded)[0]),
        equations,
        [*starts, *(sides(row.residual) for row in model.flat.initial)],
        [sides(row.residual) for row in model.invariants],
        {expanded[symbol]: symbol for symbol in model.definitions if symbol in known},
    )


def _tested_and_switched(model: ReducedModel) -> dict[Symbol, Expr]:
    """Variables that conditions both test and set, as an ideal diode's, and that therefore cannot be replaced."""
    tested = [s for s in symbols_in(*(mode.relation for mode in model.modes)) if s in model.definitions]
    switched: set[Expr] = set(model.modes)
    for node in postorder(tested, (), model.definitions):
        below = [model.definitions[node]] if isinstance(node, Symbol) and node in model.definitions else node.args
        if not switched.isdisjoint(below):
            switched.add(node)
    return {symbol: model.definitions[symbol] for symbol in tested if symbol in switched}
