"""The tracks of all approaches on one chart."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...outcome import Picture
from .approaches import QUICKEST, Passage
from .case import Case

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STYLES = {"pursuit": "C0-", "constant_lead": "C1-", "proportional": "C2-", QUICKEST: "k:"}


def chart(case: Case, passages: Sequence[Passage]) -> Picture:
    current, reach = case.current, case.approach.distance

    def draw(axes: "Axes") -> None:
        for passage in passages:
            label = _name(passage) if passage.bearing == passages[0].bearing else None
            axes.plot(passage.path["track.east"], passage.path["track.north"], _STYLES[passage.law], label=label)
            if passage.law == passages[0].law:
                start = reach * _towards(passage.bearing)
                axes.plot(*start, "o", color=pictures.INK, markersize=4)
                axes.text(1.1 * start[0], 1.1 * start[1], f"{passage.bearing_degrees:g}°", ha="center", va="center")
        axes.margins(0.1)
        around = np.linspace(0, math.tau, 61)
        pictures.shape(axes, case.approach.arrival_radius * np.column_stack([np.cos(around), np.sin(around)]))
        if current.speed:
            corners = np.radians([45, 135, 225, 315])
            emptiest = corners[np.cos(np.subtract.outer(corners, case.approach.bearings)).max(axis=1).argmin()]
            axes.annotate(
                f"Current {current.speed:.3g} m/s",
                tuple(0.5 + 0.48 * _towards(emptiest) + 0.05 * _towards(current.towards)),
                tuple(-50 * _towards(current.towards)),
                "axes fraction",
                "offset points",
                arrowprops={"arrowstyle": "->", "color": pictures.BALLAST, "linewidth": 2},
                ha="center",
                va="center",
            )

    caption = "The berth is at the origin, within its arrival radius."
    return replace(pictures.drawing("Tracks", draw, caption, "East [m]", "North [m]"), size=(6.4, 5.2))


def histories(passages: Sequence[Passage]) -> list[Picture]:
    """The heading and the rudder of approaches from one bearing, up to their arrival."""

    def history(title: str, values: Sequence[np.ndarray]) -> Picture:
        def draw(axes: "Axes") -> None:
            for passage, angle in zip(passages, values, strict=True):
                shown = ~(passage.path.time > passage.time)
                axes.plot(passage.path.time[shown], angle[shown], _STYLES[passage.law], label=_name(passage))

        return pictures.plot(f"{title} from {passages[0].bearing_degrees:g}°", "Time [s]", f"{title} [deg]", draw)

    headings = [np.degrees(passage.path["ship.heading"]) for passage in passages]
    return [
        history("Heading", [heading - heading[0] // 360 * 360 for heading in headings]),
        history("Rudder", [np.degrees(passage.path["ship.rudder"]) for passage in passages]),
    ]


def _name(passage: Passage) -> str:
    return passage.law.replace("_", " ").capitalize()


def _towards(bearing: float) -> np.ndarray:
    return np.array([math.sin(bearing), math.cos(bearing)])
