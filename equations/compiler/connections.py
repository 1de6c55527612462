"""Turn connections into equations: potentials are equal, flows sum to zero, and an unconnected flow is zero."""

from dataclasses import dataclass

from ..component import Connector
from ..errors import ModelError, explain
from ..expressions import ZERO, Expr, neg, sub
from ..symbols import path_of
from ..units import dimension
from ..variables import Declared, Flow
from ..vectors import total
from .flat import FlatModel, Link, Origin, Row, component_of
from .partition import Partition


@dataclass(eq=False, slots=True)
class _End:
    """One side of a connector. Seen from within its own component, its flow leaves the connection's junction."""

    connector: Connector
    from_within: bool
    link: Link


def connection_rows(flat: FlatModel) -> list[Row]:
    ends: dict[tuple[Connector, bool], _End] = {}
    junctions: Partition[_End] = Partition()
    for link in flat.links:
        first = None
        for connector in link.ends:
            if isinstance(connector, Connector):
                if connector not in flat.connectors:
                    raise ModelError(_foreign(link, connector))
                key = (connector, component_of(connector) is link.owner)
                end = ends.get(key) or ends.setdefault(key, _End(*key, link))
                first = first or end
                junctions.join(first, end)
    rows = [row for junction in junctions.sets() for row in _junction_rows(junction, flat)]
    for connector, variables in flat.connectors.items():
        if (connector, False) not in ends:
            inside = component_of(connector)
            owner = inside if inside is flat.root else component_of(inside)
            unconnected = (variable for variable in variables if isinstance(variable, Flow))
            rows += [Row(flow, Origin(owner, flow.spec.source, flow, ZERO, "unconnected")) for flow in unconnected]
    return rows


def _junction_rows(junction: list[_End], flat: FlatModel) -> list[Row]:
    first = junction[0]
    columns = [_matching_variables(first, end, flat) for end in junction]
    rows = []
    for variables in zip(*columns, strict=True):
        if isinstance(variables[0], Flow):
            flows: list[Expr] = [neg(v) if end.from_within else v for v, end in zip(variables, junction, strict=True)]
            net = total(flows)
            rows.append(Row(net, Origin(first.link.owner, first.link.source, net, ZERO, "connection")))
        else:
            for other, end in zip(variables[1:], junction[1:], strict=True):
                origin = Origin(end.link.owner, end.link.source, variables[0], other, "connection")
                rows.append(Row(sub(variables[0], other), origin))
    return rows


def _matching_variables(first: _End, end: _End, flat: FlatModel) -> list[Declared]:
    """The variables of `end`, in the order of their namesakes in `first`."""
    wanted, found = flat.connectors[first.connector], flat.connectors[end.connector]
    if type(first.connector) is type(end.connector) and [v.spec for v in wanted] == [v.spec for v in found]:
        return found
    mine, theirs = _by_name(first.connector, wanted), _by_name(end.connector, found)
    if mine.keys() != theirs.keys():
        cause = f"One holds {', '.join(mine)}; the other holds {', '.join(theirs)}."
        raise ModelError(_mismatch(first, end, cause))
    for name, variable in mine.items():
        other = theirs[name]
        units = variable.spec.unit, other.spec.unit
        if isinstance(variable, Flow) != isinstance(other, Flow):
            raise ModelError(_mismatch(first, end, f"{name} is a flow in only one of them."))
        if units[0] and units[1] and dimension(units[0]) != dimension(units[1]):
            raise ModelError(_mismatch(first, end, f"{name} is in {units[0]} in one and in {units[1]} in the other."))
    return [theirs[name] for name in mine]


def _by_name(connector: Connector, variables: list[Declared]) -> dict[str, Declared]:
    prefix = len(path_of(connector._place)) + 1
    return {variable.name[prefix:]: variable for variable in variables}


def _mismatch(first: _End, end: _End, cause: str) -> str:
    headline = f"{end.link.owner!r} connects {first.connector!r} to {end.connector!r}, which do not fit."
    return explain(headline, end.link.source, cause, "Connect connectors of one kind.")


def _foreign(link: Link, connector: Connector) -> str:
    headline = f"{link.owner!r} connects {connector!r}, which is not a connector of a component in this model."
    remedy = (
        "Reach connectors through `self`, declare components as attributes or with @mr.part, and connect whole ones."
    )
    return explain(headline, link.source, remedy)
