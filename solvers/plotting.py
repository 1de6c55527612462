"""The quick plot of a result."""

from typing import TYPE_CHECKING

from .parameters import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot_columns(time: Array, columns: list[tuple[str, str, Array]]) -> "Figure":
    """Named values against time, one panel for each unit."""
    from matplotlib import pyplot

    units = list(dict.fromkeys(unit for _, unit, _ in columns))
    size = (8, 1 + 2.2 * len(units))
    figure, panels = pyplot.subplots(len(units), 1, sharex=True, squeeze=False, figsize=size, layout="constrained")
    for unit, (panel,) in zip(units, panels, strict=True):
        for name, _, values in (column for column in columns if column[1] == unit):
            panel.plot(time, values, label=name)
        panel.set_ylabel(unit)
        panel.grid(alpha=0.3)
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    panels[-1, 0].set_xlabel("time [s]")
    return figure
