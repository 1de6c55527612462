"""The pictures that the steering systems share."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ... import pictures
from ...components.steering import Nomoto
from ...outcome import Picture, Table
from ...solvers.linear import FrequencyResponse
from ...solvers.result import Result, Snapshot, Trajectory

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_OUTLINE = np.array([(0, 0.5), (0.08, 0.3), (0.08, -0.5), (-0.08, -0.5), (-0.08, 0.3)])


def angles_plot(title: str, result: Result, caption: str = "") -> Picture:
    lines = {"Heading": np.degrees(result["ship.heading"]), "Rudder": np.degrees(result["rudder.angle"])}
    return pictures.line_plot(title, "Time [s]", result.time, "Angle [deg]", lines, caption=caption)


def bode_plot(title: str, response: FrequencyResponse, caption: str) -> Picture:
    phase = np.degrees(response.phase)
    phase -= 360 * round((np.median(phase) + 180) / 360)

    def draw(figure: "Figure") -> None:
        upper, lower = figure.subplots(2, sharex=True)
        for axes, values, label, level in (
            (upper, response.decibels, "Gain [dB]", 0),
            (lower, phase, "Phase [deg]", -180),
        ):
            axes.semilogx(response.frequency, values)
            axes.axhline(level, color=pictures.INK, linewidth=0.6)
            axes.set_ylabel(label)
            axes.grid(True)
        lower.set_xlabel("Frequency [rad/s]")

    return Picture(title, draw, caption, (6.4, 4.4))


def draw_ship(axes: "Axes", at: Snapshot, length: float) -> None:
    pictures.shape(axes, length * _OUTLINE, turn=-at["ship.heading"], shift=(at["track.east"], at["track.north"]))


def steering_diagram(
    title: str, model: Nomoto, reach: float, points: Mapping[str, tuple[ArrayLike, ArrayLike]]
) -> Picture:
    """The model's steady turns up to the rudder angle `reach`, with named points of rudder angle and yaw rate."""
    fastest = model.steady_rate(model.rudder_offset + reach)
    rate = np.linspace(-1, 1, 601) * (fastest if np.isfinite(fastest) else model.gain * reach)
    rudder = model.holding_rudder(rate)
    stable = np.gradient(rudder) > 0

    def draw(axes: "Axes") -> None:
        for name, chosen, style in (("Stable", stable, "-"), ("Unstable", ~stable, "--")):
            if chosen.any():
                axes.plot(np.degrees(rudder), np.degrees(np.where(chosen, rate, np.nan)), style, color="C0", label=name)
        for index, (name, (angles, rates)) in enumerate(points.items()):
            marker = "<>o"[index if len(points) == 2 else 2]
            axes.plot(np.degrees(angles), np.degrees(rates), marker, color=f"C{index + 1}", markersize=4, label=name)

    return pictures.plot(title, "Rudder [deg]", "Yaw rate [deg/s]", draw)


def time_series(title: str, result: Trajectory) -> Table:
    """The run as a table that the identification system reads as a trial log."""
    rudder = "rudder.angle" if "rudder.angle" in result else "ship.rudder"
    columns = {
        "time [s]": result.time,
        "rudder [deg]": np.degrees(result[rudder]),
        "heading [deg]": np.degrees(result["ship.heading"]),
        "yaw rate [deg/s]": np.degrees(result["ship.yaw_rate"]),
    }
    if "track.north" in result:
        columns |= {"north [m]": result["track.north"], "east [m]": result["track.east"]}
    return Table(title, columns)
