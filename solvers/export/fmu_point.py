"""The numbers that an FMU holds, and the variables that it shows."""

import math
import re
from dataclasses import dataclass

from ...equations.compiler.flat import component_of
from ...equations.compiler.reduced import ReducedModel
from ...equations.compiler.signals import range_slack
from ...equations.expressions import CONTINUOUS, HAS_PARAMETER, Constant, Expr, as_expr, select, sub
from ...equations.functions import minimum
from ...equations.symbols import Mode, Symbol, TimeTable, time
from ...equations.traversal import postorder
from ...equations.variables import Declared, Discrete, Input, Output, Parameter
from .start import SquareStart

# How far a relation passes its threshold before it switches: the simulator's, at its default tolerance.
_BAND, _ROUNDING = 1e-10, 1e-13
# A kink is an event only so that no step passes over one of its regions, and an importer's noise must not make more.
_KINK_BAND = 1e-6


@dataclass
class Shown:
    """A variable of the FMU. A value given to it goes to `setting` before the start, and to `target` after it."""

    name: str
    value: Expr
    causality: str = "local"
    variability: str = "continuous"
    declared: Declared | None = None
    unit: str | None = None
    setting: Symbol | None = None
    target: Symbol | None = None
    derivative_of: str | None = None

    @property
    def limits(self) -> tuple[float, float]:
        if self.declared is None or self.causality in ("local", "output"):
            return -math.inf, math.inf
        spec, slack = self.declared.spec, range_slack(self.declared) * (self.causality == "input")
        return -math.inf if spec.min is None else spec.min - slack, math.inf if spec.max is None else spec.max + slack


class Point:
    """The point is the time, then the `groups` in order. Other symbols have `definitions`."""

    def __init__(self, model: ReducedModel, start: SquareStart) -> None:
        self.model, self.start, flat = model, start, model.flat
        self.definitions = dict(start.definitions)
        self.defaults: dict[Symbol, float] = {
            p: start.value(p) for p in flat.parameters if p not in self.definitions and not p.spec.solved
        }
        self.defaults |= start.idle_inputs
        self.tables = [signal for signal in model.signals if isinstance(signal, TimeTable)]
        lines = {table.base: (_number(), _number(), _number()) for table in self.tables}  # a time, value and slope
        for signal in (signal for signal in model.signals if signal.base in lines):
            since, value, slope = lines[signal.base]
            self.definitions[signal] = [value + slope * (time - since), slope, as_expr(0)][min(signal.order, 2)]

        # A start that is a plain number becomes a setting, which the importer may change.
        self._settings: dict[str, Symbol] = {}
        self.conditions = [
            sub(model.aliases(variable), self._setting(variable, value))
            if variable is not None and value is not None
            else residual
            for residual, variable, value in start.conditions
        ]
        ruled = {rule.target for rule in flat.rules}
        self.first_values = [
            as_expr(d.spec.value) if d in ruled else self._setting(d, as_expr(d.spec.value)) for d in flat.discretes
        ]

        rates = [state.derivative for state in model.states]
        nodes = postorder([*rates, *(row.residual for row in model.residuals)], (), model.definitions)
        kinks = [Mode(n.args[0] > n.args[1]) for n in nodes if n.op in ("max", "min") and n.flags & CONTINUOUS]
        self.modes = [*model.modes, *kinks]
        self.indicators = [_indicator(mode, _BAND, _ROUNDING) for mode in model.modes]
        self.indicators += [_indicator(kink, _KINK_BAND, _KINK_BAND) for kink in kinks]
        self.drift = _number()
        self.groups: dict[str, list[Symbol]] = {
            "STATE": model.states,
            "ALGEBRAIC": model.algebraic,
            "SOLVED": start.solved,
            "DISCRETE": list(flat.discretes),
            "MODE": list(self.modes),
            "LINE": [symbol for line in lines.values() for symbol in line],
            "DRIFT": [self.drift] if model.invariants else [],
            "SETTING": list(self.defaults),
        }
        self.symbols = [time, *(symbol for group in self.groups.values() for symbol in group)]
        self.index = {symbol: position for position, symbol in enumerate(self.symbols)}
        self.states = [self._label(state) for state in model.states]
        self.rates = [_rate_name(name) for name in self.states]
        self.events = [f"'indicator {n + 1}'" for n in range(len(self.modes) + bool(model.invariants))]
        self.shown = self._shown()

    def _label(self, symbol: Symbol) -> str:
        name, order = self.model.label(symbol), 0
        while name.startswith("der("):
            name, order = name[4:-1], order + 1
        return name if order == 0 else f"der({name})" if order == 1 else f"der({name},{order})"

    def _setting(self, variable: Symbol, value: Expr) -> Expr:
        if not isinstance(value, Constant):
            return value
        setting = self._settings[self._label(variable)] = _number()
        self.defaults[setting] = value.value
        return setting

    def _shown(self) -> dict[str, Shown]:
        model = self.model
        variables = [Shown("time" if "time" not in model.names else "'time'", time, "independent", unit="s")]
        variables += map(self._declared, model.names.values())
        shown = {variable.name: variable for variable in variables}
        for state, name, rate in zip(model.states, self.states, self.rates, strict=True):
            shown.setdefault(name, Shown(name, state, unit=_unit(state))).target = state
            shown.setdefault(rate, Shown(rate, state.derivative, unit=_unit(state.derivative))).derivative_of = name
        for name, setting in self._settings.items():
            shown[name].setting = setting
        values = [*self.indicators, *(1 - drift for drift in self.groups["DRIFT"])]
        return shown | {name: Shown(name, value) for name, value in zip(self.events, values, strict=True)}

    def _declared(self, symbol: Declared) -> Shown:
        shown = Shown(symbol.name, self.model.aliases(symbol), declared=symbol, unit=symbol.spec.unit)
        if isinstance(symbol, Parameter):
            shown.variability = "fixed"
            shown.causality = "parameter" if symbol in self.defaults else "calculatedParameter"
            shown.setting = symbol if symbol in self.defaults else None
        elif isinstance(symbol, Input) and symbol in self.defaults:
            shown.causality, shown.setting, shown.target = "input", symbol, symbol
        elif isinstance(symbol, Output) and component_of(symbol) is self.model.written.root:
            shown.causality = "output"
        elif isinstance(symbol, Discrete):
            shown.variability = "discrete"
        return shown


def _number() -> Symbol:
    return Symbol(HAS_PARAMETER)


def _indicator(mode: Mode, band: float, share: float) -> Expr:
    """Positive while the relation is taken to hold."""
    left, right = mode.relation.args
    hysteresis = band + share * minimum(abs(left), abs(right))
    return left - right + select(mode, hysteresis, -hysteresis)


def _rate_name(name: str) -> str:
    """As FMI names derivatives: der(x), then der(x,2)."""
    match = re.fullmatch(r"der\((.*?)(?:,(\d+))?\)", name, re.DOTALL)
    return f"der({match[1]},{int(match[2] or 1) + 1})" if match else f"der({name})"


def _unit(symbol: Symbol) -> str | None:
    unit = symbol.base.spec.unit if isinstance(symbol.base, Declared) else None
    return unit and unit + ("/s" if symbol.order == 1 else f"/s^{symbol.order}")
