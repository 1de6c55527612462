"""The values of expressions on numbers and arrays."""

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
) -> list[Any]:
    """The value of each expression. `values` holds those known already, and receives all that are computed."""
    values = {} if values is None else values
    with np.errstate(all="ignore"):
        for node in postorder(roots, values, definitions):
            if isinstance(node, Constant):
                values[node] = np.float64(node.value)
            elif not isinstance(node, Symbol):
                values[node] = NUMERIC[node.op](*[values[arg] for arg in node.args])
            elif definitions is not None and node in definitions:
                values[node] = values[definitions[node]]
            else:
                values[node] = value_of(node)
    return [values[root] for root in roots]
