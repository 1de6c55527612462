"""Say why a problem has no solution."""

import numpy as np

from ...equations.errors import listing
from ..errors import SolverError
from ..parameters import Array
from .formulation import Formulation
from .ipopt import REASONS
from .program import Outcome
from .statement import Limit
from .transcription import Transcription

_BINDS = 1e-4  # share of the objective that a limit costs, if it is to count as active


class InfeasibleError(SolverError):
    """No trajectory was found that meets all the limits. `conflicts` names those that oppose each other."""

    def __init__(self, message: str, conflicts: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.conflicts = conflicts


def prices(outcome: Outcome) -> dict[Limit, float]:
    """What each limit that binds adds to the objective when it tightens by its own size, the most costly first."""
    rows, form = outcome.rows, outcome.rows.form
    owned = rows.piece >= 0
    costs = np.bincount(rows.piece[owned], np.abs(outcome.multipliers[owned]), len(form.pieces)) * rows.scales.pieces
    totals: dict[Limit, float] = {}
    for piece, cost in zip(form.pieces, costs, strict=True):
        totals[piece.limit] = totals.get(piece.limit, 0.0) + cost
    stated = set(form.limits)
    least = _BINDS * max(abs(outcome.objective), outcome.size)
    return {
        limit: cost
        for limit, cost in sorted(totals.items(), key=lambda item: -item[1])
        if cost > least and limit in stated
    }


def infeasible(elastic: Outcome) -> InfeasibleError:
    """The limits that hold the least violation up are the ones in conflict."""
    rows, form = elastic.rows, elastic.rows.form
    values = rows.evaluate(elastic.path.values, rows.scales.data)
    values = np.where(rows.equality, np.abs(values), values)
    misses: dict[Limit, float] = {}
    for row in np.flatnonzero((rows.piece >= 0) & (values > 1e-6 * rows.size)):
        limit = form.pieces[rows.piece[row]].limit
        misses[limit] = max(misses.get(limit, 0.0), values[row])
    costs = prices(elastic)
    limits = list(dict.fromkeys([*misses, *(limit for limit in costs if costs[limit] > 1e-3 * max(costs.values()))]))
    notes = {limit: f"  (the nearest trajectory misses it by {miss:.3g})" for limit, miss in misses.items()}
    remedy = "Relax one of them. The search is local: if you know a trajectory that works, pass it as guess=."
    return _conflict(form, limits, notes, remedy)


def contradiction(rows: Transcription, involved: list[int]) -> InfeasibleError:
    limits = [rows.form.pieces[rows.piece[row]].limit for row in involved if rows.piece[row] >= 0]
    alone = len(limits) < 2
    remedy = "It contradicts the start, or values that other conditions fix." if alone else "No value meets both."
    return _conflict(rows.form, limits, {}, remedy)


def _conflict(form: Formulation, limits: list[Limit], notes: dict[Limit, str], remedy: str) -> InfeasibleError:
    names = tuple(dict.fromkeys(limit.name for limit in limits))
    lines = [f"  {f'{limit.source}: ' * bool(limit.source)}{limit.name}{notes.get(limit, '')}" for limit in limits[:15]]
    lines += [f"  and {len(limits) - 15} more"] * (len(limits) > 15)
    headline = f"{form.model.written.root!r}: the problem is infeasible. These limits are in conflict:"
    return InfeasibleError("\n".join([headline, *lines, remedy]), names)


def not_converged(outcome: Outcome) -> SolverError:
    rows, form = outcome.rows, outcome.rows.form
    lines = [f"{form.model.written.root!r}: the optimiser did not converge: "]
    lines[0] += f"{REASONS.get(outcome.status, 'it could make no more progress')} ({outcome.status})."
    culprits = _not_finite(form, outcome.path.points, rows.scales.data)
    if culprits:
        lines.append(f"Not finite, or not differentiable, on the last path: {listing(culprits, 4)}.")
    lines.append(
        "Try a guess= from a simulation, limits that keep the model valid, and nominal= on large or small variables."
    )
    return SolverError("\n  ".join(lines))


def _not_finite(form: Formulation, points: Array, data: Array) -> list[str]:
    own, model = form.equations, form.model
    rates = [f"the rate of {model.label(state)}" for state in form.states]
    names = [*rates, *rates[: form.shifts.stop - form.shifts.start], *(str(row.origin) for row in model.residuals)]
    names += [*(mode.name for mode in own.switching.looped), *(str(row.origin) for row in model.invariants)]
    names += [piece.limit.name for piece in form.path_pieces]
    found = []
    for stage, labels in ((form.dynamics, names), (form.costs, [term.name for term in form.integrals])):
        is_bad = (~np.isfinite(stage(points, data))).sum(axis=0) > 0
        is_bad[stage.pattern.rows[~np.isfinite(stage.entries(points, data)).all(axis=0)]] = True
        found += [labels[output] for output in np.flatnonzero(is_bad)]
    return list(dict.fromkeys(found))
