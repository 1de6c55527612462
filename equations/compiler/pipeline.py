"""The passes, in order."""

from collections.abc import Callable, Iterable

from ..component import Component
from ..errors import ModelError, explain
from ..evaluation import evaluate
from ..expressions import CHANGING, Expr
from ..symbols import Symbol, TimeTable
from ..traversal import postorder, symbols_in
from ..variables import Declared, Discrete, Input
from .aliases import Aliases, eliminate_aliases
from .bindings import parameter_bindings
from .blocks import Block, Differentiator, UnsolvableError, form_blocks
from .dependencies import expose_dependencies
from .diagnosis import explain_imbalance, explain_unsolvable
from .flat import FlatModel, Row
from .flatten import flatten
from .generic import GenericPoint
from .pantelides import find_offsets
from .reduced import ReducedModel
from .relations import Relations
from .solving import solve_blocks
from .states import choose_states
from .unit_check import check_units


def compile_model(root: Component) -> ReducedModel:
    written = flatten(root)
    check_units(written)
    return reduce_model(written)


def reduce_model(written: FlatModel) -> ReducedModel:
    bindings = parameter_bindings(written)
    flat, aliases = eliminate_aliases(written)
    relations = Relations()
    flat = flat.rewritten(relations.freeze)
    # A derivative that no equation holds is still needed if a condition reads it, or a variable stands for it.
    named = [aliases(variable) for variable, (_, order, _) in aliases.paths.items() if order]
    tested = symbols_in(*flat.side_expressions(), *(mode.relation for mode in relations.origins), *named)
    try:
        ladders, highest, blocks, held = _reduce_index(written, flat, tested, Differentiator(relations.freeze))
    except UnsolvableError as error:
        raise ModelError(explain_unsolvable(written, error.rows, error.unknowns)) from None
    seeded = _seeded(written, aliases)
    candidates = _candidates(flat, highest, held, seeded)
    constraints = [row for ladder in ladders for row in ladder[:-1]]
    dependent, invariants = choose_states(candidates, constraints, _safe_divisors(bindings))
    solution = solve_blocks(blocks, [ladder[-1] for ladder in ladders], seeded)
    for symbol, (value, row) in dependent.items():
        solution.define(symbol, value, row)
    states = [symbol for symbol in candidates if symbol not in dependent]
    _check_assignments(written, flat, set(states))
    used = [*tested, *held, *symbols_in(*(row.residual for ladder in ladders for row in ladder[1:]))]
    free = set(flat.inputs)
    signals = [s for s in (*flat.inputs, *used) if isinstance(s.base, TimeTable) or s.base in free]
    return ReducedModel(
        written,
        flat,
        aliases,
        bindings,
        states,
        solution.algebraic,
        solution.residuals,
        invariants,
        solution.definitions,
        solution.sources,
        relations.origins,
        solution.loops,
        ladders,
        highest,
        list(dict.fromkeys(s for signal in signals for s in (signal.base, signal))),
    )


def _reduce_index(
    written: FlatModel, flat: FlatModel, tested: list[Symbol], differentiate: Differentiator
) -> tuple[list[list[Row]], list[Symbol], list[Block], list[Symbol]]:
    """Differentiate and combine equations until those for the highest derivatives are regular."""
    number: dict[Symbol, int] = {variable: position for position, variable in enumerate(flat.variables)}
    least = [0] * len(number)
    for variable, order in _highest_orders(tested, number).items():
        least[variable] = order
    rows = list(flat.rows)
    nodes = [postorder((row.residual,)) for row in rows]
    point = GenericPoint()
    while True:
        offsets = find_offsets([_highest_orders(own, number) for own in nodes], least)
        if offsets is None:
            raise ModelError(explain_imbalance(written, flat, rows))
        ladders = [differentiate(row, times) for row, times in zip(rows, offsets.differentiations, strict=True)]
        highest = [variable.differentiated(order) for variable, order in zip(number, offsets.orders, strict=True)]
        blocks = form_blocks(ladders, nodes, highest)
        replacements = expose_dependencies(blocks, ladders, number, point)
        if not replacements:
            return ladders, highest, blocks, list({s: None for own in nodes for s in own if isinstance(s, Symbol)})
        for position, row in replacements.items():
            rows[position], nodes[position] = row, postorder((row.residual,))


def _highest_orders(nodes: Iterable[Expr], number: dict[Symbol, int]) -> dict[int, int]:
    orders: dict[int, int] = {}
    for symbol in [node for node in nodes if not node.args and isinstance(node, Symbol)]:
        variable = number.get(symbol.base)
        if variable is not None and symbol.order >= orders.get(variable, 0):
            orders[variable] = symbol.order
    return orders


def _seeded(written: FlatModel, aliases: Aliases) -> dict[Symbol, bool]:
    """The symbols that have a start or a guess, and whether it is a start."""
    seeded: dict[Symbol, bool] = {}
    for variable in written.variables:
        has_start = variable.spec.value is not None and not isinstance(variable, Input)
        if has_start or variable.spec.guess is not None:
            kept, order, _ = aliases.paths[variable]
            symbol = kept.differentiated(order)
            seeded[symbol] = has_start or seeded.get(symbol, False)
    return seeded


def _candidates(
    flat: FlatModel, highest: list[Symbol], held: list[Symbol], seeded: dict[Symbol, bool]
) -> dict[Symbol, int | None]:
    """How much each differentiated symbol deserves to be a state. One that an event sets must be one."""
    set_by_events = set(symbols_in(*(target for trigger in flat.triggers for target, _ in trigger.assignments)))
    written_order: dict[Symbol, int] = {}
    for symbol in held:
        written_order[symbol.base] = max(symbol.order, written_order.get(symbol.base, 0))

    def merit(symbol: Symbol) -> int:
        return (
            4 * seeded.get(symbol, False) + 2 * (symbol in seeded) + (symbol.order < written_order.get(symbol.base, 0))
        )

    below_highest = (top.base.differentiated(order) for top in highest for order in range(top.order))
    return {symbol: None if symbol in set_by_events else merit(symbol) for symbol in below_highest}


def _safe_divisors(bindings: dict[Symbol, Expr]) -> Callable[[Expr], bool]:
    values: dict[Expr, float] = {}

    def default(symbol: Symbol) -> object:
        assert isinstance(symbol, Declared)
        return symbol.spec.value

    def is_safe(slope: Expr) -> bool:
        return not slope.flags & CHANGING and bool(0 < abs(evaluate([slope], default, bindings, values)[0]) < 1e300)

    return is_safe


def _check_assignments(written: FlatModel, flat: FlatModel, states: set[Symbol]) -> None:
    for trigger, original in zip(flat.triggers, written.triggers, strict=True):
        for (target, _), (named, _) in zip(trigger.assignments, original.assignments, strict=True):
            symbol = target.args[0] if target.op == "neg" else target
            if not isinstance(symbol, Discrete) and symbol not in states:
                headline = f"{trigger.origin.owner!r}: mr.reinit sets {named}, which is not a state."
                remedy = (
                    "The equations fix it at all times. Declare it as mr.Discrete, or set a differentiated variable."
                )
                raise ModelError(explain(headline, trigger.origin.source, remedy))
    ruled: set[Discrete] = set()
    for rule in flat.rules:
        if rule.target in ruled:
            headline = f"{rule.origin.owner!r} has 1 equation too many: a second one for {rule.target}."
            raise ModelError(explain(headline, rule.origin.source, "Give a discrete variable one equation."))
        ruled.add(rule.target)
