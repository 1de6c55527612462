"""Run a heavy-lift ship's case."""

from itertools import chain

from ...outcome import Outcome
from . import drawings, formulas, stability
from .case import Case
from .core import Core, Hanging
from .layout import Layout
from .statics import Statics

_LISTS = ("headline", "checks", "findings", "assumptions", "drawings", "plots", "tables", "series")


def run(case: Case) -> Outcome:
    layout = Layout(case)
    statics, hanging = Statics(layout), Hanging(layout)
    parts, poses = [stability.at_rest(statics)], {"as stated": layout.pose}
    if case.record is not None:
        from .identification import identified

        parts.append(identified(layout, case.record))
    if case.plan is not None:
        from .plan_report import plan_outcome
        from .planning import plan_lift

        plans = plan_lift(case.plan, statics, hanging)
        parts.insert(0, plan_outcome(plans))
        poses = plans.best.replay.poses()
    parts.append(stability.large_heels(layout, poses))
    if formulas.ballasted_gm(layout, layout.pose) > 0:
        parts += [stability.sudden_loss(statics), stability.taking_up(statics), _modes(hanging)]
    return Outcome(
        title="Heavy-lift ship",
        results={key: value for part in parts for key, value in part.results.items()},
        files={name: write for part in parts for name, write in part.files.items()},
        **{name: list(chain.from_iterable(getattr(part, name) for part in parts)) for name in _LISTS},
    )


def _modes(hanging: Hanging) -> Outcome:
    core = Core(hanging)
    results = {"transverse_periods_s": core.transverse_periods, "periods_s": core.periods}
    return Outcome(
        title="",
        results=results
        | {
            "core_coordinates": core.names,
            "core_a": core.linear.A.round(12) + 0,
            "core_b": core.linear.B.round(12) + 0,
        },
        headline=["transverse_periods_s"],
        drawings=[drawings.at_rest(hanging.ship, hanging.at_rest(hanging.layout.pose))],
        tables=core.tables(),
    )
