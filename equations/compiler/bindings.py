"""Parameters that are given in terms of other parameters."""

import graphlib

from ..errors import ModelError, explain
from ..expressions import Expr
from ..symbols import Symbol
from ..traversal import symbols_in
from ..variables import Parameter
from .flat import FlatModel, holder


def parameter_bindings(flat: FlatModel) -> dict[Symbol, Expr]:
    """The expression of each such parameter, after those of the parameters that it uses."""
    members: set[Symbol] = set(flat.parameters)
    uses: dict[Symbol, list[Symbol]] = {}
    for symbol in (*flat.parameters, *flat.variables, *flat.discretes, *flat.inputs):
        spec = symbol.spec
        if isinstance(spec.value, Expr) or isinstance(spec.guess, Expr) or isinstance(spec.nominal, Expr):
            used = symbols_in(*spec.expressions().values())
            for stranger in (other for other in used if other not in members):
                headline = f"{holder(symbol)!r}: {symbol.name} is given by {stranger.name}, which is not in this model."
                raise ModelError(explain(headline, spec.source, "Reach parameters through `self`."))
            if isinstance(symbol, Parameter) and isinstance(spec.value, Expr):
                uses[symbol] = symbols_in(spec.value)
    order = graphlib.TopologicalSorter({id(symbol): [id(other) for other in used] for symbol, used in uses.items()})
    by_id = {id(symbol): symbol for symbol in flat.parameters}
    try:
        parameters = [by_id[key] for key in order.static_order()]
    except graphlib.CycleError as error:
        circle = [by_id[key] for key in error.args[1]]
        headline = (
            f"{holder(circle[0])!r}: parameters are given by each other: {', '.join(p.name for p in circle[1:])}."
        )
        raise ModelError(explain(headline, circle[0].spec.source, "Give one of them a number.")) from None
    return {symbol: symbol.spec.value for symbol in parameters if isinstance(symbol.spec.value, Expr)}
