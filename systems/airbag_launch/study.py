"""Run the launch that a case describes, and gather its report."""

import math
from typing import Any

import numpy as np

from ...case import CaseError
from ...components.hulls.triangles import Array
from ...outcome import Check, Outcome, Table
from . import plots
from .bending import bending_moments
from .case import Case
from .checks import AT_TRAVEL, bag_checks, run_findings, winch_checks
from .choice import choice_outcome
from .comparisons import compared
from .dynamic import dynamic_outcome
from .models import DynamicLaunch, SteadyLaunch
from .record import Record
from .steady import BagChoice, Launcher

_ASSUMPTIONS = (
    "The hull is rigid and stays upright. The water is still, and the slipway is straight and does not yield.",
    "A bag keeps its perimeter, is at least as long as the bottom is broad, and rolls without slipping.",
    "Quasi-static figures hold for a slow, steady speed. The winch pulls along the slipway, on the keel at the bow.",
)


def compose(case: Case) -> DynamicLaunch:
    """The launch in time, as one component."""
    launcher = Launcher(case)
    bags = BagChoice.of(case)
    count, reach = launcher.bag_count(bags), launcher.reach(bags.diameter)
    return DynamicLaunch(case=case, ship=launcher.ship, bag_count=count, last_travel=reach)


def run(case: Case) -> Outcome:
    launcher, bags = Launcher(case), BagChoice.of(case)
    record = launcher.on_bags(bags, case.report.step, np.array(case.report.travels))
    if not record.supported[0]:
        raise CaseError("slipway.stern_to_water", "the ship is afloat before it has moved. Start it further up")
    travels = (
        case.report.travels or np.linspace(0, record.travel[max(record.afloat_from - 1, 0)], 7)[:-1].round().tolist()
    )
    rows = [int(abs(record.travel - travel).argmin()) for travel in travels]
    ways_height = max(float(record.keel_heights(np.array([launcher.ship.lcg]))[0, 0]), 0.05)
    ways, dry = launcher.on_ways(ways_height, case.report.step), launcher.dry(bags)
    outcomes = [_on_bags(record, rows, ways, dry), compared(ways, dry)]
    if case.dynamic:
        outcomes.append(dynamic_outcome(launcher, case.dynamic, record))
    if case.choice:
        outcomes += choice_outcome(launcher, case.choice)
    lists = ("headline", "checks", "findings", "assumptions", "drawings", "plots", "tables", "series")
    joined: dict[str, Any] = {name: [item for part in outcomes for item in getattr(part, name)] for name in lists}
    return Outcome(
        "Launch on airbags", {key: value for part in outcomes for key, value in part.results.items()}, **joined
    )


def _on_bags(record: Record, rows: list[int], ways: Record, dry: Record) -> Outcome:
    launch, bags, travel = record.launch, record.bags, record.travel
    assert isinstance(launch, SteadyLaunch)
    case, length = launch.case, record.lines.length
    pull, (sections, moments) = record[launch.winch.pull], bending_moments(record)
    squeezed = np.arange(len(travel)), bags.height.argmin(axis=1)
    columns = {
        "travels_m": ("Travel [m]", travel),
        "working_heights_m": ("Least working height [m]", record.working_height),
        "bag_loads_n_per_m": ("Its load [N/m]", bags.line_load[squeezed]),
        "bag_stations_m": (
            "It lies from the stern [m]",
            np.where(bags.line_load[squeezed] > 0, bags.station[squeezed], np.nan),
        ),
        "largest_reactions_kn": ("Largest reaction [kN]", bags.reaction.max(axis=1) / 1e3),
        "buoyancies_kn": ("Buoyancy [kN]", (record.hull_buoyancy + record.bag_buoyancy) / 1e3),
        "winch_pulls_kn": ("Winch [kN]", pull / 1e3),
        "keel_heights_aft_m": ("Baseline at the stern [m]", record.keel_heights(np.zeros(1))[:, 0]),
        "keel_heights_forward_m": ("Baseline at the bow [m]", record[launch.ground.bow_height]),
    }
    worst = _worst_figures(record, pull, sections, moments)
    margin, bending = record.tipping_margin(), abs(moments).max(axis=1) / 1e6
    checks = [*bag_checks(record, case), *winch_checks(record, _holding_pull(record, pull), case, " when stopped")]
    if np.isfinite(margin).any():
        checks.append(
            Check.over(
                "Margin against tipping",
                margin,
                "at least",
                case.limits.tipping_margin * length,
                "m",
                travel,
                AT_TRAVEL,
            )
        )
    if case.limits.bending_moment:
        checks.append(
            Check.over(
                "Bending moment", bending, "at most", case.limits.bending_moment / 1e6, "MN·m", travel, AT_TRAVEL
            )
        )
    lowest = int(record.working_height.argmin())
    moments_drawn = {0: "At rest", lowest: "The least working height", max(record.afloat_from - 1, 0): "About to float"}
    if (lift := worst["stern_lift_travel_m"]) is not None:
        moments_drawn.setdefault(int(np.searchsorted(travel, lift)), "The stern lifts")
    return Outcome(
        title="",
        results=worst | {key: values[rows] for key, (_, values) in columns.items()},
        headline=[
            "least_working_height_m",
            "least_working_height_travel_m",
            "peak_reaction_kn",
            "peak_pressure_kpa",
            "stern_lift_travel_m",
            "float_off_travel_m",
            "peak_winch_pull_kn",
        ],
        checks=checks,
        findings=[*launch.ship.notes, *run_findings(record, pull)],
        assumptions=[
            *_ASSUMPTIONS,
            *(
                []
                if case.ship.weights
                else ["The mass lies along the hull as its girth does, tilted to suit the centre of gravity."]
            ),
        ],
        drawings=[plots.launch_drawing(record, row, moment) for row, moment in sorted(moments_drawn.items())],
        plots=[*plots.travel_plots(record, ways, dry, pull), *plots.station_plots(record, rows, sections, moments)],
        tables=[
            Table(
                "At the chosen travels",
                {name: values[rows] for name, values in columns.values()},
                "Heights are above the slipway.",
            )
        ],
        series=[Table("Quasi-static launch", dict(columns.values())), _bag_table(record, rows)],
    )


def _holding_pull(record: Record, pull: Array) -> Array:
    """What the winch must hold if it stops, with no help from rolling resistance."""
    return np.asarray(pull + record.launch.case.airbags.rolling_resistance * record.bags.reaction.sum(axis=1))


def _worst_figures(record: Record, pull: Array, sections: Array, moments: Array) -> dict[str, Any]:
    bags, travel = record.bags, record.travel
    low, peak, bent = (
        np.unravel_index(values.argmax(), values.shape) for values in (-bags.height, bags.reaction, abs(moments))
    )
    aft, forward = record.drafts[-1]
    return {
        "bags_under_hull": int(bags.present[0].sum()),
        "bags_used": int(bags.reaction.any(axis=0).sum()),
        "least_working_height_m": bags.height[low],
        "least_working_height_travel_m": travel[low[0]],
        "least_working_height_station_m": bags.station[low],
        "most_squeezed_bag": int(low[1]) + 1,
        "peak_reaction_kn": bags.reaction[peak] / 1e3,
        "peak_reaction_travel_m": travel[peak[0]],
        "peak_reaction_station_m": bags.station[peak],
        "resting_peak_reaction_kn": bags.reaction[0].max() / 1e3,
        "peak_bag_load_n_per_m": bags.line_load.max(),
        "peak_pressure_kpa": bags.pressure.max() / 1e3,
        "stern_lift_travel_m": record.stern_lift(),
        "float_off_travel_m": record.float_off(),
        "least_clearance_m": record.clearances.min(),
        "end_clearance_m": record.clearances[:, -1].min(),
        "tipping_margin_m": record.tipping_margin().min(),
        "tipping_travel_m": record.tipping(),
        "bottoming_travel_m": record.bottoming(),
        "strike_travel_m": record.strike(),
        "peak_winch_pull_kn": pull.max() / 1e3,
        "holding_pull_kn": _holding_pull(record, pull).max() / 1e3,
        "peak_hogging_knm": max(moments.max(), 0) / 1e3,
        "peak_sagging_knm": max(-moments.min(), 0) / 1e3,
        "peak_bending_travel_m": travel[bent[0]],
        "peak_bending_station_m": sections[bent[1]],
        "floating_draft_aft_m": aft,
        "floating_draft_forward_m": forward,
        "floating_trim_deg": math.degrees(math.atan((forward - aft) / record.lines.length)),
    }


def _bag_table(record: Record, rows: list[int]) -> Table:
    bags = record.bags
    at, bag = np.nonzero(bags.present[rows])
    cells = np.array(rows)[at], bag
    columns = {
        "travel [m]": record.travel[cells[0]],
        "bag": bag + 1,
        "from the stern [m]": bags.station[cells],
        "working height [m]": bags.height[cells],
        "reaction [kN]": bags.reaction[cells] / 1e3,
        "pressure [kPa]": bags.pressure[cells] / 1e3,
    }
    return Table("Every bag at the chosen travels", columns)
