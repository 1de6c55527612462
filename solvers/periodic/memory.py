"""Which discrete variables must come back for a motion to repeat."""

from ...equations.compiler.reduced import ReducedModel
from ...equations.expressions import CONTINUOUS, Expr
from ...equations.symbols import Mode, Symbol
from ...equations.traversal import symbols_in


def influences(model: ReducedModel) -> set[Symbol]:
    """Every symbol that has a say in the motion. A counter or a recorder of peaks has none."""
    causes: dict[Symbol, list[Expr]] = {rule.target: [rule.value] for rule in model.flat.rules}
    for trigger in model.flat.triggers:
        for target, value in trigger.assignments:
            causes.setdefault(symbols_in(target)[0], []).extend([trigger.condition, value])
    found: set[Symbol] = set()
    waiting: list[Expr] = [*model.states, *(state.derivative for state in model.states)]
    waiting += [row.residual for row in model.residuals]
    while waiting:
        new = [symbol for symbol in symbols_in(*waiting, definitions=model.definitions) if symbol not in found]
        found.update(new)
        waiting = [cause for symbol in new for cause in causes.get(symbol, ())]
        waiting += [symbol.relation for symbol in new if isinstance(symbol, Mode)]
    return found


def samples(model: ReducedModel) -> set[Symbol]:
    """The discrete variables that hold a sample of something continuous. They are as much a state as any."""
    assignments = [(symbols_in(target)[0], value) for t in model.flat.triggers for target, value in t.assignments]
    assignments += [(rule.target, rule.value) for rule in model.flat.rules]
    found: set[Symbol] = set()
    while new := {
        target
        for target, value in assignments
        if target not in found and (value.flags & CONTINUOUS or found.intersection(symbols_in(value)))
    }:
        found |= new
    return found.intersection(model.flat.discretes)
