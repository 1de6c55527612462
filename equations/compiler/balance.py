"""Count each component's own equations against its own unknowns (Olsson, Otter, Mattsson and Elmqvist, 2008)."""

from ..component import Component, Node
from ..traversal import symbols_in
from ..variables import Declared, Flow, Input
from .flat import FlatModel, component_of


def surpluses(flat: FlatModel) -> dict[Node, int]:
    """For each component that is out of balance, its equations less the number that it should have.

    A component owes one equation for each of its variables, except that its inputs, and one for each flow of its
    connectors, are owed by the component around it.
    """
    surplus: dict[Node, int] = dict.fromkeys(flat.components, 0)
    for variable in flat.variables:
        owner = component_of(variable)
        from_outside = isinstance(variable, Flow | Input) and owner is not flat.root
        surplus[component_of(owner) if from_outside else owner] -= 1
    for row in flat.rows:
        surplus[row.origin.owner] += 1
    # Reaching into a part to give it an equation is legal, and leaves the two out of balance in opposite ways.
    wrong = {component: count for component, count in surplus.items() if count}
    for component in reversed(flat.components[1:]):
        count = wrong.get(component, 0)
        outer: Component = component
        while count < 0 and outer is not flat.root:
            outer = component_of(outer)
            lent = min(-count, wrong.get(outer, 0), _rows_reaching(flat, outer, component))
            if lent > 0:
                count += lent
                wrong[component], wrong[outer] = count, wrong[outer] - lent
    return {component: count for component, count in wrong.items() if count}


def _rows_reaching(flat: FlatModel, outer: Component, inner: Component) -> int:
    own = (row for row in flat.rows if row.origin.owner is outer and row.origin.kind == "equation")
    bases = ([symbol.base for symbol in symbols_in(row.residual)] for row in own)
    return sum(any(isinstance(base, Declared) and component_of(base) is inner for base in held) for held in bases)
