"""The C source of an FMU: the model's functions and tables, and the code that is the same for all."""

import math
from collections.abc import Iterable, Sequence
from importlib import resources
from typing import Any

import casadi
import numpy as np

from ...equations.compiler.flat import Origin
from ...equations.expressions import Expr, neg
from ...equations.symbols import Mode, Symbol, time
from .. import stepping
from ..lowering import SX, Lowering, column, fresh_symbols
from ..routines import Pattern, entries
from ..simulation.seeds import signed_symbol
from ..stepping import codegen, method
from .fmu_point import Point

_METHOD = ("A", "C", "NODES", "RATES", "DENSE", "SAMPLES")


def c_source(point: Point) -> str:
    functions, patterns = _functions(point)
    sizes = {"POINT_SIZE": len(point.symbols), "OUT_SIZE": max(each.nnz_out(0) for each in functions.values())}
    position = 1
    for name, group in point.groups.items():
        sizes |= {f"FIRST_{name}": position, f"{name}S": len(group)}
        position += len(group)
    # Each function keeps a copy of the settings, and at most one value for each instruction, in work of its own.
    work = np.cumsum([0, *(1 + sizes["SETTINGS"] + each.n_instructions() for each in functions.values())])
    sizes["WORK_SIZE"] = work[-1]
    parts = [
        _read(__package__, "fmu_prelude.c"),
        codegen.c_source(functions, slice(sizes["FIRST_SETTING"], position)),
        _enumeration(sizes),
        f"static Function *const FUNCTION[] = {{{', '.join(functions)}}};",
        _array("Index", "WORK_START", work),
        *_tables(point),
        *patterns,
        *(_array("double", name, getattr(method, name).ravel()) for name in _METHOD),
        *(f"static const double {name} = {value!r};" for name, value in method.SCALARS.items()),
        *(_read(stepping, name) for name in ("sparse_lu.c", "stalls.c")),
        *(_read(__package__, f"fmu_{part}.c") for part in ("model", "stepping", "interface")),
    ]
    return "\n".join(parts)


def _enumeration(numbers: dict[str, int]) -> str:
    return f"enum {{ {', '.join(f'{name} = {number}' for name, number in numbers.items())} }};"


def _read(package: Any, name: str) -> str:
    return resources.files(package).joinpath(name).read_text("utf-8")


def _functions(point: Point) -> tuple[dict[str, Any], list[str]]:
    """Each function maps the point to a column. That of a system gives its residuals, then their slopes."""
    model, start, flat = point.model, point.start, point.model.flat
    leaves: dict[Symbol, SX] = {}
    whole = fresh_symbols("v", point.symbols, leaves)
    lower = Lowering(leaves, point.definitions)
    nominal = lower(map(start.seeds.nominal, start.unknowns))
    nominal = casadi.if_else(nominal > 0, nominal, 1)
    outputs = {
        "guesses": lower([*map(start.guess, start.unknowns), *point.first_values]),
        "nominals": nominal,
        "rates": lower(state.derivative for state in model.states),
        "indicators": lower(point.shown[name].value for name in point.events),
        "relations": lower(mode.relation for mode in point.modes),
        "truths": lower(map(_truth, point.modes, point.indicators)),
        "conditions": lower(trigger.condition for trigger in flat.triggers),
        "requirements": lower(requirement.condition for requirement in flat.requirements),
        "new_values": lower(value for _, _, value in _assignments(point)),
        "variables": lower(variable.value for variable in point.shown.values()),
    }

    def linearised(residuals: Iterable[Expr], unknowns: Sequence[Symbol]) -> tuple[SX, SX]:
        values = lower(residuals)
        return values, casadi.jacobian(values, lower(unknowns))

    # The least change of the states, in nominal units, that meets the invariants.
    excess, slopes = linearised((row.residual for row in model.invariants), model.states)
    count, states = slopes.shape
    weights = casadi.diag(1 / nominal[:states, :] ** 2)
    matrix = casadi.blockcat([[weights, slopes.T], [slopes, casadi.SX(count, count)]]) if count else casadi.SX(0, 0)
    systems = {
        "start": linearised([*start.required, *point.conditions], start.unknowns),
        "algebraic": linearised((row.residual for row in model.residuals), model.algebraic),
        "projection": (column([casadi.SX.zeros(states if count else 0), excess]), matrix),
    }
    outputs |= {name: column([residuals, entries(matrix)]) for name, (residuals, matrix) in systems.items()}
    motion = [*(state.derivative for state in model.states), *(row.residual for row in model.residuals)]
    outputs["motion"], slopes = linearised(motion, [time, *model.states, *model.algebraic])
    matrix = slopes[:, 1:] + casadi.SX.zeros(casadi.Sparsity.diag(len(motion)))
    outputs["slopes"] = column([entries(matrix), slopes[:, 0]])
    patterns = [_pattern("motion", matrix), *(_pattern(name, matrix) for name, (_, matrix) in systems.items())]
    columns = {f"model_{name}": casadi.cse(column([out])) for name, out in outputs.items()}
    return {name: casadi.Function(name, [whole], [out]) for name, out in columns.items()}, patterns


def _pattern(name: str, matrix: SX) -> str:
    pattern = Pattern.of(matrix)
    packed = [pattern.shape[0], *pattern.elimination_order(), *pattern.starts, *pattern.rows]
    return _array("Index", f"{name.upper()}_PATTERN", packed)


def _truth(mode: Mode, indicator: Expr) -> Expr:
    """What a mode should be. Exactly at its threshold, the relation itself decides."""
    left, right = mode.relation.args
    return ((left != right) & (indicator > 0)) | ((left == right) & (mode.relation.op == "ge"))


def _assignments(point: Point) -> list[tuple[int, Expr, Expr]]:
    """The trigger, target and value of each action; then of each discrete equation, with -1 for a trigger."""
    flat = point.model.flat
    actions = [
        (number, target, value if sign > 0 else neg(value))
        for number, trigger in enumerate(flat.triggers)
        for named, value in trigger.assignments
        for target, sign in [signed_symbol(named)]
    ]
    return [*actions, *((-1, rule.target, rule.value) for rule in flat.rules)]


def _tables(point: Point) -> list[str]:
    flat = point.model.flat
    index: dict[Expr | None, int] = {None: -1, **point.index}  # type: ignore[dict-item]
    first = dict.fromkeys(point.symbols, 0.0) | point.defaults
    first |= {mode: point.start.value(mode.relation) for mode in point.modes}
    variables = [
        (v.name, index[v.setting], index[v.target], *v.limits, v.variability == "fixed") for v in point.shown.values()
    ]
    assignments = [(trigger, index[target], str(target)) for trigger, target, _ in _assignments(point)]
    requirements = [_message(requirement.origin, requirement.text) for requirement in flat.requirements]
    starts = np.cumsum([0, *(len(table.times) for table in point.tables)])
    counts: dict[str, Sequence[Any]] = {"VARIABLES": variables, "ASSIGNMENTS": assignments, "TRIGGERS": flat.triggers}
    counts |= {"REQUIREMENTS": requirements, "TABLES": point.tables}
    return [
        _enumeration({name: len(items) for name, items in counts.items()}),
        _array("double", "FIRST_POINT", first.values()),
        _array("Variable", "VARIABLE", variables),
        _array("Assignment", "ASSIGNMENT", assignments),
        _array("Trigger", "TRIGGER", ((t.name or t.origin.text, t.termination) for t in flat.triggers)),
        _array("Text", "REQUIREMENT", requirements),
        _array("Index", "TABLE_START", starts),
        _array("double", "TABLE_TIME", (corner for table in point.tables for corner in table.times)),
        _array("double", "TABLE_VALUE", (value for table in point.tables for value in table.values)),
    ]


def _message(origin: Origin, text: str) -> str:
    return f"{origin.owner!r}: {text}"


def _array(kind: str, name: str, items: Iterable[Any]) -> str:
    """C allows no empty array, so each has one item to spare."""
    literals = [*map(_literal, items), "{0}" if kind in ("Variable", "Trigger", "Assignment") else "0"]
    return f"static const {kind} {name}[] = {{\n" + ",\n".join(literals) + "};"


def _literal(value: Any) -> str:
    if isinstance(value, tuple):
        return "{" + ", ".join(map(_literal, value)) + "}"
    if isinstance(value, str):  # every byte that could end the string or start a trigraph is escaped
        data = value.replace("\0", "\ufffd").encode(errors="replace")
        return '"' + "".join(chr(b) if 32 <= b < 127 and chr(b) not in '"\\?' else f"\\{b:03o}" for b in data) + '"'
    if isinstance(value, float):
        return repr(float(value)) if math.isfinite(value) else "-" * (value < 0) + "INFINITY"
    return str(int(value or 0))
