"""The drawings and plots of a hydrostatics report."""

from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...components.hulls import Bonjean, Hull, Immersion
from ...components.hulls.immersion import earth_axes
from ...components.hulls.sections import profile, section_polygons
from ...components.hulls.triangles import Array
from ...outcome import Picture
from .stability import Stability

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def body_plan(hull: Hull, stations: Array, draft: float) -> Picture:
    def draw(axes: "Axes") -> None:
        pictures.sea(axes, draft)
        for x in stations:
            side = 1 if x >= (hull.stern + hull.bow) / 2 else -1
            for polygon in section_polygons(hull, x, port_only=True):
                axes.plot(side * polygon[:, 0], polygon[:, 1], color=pictures.INK, linewidth=0.6)

    caption = "The port side's sections: the afterbody on the left and the forebody on the right."
    return pictures.drawing("Body plan", draw, caption, "Half breadth [m]", "z [m]")


def side_view(hull: Hull, at: Immersion, gravity_centre: Array | None) -> Picture:
    def draw(axes: "Axes") -> None:
        middle = np.array([(hull.stern + hull.bow) / 2, 0, 0])
        outline = np.insert(profile(hull), 1, 0, axis=1)
        _draw_afloat(axes, [outline], at, gravity_centre, middle, across=0)

    return pictures.drawing("Afloat", draw, "From starboard.", "Forward of amidships [m]", "Above the water [m]")


def heeled_section(hull: Hull, at: Immersion, gravity_centre: Array) -> Picture:
    def draw(axes: "Axes") -> None:
        x = at.centre[0]
        outlines = [np.insert(polygon, 0, x, axis=1) for polygon in section_polygons(hull, x)]
        _draw_afloat(axes, outlines, at, gravity_centre, np.array([(hull.stern + hull.bow) / 2, 0, 0]), across=1)

    caption = f"The section through the centre of buoyancy at {abs(np.degrees(at.heel)):.3g}° of heel, from ahead."
    return pictures.drawing("At the largest lever", draw, caption, "To port [m]", "Above the water [m]")


def _draw_afloat(
    axes: "Axes", outlines: list[Array], at: Immersion, gravity_centre: Array | None, middle: Array, across: int
) -> None:
    def seen(points: Array) -> Array:
        return (points - middle) @ earth_axes(at.heel, at.trim)[[across, 2]].T - [0, at.level]

    pictures.sea(axes)
    for outline in outlines:
        pictures.shape(axes, seen(outline))
    axes.plot(*seen(at.centre), "o", color=pictures.BALLAST, label="Centre of buoyancy")
    if gravity_centre is not None:
        axes.plot(*seen(gravity_centre), "s", color=pictures.LIMIT, label="Centre of gravity")


def lever_plot(stability: Stability, gm: float) -> Picture:
    def draw(axes: "Axes") -> None:
        axes.plot(np.degrees(stability.heels), stability.levers, label="GZ")
        reach = min(1.0, abs(stability.levers).max() / abs(gm or 1))
        start = stability.levers[0]
        axes.plot([0, np.degrees(reach)], [start, start + gm * reach], "--", linewidth=1, label="Slope of GM")
        axes.axhline(0, color=pictures.INK, linewidth=0.8)

    side = "starboard" if stability.side > 0 else "port"
    return pictures.plot("Righting levers", f"Heel to {side} [deg]", "GZ [m]", draw)


def hydrostatic_plots(columns: dict[str, Array], curves: Bonjean) -> list[Picture]:
    drafts = columns["draft_m"]
    centres = {"LCB": columns["lcb_m"], "LCF": columns["lcf_m"]}
    return [
        pictures.line_plot("Displacement", "Draft [m]", drafts, "Displacement [t]", {"": columns["displacement_t"]}),
        pictures.line_plot("Heights", "Draft [m]", drafts, "[m]", {"KB": columns["kb_m"], "KM": columns["km_m"]}),
        pictures.line_plot("Centres along the hull", "Draft [m]", drafts, "x [m]", centres),
        _bonjean_plot(curves),
    ]


def _bonjean_plot(curves: Bonjean) -> Picture:
    scale = 0.1 * (np.ptp(curves.stations) or 1) / (curves.areas.max() or 1)

    def draw(axes: "Axes") -> None:
        axes.grid(False)
        axes.vlines(curves.stations, 0, curves.drafts.max(), color=pictures.HULL, linewidth=0.6)
        axes.plot(curves.stations + scale * curves.areas.T, curves.drafts, color="C0", linewidth=1)

    caption = f"Each section's area, drawn forward from its station: 1 m stands for {1 / scale:.3g} m²."
    return pictures.plot("Bonjean curves", "x [m]", "Draft [m]", draw, caption)
