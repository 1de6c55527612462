"""The plots and drawings of a report, made so that all systems look alike. Nothing is drawn until it is wanted."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .outcome import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["BALLAST", "GROUND", "HULL", "INK", "LIMIT", "LOAD", "SEA", "drawing", "line_plot", "plot", "sea", "shape"]

INK = "#22303c"
SEA = "#d6e9f5"
BALLAST = "#4a90c2"
HULL = "#b9c2ca"
LOAD = "#e0a04a"
GROUND = "#d8ccb4"
LIMIT = "#c0392b"

_MOST_LEGEND_ENTRIES = 10


def plot(title: str, x_label: str, y_label: str, draw: "Callable[[Axes], object]", caption: str = "") -> Picture:
    """A plot with a grid, labels such as "Draft [m]", and a legend of whatever `draw` labels."""

    def draw_figure(figure: "Figure") -> None:
        axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
        axes.grid(True)
        draw(axes)
        _add_legend(axes)

    return Picture(title, draw_figure, caption)


def line_plot(
    title: str,
    x_label: str,
    x: ArrayLike,
    y_label: str,
    lines: Mapping[str, ArrayLike],
    limits: Mapping[str, float] | None = None,
    caption: str = "",
) -> Picture:
    """Named lines over one axis, with dashed levels for `limits`. A 2-D line is a family, one column a member."""

    def draw(axes: "Axes") -> None:
        for index, (name, values) in enumerate(lines.items()):
            family = axes.plot(x, values, color=f"C{index}")
            if len(lines) > 1 or limits:
                family[0].set_label(name)
        for index, (name, level) in enumerate((limits or {}).items()):
            axes.axhline(level, color=LIMIT, linestyle=("--", ":", "-.")[index % 3], linewidth=1, label=name)

    return plot(title, x_label, y_label, draw, caption)


def drawing(
    title: str,
    draw: "Callable[[Axes], object]",
    caption: str = "",
    x_label: str = "[m]",
    y_label: str = "[m]",
    wide: bool = False,
) -> Picture:
    """A drawing to scale, such as the vessel at one key moment. A `wide` one takes the whole width of the page."""

    def draw_figure(figure: "Figure") -> None:
        axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
        axes.set_aspect("equal", adjustable="datalim")
        draw(axes)
        axes.autoscale_view()
        _add_legend(axes)

    return Picture(title, draw_figure, caption, (13.2, 3.8) if wide else Picture.size)


def shape(
    axes: "Axes",
    outline: ArrayLike,
    colour: str = HULL,
    *,
    turn: float = 0.0,
    shift: tuple[float, float] = (0.0, 0.0),
    label: str | None = None,
) -> None:
    """Fill a polygon of (x, y) points, turned anticlockwise about the origin by `turn` radians and then shifted."""
    cos, sin = np.cos(turn), np.sin(turn)
    x, y = (np.asarray(outline, dtype=float) @ np.array([[cos, sin], [-sin, cos]]) + shift).T
    axes.fill(x, y, facecolor=colour, edgecolor=INK, linewidth=0.8, label=label)


def sea(axes: "Axes", level: float = 0.0) -> None:
    """Fill the drawing with water up to `level`, behind everything else, however far the drawing reaches."""
    from matplotlib.patches import Rectangle

    deep = 1e4
    axes.add_artist(Rectangle((0, level - deep), 1, deep, transform=axes.get_yaxis_transform(), color=SEA, zorder=0))
    axes.axhline(level, color=BALLAST, linewidth=0.8, zorder=0.5)


def _add_legend(axes: "Axes") -> None:
    labelled = len(axes.get_legend_handles_labels()[1])
    if axes.get_legend() is None and 0 < labelled <= _MOST_LEGEND_ENTRIES:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=min(labelled, 3), borderaxespad=0.1)
