"""The ship of a launch: its lines and how its mass lies along it."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...case import CaseError
from ...components.hulls import Bonjean, HullError
from ...components.hulls.triangles import Array
from ...components.launching import Lines
from ...components.launching.lines import Curve
from ...equations.units import conversion
from ...files import read_table
from .case import Case


@dataclass(frozen=True, eq=False)
class LaunchedShip:
    """Distances are from the stern."""

    lines: Lines
    mass: float
    lcg: float
    kg: float
    weights: Array
    """Rows of aft end, fore end and mass."""
    notes: tuple[str, ...]

    @classmethod
    def of(cls, case: Case) -> "LaunchedShip":
        ship = case.ship
        if ship.bonjean:
            lines, notes = _lines_from_table(ship.bonjean), tuple[str, ...]()
        else:
            hull = ship.build_hull()
            lines, notes = Lines.of_hull(hull, ship.bearing_height), hull.notes
        for key, rows, column in (("bottom", ship.bottom, 0), ("weights", ship.weights, 1)):
            if any(not 0 <= row[column] <= lines.length * 1.001 for row in rows):
                raise CaseError(f"ship.{key}", f"a distance lies off the hull, which is {lines.length:.6g} m long")
        if ship.bottom:
            lines = replace(lines, breadth=_tabled_breadth(np.array(ship.bottom), lines.length))
        if ship.mass >= case.water.density * lines.volume:
            most = case.water.density * lines.volume / 1000
            raise CaseError("ship.mass", f"the ship cannot float: immersed to its top it displaces {most:.6g} t")

        weights = np.array(ship.weights).reshape(-1, 3)
        centre = float(np.average(weights[:, :2].mean(axis=1), weights=weights[:, 2])) if ship.weights else None
        lcg = ship.lcg or centre or lines.length / 2
        aft, fore = lines.bearing_ends()
        if not aft + 0.1 * (fore - aft) < lcg < fore - 0.1 * (fore - aft):
            raise CaseError(
                "ship.lcg", f"{lcg:g} m from the stern is not well within the keel, {aft:.4g} to {fore:.4g} m"
            )
        if centre is None:
            weights = _spread_like_steel(lines)
        elif abs(centre - lcg) > 0.002 * lines.length:
            raise CaseError("ship.weights", f"their centre is at {centre:.5g} m, but lcg is {lcg:g} m")
        kg = lines.depth / 2 if ship.kg is None else ship.kg
        return cls(lines, ship.mass, lcg, kg, _balanced(weights, ship.mass, lcg), notes)


def _tabled_breadth(rows: Array, length: float) -> Curve:
    """The table's breadths, and no bottom beyond its ends."""
    x, breadth = rows.T
    if x[0] > 0.1:
        x, breadth = np.append(x[0] - 0.05, x), np.append(0, breadth)
    if x[-1] < length - 0.1:
        x, breadth = np.append(x, x[-1] + 0.05), np.append(breadth, 0)
    return Curve(x, breadth)


def _spread_like_steel(lines: Lines) -> Array:
    """Masses that go with the girth of each section, taken as the root of its area."""
    ends = np.linspace(0, lines.length, len(lines.areas) + 1)
    return np.column_stack([ends[:-1], ends[1:], np.sqrt([curve.values[-1] for curve in lines.areas])])


def _balanced(weights: Array, mass: float, lcg: float) -> Array:
    """The weights, scaled and tilted lengthwise to have exactly this mass and centre."""
    middles, shares = weights[:, :2].mean(axis=1), weights[:, 2] / weights[:, 2].sum()
    for _ in range(30 if np.ptp(middles) > 0.1 * np.ptp(weights[:, :2]) else 0):
        offsets = middles - shares @ middles
        shares = shares * np.exp(offsets * (lcg - shares @ middles) / (shares @ offsets**2) / 2)
        shares /= shares.sum()
    return np.column_stack([weights[:, :2] + lcg - shares @ middles, mass * shares])


def _lines_from_table(path: Path) -> Lines:
    table = read_table(path)
    drafts = table.heading_numbers("m")
    if drafts is None:
        raise CaseError("ship.bonjean", f"{path.name} needs x in its first column and drafts as the other headings")
    # A heading's unit is that of its draft, and the areas under it are in the square of that unit.
    columns = [
        np.nan_to_num(table.column(number, "m", blanks=True)) * conversion(unit or "m", "m")[0]
        for number, unit in enumerate(table.units[1:], 2)
    ]
    stations = table.column(1, "m")
    order = np.argsort(stations)
    try:
        return Lines.of_tables(Bonjean(stations[order], drafts, np.column_stack(columns)[order]))
    except HullError as error:
        raise CaseError("ship.bonjean", f"{path.name}: {error}".rstrip(".")) from error
