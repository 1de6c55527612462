"""The dock as a beam: shear, bending moment and deflection along its length."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...components.hulls.triangles import Array
from ...equations import Vector, total
from ...solvers.result import Snapshot
from .model import Dock

STRIPS = 24
STATIONS = 121
YOUNGS_MODULUS = 206e9


class Section(NamedTuple):
    """What the beam's cross-section offers."""

    inertia: float
    modulus: float
    shear_area: float

    @classmethod
    def of_plating(cls, beam: float, deck: float, tower_width: float, top: float, thickness: float) -> "Section":
        """For a shell of one thickness: bottom, pontoon deck, top decks and the four walls."""
        # Each plate's extent in the section, and the heights between which it lies.
        widths, lows, highs = np.transpose(
            [
                (beam, 0, 0),
                (beam, deck, deck),
                (2 * tower_width, top, top),
                (2 * top, 0, top),
                (2 * (top - deck), deck, top),
            ]
        )
        areas, heights = thickness * widths, (lows + highs) / 2
        axis = areas @ heights / areas.sum()
        inertia = float(areas @ ((heights - axis) ** 2 + (highs - lows) ** 2 / 12))
        return cls(inertia, inertia / float(max(axis, top - axis)), float(areas[3:].sum()))


@dataclass(frozen=True, eq=False)
class Girder:
    """Each matrix turns `loads` into a value at every station. Sagging is positive.

    The dock's own weight lies along it in a straight line that balances the loads, and so takes up its inertia too.
    """

    stations: Array
    loads: Vector
    """The upward forces of the strips of buoyancy, of the tanks and of the blocks."""
    shear: Array
    bending: Array
    flexure: Array
    """The deflection below the line through the ends, times the bending stiffness."""

    @classmethod
    def of(cls, dock: Dock, figures: Snapshot) -> "Girder":
        """`figures` is any snapshot of the dock; it gives the dimensions."""
        hull, ballast, sea, length = dock.hull, dock.ballast, dock.sea, figures[dock.hull.length]
        strips = (np.arange(STRIPS) + 0.5) / STRIPS - 0.5
        sections = [total(box.section_area(hull.length * x) for box in hull.boxes) for x in strips]
        loads = [sea.density * sea.gravity * hull.length / STRIPS * area for area in sections]
        loads += [-liquid.density * sea.gravity * liquid.volume for liquid in ballast.liquids]
        centres = length * np.array([*strips, *(x for x, _ in ballast.places)])
        widths = length / np.repeat([STRIPS, ballast.grid[0]], [STRIPS, ballast.count])
        if dock.ship is not None:
            loads += list(-dock.ship.blocks.loads)
            blocks = figures[Vector(point[0] for point in dock.ship.blocks.points) + dock.ship.offset[0]]
            centres, widths = np.append(centres, blocks), np.append(widths, _bearing(blocks, dock.ship.keel_blocks))
        stations = np.linspace(-length / 2, length / 2, STATIONS)
        shear, bending = _influence(stations, centres, widths)
        return cls(stations, Vector(loads), shear, bending, _flexure(stations, bending))


def _bearing(places: Array, keel: int) -> Array:
    """The length over which each block's load spreads, as it stands for a row of real ones: to its neighbours."""
    rows = [np.unique(row) for row in (places[:keel], places[keel:])]
    keel_spacing, side_spacing = (np.diff(row).min() if len(row) > 1 else np.ptp(places) / keel for row in rows)
    return np.repeat([keel_spacing, side_spacing], [keel, len(places) - keel])


def _influence(stations: Array, centres: Array, widths: Array) -> tuple[Array, Array]:
    """The shear and the bending moment from unit loads that are spread evenly over their widths."""
    length, from_stern = np.ptp(stations), (stations - stations[0])[:, None]
    widths = np.minimum(widths, np.maximum(length - 2 * abs(centres), 1e-9))
    beyond = stations[:, None] - (centres - widths / 2)
    covered = beyond.clip(0, widths)
    share, tilt = from_stern / length, 6 * centres / length
    shear = covered / widths - share - tilt * (share**2 - share)
    bending = covered / widths * (beyond - covered / 2) - length * (share**2 / 2 + tilt * (share**3 / 3 - share**2 / 2))
    return shear, bending


def _flexure(stations: Array, bending: Array) -> Array:
    """Green's function of a beam on two supports, summed by the trapezoidal rule."""
    length, x = np.ptp(stations), stations - stations[0]
    green = np.minimum.outer(x, x) * (length - np.maximum.outer(x, x)) / length
    return np.asarray(green @ bending * (x[1] - x[0]))
