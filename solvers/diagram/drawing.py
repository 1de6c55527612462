"""Drawing boxes and wires. One unit of the axes is one inch, so that text and boxes keep their proportions."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch

from .graph import EQUATION, SIGNAL, Box, End, Wire
from .placement import place

_INK, _QUIET = "#22303c", "#6b7780"
_COLOURS = ["#1f6aa5", "#d07a10", "#2e8b6b", "#8a5fb0", "#c2588c", "#9a7b2f"]
_EDGE_INCHES = np.array([2.3, 1.5])
_GAP_INCHES = 0.3
_LARGEST_SPREAD = 2.5


def draw(title: str, boxes: dict[str, Box], wires: list[Wire]) -> Figure:
    names = list(boxes)
    numbers = {name: number for number, name in enumerate(names)}
    # A wire that is not simply between two boxes meets at a junction, which is placed like a box.
    junctions = [wire for wire in wires if len(wire.ends) > 2 or wire.ends[0].box == wire.ends[1].box]
    hubs = {wire: len(names) + index for index, wire in enumerate(junctions)}
    edges = [(numbers[end.box], hub, 0.62 + 0.03 * len(wire.ends)) for wire, hub in hubs.items() for end in wire.ends]
    edges += [(numbers[wire.ends[0].box], numbers[wire.ends[1].box], 1.0) for wire in wires if wire not in hubs]
    halves = np.array([_half_size(name, box) for name, box in boxes.items()] + [(0.0, 0.0)] * len(hubs))
    points = _spread(place(len(halves), edges) * _EDGE_INCHES, halves)
    signals = [wire.ends for wire in wires if wire.kind == SIGNAL]
    runs = [
        points[numbers[a.box], 0] - points[numbers[b.box], 0]
        for ends in signals
        for a in ends
        for b in ends
        if b.is_source
    ]
    points[:, 0] *= -1 if sum(runs) < 0 else 1  # signals read from left to right

    low, high = (points - halves).min(axis=0) - (0.4, 0.7), (points + halves).max(axis=0) + np.array([0.4, 0.6])
    figure = Figure(figsize=(high[0] - low[0], high[1] - low[1]))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    axes.text(low[0] + 0.15, high[1] - 0.15, title, va="top", fontsize=12, fontweight="bold", color=_INK)
    for name, box in boxes.items():
        _draw_box(axes, name, box, points[numbers[name]], halves[numbers[name]])

    styles = _styles(wires)
    drawn: Counter[frozenset[int]] = Counter()
    for wire in wires:
        ends = sorted(((numbers[end.box], end) for end in wire.ends), key=lambda pair: not pair[1].is_source)
        legs = [ends]
        if wire in hubs:
            axes.plot(*points[hubs[wire]], "o", color=styles[wire.kind]["color"], markersize=5)
            legs = [[pair, (hubs[wire], End(""))][:: 1 if pair[1].is_source else -1] for pair in ends]
        for (start, first), (stop, second) in legs:
            twins = drawn[pair := frozenset((start, stop))]
            drawn[pair] += 1
            offset = 0.13 * ((twins + 1) // 2) * (-1) ** twins * (1 if start < stop else -1)
            arrow = wire.kind == SIGNAL and stop < len(names)
            leg = [start, stop]
            _draw_leg(axes, points[leg], halves[leg], (first.port, second.port), offset, arrow, styles[wire.kind])
    if styles:
        handles = [Line2D([], [], label=kind, **style) for kind, style in styles.items()]
        axes.legend(handles=handles, loc="lower left", ncols=len(handles), frameon=False, fontsize=8)
    return figure


def _caption(box: Box) -> str:
    return f"{box.copies} × {box.kind}" if box.copies > 1 else box.kind


def _half_size(name: str, box: Box) -> tuple[float, float]:
    return 0.12 + max(0.04 * len(name), 0.032 * len(_caption(box))), 0.23


def _spread(points: Any, halves: Any) -> Any:
    """The points, moved apart as a whole until the boxes clear each other."""
    needed = halves[:, None] + halves + _GAP_INCHES
    room = (abs(points[:, None] - points) / needed).max(axis=2) + np.eye(len(points))
    return points * np.clip(1 / (room.min() + 1e-9), 1, _LARGEST_SPREAD)


def _styles(wires: list[Wire]) -> dict[str, dict[str, Any]]:
    kinds = sorted({wire.kind for wire in wires})
    styles: dict[str, dict[str, Any]] = {
        kind: {"color": _COLOURS[index % len(_COLOURS)], "linewidth": 1.8} for index, kind in enumerate(kinds)
    }
    thin = {SIGNAL: {"color": _INK, "linewidth": 0.9}, EQUATION: {"color": _QUIET, "linewidth": 1, "linestyle": ":"}}
    return {kind: thin.get(kind, style) for kind, style in styles.items()}


def _draw_box(axes: Axes, name: str, box: Box, centre: Any, half: Any) -> None:
    for shift in (0.06, 0.03, 0) if box.copies > 1 else (0,):
        x, y = centre - half + shift
        shape = f"round,pad=0,rounding_size={0.05 if box.copies else 0.2}"
        fill = "#eef2f5" if box.copies else "white"
        axes.add_patch(FancyBboxPatch((x, y), 2 * half[0], 2 * half[1], shape, fc=fill, ec=_INK, lw=0.8, zorder=3))
    text: dict[str, Any] = {"ha": "center", "va": "center", "zorder": 4, "parse_math": False}
    axes.text(centre[0], centre[1] + 0.08, name, fontsize=9, fontweight="bold", color=_INK, **text)
    axes.text(centre[0], centre[1] - 0.1, _caption(box), fontsize=8, color=_QUIET, **text)


def _draw_leg(
    axes: Axes, centres: Any, halves: Any, ports: tuple[str, str], offset: float, arrow: bool, style: dict[str, Any]
) -> None:
    """A line from the edge of one box to the edge of another, `offset` beside their centres, with its ports' names."""
    along = (centres[1] - centres[0]) / (np.linalg.norm(centres[1] - centres[0]) + 1e-9)
    aside = offset * np.array([-along[1], along[0]])
    tips = []
    for centre, half, port, outward in zip(centres, halves, ports, (along, -along), strict=True):
        reach = ((half - np.sign(outward) * aside) / (abs(outward) + 1e-9)).min()
        tips.append(tip := centre + aside + outward * reach if half.any() else centre)
        if port:
            clear = (np.array([0.028 * len(port) + 0.12, 0.15]) / (abs(outward) + 1e-9)).min()
            x, y = tip + clear * outward
            backing = {"fc": "white", "ec": "none", "pad": 0.4}
            axes.text(x, y, port, fontsize=7, color=style["color"], ha="center", va="center", bbox=backing, zorder=2)
    head = "-|>" if arrow else "-"
    axes.add_patch(FancyArrowPatch(*tips, arrowstyle=head, mutation_scale=9, shrinkA=0, shrinkB=0, **style))
