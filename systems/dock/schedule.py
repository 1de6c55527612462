"""The fastest pumping schedule for a surveyed run, as an optimal control problem with one phase for each stage."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...components.hulls.triangles import Array
from ...components.signals import Integrator
from ...equations import Component, Equations, Expr, Input, Vector, part
from ...solvers.model import Model
from ...solvers.optimal import OptimalControl
from .loading import USABLE
from .record import Record
from .survey import SAMPLES, Survey

EVEN_STAGES = 6
DIP = 0.98  # of the pontoon freeboard that an upright dock has to spare
# Of equally fast schedules, the one that keeps most level and even wins. The price, as a share of the time:
TIDINESS = 1e-3


class Schedule(NamedTuple):
    """Stages of constant flow. `times` and `volumes` have a row for each end of a stage, the start included."""

    times: Array
    volumes: Array
    binding: tuple[str, ...]

    @property
    def flows(self) -> Array:
        return np.asarray(np.diff(self.volumes, axis=0) / np.diff(self.times)[:, None])


class Pumping(Component):
    """The water that each regulator has passed, in units of a tank's mean share of it all."""

    count: int
    rate: float  # of those units in a second, through an open regulator

    @part
    def openings(self) -> Vector:
        return Input.vector(self.count, "1", "Opening of each regulator", min=0, max=1, guess=0.7)

    @part
    def meters(self) -> list[Integrator]:
        return [Integrator(gain=self.rate) for _ in range(self.count)]

    def equations(self) -> Equations:
        yield self.openings == [meter.u for meter in self.meters]


def fastest_schedule(record: Record, shares: Mapping[str, float]) -> Schedule:
    """`shares` gives the part of each limit that may be used. Raises InfeasibleError with the limits in conflict."""
    survey, ballast = Survey(record), record.case.ballast
    unit, ends = survey.moved[-1] / ballast.count, _stage_ends(record, survey)
    usual = survey.moved[-1] / ballast.full_flow
    pumping = Pumping(count=ballast.count, rate=ballast.tank_flow / unit)
    stages = {f"stage {number}": stage for number, stage in enumerate(pairwise(ends))}
    shortest = {name: _least_time(record, survey, *stage, shares["speed"]) for name, stage in stages.items()}
    problem = OptimalControl(Model(pumping), {name: (0.5 * least, 20 * least) for name, least in shortest.items()})
    passed, openings = Vector(meter.y for meter in pumping.meters), pumping.openings

    # The volumes at the end of each stage, as expressions.
    levels = [Vector(survey.volumes[0])]
    for (name, (first, last)), phase in zip(stages.items(), problem.phases.values(), strict=True):
        at_end = phase.final(passed)
        levels.append(levels[0] + at_end * (survey.sense * unit))
        phase.subject_to(at_end.sum() == survey.moved[last] / unit, name="target draft")
        phase.subject_to(phase.duration >= shortest[name], name="delivery or speed")
        for limit, condition in _limits(survey, first, last, levels[-2], levels[-1], shares):
            phase.subject_to(condition, name=limit)
    room = record.result.final[record.dock.ballast.capacities] * USABLE - survey.volumes[0]
    most = room if survey.sense > 0 else survey.volumes[0]
    problem.subject_to(
        [end <= limit / unit for end, limit in zip(problem.final(passed), most, strict=True)], name="tanks' contents"
    )
    dips = _corner_dips(record, survey, levels[-1])
    problem.subject_to([dip <= DIP for dip in dips], name="pontoon freeboard")

    uneven = openings - openings.sum() / ballast.count
    leans = [survey.used(name, *end)[0] for name in ("heel", "trim") for end in zip(ends[1:], levels[1:], strict=True)]
    untidy = Vector(leans) @ leans / len(leans) + problem.integral(uneven @ uneven) / (4 * ballast.count * usual)
    problem.minimize(problem.duration / usual + TIDINESS * untidy)

    guess = {phase.duration: 1.3 * shortest[name] for name, phase in problem.phases.items()}
    solution = problem.solve(guess=guess, mesh=1, refine=False)
    times = np.array([0, *(end for _, end in solution.phases.values())])
    volumes = np.array([survey.volumes[0], *([solution.value(each) for each in level] for level in levels[1:])])
    binding = [name for name in survey.limited if survey.nearest(name, ends, volumes) > 0.99 * shares[name]]
    binding += ["pontoon freeboard"] * any(solution.value(dip) > 0.99 * DIP for dip in dips)
    is_held_back = times[-1] > (1 + TIDINESS) * sum(shortest.values())
    return Schedule(times, volumes, tuple(binding or ["tanks' contents"]) if is_held_back else ())


def _stage_ends(record: Record, survey: Survey) -> list[int]:
    """Even stages, cut again where the waterplane changes; with a speed limit, a little before and after that."""
    touches = record.events("lands", "lifts")
    turns = [
        survey.sample_at(event.time)
        for event in (*record.events("deck awash", "deck dry"), *touches[:1], *touches[-1:])
    ]
    lead = _lead(record, survey) + 2
    if record.case.plan and record.case.plan.max_speed:
        turns = [turn + side * lead for turn in turns for side in (-1, 1)]
    ends = [0, SAMPLES - 1]
    for turn in turns:
        if 0 < turn < SAMPLES and min(abs(turn - end) for end in ends) > 3:
            ends.append(turn)
    for even in np.linspace(0, SAMPLES - 1, EVEN_STAGES + 1).round().astype(int).tolist():
        if min(abs(even - end) for end in ends) > SAMPLES / EVEN_STAGES / 3:
            ends.append(even)
    return sorted(ends)


def _lead(record: Record, survey: Survey) -> int:
    """How many samples pass while a regulator obeys an order."""
    ballast = record.case.ballast
    return int(np.ceil(7 * ballast.valve_time_constant * ballast.full_flow / survey.moved[1]))


def _least_time(record: Record, survey: Survey, first: int, last: int, share: float) -> float:
    """What the pumps' delivery and the speed limit allow, for a stage at one flow."""
    flow = min(survey.delivery[first : last + 1].min(), record.case.ballast.count * record.case.ballast.tank_flow)
    if record.case.plan and record.case.plan.max_speed:
        steepest = abs(np.diff(survey.draft[first : last + 1 + _lead(record, survey)])).max() / survey.moved[1]
        flow = min(flow, share * record.case.plan.max_speed / steepest)
    return float((survey.moved[last] - survey.moved[first]) / flow)


def _limits(
    survey: Survey, first: int, last: int, before: Vector, after: Vector, shares: Mapping[str, float]
) -> list[tuple[str, Expr]]:
    """Each limit at the end of a stage and where the surveyed run comes nearest to it, unless it is out of reach."""
    conditions = []
    for name, (values, slopes, limit) in survey.limited.items():
        for sample in {last, first + 1 + int(abs(values[first + 1 : last + 1]).max(axis=1).argmax())}:
            gone = (sample - first) / (last - first)
            reaches = np.ptp(slopes[sample], axis=1) * survey.moved[sample]
            usage = survey.used(name, sample, before * (1 - gone) + after * gone)
            for used, value, reach in zip(usage, values[sample], reaches, strict=True):
                sides = (side for side in (1, -1) if side * value + reach > shares[name] * limit)
                conditions += [(name, side * used <= shares[name]) for side in sides]
    return conditions


def _corner_dips(record: Record, survey: Survey, volumes: Vector) -> list[Expr]:
    """How far each corner dips at the end of a lift, as a share of the pontoon freeboard that there is to spare."""
    dock, limits = record.case.dock, record.case.limits
    spare = dock.pontoon_height - record.case.operation.target_draft - limits.min_pontoon_freeboard
    if survey.sense > 0 or spare <= 0:
        return []
    at_side = survey.used("heel", -1, volumes)[0] * limits.max_heel * dock.beam / 2
    at_end = survey.used("trim", -1, volumes)[0] * limits.max_trim * dock.length / 2
    return [(side * at_side + end * at_end) / spare for side in (1, -1) for end in (1, -1)]
