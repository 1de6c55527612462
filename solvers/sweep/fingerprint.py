"""A digest of what decides the results of a model's sweep, so that stored runs of another study are never reused."""

import hashlib
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType
from typing import TYPE_CHECKING, Any

import numpy as np

from ...equations.expressions import Constant, Expr
from ...equations.symbols import Symbol, TimeTable
from ...equations.traversal import postorder
from ...equations.variables import Declared
from ..result import Snapshot

if TYPE_CHECKING:
    from ..model import Model


def fingerprint(model: "Model", measure: object, options: Mapping[str, Any]) -> str:
    flat = model._reduced.written
    declared: list[Declared] = [*flat.parameters, *flat.variables, *flat.inputs, *flat.discretes]
    settings = [value for symbol in declared for value in (symbol.spec.value, symbol.spec.guess, symbol.spec.nominal)]
    expressions = [*(row.residual for row in flat.rows), *flat.side_expressions()]
    expressions += [setting for setting in settings if isinstance(setting, Expr)]
    numbers = [None if isinstance(setting, Expr) else setting for setting in settings]
    return hashlib.sha256(repr(_stable([list(_graph(expressions)), numbers, measure, options])).encode()).hexdigest()


def _graph(roots: list[Expr]) -> Iterator[Any]:
    position: dict[Expr, int] = {}
    for node in postorder(roots):
        position[node] = len(position)
        if isinstance(node, TimeTable):
            yield node.times, node.values
        elif isinstance(node, Symbol | Constant):
            yield node.name if isinstance(node, Symbol) else node.value
        else:
            yield node.op, [position[argument] for argument in node.args]
    yield [position[root] for root in roots]


def _stable(value: Any) -> Any:
    """A value without the addresses and the orders that differ from process to process."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return sorted((str(key), _stable(item)) for key, item in value.items())
    if isinstance(value, list | tuple):
        return [_stable(item) for item in value]
    if isinstance(value, Snapshot):
        return value._point.tolist()
    if isinstance(value, FunctionType):
        outside = [value.__globals__.get(name) for name in value.__code__.co_names]
        outside += [cell.cell_contents for cell in value.__closure__ or ()]
        return _stable(
            [value.__code__, value.__defaults__, [item for item in outside if isinstance(item, int | float)]]
        )
    if isinstance(value, CodeType):
        return _stable([value.co_code, value.co_consts, value.co_names])
    return value if isinstance(value, int | float | str | bytes | None) else type(value).__name__
