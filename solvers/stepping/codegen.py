"""CasADi functions of one vector as C that compiles in linear time.

CasADi's own generator writes each function as one block, on which a compiler's effort grows faster than its length.
Here a function is cut into short pieces, and only values that cross from one piece to another go through memory.
"""

import math
from typing import Any

import casadi

GENERATOR_VERSION = "1"  # part of the cache's keys, so change it with the code that is written
_PIECE = 400  # instructions

_FORMS = {
    "ASSIGN": "{0}",
    "ADD": "{0}+{1}",
    "SUB": "{0}-{1}",
    "MUL": "{0}*{1}",
    "DIV": "{0}/{1}",
    "NEG": "-{0}",
    "SQ": "{0}*{0}",
    "TWICE": "2*{0}",
    "INV": "1/{0}",
    "LT": "{0}<{1}",
    "LE": "{0}<={1}",
    "EQ": "{0}=={1}",
    "NE": "{0}!={1}",
    "NOT": "!{0}",
    "AND": "{0}&&{1}",
    "OR": "{0}||{1}",
    "IF_ELSE_ZERO": "{0}?{1}:0",
    "SIGN": "{0}<0?-1:{0}>0?1:{0}",
    "CONSTPOW": "pow({0},{1})",
}
_FORMS |= {name: name.lower() + "({0},{1})" for name in ("POW", "FMIN", "FMAX", "ATAN2", "COPYSIGN", "HYPOT")}
_FORMS |= {name: name.lower() + "({0})" for name in ("EXP", "LOG", "SQRT", "FABS", "SIN", "COS", "TAN", "ASIN", "ACOS")}
_FORMS |= {name: name.lower() + "({0})" for name in ("ATAN", "SINH", "COSH", "TANH", "ASINH", "LOG1P", "EXPM1")}
_BY_CODE = {getattr(casadi, "OP_" + name): form for name, form in _FORMS.items()}

_INTERFACE = """
EXPORT int {name}(const double **arg, double **res, Index *iw, double *w, int mem) {{ {calls} return 0; }}
EXPORT int {name}_work(Index *a, Index *r, Index *iw, Index *w) {{ *a = *r = 1; *iw = 0; *w = {work}; return 0; }}
EXPORT const Index *{name}_sparsity_in(Index i) {{ static const Index dense[] = {{{inputs}, 1, 1}}; return dense; }}
EXPORT const Index *{name}_sparsity_out(Index i) {{ static const Index dense[] = {{{outputs}, 1, 1}}; return dense; }}
"""
PRELUDE = """
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT
#endif
typedef int64_t Index;
"""


def c_source(functions: dict[str, Any]) -> str:
    """A library that `casadi.external` loads each function from, by its name."""
    return "\n".join([PRELUDE, *(_function(name, function) for name, function in functions.items())])


def _function(name: str, function: Any) -> str:
    pieces: list[list[str]] = []
    # For each of CasADi's registers, its value's name and the piece that computed it; inputs and numbers have none.
    registers: dict[int, tuple[str, int | None]] = {}
    stored: dict[str, int] = {}

    def read(register: int) -> str:
        value, piece = registers[register]
        if piece is None or piece == len(pieces) - 1:
            return value
        if value not in stored:
            stored[value] = len(stored)
            pieces[piece].append(f"w[{stored[value]}]={value};")
        return f"w[{stored[value]}]"

    for number in range(function.n_instructions()):
        if number % _PIECE == 0:
            pieces.append([])
        op, output = function.instruction_id(number), function.instruction_output(number)
        if op == casadi.OP_CONST:
            registers[output[0]] = _literal(function.instruction_constant(number)), None
        elif op == casadi.OP_INPUT:
            registers[output[0]] = f"x[{function.instruction_input(number)[1]}]", None
        elif op == casadi.OP_OUTPUT:
            pieces[-1].append(f"y[{output[1]}]={read(function.instruction_input(number)[0])};")
        else:
            pieces[-1].append(
                f"double v{number}={_BY_CODE[op].format(*map(read, function.instruction_input(number)))};"
            )
            registers[output[0]] = f"v{number}", len(pieces) - 1
    signature = "(const double *restrict x, double *restrict y, double *restrict w)"
    bodies = [f"void {name}_{i}{signature} {{\n" + "\n".join(lines) + "\n}" for i, lines in enumerate(pieces)]
    calls = " ".join(f"{name}_{i}(arg[0], res[0], w);" for i in range(len(pieces)))
    sizes = {"inputs": function.nnz_in(0), "outputs": function.nnz_out(0), "work": len(stored)}
    return "\n".join([*bodies, _INTERFACE.format(name=name, calls=calls, **sizes)])


def _literal(value: float) -> str:
    return "NAN" if math.isnan(value) else f"({value!r})".replace("inf", "INFINITY")
