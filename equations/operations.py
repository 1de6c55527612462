"""The operations that an expression can hold, and their values on numbers and arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

NUMERIC: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.divide,
    "pow": np.power,
    "neg": np.negative,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "asinh": np.arcsinh,
    "abs": np.abs,
    "max": np.maximum,
    "min": np.minimum,
    "where": lambda condition, then, otherwise: np.where(condition != 0, then, otherwise),
    # A condition is the number 1 or 0. "Less than" is written as "greater than" with its sides swapped.
    "gt": lambda left, right: 1.0 * (left > right),
    "ge": lambda left, right: 1.0 * (left >= right),
    "eq": lambda left, right: 1.0 * (left == right),
    "and": lambda left, right: 1.0 * ((left != 0) & (right != 0)),
    "or": lambda left, right: 1.0 * ((left != 0) | (right != 0)),
    "not": lambda condition: 1.0 * (condition == 0),
}

# The twins that `no_event` puts in: the same values, but the simulator does not watch them switch.
UNWATCHED = {op: "plain_" + op for op in ("gt", "ge", "abs", "max", "min")}
NUMERIC |= {twin: NUMERIC[op] for op, twin in UNWATCHED.items()}

LOGICAL = frozenset({"gt", "ge", "eq", "and", "or", "not", "plain_gt", "plain_ge"})


def meaning(op: str) -> str:
    """The operation that `op` computes, whether or not its switching is watched."""
    return op.removeprefix("plain_")
