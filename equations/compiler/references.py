"""Find networks whose potentials can all shift together without any equation noticing."""

from ..component import Connector
from ..expressions import Expr
from ..symbols import Symbol
from ..traversal import substitute, symbols_in
from ..variables import Declared, Potential
from .flat import FlatModel, holder
from .generic import GenericPoint
from .partition import Partition


def floating_potentials(flat: FlatModel) -> list[Declared]:
    """The potentials of the first network that has no reference, or none."""
    networks: Partition[Declared] = Partition()
    rows_of: dict[Declared, list[Expr]] = {}
    for row in flat.rows:
        first: dict[object, Declared] = {}
        for symbol in symbols_in(row.residual):
            if isinstance(potential := symbol.base, Potential):
                kind = potential._place.step if potential._place else ""
                networks.join(first.setdefault(kind, potential), potential)
                rows_of.setdefault(potential, []).append(row.residual)
    point = GenericPoint()
    for network in networks.sets():
        residuals = list({residual: None for potential in network for residual in rows_of[potential]})
        linked = len({holder(potential) for potential in network if isinstance(holder(potential), Connector)}) > 1
        if linked and _ignores_a_shift(residuals, set(network), point):
            return network
    return []


def _ignores_a_shift(residuals: list[Expr], network: set[Declared], point: GenericPoint) -> bool:
    # Shifting by a function of time moves each derivative too; a body that only its acceleration ties down is fine.
    def shifted(symbol: Symbol) -> Expr:
        return symbol + (1 + symbol.order) if symbol.base in network else symbol

    moved = substitute(residuals, {symbol: shifted(symbol) for symbol in symbols_in(*residuals)})
    return all(point(before) == point(after) for before, after in zip(residuals, moved, strict=True))
