"""CasADi functions of one vector as C that compiles in linear time.

CasADi's own generator writes each function as one block, on which a compiler's effort grows faster than its length.
Here a function is cut into short pieces, and only values that cross from one piece to another go through memory.
"""

import math
from typing import Any, NamedTuple

import casadi

GENERATOR_VERSION = "3"  # part of the cache's keys, so change it with the code that is written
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
    "FMAX": "{0}>{1}||{1}!={1}?{0}:{1}",  # as the library's, without the call
    "FMIN": "{0}<{1}||{1}!={1}?{0}:{1}",
    "CONSTPOW": "pow({0},{1})",
}
_FORMS |= {name: name.lower() + "({0},{1})" for name in ("POW", "ATAN2", "COPYSIGN", "HYPOT")}
_FORMS |= {name: name.lower() + "({0})" for name in ("EXP", "LOG", "SQRT", "FABS", "SIN", "COS", "TAN", "ASIN", "ACOS")}
_FORMS |= {name: name.lower() + "({0})" for name in ("ATAN", "SINH", "COSH", "TANH", "ASINH", "LOG1P", "EXPM1")}
_BY_CODE = {getattr(casadi, "OP_" + name): form for name, form in _FORMS.items()}

_SIGNATURE = "(const double *restrict x, double *restrict y, double *restrict w)"
_INTERFACE = """
EXPORT int {name}(const double **arg, double **res, Index *iw, double *w, int mem) {{
    if (w[0] != 1 || memcmp({copy})) {{ {constants} memcpy({copy}); w[0] = 1; }}
    {rest}
    return 0;
}}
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


def c_source(functions: dict[str, Any], parameters: slice) -> str:
    """A library that `casadi.external` loads each function from, by its name, for use through `Function.buffer`.

    What depends only on the entries `parameters` of the argument is kept in the buffer's work vector, after a copy of
    those entries, and is computed again only when they change.
    """
    return "\n".join([PRELUDE, *(_Writer(name, function, parameters).source() for name, function in functions.items())])


class _Value(NamedTuple):
    text: str
    piece: list[str] | None  # that computes it; arguments and numbers have none
    constant: bool


class _Writer:
    def __init__(self, name: str, function: Any, parameters: slice) -> None:
        self._name, self._function, self._parameters = name, function, range(parameters.start, parameters.stop)
        self._pieces: dict[bool, list[list[str]]] = {True: [[]], False: [[]]}  # of constants, and of the rest
        self._stored: dict[str, int] = {}
        self._first_stored = 1 + len(self._parameters)

    def source(self) -> str:
        function = self._function
        registers: dict[int, _Value] = {}
        for number in range(function.n_instructions()):
            op, output = function.instruction_id(number), function.instruction_output(number)
            if op == casadi.OP_CONST:
                registers[output[0]] = _Value(_literal(function.instruction_constant(number)), None, True)
                continue
            inputs = function.instruction_input(number)
            if op == casadi.OP_INPUT:
                registers[output[0]] = _Value(f"x[{inputs[1]}]", None, inputs[1] in self._parameters)
                continue
            operands = [registers[register] for register in inputs]
            constant = op != casadi.OP_OUTPUT and all(operand.constant for operand in operands)
            pieces = self._pieces[constant]
            if len(pieces[-1]) >= _PIECE:
                pieces.append([])
            texts = [self._read(operand, pieces[-1]) for operand in operands]
            if op == casadi.OP_OUTPUT:
                pieces[-1].append(f"y[{output[1]}]={texts[0]};")
            else:
                pieces[-1].append(f"double v{number}={_BY_CODE[op].format(*texts)};")
                registers[output[0]] = _Value(f"v{number}", pieces[-1], constant)
        return self._assembled()

    def _read(self, value: _Value, reader: list[str]) -> str:
        if value.piece is None or value.piece is reader:
            return value.text
        if value.text not in self._stored:
            self._stored[value.text] = self._first_stored + len(self._stored)
            value.piece.append(f"w[{self._stored[value.text]}]={value.text};")
        return f"w[{self._stored[value.text]}]"

    def _assembled(self) -> str:
        bodies: list[str] = []
        calls = {True: "", False: ""}
        for constant, pieces in self._pieces.items():
            for lines in pieces:
                name = f"{self._name}_{len(bodies)}"
                bodies.append("\n".join([f"void {name}{_SIGNATURE} {{", *lines, "}"]))
                calls[constant] += f"{name}(arg[0], res[0], w); "
        interface = _INTERFACE.format(
            name=self._name,
            constants=calls[True],
            rest=calls[False],
            copy=f"w + 1, arg[0] + {self._parameters.start}, {len(self._parameters)} * sizeof(double)",
            work=self._first_stored + len(self._stored),
            inputs=self._function.nnz_in(0),
            outputs=self._function.nnz_out(0),
        )
        return "\n".join([*bodies, interface])


def _literal(value: float) -> str:
    return "NAN" if math.isnan(value) else f"({value!r})".replace("inf", "INFINITY")
