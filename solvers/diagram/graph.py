"""A flat model as boxes and the wires between them."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...equations.compiler.flat import FlatModel
from ...equations.component import Component, Connector
from ...equations.errors import listing
from ...equations.traversal import symbols_in
from ...equations.variables import Declared, Output, Parameter

SIGNAL = "signal"
EQUATION = "equation"

_LONGEST_OPEN_LIST = 3


class End(NamedTuple):
    box: str
    port: str = ""
    is_source: bool = False


class Wire(NamedTuple):
    """All that one connection joins. Its kind is a connector's class, a signal, or an equation of the owner."""

    kind: str
    ends: tuple[End, ...]


class Box(NamedTuple):
    """A component, a list of like ones, or (with no copies) the outside of the model or of an opened component."""

    kind: str
    copies: int


def boxes_and_wires(flat: FlatModel, depth: int) -> tuple[dict[str, Box], list[Wire]]:
    view = _View(flat, depth)
    boxes = {name: Box(", ".join(kinds), sum(kinds.values())) for name, kinds in view.kinds.items()}
    wires: dict[Wire, None] = {}
    for net in _nets(flat, depth):
        kind = type(net[0]).__name__ if isinstance(net[0], Connector) else SIGNAL
        ends = set()
        for member in net:
            if end := view.end(member, passes_through=kind != SIGNAL):
                ends.add(end)
            elif len(_lineage(member)) == 1:
                name = _family(member._place.step)
                boxes[name] = Box(type(member).__name__, 0)
                ends.add(End(name, "", kind == SIGNAL and not isinstance(member, Output)))
        if len(ends) > 1:
            wires[Wire(kind, tuple(sorted(ends)))] = None
    for row in flat.rows:
        if row.origin.kind == "equation" and row.origin.owner in view.opened:
            symbols = (symbol.base for symbol in symbols_in(row.residual))
            members = [
                symbol for symbol in symbols if isinstance(symbol, Declared) and not isinstance(symbol, Parameter)
            ]
            names = sorted({end.box for end in map(view.end, members) if end})
            if len(names) > 1:
                wires[Wire(EQUATION, tuple(map(End, names)))] = None
    wired = {end.box for wire in wires for end in wire.ends}
    return {name: box for name, box in view.outlines.items() if name in wired} | boxes, _bundled(list(wires))


def _bundled(wires: list[Wire]) -> list[Wire]:
    """Wires of one kind that run the same way between the same boxes, as one that lists their ports."""
    bundles: dict[object, list[Wire]] = {}
    for wire in wires:
        bundles.setdefault((wire.kind, *((end.box, end.is_source) for end in wire.ends)), []).append(wire)
    return [
        Wire(bundle[0].kind, tuple(map(_joined, zip(*(wire.ends for wire in bundle), strict=True))))
        for bundle in bundles.values()
    ]


def _joined(ends: tuple[End, ...]) -> End:
    return ends[0]._replace(port=listing(dict.fromkeys(end.port for end in ends if end.port), 3))


class _View:
    """Which components are drawn as boxes: those at the depth asked for, and those above it that hold no others."""

    def __init__(self, flat: FlatModel, depth: int) -> None:
        within = [component for component in flat.components if 0 < len(_lineage(component)) <= depth]
        self.opened = {component._place.owner for component in within if component._place}
        shown = [component for component in within if component not in self.opened] or [flat.root]
        paths = {component: _path(component) for component in shown}
        families = Counter(_family(path) for path in paths.values())
        self._names: dict[Component, str] = {}
        self.outlines: dict[str, Box] = {}
        self.kinds: dict[str, Counter[str]] = {}
        for component, path in paths.items():
            name = self._names[component] = _family(path) if families[_family(path)] > _LONGEST_OPEN_LIST else path
            self.kinds.setdefault(name, Counter())[type(component).__name__] += 1

    def end(self, member: Any, passes_through: bool = False) -> End | None:
        """Where a member is drawn. What an opened component holds itself is drawn at an outline with its name."""
        line = _lineage(member)
        for index, holder in enumerate(line):
            if isinstance(holder, Component) and holder in self._names:
                port = ".".join(inner._place.attribute for inner in line[index + 1 :])
                return End(self._names[holder], port, isinstance(member, Output))
        holders = [holder for holder in line if isinstance(holder, Component)]
        if passes_through or not holders:
            return None
        name = _family(_path(holders[-1]))
        self.outlines[name] = Box(type(holders[-1]).__name__, 0)
        return End(name, member._place.attribute, isinstance(member, Output))


def _path(member: Any) -> str:
    return ".".join(holder._place.step for holder in _lineage(member))


def _family(path: str) -> str:
    return re.sub(r"\[[^\]]*\]", "[]", path)


def _lineage(member: Any) -> list[Any]:
    """A member and all that hold it, from the outermost down, without the model itself."""
    line = []
    while member._place is not None:
        line.append(member)
        member = member._place.owner
    return line[::-1]


def _nets(flat: FlatModel, depth: int) -> Iterator[list[Any]]:
    """The sets of ends that connections join, directly or through one another, outside the boxes."""
    nets: dict[int, list[Any]] = {}
    for link in flat.links:
        if len(_lineage(link.owner)) < depth:
            largest, *others = sorted(
                {id(net): net for end in link.ends for net in [nets.setdefault(id(end), [end])]}.values(),
                key=len,
                reverse=True,
            )
            for end in (end for net in others for end in net):
                largest.append(end)
                nets[id(end)] = largest
    yield from {id(net): net for net in nets.values()}.values()
