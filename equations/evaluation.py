"""The values of expressions on numbers and arrays."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .expressions import Constant, Expr
from .operations import NUMERIC
from .symbols import Symbol
from .traversal import postorder


def evaluate(
    roots: Sequence[Expr],
    value_of: Callable[[Symbol], Any],
    definitions: Mapping[Symbol, Expr] | None = None,
    values: dict[Expr, Any] | None = None,
    room: float = math.inf,
) -> list[Any]:
    """The value of each expression.

    `values` holds those known already, and receives all that are computed if it then holds no more than `room`.
    Otherwise each is dropped after its last use, so that long arrays do not fill the memory.
    """
    values = {} if values is None else values
    defined: Mapping[Any, Expr] = definitions or {}
    nodes = postorder(roots, values, definitions)
    last_user: dict[Expr, Expr] = {}
    if len(values) + len(nodes) > room:
        values = dict(values)
        last_user = {arg: node for node in nodes for arg in node.args} | dict(zip(roots, roots, strict=True))
        last_user |= {defined[node]: defined[node] for node in nodes if node in defined}
    with np.errstate(all="ignore"):
        for node in nodes:
            if isinstance(node, Constant):
                values[node] = np.float64(node.value)
            elif isinstance(node, Symbol):
                values[node] = values[defined[node]] if node in defined else value_of(node)
            else:
                values[node] = NUMERIC[node.op](*[values[arg] for arg in node.args])
                for arg in node.args if last_user else ():
                    if last_user[arg] is node:
                        values.pop(arg, None)
    return [values[root] for root in roots]
