"""A flat model as boxes and the wires between them."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from ...equations.compiler.flat import FlatModel
from ...equations.component import Component, Connector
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
    """A component, a list of like components, or (with no copies) a connector or signal of the model itself."""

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
            if end := view.end(member):
                ends.add(end)
            elif len(_lineage(member)) == 1:
                name = re.sub(r"\[.*", "[]", member._place.step)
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
    return boxes, list(wires)


class _View:
    """Which components are drawn as boxes: those at the depth asked for, and those above it that hold no others."""

    def __init__(self, flat: FlatModel, depth: int) -> None:
        lineages = {component: _lineage(component) for component in flat.components}
        within = {component: line for component, line in lineages.items() if 0 < len(line) <= depth}
        self.opened = {component._place.owner for component in within if component._place}
        shown = [component for component in within if component not in self.opened] or [flat.root]
        paths = {component: ".".join(member._place.step for member in lineages[component]) for component in shown}
        families = Counter(_family(path) for path in paths.values())
        self._names: dict[Component, str] = {}
        self.kinds: dict[str, Counter[str]] = {}
        for component, path in paths.items():
            name = self._names[component] = _family(path) if families[_family(path)] > _LONGEST_OPEN_LIST else path
            self.kinds.setdefault(name, Counter())[type(component).__name__] += 1

    def end(self, member: Any) -> End | None:
        line = _lineage(member)
        for index, holder in enumerate(line):
            if isinstance(holder, Component) and holder in self._names:
                port = ".".join(inner._place.attribute for inner in line[index + 1 :])
                return End(self._names[holder], port, isinstance(member, Output))
        return None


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
