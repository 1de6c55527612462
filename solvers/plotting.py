"""The quick plot of a result."""

from typing import TYPE_CHECKING

from .result import Column

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_columns(axis: Column, columns: list[Column]) -> "Figure":
    """Named values against an axis, one panel for each unit."""
    from matplotlib import pyplot

    units = list(dict.fromkeys(unit for _, unit, _ in columns))
    size = (8, 1 + 2.2 * len(units))
    figure, panels = pyplot.subplots(len(units), 1, sharex=True, squeeze=False, figsize=size, layout="constrained")
    for unit, (panel,) in zip(units, panels, strict=True):
        for name, _, values in (column for column in columns if column[1] == unit):
            panel.plot(axis[2], values, label=name)
        panel.set_ylabel(unit)
        panel.grid(alpha=0.3)
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    panels[-1, 0].set_xlabel(f"{axis[0]} [{axis[1]}]" if axis[1] else axis[0])
    return figure
