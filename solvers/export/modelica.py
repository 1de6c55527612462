"""A model as one flat Modelica class, with its aliases resolved and its index left for the other tool to reduce."""

from __future__ import annotations

import inspect
import math
import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...equations.compiler.flat import component_of
from ...equations.expressions import Expr, as_expr
from ...equations.symbols import Derivative, Symbol, TimeTable, time
from ...equations.traversal import symbols_in
from ...equations.variables import Declared, Input, Output
from ...files import write_text
from ..parameters import Assignments
from ..simulation.signals import input_tables
from .modelica_statements import START_TIME, Previous, Statements
from .modelica_syntax import Printer, identifier, number, string, unit
from .refusals import check_expressible
from .start import SquareStart

if TYPE_CHECKING:
    from ..model import Model


def to_modelica(model: Model, path: str | os.PathLike[str] | None = None, *, inputs: Assignments | None = None) -> str:
    """The model as flat Modelica, which is also written to `path` if one is given.

    `inputs` are built in, as numbers or `(times, values)`. The other free inputs are inputs of the Modelica model.
    """
    text = "\n".join(_Writer(model, inputs).lines()) + "\n"
    if path is not None:
        write_text(path, text)
    return text


class _Writer:
    def __init__(self, model: Model, inputs: Assignments | None) -> None:
        reduced = self._model = model._reduced
        start = self._start = SquareStart(model, inputs)
        tables = input_tables(reduced, inputs, start.idle_inputs)
        tables = {signal: table for signal, table in tables.items() if signal not in start.idle_inputs}
        check_expressible(reduced, tables, "Modelica")
        self._statements = statements = Statements(reduced, start, tables)
        self._fixed = {c.variable: c.value for c in start.conditions if c.variable is not None and c.value is not None}
        self._names: dict[Symbol, str] = {time: "time", START_TIME: "'start time'"}
        self._extra: list[Symbol] = []  # the variables that the model does not declare
        used = symbols_in(*statements.everything())
        self._needs_start_time = START_TIME in set(used)
        for symbol in (*used, *self._fixed, *statements.assignments):
            self._name_below(symbol)
        aliased = [symbol for symbol in used if symbol.order and reduced.label(symbol) in reduced.names]
        for symbol in (*aliased, *self._fixed, *statements.assignments, *statements.signals):
            self._name(symbol)
        self._fixed_by_name = {self._name(symbol): value for symbol, value in self._fixed.items()}
        self._print = Printer(self._spell, statements.continuous())

    def _name(self, symbol: Symbol) -> str:
        """The variable that holds a symbol. A derivative with no alias, and a table, get one of their own."""
        if symbol not in self._names:
            is_table = isinstance(symbol.base, TimeTable)
            label = f"time table {len(self._extra) + 1}" if is_table else self._model.label(symbol)
            self._names[symbol] = identifier(label)
            if label not in self._model.names:
                self._extra.append(symbol)
        return self._names[symbol]

    def _name_below(self, symbol: Symbol) -> None:
        """Modelica's der takes a variable, and not a derivative."""
        while isinstance(symbol, Derivative) and symbol not in self._statements.signals:
            symbol = symbol.of
            self._name(symbol)

    def _spell(self, symbol: Symbol) -> str:
        if isinstance(symbol, Previous):
            return f"pre({self._name(symbol.of)})"
        if isinstance(symbol, Derivative) and symbol not in self._names:
            return f"der({self._name(symbol.of)})"
        return self._name(symbol)

    def lines(self) -> Iterator[str]:
        flat, root = self._model.written, self._model.written.root
        name, summary = identifier(type(root).__name__), inspect.cleandoc(type(root).__doc__ or "").partition("\n")[0]
        equations = [*self._equations(), *self._events()]
        initial = [f"{self._print.equation(residual)};" for residual in self._statements.initial]
        public = [*self._parameters(), *map(self._input, flat.inputs), *map(self._variable, flat.variables)]
        public += map(self._discrete, flat.discretes)
        protected = [_declaration("Real", self._names[symbol], self._seed(symbol)) for symbol in self._extra]
        protected += [f"Boolean 'rule {n + 1}'(start = false, fixed = true);" for n in range(len(flat.rules))]
        if self._needs_start_time:
            protected.append("parameter Real 'start time'(fixed = false);")
            initial.append("'start time' = time;")
        for term, value, is_constant in self._print.named:
            protected.append(f"parameter Real {term} = {value};" if is_constant else f"Real {term};")
            equations += [] if is_constant else [f"{term} = {value};"]
        yield f"model {name} {string(summary)}" if summary else f"model {name}"
        yield from (f"  {line}" for line in public)
        for heading, lines in {"protected": protected, "initial equation": initial, "equation": equations}.items():
            yield from [heading, *(f"  {line}" for line in lines)] if lines else []
        yield f"end {name};"

    def _parameters(self) -> Iterator[str]:
        for parameter in self._model.flat.parameters:
            spec, settings = parameter.spec, _range(parameter)
            if spec.solved:
                settings |= {"start": self._print.real(self._start.guess(parameter)), "fixed": "false"}
            value = None if spec.solved else self._print.real(as_expr(spec.value))
            yield _declaration("parameter Real", self._name(parameter), settings, parameter, value)

    def _input(self, signal: Input) -> str:
        if signal in self._statements.signals:
            return _declaration("Real", self._name(signal), {}, signal)
        value = None if signal.spec.value is None else self._print.real(as_expr(signal.spec.value))
        return _declaration("input Real", self._name(signal), _range(signal), signal, value)

    def _variable(self, variable: Declared) -> str:
        is_output = isinstance(variable, Output) and component_of(variable) is self._model.written.root
        return _declaration("output " * is_output + "Real", self._name(variable), self._seed(variable), variable)

    def _discrete(self, variable: Declared) -> str:
        value = self._print.real(self._statements.first_value(variable))
        if variable not in self._statements.changing:
            return _declaration("Real", self._name(variable), {}, variable, value)
        return _declaration("discrete Real", self._name(variable), {"start": value, "fixed": "true"}, variable)

    def _seed(self, symbol: Symbol) -> dict[str, str]:
        """Every variable gets a consistent guess, since the other tool chooses its own unknowns to iterate on."""
        fixed = self._fixed_by_name.get(self._name(symbol))
        if fixed is not None:
            return {"start": self._print.real(fixed), "fixed": "true"}
        guess: Expr = self._start.guess(self._model.aliases(symbol))
        return {"start": self._print.real(guess)} if guess.flags or float(guess) else {}

    def _equations(self) -> Iterator[str]:
        statements, real = self._statements, self._print.real
        yield from (f"{self._print.equation(residual)};" for residual in statements.equations)
        rates = [s for s in self._names if isinstance(s, Derivative) and s not in statements.signals]
        yield from (f"der({self._name(rate.of)}) = {self._name(rate)};" for rate in rates)
        for variable, value in (*statements.signals.items(), *statements.aliases.items()):
            if real(value) != self._name(variable):  # or else it is one of the rates above
                yield f"{self._name(variable)} = {real(value)};"

    def _events(self) -> Iterator[str]:
        statements, real, boolean = self._statements, self._print.real, self._print.boolean
        branches = {
            target: [(boolean(condition), real(value)) for condition, value in assignments]
            for target, assignments in statements.assignments.items()
        }
        for n, (target, value, is_due) in enumerate(statements.rules, start=1):
            # Only a `when` may set a discrete real. This flag turns over, and so fires one, whenever a change is due.
            flag = f"'rule {n}'"
            yield f"{flag} = if {boolean(is_due)} then not pre({flag}) else pre({flag});"
            branches.setdefault(target, []).append((f"{{initial(), {flag}, not {flag}}}", real(value)))
        for target, choices in branches.items():  # a variable may be set in one clause only
            name = self._name(target)
            for position, (condition, text) in enumerate(choices):
                yield f"{'elsewhen' if position else 'when'} {condition} then"
                yield f"  {name} = {text};" if target in statements.changing else f"  reinit({name}, {text});"
            yield "end when;"
        for test, may_act, text in statements.terminations:
            action = f"terminate({string(text)});"
            action = f"if {boolean(may_act)} then {action} end if;" if may_act.flags else action
            yield from (f"when {boolean(test)} then", f"  {action}", "end when;")
        yield from (f"assert({boolean(test)}, {string(text)});" for test, text in statements.requirements)


def _range(symbol: Declared) -> dict[str, str]:
    limits = {"min": symbol.spec.min, "max": symbol.spec.max}
    return {name: number(limit) for name, limit in limits.items() if limit is not None and math.isfinite(limit)}


def _declaration(
    kind: str, name: str, settings: dict[str, str], symbol: Declared | None = None, value: str | None = None
) -> str:
    description = ""
    if symbol is not None:
        description, declared, nominal = symbol.spec.description, symbol.spec.unit, symbol.spec.nominal
        if declared and (spelt := unit(declared)):
            settings = {"unit": string(spelt), **settings}
        elif declared:
            description = f"{description} [{declared}]".lstrip()
        settings = settings | ({"nominal": number(nominal)} if isinstance(nominal, float) else {})
    text = f"{kind} {name}" + (f"({', '.join(map(' = '.join, settings.items()))})" if settings else "")
    return text + ("" if value is None else f" = {value}") + (f" {string(description)};" if description else ";")
