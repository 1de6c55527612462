"""Reading a trial log, mending what can be mended, and naming what cannot."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...files import InputError, read_table
from ...solvers.parameters import Array
from .case import Column, Columns

_UNITS = {"time": "s", "rudder": "rad", "heading": "rad", "yaw_rate": "rad/s"}
_USUAL_HEADINGS = {
    "time": ("time", "t", "elapsed time", "elapsed", "seconds"),
    "rudder": ("rudder", "rudder angle", "delta", "δ", "rud"),
    "heading": ("heading", "psi", "ψ", "hdg", "hdt", "yaw", "yaw angle"),
    "yaw_rate": ("yaw rate", "rate of turn", "turn rate", "rot", "r", "omega", "ω"),
}
_FEWEST_SAMPLES = 30
_DAY = 86400.0


@dataclass
class Log:
    """The signals of one run in SI, at rising times from 0. The heading is not wrapped."""

    path: Path
    time: Array
    signals: dict[str, Array]
    notes: list[str] = field(default_factory=list)


def read_log(path: Path, columns: Columns) -> Log:
    table = read_table(path)
    chosen = {name: column for name in _UNITS if (column := getattr(columns, name))}
    sought = list(_UNITS) if not chosen.keys() & {"heading", "yaw_rate"} else ["time", "rudder"]
    for name in sought:
        if name not in chosen and (number := table.find(*_USUAL_HEADINGS[name])):
            chosen[name] = Column(column=number)
    for names in (["time"], ["rudder"], ["heading", "yaw_rate"]):
        if not chosen.keys() & names:
            headings = ", ".join(filter(None, table.names)) or "none"
            raise InputError(
                f"{path}: no column is known to hold the {names[0]} (its headings: {headings})."
                f' Name it under [columns], as in {names[0]} = {{ column = 2, unit = "..." }}.'
            )
    values = {
        name: (column.sign or 1) * table.column(column.column, _UNITS[name], given=column.unit, blanks=True)
        for name, column in chosen.items()
    }
    numbers = {name: c.column if isinstance(c.column, int) else table.find(c.column) or 0 for name, c in chosen.items()}
    if len(set(numbers.values())) < len(numbers):
        raise InputError(f"{path}: two signals are read from the same column. Check [columns].")
    bare = [name for name, column in chosen.items() if not (column.unit or table.units[numbers[name] - 1])]

    time = values.pop("time")
    rows = np.flatnonzero(np.isfinite(time))
    time = time[rows]
    time[1:] += _DAY * np.cumsum(abs(np.diff(time) + _DAY) < 600)  # a clock that passes midnight
    if len(back := np.flatnonzero(np.diff(time) < 0)):
        cause = f"time runs backwards, from {time[back[0]]:g} s to {time[back[0] + 1]:g} s. Keep one run in each file."
        raise table.error(rows[back[0] + 1], cause)
    log = _mended(Log(path, time, {name: signal[rows] for name, signal in values.items()}))
    _check_angles(log, [name for name in bare if name != "time"])
    return log


def _mended(log: Log) -> Log:
    """The log without blanks, spikes, wraps and repeated times."""
    stamps, stamp_of_row = np.unique(log.time, return_inverse=True)
    notes, known = [], {}
    if len(stamps) < len(log.time):
        notes.append(f"{len(log.time) - len(stamps)} rows repeat a time stamp and were averaged")
    for name, signal in log.signals.items():
        label, rows = name.replace("_", " "), np.flatnonzero(np.isfinite(signal))
        if (count := len(np.unique(stamp_of_row[rows]))) < _FEWEST_SAMPLES:
            raise InputError(f"{log.path}: the {label} has {count} samples, and a run needs {_FEWEST_SAMPLES} or more")
        if len(rows) < len(signal):
            notes.append(f"{len(signal) - len(rows)} cells of the {label} are blank")
        if (spikes := _spikes(np.unwrap(signal[rows]) if name == "heading" else signal[rows])).any():
            notes.append(f"{spikes.sum()} wild values of the {label} were dropped")
            rows = rows[~spikes]
        values = np.unwrap(signal[rows]) if name == "heading" else signal[rows]
        if np.ptp(values) == 0 and name != "rudder":
            raise InputError(f"{log.path}: the {label} never changes. Is it the right column?")
        present, group = np.unique(stamp_of_row[rows], return_inverse=True)
        known[name] = stamps[present], np.bincount(group, values) / np.bincount(group)

    time = known.get("yaw_rate", known.get("heading", known["rudder"]))[0]
    begin, end = max(times[0] for times, _ in known.values()), min(times[-1] for times, _ in known.values())
    time = time[(time >= begin) & (time <= end)]
    if len(time) < _FEWEST_SAMPLES:
        raise InputError(f"{log.path}: its signals were not logged over the same time")
    for name, (times, _) in known.items():
        steps = np.diff(times)
        if steps.max() > max(10 * np.median(steps), 0.01 * (end - begin)):
            notes.append(f"a straight line bridges {steps.max():.3g} s of the {name.replace('_', ' ')}")
    return Log(log.path, time - time[0], {name: np.interp(time, *pair) for name, pair in known.items()}, notes)


def _spikes(values: Array) -> NDArray[np.bool_]:
    """Samples that lie far from the median of their neighbours, such as a logger's -999."""
    median = np.median(sliding_window_view(np.pad(values, 2, mode="reflect"), 5), axis=1)
    # A coarsely sampled signal moves far between samples without being wild, and so may one at the ends of its log.
    allowed = np.full(len(values), max(0.3 * np.ptp(median), 8 * np.quantile(abs(np.diff(values)), 0.75)))
    allowed[[0, 1, -2, -1]] = max(allowed[0], 1.5 * np.ptp(np.append(median, 0)))
    return np.asarray(abs(values - median) > allowed)


def _check_angles(log: Log, without_unit: list[str]) -> None:
    rudder = abs(log.signals["rudder"]).max()
    if rudder > math.pi / 2:
        cause = "its unit is stated nowhere" if "rudder" in without_unit else "check its column and unit"
        raise InputError(
            f"{log.path}: the rudder reaches {rudder:.4g} rad, or {math.degrees(rudder):.4g}°: {cause}."
            ' Degrees are given as rudder = { column = ..., unit = "deg" } under [columns].'
        )
    if rudder == 0:
        raise InputError(f"{log.path}: the rudder is always 0. Is it the right column?")
    if without_unit and "rudder" not in without_unit:
        raise InputError(f"{log.path}: the unit of {without_unit[0]} is stated nowhere. Give it under [columns].")
    if without_unit:
        log.notes.append("angles without a unit were taken as radians")
