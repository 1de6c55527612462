"""Take the rows that hold one unknown as its bounds, and leave out those that hold none."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..parameters import Array
from .mesh import Indices
from .transcription import Mask, Transcription

_ROUNDING = 1e-7  # of a variable's or a row's scale
_LARGEST_SHIFT = 0.02  # towards the invariants in one interval; a larger one could reach another branch of them


class ContradictionError(Exception):
    """Rows that cannot hold together, whatever the dynamics do."""

    def __init__(self, rows: list[int]) -> None:
        self.rows = rows


@dataclass
class Bounds:
    low: Array
    high: Array
    rows: Mask  # the rows that are left
    single: Indices  # the rows that became bounds, with the unknown and the slope of each, and the bound that it sets
    unknown: Indices
    slope: Array
    value: Array

    def multipliers(self, count: int, of_bounds: Array, equality: Mask, scale: Array) -> Array:
        """The bounds' multipliers as those of the rows that set them."""
        pull = of_bounds[self.unknown]
        edge = np.where(pull > 0, self.high[self.unknown], self.low[self.unknown])
        sets = np.abs(self.value - edge) <= _ROUNDING * scale[self.unknown]
        sets &= equality[self.single] | (pull * self.slope > 0)
        sharing = np.bincount(self.unknown, sets, len(scale))[self.unknown]
        multipliers = np.zeros(count)
        multipliers[self.single] = sets * pull / self.slope / np.maximum(sharing, 1)
        return multipliers


def find_bounds(rows: Transcription, guess: Array, scale: Array, elastic: bool) -> Bounds:
    """In an `elastic` program, limits on states stay rows, which can then give way."""
    form, grid = rows.form, rows.grid
    single, unknown, slope = _single_rows(rows)
    if elastic:
        hard = (rows.piece[single] < 0) | np.isin(unknown, np.concatenate([grid.constants, grid.u.ravel()]))
        single, unknown, slope = single[hard], unknown[hard], slope[hard]
    origin = np.zeros(grid.size)
    if form.statement.has_fixed_times:
        origin[: len(form.statement.phases)] = [duration.low for duration in form.statement.durations]
    value = -rows.evaluate(origin, rows.scales.data)[single] / slope
    low, high = np.full(grid.size, -np.inf), np.full(grid.size, np.inf)
    raises, lowers = rows.equality[single] | (slope < 0), rows.equality[single] | (slope > 0)
    np.maximum.at(low, unknown[raises], value[raises])
    np.minimum.at(high, unknown[lowers], value[lowers])
    for crossed in np.flatnonzero(low - high > _ROUNDING * scale)[:1]:
        sides = (raises & (value == low[crossed]), lowers & (value == high[crossed]))
        raise ContradictionError([int(single[side & (unknown == crossed)][0]) for side in sides])
    is_tight = high - low <= 1e-12 * scale
    low[is_tight] = high[is_tight]
    pinned = single[rows.equality[single]], unknown[rows.equality[single]], value[rows.equality[single]]
    give = np.array([*(piece.give for piece in form.pieces), 0.0])[rows.piece[pinned[0]]] * scale[pinned[1]]
    low[pinned[1]], high[pinned[1]] = pinned[2] - give, pinned[2] + give
    for position, each in enumerate([*form.statement.durations, *form.statement.unknowns]):
        if each.is_argument or each.low == each.high:
            low[position] = high[position] = guess[position] if each.is_argument else each.low
    low[grid.drift], high[grid.drift] = -_LARGEST_SHIFT * scale[grid.drift], _LARGEST_SHIFT * scale[grid.drift]

    is_free = low < high
    is_free[[len(form.statement.phases) + i for i, u in enumerate(form.statement.unknowns) if u.is_argument]] = True
    left = _moved_by(rows, is_free)
    settled = rows.evaluate(np.where(low < high, guess, low), rows.scales.data) / rows.size
    broken = ~left & ~(np.where(rows.equality, np.abs(settled), settled) <= 10 * _ROUNDING)
    broken[0] = False
    if broken.any():
        raise ContradictionError([int(np.flatnonzero(broken)[0])])
    left[single] = left[0] = False
    return Bounds(low, high, left, single, unknown, slope, value)


def _single_rows(rows: Transcription) -> tuple[Indices, Indices, Array]:
    """The rows that are a straight line in one unknown, with the unknown and the slope."""
    held = np.diff(rows.linear.indptr) + sum(np.diff(block.writer.indptr) for block in rows.blocks)
    held[0] = 0
    found = []
    for block in rows.blocks:
        row = np.flatnonzero((held == 1) & (np.diff(block.writer.indptr) == 1))
        point, output = np.divmod(block.writer.indices[block.writer.indptr[row]], block.stage.count)
        variable, slope = (each[output] for each in block.stage.lone_slopes)
        read = point * (block.reader.shape[0] // block.count) + variable
        is_single = (variable >= 0) & (np.diff(block.reader.indptr)[read] == 1)
        entry = block.reader.indptr[read[is_single]]
        found.append((row[is_single], block.reader.indices[entry], slope[is_single] * block.reader.data[entry]))
    single, unknown, slope = map(np.concatenate, zip(*found, strict=True))
    return single, unknown, slope.astype(float)


def _moved_by(rows: Transcription, is_free: Mask) -> Mask:
    moved = abs(rows.linear) @ is_free
    for block in rows.blocks:
        stage, pattern = block.stage, block.stage.pattern
        reads = sparse.csr_array((np.ones(len(pattern.rows)), (pattern.rows, pattern.columns)), pattern.shape)
        variables = (abs(block.reader) @ is_free).reshape(block.count, -1)[:, stage.active]
        moved = moved + abs(block.writer) @ (reads @ variables.T).T.ravel()
    return np.asarray(moved > 0)
