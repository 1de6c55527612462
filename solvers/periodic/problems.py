"""What `model.periodic` and `model.continuation` do with their arguments."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...equations.errors import ModelError
from ...equations.expressions import CHANGING, Expr, as_expr
from ...equations.symbols import Symbol
from ...equations.variables import Discrete, Parameter, to_number
from ...files.limits import OUTPUT_POINTS
from ..parameters import Assignments, number_for, targets
from ..result import Snapshot
from .branch import Branch, checked_branch
from .motion import Cycle, Motion
from .orbit import Orbit
from .search import find
from .shooting import Peak
from .solutions import Solver
from .tracing import CLOSED, Trace, trace

if TYPE_CHECKING:
    from ..model import Model


def periodic(
    model: Model,
    period: float | str | Expr | None = None,
    *,
    parameters: Assignments | None = None,
    inputs: Assignments | None = None,
    start: Assignments | Snapshot | Orbit | None = None,
    period_guess: float | str | None = None,
    peak: Assignments | None = None,
    points: int = 501,
    rtol: float = 1e-10,
) -> Orbit:
    """The periodic solution near the start, stable or not.

    With `period`, a time or an expression of parameters, it is the response to a forcing of that period. Without, it
    is a free oscillation. An undamped model has a family of those, and `peak={"x": 1.2}` picks the one on which x
    turns at 1.2. `start`, `parameters` and `inputs` are as in `simulate`.
    """
    peaks = [Peak(symbol, number_for(symbol, value)) for symbol, value in targets(model._reduced, peak)]
    if len(peaks) > 1:
        raise ValueError("peak= takes one variable. Give the others' rough values with start=.")
    solver = Solver(_motion(model, period, parameters, inputs, start, points, rtol), peaks[0] if peaks else None)
    return Orbit(find(solver, _guess(solver, start, period_guess, math.nan)), points)


def continuation(
    model: Model,
    along: str | Expr,
    span: tuple[float | str, float | str],
    period: float | str | Expr | None = None,
    *,
    parameters: Assignments | None = None,
    inputs: Assignments | None = None,
    start: Assignments | Snapshot | Orbit | None = None,
    period_guess: float | str | None = None,
    points: int = 501,
    rtol: float = 1e-10,
) -> Branch:
    """The periodic solutions as `along` goes from one end of `span` to the other, through any folds.

    `along` is a parameter, a free input, or a variable whose peak numbers the free orbits of an undamped model. The
    first orbit is found as by `periodic`. If `start` is an orbit within the span, its branch is followed both ways.
    """
    reduced = model._reduced
    (varied, _), *more = targets(reduced, {along: None})
    if more or isinstance(varied, Discrete):
        raise ModelError(f"{reduced.written.root!r}: {along} is not a single parameter, input or variable.")
    if len(span) != 2:
        raise ValueError("The span is a pair: the first value and the last.")
    first, last = (number_for(varied, end) for end in span)
    if not 0 < abs(last - first) < math.inf:
        raise ValueError(f"The span needs two different, finite ends, not {first:g} and {last:g}.")
    is_setting = isinstance(varied, Parameter) or varied in set(reduced.flat.inputs)
    motion = _motion(model, period, parameters, inputs, start, points, rtol, varied if is_setting else None)
    solver = Solver(motion, None if is_setting else Peak(varied, None), (first, last))
    value = start.start[varied] if isinstance(start, Orbit) else first
    value = value if min(first, last) <= value <= max(first, last) else first
    origin = find(solver, _guess(solver, start, period_guess, value))

    found = Trace([origin]) if value == last else trace(solver, origin, last)
    if value != first and found.termination != CLOSED:
        back = trace(solver, origin, first)
        ending = max(found, back, key=lambda part: (part.lost_at is not None, part.termination is not None))
        found = replace(ending, solutions=back.solutions[:0:-1] + found.solutions, kinds=back.kinds | found.kinds)
    return checked_branch(solver, found, varied, points)


def _motion(
    model: Model,
    period: float | str | Expr | None,
    parameters: Assignments | None,
    inputs: Assignments | None,
    start: object,
    points: int,
    rtol: float,
    varied: Symbol | None = None,
) -> Motion:
    if not 1e-13 <= rtol <= 1e-6:
        raise ValueError("rtol must lie between 1e-13 and 1e-6, since slopes come from differences of runs.")
    if not isinstance(points, int) or not 50 <= points <= OUTPUT_POINTS.most:
        raise ValueError(f"points must be a whole number from 50 to {OUTPUT_POINTS.most:,}, not {points}.")
    if isinstance(period, str) and period in model._reduced.names:
        period = model[period]
    if period is not None:
        period = model._reduced.express(period) if isinstance(period, Expr) else as_expr(to_number(period, "s"))
        if period.flags & CHANGING:
            raise ModelError(f"{model.component!r}: the period `{period}` may hold numbers and parameters only.")
    if isinstance(start, Orbit):
        if start._model is not model._reduced:
            raise ModelError(f"{model.component!r}: that orbit is of another model. Pass values by name.")
        earlier = start._solution.shooting.motion
        parameters, inputs = (
            {**old, **dict(targets(model._reduced, new))}
            for old, new in zip(earlier.settings(start._solution.value), (parameters, inputs), strict=True)
        )
    motion = Motion(model, parameters, inputs, rtol, period, varied)
    if motion.reads_tables and not motion.forced:
        raise ModelError(f"{model.component!r} is driven by a table over time. Give its period with period=.")
    return motion


def _guess(
    solver: Solver, start: Assignments | Snapshot | Orbit | None, period_guess: float | str | None, value: float
) -> Cycle:
    """The start as a cycle, whose period is 0 if nothing says what it is."""
    motion, peak = solver.motion, solver.peak
    if motion.forced and (peak is not None or period_guess is not None):
        raise ValueError("A forced orbit has the period of its forcing, so it takes no peak and no period_guess.")
    period = 0.0 if period_guess is None else to_number(period_guess, "s")
    if period_guess is not None and not 0 < period < math.inf:
        raise ValueError(f"period_guess must be positive, not {period:g} s.")
    if isinstance(start, Orbit):
        return motion.timed(replace(start._solution.cycle, period=period or start.period, value=value))
    if peak is not None and not isinstance(start, Snapshot):
        start = {**dict(targets(motion.reduced, start)), peak.expression: value if peak.value is None else peak.value}
    parameters, inputs = motion.settings(value)
    time = start.time if isinstance(start, Snapshot) and motion.forced else 0.0
    point = motion.model.initial_state(parameters=parameters, inputs=inputs, start=start, time=time)._point
    cycle = motion.timed(Cycle(point[None], np.zeros(1), period, value))
    return replace(cycle, phases=np.array([time / cycle.period])) if time else cycle
