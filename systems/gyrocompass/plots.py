"""The pictures of a gyrocompass report."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...outcome import Picture
from .case import Case
from .trials import Record, RollingTrials

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def history(title: str, record: Record, levels: dict[str, float], caption: str) -> Picture:
    limits = {name: math.degrees(level) for name, level in levels.items()}
    lines = {"Reading less heading": np.degrees(record.error)}
    return pictures.line_plot(title, "Time [h]", record.time / 3600, "Error [deg]", lines, limits, caption)


def velocities(case: Case) -> Picture:
    ship, current = case.ship, case.current
    water = ship.speed * np.array([math.sin(ship.heading), math.cos(ship.heading)])
    ground = water + current.speed * np.array([math.sin(current.towards), math.cos(current.towards)])

    def draw(axes: "Axes") -> None:
        arrows = {
            "Through the water, as logged": (0 * water, water),
            "Current": (water, ground),
            "Over the ground": (0 * water, ground),
        }
        for index, (name, (tail, head)) in enumerate(arrows.items()):
            axes.plot(*np.transpose([tail, head]), color=f"C{index}", label=name)
            axes.annotate("", tuple(head), tuple(tail), arrowprops={"arrowstyle": "-|>", "color": f"C{index}"})

    caption = "The current's northward part is what the compass takes for a turn of the meridian."
    return pictures.drawing("Velocities", draw, caption, "East [m/s]", "North [m/s]")


def intercardinal(trials: RollingTrials) -> Picture:
    def draw(axes: "Axes") -> None:
        every, tried = np.linspace(0, 180, 181), np.arange(0, 181, 22.5)[1:-1]
        axes.plot(every, math.degrees(trials.peak) * np.sin(2 * np.radians(every)), label="Closed form")
        errors = [trials.intercardinal(math.radians(heading)).modelled for heading in tried]
        axes.plot(tried, np.degrees(errors), "o", label="Simulated")
        axes.set_xticks(range(0, 181, 45))

    caption = "The mean error from rolling alone. It repeats every 180°."
    return pictures.plot("Intercardinal error", "Heading [deg]", "Error [deg]", draw, caption)
