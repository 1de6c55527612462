"""The launch in time."""

from typing import Any

import numpy as np

from ... import pictures
from ...components.hulls.triangles import Array, Indices
from ...outcome import Outcome, Table
from ...solvers.model import Model
from .case import Dynamic
from .checks import bag_checks, contact_findings, winch_checks
from .models import DynamicLaunch
from .record import Record
from .steady import BagChoice, Launcher

_FREE_RUN = 300.0  # seconds for which a ship is followed after the winch lets go
_INTERVAL = 0.05
_MOST_POINTS = 100_000


def launch_in_time(launcher: Launcher, settings: Dynamic, steady: Record) -> tuple[Array, Record]:
    """The times and the record of a launch that starts at rest on the bags, and ends when the ship is well afloat."""
    bags = BagChoice.of(launcher.case)
    last = min(launcher.reach(bags.diameter), (steady.float_off() or np.inf) + 10)
    launch = DynamicLaunch(case=launcher.case, ship=launcher.ship, bag_count=launcher.bag_count(bags), last_travel=last)
    model = Model(launch)
    held = last if settings.release_travel is None else min(settings.release_travel, last)
    stop = held / settings.winch_speed + _FREE_RUN
    pose = steady[steady.launch.ground.port.q][0]
    rest = model.steady_state(guess={f"body.port.q[{index}]": pose[index] for index in (0, 2, 4)})
    dense = model.simulate(stop, points=min(round(stop / _INTERVAL), _MOST_POINTS), start=rest, atol=1e-4)
    result = dense.take(_telling_rows(Record(launch, dense, launch.winch.travelled)))
    return result.time, Record(launch, result, launch.winch.travelled)


def _telling_rows(dense: Record) -> Indices:
    """Rows spread evenly in time and in travel, and those at which the hull dips or the rope is snatched.

    Every bag at every instant would be too much to compute and keep.
    """
    launch, count = dense.launch, len(dense.travel)
    assert isinstance(launch, DynamicLaunch)
    covered = np.maximum.accumulate(dense.travel)
    rows = [np.linspace(0, count - 1, 200).astype(int), np.searchsorted(covered, np.linspace(0, covered[-1], 400))]
    aft, fore = dense.lines.bearing_ends()
    for station in (dense.end_station.clip(aft, fore)[:, None], np.array([fore])):
        rows.append(_deepest_dips(dense.keel_heights(station)[:, 0]))
    rows.append(_deepest_dips(-dense[launch.winch.pull]))
    return np.unique(np.concatenate(rows))


def _deepest_dips(values: Array) -> Indices:
    """The row of the least value in each of 150 equal parts."""
    parts = np.array_split(np.arange(len(values)), min(150, len(values)))
    return np.array([part[values[part].argmin()] for part in parts])


def dynamic_outcome(launcher: Launcher, settings: Dynamic, steady: Record) -> Outcome:
    time, record = launch_in_time(launcher, settings, steady)
    launch, case = record.launch, launcher.case
    assert isinstance(launch, DynamicLaunch)
    rates, slope = record[launch.body.rates], case.slipway.slope
    speed = -(rates[:, 0] * np.cos(slope) + rates[:, 2] * np.sin(slope))
    pull = record[launch.winch.pull]
    results: dict[str, Any] = {
        "dynamic_least_working_height_m": record.working_height.min(),
        "dynamic_peak_reaction_kn": record.bags.reaction.max() / 1e3,
        "dynamic_peak_pressure_kpa": record.bags.pressure.max() / 1e3,
        "dynamic_least_clearance_m": record.clearances.min(),
        "dynamic_peak_winch_pull_kn": pull.max() / 1e3,
        "dynamic_top_speed_m_s": speed.max(),
        "dynamic_float_off_travel_m": record.float_off(),
        "dynamic_float_off_time_s": time[record.afloat_from] if record.float_off() is not None else None,
        "dynamic_bottoming_travel_m": record.bottoming(),
        "dynamic_strike_travel_m": record.strike(),
    }
    findings = [f"In time: {text[0].lower()}{text[1:]}" for text in contact_findings(record)]
    if record.float_off() is None:
        findings.append(
            f"In time: the ship is not afloat after {time[-1]:.0f} s. It has come {record.travel[-1]:.1f} m."
        )
    if (released := record[launch.winch.holding] < 0.5).any():
        findings.append(
            f"The winch lets go at {settings.release_travel:g} m, after {time[released.argmax()]:.0f} s. The ship then "
            f"reaches {speed.max():.2f} m/s, at {record.travel[speed.argmax()]:.1f} m."
        )
    heights = {
        "In time": record.working_height,
        "Quasi-static": np.interp(record.travel, steady.travel, steady.working_height),
    }
    columns = {
        "time [s]": time,
        "travel [m]": record.travel,
        "speed [m/s]": speed,
        "least working height [m]": record.working_height,
        "largest reaction [kN]": record.bags.reaction.max(axis=1) / 1e3,
        "winch pull [kN]": pull / 1e3,
    }
    return Outcome(
        title="",
        results=results,
        headline=["dynamic_least_working_height_m", "dynamic_top_speed_m_s"],
        checks=[*bag_checks(record, case, " in time"), *winch_checks(record, pull, case, " in time")],
        findings=findings,
        assumptions=["In time, the water resists by drag and by the bottom's added mass. It makes no waves."],
        plots=[
            pictures.line_plot("Working height in time", "Travel [m]", record.travel, "Working height [m]", heights),
            pictures.line_plot("Speed", "Travel [m]", record.travel, "Speed [m/s]", {"Speed": speed}),
            pictures.line_plot("Winch in time", "Time [s]", time, "Pull [kN]", {"Pull": pull / 1e3}),
        ],
        series=[Table("Launch in time", columns)],
    )
