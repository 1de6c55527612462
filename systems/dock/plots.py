"""The plots and tables of a docking."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ... import pictures
from ...outcome import Picture, Table
from .record import Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plots(record: Record) -> list[Picture]:
    case, limits, (filling, draining) = record.case, record.case.limits, record.voltages

    def over_time(
        title: str, label: str, lines: Mapping[str, ArrayLike], levels: dict[str, float], note: str = ""
    ) -> Picture:
        return pictures.line_plot(title, "Time [s]", record.time, label, lines, levels, note)

    deck, each = {"Pontoon deck": case.dock.pontoon_height}, "One line for each tank."
    gm: dict[str, np.ndarray] = {"Across": record.gm, "Along": record.gm_along}
    if not np.isnan(record.ship_gm).all():
        gm["Ship alone"] = record.ship_gm
    found = [
        over_time("Draft", "Draft [m]", {"Draft": record.draft}, deck),
        over_time("Control voltage", "Order [V]", {"Filling": filling, "Draining": draining}, {}, each),
        over_time("Ballast", "Water in a tank [m³]", {"Tanks": record.volumes}, {}, each),
        pictures.plot("Stability", "Time [s]", "GM [m]", lambda axes: _stability(axes, record, gm)),
    ]
    if (ship := record.dock.ship) is not None:
        keel, side = np.split(record.block_loads / 1e3, [ship.keel_blocks], axis=1)
        most = {"Limit": record.strength.block_load / 1e3}
        found.append(over_time("Block load", "Load on a block [kN]", {"Keel blocks": keel, "Side blocks": side}, most))
    if len(record.dock.free) > 1:
        angles = {"Heel, starboard down": np.degrees(record.heel), "Trim, bow down": np.degrees(record.trim)}
        bounds = {"Heel limit": (limits.max_heel, record.heel), "Trim limit": (limits.max_trim, record.trim)}
        near = {
            name: math.copysign(math.degrees(most), values[abs(values).argmax()])
            for name, (most, values) in bounds.items()
            if abs(values).max() > most / 4
        }
        found.append(over_time("Heel and trim", "Angle [deg]", angles, near))
    if abs(record.beam[1]).max() > 1e-3 * record.strength.bending:
        note = "At the time of the largest bending moment, and shaded, the range over the run. Sagging is positive."
        label = "Forward of the dock's centre [m]"
        found.append(pictures.plot("Strength", label, "Share of the limit [%]", lambda axes: _beam(axes, record), note))
    return found


def _stability(axes: "Axes", record: Record, lines: dict[str, np.ndarray]) -> None:
    # A dry pontoon's GM, or a long dock's along its length, is many times the least, which is what matters.
    top = 4 * max(min(record.gm.min(), record.gm_along.min()), record.case.limits.min_gm, 2)
    shown = {name: values for name, values in lines.items() if np.nanmin(values) < top}
    for name, values in shown.items():
        axes.plot(record.time, values, label=name)
    axes.axhline(record.case.limits.min_gm, color=pictures.LIMIT, linestyle="--", linewidth=1, label="Dock's limit")
    axes.set_ylim(min(1.2 * min(map(np.nanmin, shown.values())), 0), top)


def _beam(axes: "Axes", record: Record) -> None:
    strength, x, worst = record.strength, record.girder.stations, abs(record.beam[1]).max(axis=1).argmax()
    limits = {"Shear": strength.shear, "Bending": strength.bending, "Deflection": strength.deflection}
    for number, ((name, limit), values) in enumerate(zip(limits.items(), record.beam, strict=True)):
        shares = 100 * values / limit
        axes.fill_between(x, shares.min(axis=0), shares.max(axis=0), color=f"C{number}", alpha=0.12, linewidth=0)
        axes.plot(x, shares[worst], color=f"C{number}", label=name)


def tables(record: Record) -> list[Table]:
    tanks = {
        "Tank": [name.removeprefix("tank ") for name in record.tank_names],
        "Capacity [m³]": record.result.final[record.dock.ballast.capacities],
        "At the start [m³]": record.volumes[0],
        "At the end [m³]": record.volumes[-1],
        "Level at the end [m]": record.levels[-1],
    }
    found = [Table("Tanks", tanks, "Row from the stern, then column from starboard.")]
    if (ship := record.dock.ship) is not None:
        places = np.array(ship.blocks.points)[:, :2] + record.result.final[ship.offset]
        numbers = range(len(places))
        blocks = {
            "Block": [
                "keel" if n < ship.keel_blocks else ("starboard", "port")[(n - ship.keel_blocks) % 2] for n in numbers
            ],
            "Forward [m]": places[:, 0],
            "To port [m]": places[:, 1],
            "Lands [s]": [record.first_time(f"block {n} lands") or math.nan for n in numbers],
            "Lifts [s]": [record.first_time(f"block {n} lifts") or math.nan for n in numbers],
            "Largest load [kN]": record.block_loads.max(axis=0) / 1e3,
            "Load at the end [kN]": record.block_loads[-1] / 1e3,
        }
        found.append(Table("Blocks", blocks, "Places count from the dock's centre."))
    return found


def series(record: Record) -> Table:
    shear, bending, deflection = (values[np.arange(len(values)), abs(values).argmax(axis=1)] for values in record.beam)
    columns = {
        "time [s]": record.time,
        "draft [m]": record.draft,
        "heel [deg]": np.degrees(record.heel),
        "trim [deg]": np.degrees(record.trim),
        "GM [m]": record.gm,
        "longitudinal GM [m]": record.gm_along,
        "freeboard [m]": record.freeboard,
        "pontoon freeboard [m]": record.pontoon_freeboard,
        "load on blocks [kN]": record.block_loads.sum(axis=1) / 1e3,
        "shear [kN]": shear / 1e3,
        "bending moment [kN m]": bending / 1e3,
        "deflection [m]": deflection,
    }
    columns |= {f"{name} [m^3]": volumes for name, volumes in zip(record.tank_names, record.volumes.T, strict=True)}
    return Table("Time series", columns)
