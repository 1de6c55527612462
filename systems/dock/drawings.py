"""The dock to scale at the moments that matter."""

from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...components.hulls.sections import profile, section_polygons
from ...components.hulls.triangles import Array
from ...components.vessel import Box, TwinBox
from ...equations import Vector
from ...outcome import Picture
from .record import Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ALONG, ACROSS = 0, 1
STEEL = "#e4e8eb"


def drawings(record: Record) -> list[Picture]:
    moments = _moments(record)

    def sections(axes: "Axes") -> None:
        spacing = 1.2 * record.case.dock.beam
        for number, (name, row) in enumerate(moments.items()):
            _View(axes, record, row, ACROSS, number * spacing).draw()
            words = f"{name}, at {record.time[row]:.0f} s\ndraft {record.draft[row]:.2f} m, GM {record.gm[row]:.1f} m"
            axes.text(number * spacing, top, words, ha="center", va="bottom")
        axes.update_datalim([(0, top + 0.1 * spacing)])
        axes.set_xticks([])
        pictures.sea(axes)

    def side(axes: "Axes") -> None:
        _View(axes, record, moments["End"], ALONG, 0).draw()
        pictures.sea(axes)

    guest = record.loading.guest
    ship_top = record.case.dock.pontoon_height + guest.keys.block_height + guest.hull.depth if guest else 0
    top = max(record.case.dock.height, ship_top) - record.draft.min() + 1
    found = [
        pictures.drawing(
            "Cross-sections", sections, "Seen from astern, through the middle row of tanks.", "", wide=True
        )
    ]
    if "trim" in record.dock.free:
        found.append(
            pictures.drawing("Profile at the end", side, "Seen from starboard, with the starboard tanks.", wide=True)
        )
    return found


def _moments(record: Record) -> dict[str, int]:
    """The rows of the record that are drawn, in the order of time."""
    between = {"Least GM": int(record.gm.argmin())}
    if (at_deck := record.first_time("deck awash", "deck dry")) is not None:
        between["Deck at the water"] = int(np.searchsorted(record.time, at_deck))
    return {"Start": 0, **dict(sorted(between.items(), key=lambda moment: moment[1])), "End": len(record.time) - 1}


class _View:
    """Draws in the plane of one body axis and z. Across the dock, port is to the left."""

    def __init__(self, axes: "Axes", record: Record, row: int, axis: int, shift: float) -> None:
        self._axes, self._record, self._row, self._axis, self._shift = axes, record, row, axis, shift
        self._figures = record.result.final
        self._hull = record.result[record.dock.hull.body.port.q][row]

    def draw(self) -> None:
        record, (along, across) = self._record, self._record.case.ballast.tanks
        for steel in record.dock.hull.boxes:
            self._box(steel, pictures.HULL)
        shown = slice(along // 2 * across, (along // 2 + 1) * across) if self._axis else slice(None, None, across)
        for liquid in record.dock.ballast.liquids[shown]:
            for box, depth in zip(liquid.chambers, record.result[Vector(liquid.depths)][self._row], strict=True):
                self._box(box, STEEL)
                if depth > 1e-3:
                    self._box(box, pictures.BALLAST, depth)
        self._ship()

    def _ship(self) -> None:
        ship, guest, dock = self._record.dock.ship, self._record.loading.guest, self._record.case.dock
        if ship is None or guest is None:
            return
        middle, pose = (guest.hull.stern + guest.hull.bow) / 2, self._record.result[ship.body.port.q][self._row]
        for outline in section_polygons(guest.hull, middle) if self._axis else [profile(guest.hull) - [middle, 0]]:
            self._shape(outline, pictures.LOAD, pose)
        tops = np.array(ship.blocks.points) + self._figures[Vector(ship.seat)]
        for place, top in np.unique(tops[:, [self._axis, 2]].round(1), axis=0):
            if top > dock.pontoon_height + 0.1:
                self._rectangle(place, dock.beam / 40, dock.pontoon_height, top, pictures.GROUND)

    def _box(self, box: Box, colour: str, depth: float | None = None) -> None:
        *floor, length, breadth, height = self._figures[Vector([*box.floor, box.length, box.breadth, box.height])]
        apart = self._figures[box.apart] if isinstance(box, TwinBox) and self._axis else 0.0
        for place in {floor[self._axis] - apart / 2, floor[self._axis] + apart / 2}:
            self._rectangle(place, (length, breadth)[self._axis], floor[2], floor[2] + (depth or height), colour)

    def _rectangle(self, place: float, width: float, low: float, high: float, colour: str) -> None:
        left, right = place - width / 2, place + width / 2
        self._shape(np.array([(left, low), (right, low), (right, high), (left, high)]), colour, self._hull)

    def _shape(self, outline: Array, colour: str, pose: Array) -> None:
        sign, angle = (-1, pose[3]) if self._axis else (1, pose[4])
        shift = (self._shift + sign * pose[self._axis], pose[2])
        pictures.shape(self._axes, outline * [sign, 1], colour, turn=-angle, shift=shift)
