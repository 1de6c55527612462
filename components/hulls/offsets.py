"""The sections in a table of offsets: a list of points, or half breadths by station and waterline."""

from pathlib import Path

import numpy as np

from ...equations.errors import listing
from ...equations.units import conversion
from ...files import DataTable, limits, read_table
from .hull import HullError
from .triangles import Array

_NAMES = (
    ("x", "station", "station_x", "longitudinal"),
    ("half_breadth", "y", "half_beam", "half_width", "halfbreadths", "offset"),
    ("z", "height", "waterline", "wl"),
)


def read_offsets(path: Path, unit: str | None) -> dict[float, Array]:
    """For each station x, its points (half breadth, z) in metres. `unit` is the one that the user has stated."""
    table = read_table(path)
    headings = table.heading_numbers("m")
    sections = _from_points(table, path, unit) if headings is None else _from_grid(table, path, unit, headings)
    limits.TRIANGLES.check(8 * sum(map(len, sections.values())), path)
    return sections


def _from_points(table: DataTable, path: Path, unit: str | None) -> dict[float, Array]:
    named = [table.find(*names) for names in _NAMES]
    columns = [column for column in named if column]
    if len(columns) < 3:
        if table.width != 3 or any(column not in (None, place) for place, column in enumerate(named, 1)):
            raise HullError(
                f"{path}: offsets need either columns named x, half_breadth and z, or a row for each station with x "
                "first and the waterlines' heights as headings, such as 1.5 or WL 1.5 m. A bare WL 2 is not a height. "
                f"The headings here are: {listing(map(repr, table.names))}."
            )
        columns = [1, 2, 3]
    x, y, z = (table.column(column, "m", given=unit) for column in columns)
    _refuse_station_numbers(table, path, columns[0], x, unit)
    if (y > 0).any() and (y < 0).any():
        raise table.error(int(np.argmax(y < 0)), "the half breadth is negative. Give one side of the hull")
    order = np.argsort(x, kind="stable")
    stations, starts = np.unique(x[order], return_index=True)
    if 2 * len(stations) > len(x):
        raise HullError(f"{path}: the points do not form sections. Those of one station must have the very same x.")
    return dict(zip(stations.tolist(), np.split(np.column_stack([abs(y), z])[order], starts[1:]), strict=True))


def _from_grid(table: DataTable, path: Path, unit: str | None, headings: Array) -> dict[float, Array]:
    first: Array = table.column(1, "m", given=unit)
    if unit and not table.units[1]:
        headings = headings * conversion(unit, "m")[0]
    cells = np.column_stack([table.column(at, "m", given=unit, blanks=True) for at in range(2, table.width + 1)])
    if (empty := np.isnan(cells).all(axis=0)).any():
        raise HullError(f"{path}: the column under {table.names[empty.argmax() + 1]!r} is empty. Fill it or remove it.")
    if (cells < 0).any():
        raise table.error(int(np.argmax((cells < 0).any(axis=1))), "a half breadth is negative")
    if table.find(*_NAMES[2]) == 1:  # a row for each waterline
        stations, heights, cells = headings, first, cells.T
    else:
        stations, heights = first, headings
        _refuse_station_numbers(table, path, 1, stations, unit)
    for what, values in (("station", stations), ("waterline", heights)):
        distinct, counts = np.unique(values, return_counts=True)
        if counts.max() > 1:
            raise HullError(f"{path}: the {what} at {distinct[counts.argmax()]:g} m is given twice.")
    upward = np.argsort(heights)
    return {float(x): _section(heights[upward], row[upward]) for x, row in zip(stations, cells, strict=True)}


def _section(heights: Array, half_breadths: Array) -> Array:
    """Blanks below the lowest offset are outside the hull, those above the highest are over the deck."""
    given = ~np.isnan(half_breadths)
    if not given.any():
        return np.column_stack([np.zeros_like(heights), heights])
    heights_to_deck = np.minimum(heights, heights[given][-1])
    return np.column_stack([np.interp(heights_to_deck, heights[given], half_breadths[given], left=0), heights_to_deck])


def _refuse_station_numbers(table: DataTable, path: Path, column: int, x: Array, unit: str | None) -> None:
    steps = np.diff(np.unique(x))
    unstated = not (unit or table.units[column - 1])
    if unstated and table.find("station", "st", "frame", "section") == column and len(steps) and steps.max() == 1:
        raise HullError(
            f"{path}: the column {table.names[column - 1]!r} counts in steps of 1, so it may hold station numbers. "
            "Give each station's distance along the hull, and name the column x."
        )
