"""The values of single variables at which a function divides by zero, or leaves the domain of a root or a logarithm.

A trajectory cannot pass them, but an optimiser's iterates can, and then find false optima beyond.
"""

from typing import Any, NamedTuple

import casadi
import numpy as np

from ..parameters import Array

_CLEARANCE = 0.05  # of the pole's distance from zero, or from the start if that is less
_SINGULAR_OPERAND = {casadi.OP_DIV: 1, casadi.OP_INV: 0, casadi.OP_LOG: 0, casadi.OP_SQRT: 0}


class Pole(NamedTuple):
    variable: int
    value: float


class _Known(NamedTuple):
    """Either `offset + slope * variable`, or an expression of which only some `zeros` are known."""

    offset: float | None = None
    slope: float = 0.0
    variable: int = -1
    zeros: frozenset[Pole] = frozenset()


def poles_of(function: Any) -> set[Pole]:
    """In the entries of the function's first argument."""
    found: set[Pole] = set()
    registers: dict[int, _Known] = {}
    for number in range(function.n_instructions()):
        op = function.instruction_id(number)
        if op == casadi.OP_OUTPUT:
            continue
        inputs = function.instruction_input(number)
        if op == casadi.OP_CONST:
            known = _Known(function.instruction_constant(number))
        elif op == casadi.OP_INPUT:
            known = _line(0.0, 1.0, inputs[1]) if inputs[0] == 0 else _Known()
        else:
            operands = [registers.get(register, _Known()) for register in inputs]
            if op in _SINGULAR_OPERAND:
                found |= operands[_SINGULAR_OPERAND[op]].zeros
            known = _result(op, operands[0], operands[-1]) if operands else _Known()
        registers[function.instruction_output(number)[0]] = known
    return found


def walls(poles: set[Pole], start: Array) -> tuple[Array, Array]:
    """For each variable, the bounds that keep it on the side of its poles where it starts."""
    low, high = np.full(len(start), -np.inf), np.full(len(start), np.inf)
    for variable, value in poles:
        gap = _CLEARANCE * min(abs(value), abs(start[variable] - value))
        if start[variable] > value:
            low[variable] = max(low[variable], value + gap)
        elif start[variable] < value:
            high[variable] = min(high[variable], value - gap)
    return low, high


def _line(offset: float, slope: float, variable: int) -> _Known:
    return _Known(offset, slope, variable, frozenset([Pole(variable, -offset / slope)])) if slope else _Known(offset)


def _scaled(known: _Known, factor: float) -> _Known:
    return known if known.offset is None else _line(factor * known.offset, factor * known.slope, known.variable)


def _result(op: int, left: _Known, right: _Known) -> _Known:
    if op in (casadi.OP_NEG, casadi.OP_TWICE):
        return _scaled(left, -1.0 if op == casadi.OP_NEG else 2.0)
    if op in (casadi.OP_ADD, casadi.OP_SUB):
        right = _scaled(right, -1.0 if op == casadi.OP_SUB else 1.0)
        if left.offset is None or right.offset is None or len({left.variable, right.variable} - {-1}) > 1:
            return _Known()
        return _line(left.offset + right.offset, left.slope + right.slope, max(left.variable, right.variable))
    if op == casadi.OP_DIV:
        return _scaled(left, 1 / right.offset) if right.offset and not right.slope else _Known(zeros=left.zeros)
    if op in (casadi.OP_MUL, casadi.OP_SQ):
        for factor, other in ((left, right), (right, left)):
            if factor.offset is not None and not factor.slope:
                return _scaled(other, factor.offset)
        return _Known(zeros=left.zeros | right.zeros)
    return _Known()
