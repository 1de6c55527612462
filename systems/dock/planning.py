"""The fastest lift: plan about a run, replay the plan on the whole dock, and plan again about that."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...case import CaseError
from ...components.hulls.triangles import Array
from ...outcome import Outcome, Table
from ...solvers.model import Model
from ...solvers.optimal import InfeasibleError
from .assembly import controller_keywords, dock_keywords, motions
from .loading import Loading
from .record import Record
from .running import ON_TARGET, POINTS, Scheduled, run_controlled, simulate
from .schedule import Schedule, fastest_schedule
from .verdict import time_to_target

MOST_ROUNDS = 5
FIRST_SHARE = 0.995  # of each limit, so that the regulators' lag does not carry the replay over it
SETTLED = 2e-3  # change of the planned time between rounds


class Planned(NamedTuple):
    schedule: Schedule
    replay: Record
    controller_time: float | None


def plan(loading: Loading) -> Planned:
    case, keywords = loading.case, dock_keywords(loading, motions(loading))
    if abs(loading.draft_with(loading.start_ballast) - case.operation.target_draft) < ON_TARGET:
        raise CaseError("plan", "the dock starts at its target draft, so there is nothing to plan")
    record = Record(loading, *run_controlled(loading, keywords | controller_keywords(case)))
    controller_time = time_to_target(record)
    if controller_time is None:
        record = Record(loading, *run_controlled(loading, keywords | controller_keywords(case) | {"levelling": False}))
    if record.is_unstable or time_to_target(record) is None:
        raise CaseError(
            "plan", "the dock is unstable or cannot reach its target. Run the case without [plan] to see why"
        )
    for name, used in _usage(record).items():
        if used[0] > 1:
            raise CaseError("plan", f"the {name} is {used[0]:.3g} times its limit at the start, before any pumping")

    settling = 12 * case.ballast.valve_time_constant + 30
    dock = Scheduled(aim=case.operation.target_draft, earliest_end=1e12, **keywords)
    model, shares, before = Model(dock), dict.fromkeys(_usage(record), FIRST_SHARE), np.inf
    for round_number in range(MOST_ROUNDS):
        try:
            schedule = fastest_schedule(record, shares)
        except InfeasibleError as error:
            names = [name for name in error.conflicts if name in (*shares, "pontoon freeboard")] or list(
                error.conflicts
            )
            cause = f"no pumping schedule keeps within the limit of the {' and of the '.join(dict.fromkeys(names))}"
            raise CaseError("plan", f"{cause}. Raise it, move the ship, or divide the dock into more tanks") from error
        steps = (
            np.repeat(schedule.times, 2)[1:],
            np.repeat(np.vstack([schedule.flows, 0 * schedule.flows[0]]), 2, axis=0)[:-1],
        )
        inputs = {flow: (steps[0], column) for flow, column in zip(dock.flows, steps[1].T, strict=True)}
        record = Record(
            loading, dock, simulate(model, np.linspace(0, schedule.times[-1] + settling, POINTS + 1), inputs)
        )
        broken = {name: worst for name, used in _usage(record).items() if (worst := used.max()) > 1}
        settled = not schedule.binding or abs(schedule.times[-1] / before - 1) < SETTLED
        if record.result.termination or (not broken and settled and time_to_target(record) is not None):
            break
        before = schedule.times[-1]
        if round_number:  # the first replay shows what the survey missed, and later ones what the stages miss
            shares |= {name: shares[name] * FIRST_SHARE / worst for name, worst in broken.items()}
    return Planned(schedule, record, controller_time)


def _usage(record: Record) -> dict[str, Array]:
    """The share of each planned limit that a run uses, over time."""
    limits, strength, plan = record.case.limits, record.strength, record.case.plan
    shear, bending, deflection = (abs(values).max(axis=1) for values in record.beam)
    return {
        "heel": abs(record.heel) / limits.max_heel,
        "trim": abs(record.trim) / limits.max_trim,
        "shear": shear / strength.shear,
        "bending moment": bending / strength.bending,
        "deflection": deflection / strength.deflection,
        "speed": record.speed / ((plan and plan.max_speed) or np.inf),
    }


def with_plan(outcome: Outcome, planned: Planned) -> Outcome:
    """The report of the replay, with the schedule in front."""
    schedule, replay, controller_time = planned
    duration, stages = schedule.times[-1], np.arange(1, len(schedule.times))
    columns = {"Stage": stages, "From [s]": schedule.times[:-1].round(), "Until [s]": schedule.times[1:].round()}
    drafts = {"Draft at its end [m]": np.interp(schedule.times[1:], replay.time, replay.draft)}
    flows = {f"{name} [m³/h]": 3600 * each for name, each in zip(replay.tank_names, schedule.flows.T, strict=True)}
    volumes = {f"{name} [m³]": each for name, each in zip(replay.tank_names, schedule.volumes[1:].T, strict=True)}
    binding = " and the ".join(schedule.binding)
    finding = f"The fastest schedule pumps for {duration:.0f} s in {len(stages)} stages"
    finding += (
        f". It is held back by the {binding}." if binding else ", as fast as the flows and any speed limit allow."
    )
    found = {"planned_time_s": duration, "controller_time_s": controller_time, "binding_limits": list(schedule.binding)}
    return replace(
        outcome,
        results=found | outcome.results,
        headline=["planned_time_s", *outcome.headline],
        findings=[
            finding,
            "All other figures are those of the schedule replayed on the whole dock.",
            *outcome.findings,
        ],
        assumptions=[
            *outcome.assumptions,
            "The plan uses only the working line: no tank is pumped against the others.",
        ],
        tables=[
            Table(
                "Pumping schedule",
                columns | drafts | {name: each.round() + 0 for name, each in flows.items()},
                "Positive fills.",
            ),
            Table("Ballast at the end of each stage", {"Stage": stages, **volumes}),
            *outcome.tables,
        ],
    )
