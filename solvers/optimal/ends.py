"""Points that meet the conditions at the ends of the phases, and the conditions that merely repeat others."""

import numpy as np

from ..dae.stage import projected
from ..dae.start import independent_rows, without_algebraic
from ..parameters import Array
from .formulation import Formulation
from .mesh import Indices, width_of
from .transcription import Mask

_CONSISTENT = 1e-4  # share of its scale by which a condition may miss those that imply it


def end_points(form: Formulation, start: Array, data: Array, scale: Array) -> Array:
    """The start and the end of each phase in turn. Each end lies as near the one before as its conditions allow."""
    slots, stage, phases = form.slots, form.ends, len(form.statement.phases)
    points, scales = np.tile(start, (2 * phases, 1)), np.tile(scale, 2 * phases)
    durations = start[slots.constants][:phases]
    points[:, 1] = np.repeat(durations, 2)
    points[:, 0] = start[0] + np.repeat(np.append(0, np.cumsum(durations)), 2)[1:-1]
    rows, is_equality = _conditions(form)
    latest = np.zeros(stage.count, int)
    np.maximum.at(latest, stage.pattern.rows, stage.active[stage.pattern.columns] // slots.size)
    own = np.r_[slots.x, slots.z, slots.u]
    for end in range(1, 2 * phases, 2):
        mine = (latest[rows] == end) | (latest[rows] == end + 1)
        wanted = mine & is_equality
        for _ in range(3):
            wanted |= mine & (stage(points.reshape(1, -1), data)[0, rows] > 0)
            if wanted.any():
                # The conditions come first, since they may name a far branch of the invariants.
                inner = np.concatenate([form.end_residuals[end], form.end_invariants[end]])
                for others in (inner[: width_of(slots.z)], inner)[: 1 + bool(form.end_invariants.size)]:
                    equations = np.concatenate([rows[wanted], others])
                    moved = projected(stage, data, points.ravel(), equations, slots.size * end + own, scales)
                    points[end:, own] = moved.reshape(points.shape)[end, own]
            if is_equality[mine].all():
                break
    return points


def along_invariants(form: Formulation, line: Array, data: Array, scale: Array) -> Array:
    """States for the knots of a line, on a walk between its ends that keeps to the invariants."""
    rows, columns = np.r_[form.invariants], np.r_[form.slots.x]

    def distance(change: Array) -> float:
        return float(np.linalg.norm(change[columns] / scale[columns])) or np.inf

    walk, stride = (
        [projected(form.dynamics, data, line[0], rows, columns, scale)],
        distance(line[-1] - line[0]) / len(line),
    )
    aside = np.zeros(len(scale))  # picks a side where the way to the end leads straight across
    aside[columns] = 1e-3 * stride * scale[columns] / np.arange(1, len(columns) + 1) ** 2
    while stride < distance(line[-1] - walk[-1]) < np.inf and len(walk) < 5 * len(line):
        normals = np.nan_to_num(form.dynamics.jacobian(walk[-1], data)[np.ix_(rows, columns)]) * scale[columns]
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        step = line[-1] - walk[-1] + aside
        step[columns] -= scale[columns] * (np.linalg.pinv(normals) @ normals @ (step[columns] / scale[columns]))
        walk.append(
            projected(form.dynamics, data, walk[-1] + step * min(stride / distance(step), 1), rows, columns, scale)
        )
    states = np.vstack([*walk, line[-1]])[:, columns]
    walked = np.append(0, np.cumsum(np.linalg.norm(np.diff(states, axis=0) / scale[columns], axis=1)))
    return np.column_stack([np.interp(np.linspace(0, walked[-1], len(line)), walked, each) for each in states.T])


def drop_implied_ranges(form: Formulation, start: Array, data: Array, scale: Array) -> None:
    """A control that an equality keeps within its range, as on the unit circle, must be free to touch its ends."""
    stage, slots, pieces = form.margins, form.slots, form.path_pieces
    whole = np.array(
        [piece.limit.equality and len(piece.limit.phases) == len(form.statement.phases) for piece in pieces], bool
    )
    variables, slopes = stage.lone_slopes
    ties = np.flatnonzero(whole & (variables < 0) & ~stage.reads(np.setdiff1d(np.arange(slots.size), np.r_[slots.u])))
    for number, piece in enumerate(pieces if len(ties) else ()):
        if variables[number] in np.r_[slots.u] and not piece.limit.equality:
            point, others = start.copy(), np.setdiff1d(np.r_[slots.u], variables[number])
            point[others] += 0.1 * scale[others]
            point[variables[number]] += (1e-3 * piece.size - stage(point[None], data)[0, number]) / slopes[number]
            reached = stage(projected(stage, data, point, ties, others, scale)[None], data)[0, ties]
            piece.imposed = bool((np.abs(reached) < 1e-8 * stage.reach(start[None], data, scale)[ties]).all())


def implied_rows(form: Formulation, ends: Array, data: Array, scale: Array) -> Mask:
    """The outputs of the ends' stage that would make the constraints singular: a rope's length, say, when the final
    conditions give every coordinate of its load. The user's conditions are kept in preference to the invariants."""
    slots, stage = form.slots, form.ends
    implied = np.zeros(stage.count, bool)
    rows, is_equality = _conditions(form)
    if not is_equality.any() or not (form.end_invariants.size or form.end_residuals.size):
        return implied
    rows = np.concatenate([form.start_rows, rows[is_equality], form.end_invariants[1::2].ravel()])
    every = slots.size * np.arange(len(ends))[:, None]
    algebraic = (every + np.r_[slots.z]).ravel()
    unknowns = [*form.statement.durations, *form.statement.unknowns]
    held = [slots.constants.start + i for i, each in enumerate(unknowns) if each.is_argument or each.low == each.high]
    others = np.setdiff1d(stage.active, [*algebraic, *held, *(every + np.r_[0:2, slots.drift]).ravel()])
    columns, equations = np.concatenate([algebraic, others]), np.concatenate([form.end_residuals.ravel(), rows])
    # The rank is taken at a point with no symmetry, among those that meet all the conditions.
    point, scales = ends.ravel().copy(), np.tile(scale, len(ends))
    point[columns] += 1e-2 * scales[columns] * np.random.default_rng(0).uniform(0.5, 1, len(columns))
    point = projected(stage, data, point, equations, columns, scales)
    slopes = stage.jacobian(point, data)[np.ix_(equations, columns)] * scales[columns]
    misses = np.abs(stage(point[None], data)[0, equations])
    if (misses <= _CONSISTENT * np.abs(slopes).max(axis=1)).all():
        implied[np.delete(rows, independent_rows(without_algebraic(slopes, len(algebraic))))] = True
        implied[form.start_rows] = False
    return implied


def _conditions(form: Formulation) -> tuple[Indices, Mask]:
    """The rows of the conditions that hold no integral and some variable, and which of them are equalities."""
    slots, rows = form.slots, form.end_margins
    changing = np.flatnonzero(
        np.tile(np.isin(np.arange(slots.size), np.r_[2 : slots.constants.start]), len(form.end_residuals))
    )
    plain = ~form.shares[rows].any(axis=1) & form.ends.reads(changing)[rows]
    return rows[plain], np.array([piece.limit.equality for piece in form.end_pieces], bool)[plain]
