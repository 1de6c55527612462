"""The drawings and plots of a quasi-static launch."""

from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...components.hulls.triangles import Array
from ...outcome import Picture
from .record import Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def launch_drawing(record: Record, row: int, moment: str) -> Picture:
    lines, slipway = record.lines, record.launch.case.slipway
    diameter, slope = record.launch.case.airbags.diameter, slipway.slope

    def draw(axes: "Axes") -> None:
        surge, _, heave, _, trim, _ = record[record.launch.ground.port.q][row]
        stern = slipway.stern_to_water - record.travel[row]
        top, end = max(stern + lines.length + 10, 10), max(-slipway.length_in_water, stern - 30)
        pictures.sea(axes)
        pictures.shape(axes, [(end, 0), (top, 0), (top, -3), (end, -3)], pictures.GROUND, turn=slope)
        keel = np.column_stack([lines.keel.at, lines.keel.values])
        outline = np.vstack([keel, [lines.length, lines.depth], [0, lines.depth]])
        pictures.shape(axes, outline, turn=-trim, shift=(surge, heave))
        around = np.linspace(0, 2 * np.pi, 24, endpoint=False) + 0.01
        for station, height, width in np.column_stack(
            [record.bags.station[row], record.bags.height[row], record.bags.width[row]]
        ):
            if width and height < diameter:
                x = stern + station + height / 2 * np.cos(around) + np.sign(np.cos(around)) * (width - height) / 2
                pictures.shape(axes, np.column_stack([x, height / 2 * (1 + np.sin(around))]), pictures.LOAD, turn=slope)

    caption = f"At {record.travel[row]:.1f} m of travel."
    picture = pictures.drawing(moment, draw, caption, "From the water's edge [m]", "Height [m]")
    return Picture(picture.title, picture.draw, picture.caption, (6.4, 2.2))


def station_plots(record: Record, rows: list[int], sections: Array, moments: Array) -> list[Picture]:
    """The keel line, the reactions and the bending moment along the hull, at the chosen travels."""
    labels = [f"{record.travel[row]:.4g} m" for row in rows]
    bags, keel = record.bags, record.lines.keel

    def keel_lines(axes: "Axes") -> None:
        heights = record.keel_heights(keel.at) + keel.values
        for row, label in zip(rows, labels, strict=True):
            axes.plot(keel.at, heights[row], label=label)
        diameter = record.launch.case.airbags.diameter
        axes.axhline(diameter, color=pictures.INK, linestyle=":", linewidth=1)
        axes.set_ylim(min(0, heights[rows].min()), min(2 * diameter, 1.1 * max(diameter, heights[rows].max())))

    def reactions(axes: "Axes") -> None:
        for row, label in zip(rows, labels, strict=True):
            present = bags.present[row] > 0
            axes.plot(bags.station[row, present], bags.reaction[row, present] / 1e3, ".-", markersize=3, label=label)

    def bending(axes: "Axes") -> None:
        for row, label in zip(rows, labels, strict=True):
            axes.plot(sections, moments[row] / 1e6, label=label)
        for extreme in (moments.min(axis=0), moments.max(axis=0)):
            axes.plot(sections, extreme / 1e6, color=pictures.INK, linestyle=":", linewidth=1)

    along = "From the stern [m]"
    return [
        pictures.plot(
            "Keel line", along, "Above the slipway [m]", keel_lines, "By travel. Dotted: the bags' diameter."
        ),
        pictures.plot("Reactions", along, "Reaction of a bag [kN]", reactions, "By travel. Each point is one bag."),
        pictures.plot(
            "Bending moment", along, "Hogging [MN·m]", bending, "By travel. Dotted: the whole run's extremes."
        ),
    ]


def travel_plots(record: Record, ways: Record, dry: Record, pull: Array) -> list[Picture]:
    """The run from rest to a little past float-off."""
    shown = record.travel <= (record.float_off() or np.inf) + 10
    travel, case = record.travel[shown], record.launch.case

    def along(title: str, label: str, lines: dict[str, Array], limits: dict[str, float] | None = None) -> Picture:
        return pictures.line_plot(
            title, "Travel [m]", travel, label, {name: line[shown] for name, line in lines.items()}, limits
        )

    def finite(values: Array) -> Array:
        return np.where(values < 2 * case.airbags.diameter, values, np.nan)

    def bow_path(axes: "Axes") -> None:
        for launch, label in ((record, "On bags"), (ways, "On rigid ways")):
            axes.plot(launch.travel, launch[launch.launch.ground.bow_height], label=label)

    def dry_run(axes: "Axes") -> None:
        until = dry.travel <= (dry.touch() or np.inf) + 1
        axes.plot(dry.travel[until], dry.working_height[until], label="Least working height")
        axes.plot(dry.travel[until], dry.clearances.min(axis=1)[until], label="Hull's clearance")

    heights = {"Least working height": record.working_height, "Clearance at the end": finite(record.clearances[:, -1])}
    forces = {
        "Reactions": record.supports[1].sum(axis=1) / 1e6,
        "Hull's buoyancy": record.hull_buoyancy / 1e6,
        "Wet bags, net": record.bag_buoyancy / 1e6,
        "Winch": pull / 1e6,
    }
    plots = [
        along("Working height", "[m]", heights, {"Limit": case.limits.working_height}),
        along("Largest reaction", "Reaction of a bag [kN]", {"Largest": record.bags.reaction.max(axis=1) / 1e3}),
        along("Forces", "[MN]", forces),
        pictures.plot("The bow's path", "Travel [m]", "Above the slipway [m]", bow_path, "The baseline at the bow."),
        pictures.plot("Dry slipway", "Travel [m]", "[m]", dry_run, "The same launch with no water."),
    ]
    if case.airbags.sealed:
        plots.insert(2, along("Pressure", "[kPa]", {"Highest": record.bags.pressure.max(axis=1) / 1e3}))
    return plots
