"""What the report says of a planned lift."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from ... import pictures
from ...outcome import Check, Outcome, Picture, Table
from ...solvers.parameters import Array
from . import drawings
from .layout import Layout
from .planning import GREATEST_DIP, Lift, Plans
from .replay import Replay
from .route import DRIVES, Route

_ROW_STEPS, _MOST_ROWS = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600), 30


def plan_outcome(plans: Plans) -> Outcome:
    route, simple, combined, replay = plans.route, plans.simple, plans.combined, plans.best.replay
    simple_time, binding = simple.replay.duration if simple else math.nan, _binding(plans.best)
    saving = simple_time - replay.duration
    results: dict[str, Any] = {"plan_duration_s": replay.duration, "plan_simple_duration_s": simple_time}
    results |= {"plan_combined_duration_s": combined.replay.duration, "plan_saving_s": saving}
    results |= {"plan_stages": [stage.name for stage in replay.stages], "plan_stage_times_s": np.diff(replay.edges)}
    results["plan_binding_limits"] = binding
    results |= {f"replay_{key}": value for key, value in _peaks(replay).items()}

    findings = [f"The fastest lift takes {replay.duration:.0f} s. Its motions are held back by {', '.join(binding)}."]
    lifts = {"simple motions" if simple is combined else "combined motions": combined}
    if simple is None:
        findings.append(f"Simple motions one after another cannot do it. {plans.obstacle}")
    elif simple is not combined:
        lifts["simple motions"] = simple
        results |= {f"replay_simple_{key}": value for key, value in _peaks(simple.replay).items()}
        gain = (
            f"combining them saves {saving:.0f} s, or {saving / simple_time:.0%}" if saving else "none better was found"
        )
        findings.append(f"Simple motions one after another take {simple_time:.0f} s; {gain}.")
    findings += [
        f"The replay of the {name} breaks a limit in spite of planning again. Do not follow it as it stands."
        for name, lift in lifts.items()
        if not lift.holds
    ]
    return Outcome(
        title="",
        results=results,
        headline=["plan_duration_s", "plan_simple_duration_s", "replay_max_heel_deg", "replay_max_swing_deg"],
        checks=_checks(route, replay),
        findings=findings,
        assumptions=[
            "A plan is found on the ship free to heel only, with rigid ropes. It is a local optimum.",
            "Its peaks are those of a replay with heave, trim, elastic ropes, the quay and deck, and any moorings.",
            "The load leaves and lands at rest on plumb ropes. Nothing but its clearance keeps it from obstacles.",
        ],
        drawings=[drawings.lift_from_above(route, replay), drawings.lift_from_astern(route, replay)],
        plots=_plots(route, replay),
        tables=[_comparison(lifts), *(_for_crew(name, route.layout, lift.replay) for name, lift in lifts.items())],
        series=[
            Table(f"Replay of {name}", {"Time [s]": lift.replay.result.time} | _columns(route.layout, lift.replay))
            for name, lift in lifts.items()
        ],
        files={"plan.casadi": lambda path: _export(combined, path)},
    )


def _binding(lift: Lift) -> list[str]:
    names = [name for move in lift.moves for name in move.solution.active if "." in name and " " not in name]
    return [name for name in dict.fromkeys(names) if name != "plan.final_swing"] or ["plan.final_swing"]


def _export(lift: Lift, path: Path) -> None:
    (move,) = lift.moves
    names = ["max_heel", "max_swing", "max_rates", "max_accelerations"]
    move.problem.save(path, parameters=names + ["tanks.pump_flow"] * (lift.replay.ship.tanks is not None))


def _peaks(replay: Replay) -> dict[str, Any]:
    ship, result = replay.ship, replay.result
    peaks = {
        "max_heel_deg": math.degrees(abs(result[ship.hull.heel]).max()),
        "max_swing_deg": math.degrees(replay.swings.max()),
        "final_swing_deg": math.degrees(replay.final_swing),
        "max_tension_kn": replay.tensions.max(axis=0) / 1e3,
        "min_gm_m": result[ship.gm].min(),
    }
    if ship.cargo:
        peaks["max_tilt_deg"] = math.degrees(abs(replay.tilt).max())
    if ship.moorings:
        peaks["max_line_tension_kn"] = max(result[line.tension].max() for line in ship.moorings.lines) / 1e3
        peaks["max_fender_load_kn"] = max(result[fender.load].max() for fender in ship.moorings.fenders) / 1e3
    return peaks


def _checks(route: Route, replay: Replay) -> list[Check]:
    plan, layout, ship, result, time = route.plan, route.layout, replay.ship, replay.result, replay.result.time
    angles = [("Heel", result[ship.hull.heel], plan.max_heel), ("Swing", replay.swings.max(axis=1), plan.max_swing)]
    angles += [("Tilt", replay.tilt, plan.max_tilt)] if ship.cargo else []
    return [
        *(
            Check.over(f"{name} in the lift", np.degrees(abs(values)), "at most", math.degrees(limit), "deg", time)
            for name, values, limit in angles
        ),
        Check("Swing at the end", math.degrees(replay.final_swing), "at most", math.degrees(plan.final_swing), "deg"),
        *(
            Check.over(f"Tension of crane {number}", tension / 1e3, "at most", most / 1e3, "kN", time)
            for number, (tension, most) in enumerate(zip(replay.tensions.T, layout.max_tensions, strict=True), start=1)
        ),
        Check.over("Dip into the clearance", replay.dip, "at most", GREATEST_DIP, "m", time),
        Check.over("GM in the lift", result[ship.gm], "at least", layout.case.limits.min_gm, "m", time),
    ]


def _columns(layout: Layout, replay: Replay) -> dict[str, Array]:
    ship, result, columns = replay.ship, replay.result, {}
    for number, (crane, rope) in enumerate(zip(ship.cranes, ship.ropes, strict=True), start=1):
        columns[f"Slew {number} [deg]"] = np.degrees(result[crane.slew])
        columns[f"Outreach {number} [m]"] = result[crane.outreach]
        columns[f"Rope {number} [m]"] = result[crane.rope]
        columns[f"Hook load {number} [t]"] = result[rope.tension] / (1e3 * layout.gravity)
    if ship.tanks:
        columns["Pump to starboard [%]"] = 100 * result[ship.tanks.speed]
        columns["Moved to starboard [m³]"] = result[ship.tanks.transfer]
    return columns | {"Heel [deg]": np.degrees(result[ship.hull.heel]), "Swing [deg]": np.degrees(replay.swings.max(1))}


def _for_crew(name: str, layout: Layout, replay: Replay) -> Table:
    edges = replay.edges
    step = next((step for step in _ROW_STEPS if replay.duration / step <= _MOST_ROWS), replay.duration / _MOST_ROWS)
    even = np.arange(0, replay.duration, step)
    times = np.union1d(even[abs(even[:, None] - edges).min(axis=1) > step / 4], edges)
    doing = [*(stage.name for stage in replay.stages), "At rest"]
    columns: dict[str, Any] = {
        "Time [min:s]": ["{}:{:02}".format(*divmod(round(time), 60)) for time in times],
        "From then": [doing[index - 1] for index in np.searchsorted(edges, times, side="right")],
    }
    for heading, values in _columns(layout, replay).items():
        digits = 2 if heading.startswith(("Rope", "Outreach", "Heel", "Swing")) else 1 if "Slew" in heading else 0
        if not heading.startswith("Pump"):
            columns[heading] = np.interp(times, replay.result.time, values).round(digits) + 0
    if layout.tanks and replay.ship.tanks:
        moved = np.diff(np.interp(times, replay.result.time, replay.result[replay.ship.tanks.transfer]))
        columns["Pump until next [%]"] = np.append(100 * moved / np.diff(times) / layout.tanks.pump_flow, 0).round() + 0
    note = "Pass these marks at these times. Hook load, heel and swing are what the instruments should then show."
    return Table(f"Plan with {name}", columns, note)


def _comparison(lifts: dict[str, Lift]) -> Table:
    rows = [
        (name, stage.name, begin, stage.times[-1])
        for name, lift in lifts.items()
        for stage, begin in zip(lift.replay.stages, lift.replay.edges, strict=False)
    ]
    headings = ("Plan", "Stage", "Begins [s]", "Lasts [s]")
    return Table("Stages", dict(zip(headings, map(list, zip(*rows, strict=True)), strict=True)))


def _plots(route: Route, replay: Replay) -> list[Picture]:
    ship, result, plan = replay.ship, replay.result, route.plan

    def over_time(title: str, label: str, lines: dict[str, Array], limits: dict[str, float] | None = None) -> Picture:
        return pictures.line_plot(title, "Time [s]", result.time, label, lines, limits)

    def by_crane(values: Array) -> dict[str, Array]:
        return {f"Crane {number}": column for number, column in enumerate(values.T, start=1)}

    speeds = {
        f"{DRIVES[drive].capitalize()} {number + 1}": 100 * result[ship.orders[3 * number + drive]] / route.rates[drive]
        for number, drive in np.ndindex(route.start.shape)
    }
    speeds = {name: speed for name, speed in speeds.items() if speed.any()}
    speeds |= {"Pump": 100 * result[ship.tanks.speed]} if ship.tanks else {}
    heel, most = np.degrees(result[ship.hull.heel]), math.degrees(plan.max_heel)
    return [
        over_time("Orders", "Share of the greatest speed [%]", speeds),
        over_time("Heel in the lift", "Heel [deg]", {"Heel": heel}, {"Starboard limit": most, "Port limit": -most}),
        over_time("Swing", "Swing [deg]", by_crane(np.degrees(replay.swings)), {"Limit": math.degrees(plan.max_swing)}),
        over_time("Rope tension", "Tension [kN]", by_crane(replay.tensions / 1e3)),
    ]
