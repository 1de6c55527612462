"""What neither Modelica nor an FMU can be given."""

from collections.abc import Mapping

import numpy as np

from ...equations.compiler.flat import Origin, component_of
from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError, explain
from ...equations.expressions import HAS_DISCRETE
from ...equations.symbols import Symbol
from ...equations.traversal import symbols_in
from ...equations.variables import Input
from ..simulation.signals import Table


def refusal(form: str, origin: Origin, what: str, remedy: str) -> ModelError:
    return ModelError(explain(f"{origin.owner!r}: {form} cannot express {what}.", origin.source, remedy))


def check_expressible(model: ReducedModel, tables: Mapping[Symbol, Table], form: str) -> None:
    """Refuse derivatives of inputs, and impulses. `tables` holds the signals whose course is known."""
    for signal in model.signals:
        free = signal.base
        if signal.order and isinstance(free, Input) and free not in tables:
            origin = Origin(component_of(free), free.spec.source, free)
            remedy = "Make the rate the input and integrate it, or pass the input through a lag."
            raise refusal(form, origin, f"{signal.name}, the derivative of a free input", remedy)
    for row in (row for ladder in model.ladders for row in ladder[:-1]):
        for symbol in symbols_in(row.residual):
            if symbol.flags & HAS_DISCRETE or (symbol.base in tables and _jumps(tables[symbol.base], symbol.order)):
                what = f"the impulse that `{row.origin.text}` gives when {symbol.name} jumps"
                remedy = "That constraint has to be differentiated. Smooth it, or put a spring or a resistance into it."
                raise refusal(form, row.origin, what, remedy)


def _jumps(table: Table, order: int) -> bool:
    times, values = table
    changes = np.diff(values) != 0
    return bool((changes if order else changes & (np.diff(times) == 0)).any())
