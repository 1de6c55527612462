"""What the compiler made of a model, in words."""

from collections.abc import Iterable

from ..errors import counted, listing
from .reduced import ReducedModel
from .solving import Loop

_MOST_SHOWN = 40


def describe(model: ReducedModel) -> str:
    written = model.written
    differentiated = [ladder[-1] for ladder in model.ladders if len(ladder) > 1]
    combined = [ladder[0] for ladder in model.ladders if ladder[0].others]
    summary = (
        f"{written.root!r}: {counted(len(written.components), 'component')}, {counted(len(written.rows), 'equation')}"
        f" ({len(model.ladders)} without aliases), {counted(len(written.parameters), 'parameter')}"
    )
    sections = [
        _section("States", map(model.label, model.states), always=True),
        _section("Inputs", (signal.name for signal in written.inputs)),
        _section("Discrete variables", (variable.name for variable in written.discretes)),
        _section("Differentiated equations", map(str, differentiated), always=True),
        _section("Hidden dependencies", (f"{row}, with {listing(o.text for o in row.others)}" for row in combined)),
        _section("Constraints held by projection", map(str, model.invariants)),
        _section("Algebraic loops", (_loop(loop, model) for loop in model.loops), always=True),
        _section("Conditions", (f"{origin.source}: {mode.relation}" for mode, origin in model.modes.items())),
    ]
    return "\n".join([summary, *(line for section in sections for line in section)])


def _section(title: str, entries: Iterable[str], always: bool = False) -> list[str]:
    lines = [f"  {entry}" for entry in entries]
    if not lines:
        return [f"{title}: none"] if always else []
    rest = [f"  and {len(lines) - _MOST_SHOWN} more"] if len(lines) > _MOST_SHOWN else []
    return [f"{title} ({len(lines)}):", *lines[:_MOST_SHOWN], *rest]


def _loop(loop: Loop, model: ReducedModel) -> str:
    size = counted(len(loop.rows), "equation")
    how = "solved in closed form for" if loop.explicit else "solved by the integrator for"
    return f"{'linear' if loop.linear else 'nonlinear'}, {size}, {how} {listing(map(model.label, loop.torn))}"
