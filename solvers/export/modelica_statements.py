"""A model's statements, recast so that Modelica's rules for events give the simulator's results."""

from collections.abc import Mapping

import numpy as np

from ...equations.compiler.flat import Origin
from ...equations.compiler.reduced import ReducedModel
from ...equations.expressions import CONTINUOUS, HAS_PARAMETER, Expr, as_expr, constant, neg, select
from ...equations.symbols import Mode, Symbol, time
from ...equations.traversal import Rewriter, postorder, substitute, symbols_in
from ...equations.variables import Declared
from ..simulation.seeds import signed_symbol
from ..simulation.signals import Table
from .refusals import refusal
from .start import SquareStart


class Previous(Symbol):
    """Modelica's pre(...)."""

    __slots__ = ("of",)

    def __init__(self, of: Symbol) -> None:
        super().__init__(of.flags)
        self.of = of


# A parameter that holds the time at which the run began.
START_TIME = Symbol(HAS_PARAMETER)


class Statements:
    """What an action sets takes effect in the next round of an event, so the other statements read its pre(...)."""

    def __init__(self, model: ReducedModel, start: SquareStart, tables: Mapping[Symbol, Table]) -> None:
        self._model, self._start, flat = model, start, model.flat
        self._ruled: dict[Symbol, Expr] = {rule.target: rule.value for rule in flat.rules}
        acted_on = set(symbols_in(*(target for trigger in flat.triggers for target, _ in trigger.assignments)))
        self.changing: set[Symbol] = {d for d in flat.discretes if d in acted_on or d in self._ruled}
        delayed = {symbol: Previous(symbol) for symbol in self.changing if symbol not in self._ruled}
        previous: dict[Symbol, Expr] = {symbol: Previous(symbol) for symbol in self.changing}

        def current(symbol: Symbol) -> Expr:
            return now(symbol.relation) if isinstance(symbol, Mode) else delayed.get(symbol, symbol)

        now = Rewriter(current)
        self.equations = [now(ladder[0].residual) for ladder in model.ladders]
        self.initial = [now(condition.residual) for condition in start.conditions if condition.variable is None]
        self.aliases: dict[Symbol, Expr] = {v: model.aliases(v) for v in model.written.variables}
        self.signals = {s: _course(tables[s.base], s.order) for s in model.signals if s.base in tables}
        self.requirements = [(now(each.condition), each.text) for each in flat.requirements]
        self.rules: list[tuple[Symbol, Expr, Expr]] = []  # a variable, its value, and whether they differ
        for rule in flat.rules:
            (value,) = substitute([self._watched(now(rule.value), rule.origin)], previous)
            self.rules.append((rule.target, value, (value > previous[rule.target]) | (value < previous[rule.target])))
        self.terminations: list[tuple[Expr, Expr, str]] = []  # a condition, whether it may act, and the text
        self.assignments: dict[Symbol, list[tuple[Expr, Expr]]] = {}  # the conditions and values for each variable
        previous |= {state: Previous(state) for state in model.states if state in acted_on}
        constrained = set(symbols_in(*(row.residual for row in model.invariants), definitions=model.definitions))
        for trigger in flat.triggers:
            if trigger.termination is None and not trigger.assignments:
                continue
            condition = self._watched(now(trigger.condition), trigger.origin)
            may_act = time > START_TIME if self._follows_rules(condition) else constant(1)
            if trigger.termination is not None:
                self.terminations.append((condition, may_act, trigger.termination))
            for named, value in trigger.assignments:
                target, sign = signed_symbol(named)
                assert isinstance(target, Symbol)
                if target in constrained:
                    what = f"mr.reinit of {model.label(target)}, which a constraint ties to other states"
                    raise refusal("Modelica", trigger.origin, what, "Use coordinates that are independent.")
                (value,) = substitute([select(may_act, now(value if sign > 0 else neg(value)), target)], previous)
                self.assignments.setdefault(target, []).append((condition, value))

    def continuous(self) -> list[Expr]:
        """The expressions that are evaluated at all times."""
        conditions = [condition for choices in self.assignments.values() for condition, _ in choices]
        conditions += [test for test, _, _ in self.terminations] + [test for test, _ in self.requirements]
        return [*self.equations, *self.aliases.values(), *conditions, *(is_due for *_, is_due in self.rules)]

    def everything(self) -> list[Expr]:
        values = [value for choices in self.assignments.values() for _, value in choices]
        return [*self.continuous(), *self.initial, *values, *(may_act for _, may_act, _ in self.terminations)]

    def first_value(self, variable: Declared) -> Expr:
        """Modelica applies a discrete equation only once at the start, so one with no memory starts settled."""
        rule = self._ruled.get(variable)
        if rule is not None and variable not in set(symbols_in(rule)):
            return constant(self._start.value(variable))
        return as_expr(variable.spec.value)

    def _follows_rules(self, condition: Expr) -> bool:
        """Whether discrete equations can make a condition true as they settle at the start, which must not fire it."""
        relations: dict[Symbol, Expr] = {mode: mode.relation for mode in self._model.modes}
        used = set(symbols_in(condition, definitions=self._model.definitions | relations)) if self._ruled else set()
        return not used.isdisjoint([*self._ruled, *self._model.algebraic])

    def _watched(self, expression: Expr, origin: Origin) -> Expr:
        if any(node.op in ("plain_gt", "plain_ge") and node.flags & CONTINUOUS for node in postorder([expression])):
            raise refusal("Modelica", origin, f"mr.no_event in the event `{origin.text}`", "Take mr.no_event away.")
        return expression


def _course(table: Table, order: int) -> Expr:
    """A table, or a derivative of it, as an expression of time that finds its row by halving."""
    times, values = table
    rows = np.flatnonzero(np.diff(times) > 0)
    slopes = (values[rows + 1] - values[rows]) / (times[rows + 1] - times[rows])
    corners = [*times[rows], times[-1]]
    lines = [(0.0, values[0], 0.0), *zip(times[rows], values[rows], slopes, strict=True), (0.0, values[-1], 0.0)]

    def between(first: int, last: int) -> Expr:
        if first == last:
            since, value, slope = map(constant, lines[first])
            return [value + slope * (time - since), slope, constant(0)][min(order, 2)]
        middle = (first + last) // 2
        return select(time < corners[middle], between(first, middle), between(middle + 1, last))

    return between(0, len(corners) if len(times) > 1 else 0)
