"""The size of every variable and equation, from the declarations and from a path."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..dae.smoothing import largest
from ..parameters import Array
from .formulation import Formulation
from .mesh import Path, width_of

_SMALLEST = 1e-3  # share of its usual size, for a variable that stays at rest


@dataclass
class Scales:
    variables: Array  # of one point
    data: Array
    dynamics: Array  # the outputs of those stages
    costs: Array
    ends: Array
    pieces: Array  # by which a violation is judged


def usual_sizes(form: Formulation, points: Array) -> Array:
    """Each variable's nominal size, or its bounds, or else a size at which it matters to the equations."""
    slots, own, usual = form.slots, form.equations, np.full(form.slots.size, np.nan)
    data = form.sharp
    variables, slopes = form.margins.lone_slopes
    for piece, variable, slope in zip(form.path_pieces, variables, slopes, strict=True):
        if variable >= 0 and piece.size:
            usual[variable] = np.fmax(usual[variable], piece.size / abs(slope))
    # A range says little if it is far wider than anything seen, or than what the equations feel.
    sizes, ranges = largest(points), usual.copy()
    usual[slots.x] = np.minimum(usual[slots.x], 10 * np.maximum(sizes[slots.x], 1))
    usual[slots.z], usual[slots.u] = np.nan, np.nan
    groups = (slots.x, form.states), (slots.z, own.algebraic), (slots.u, form.controls)
    for slot, symbols in (*groups, (slots.constants, form.constants)):
        usual[slot] = np.where(np.isnan(nominal := own.nominal(symbols)), usual[slot], nominal)
    for slot in (slice(0, 2), slots.constants):
        usual[slot] = np.where(np.isnan(usual[slot]) & (sizes[slot] > 0), sizes[slot], usual[slot])
    is_open = np.isnan(usual) & np.isin(np.arange(slots.size), np.r_[slots.z, slots.u])
    usual[np.isnan(usual)] = 1
    if not is_open.any():
        return usual
    felt = _influential(form, points, data, np.maximum(usual, sizes), is_open)
    usual[is_open] = np.where(np.isnan(ranges), felt, np.minimum(ranges, 1e3 * felt))[is_open]
    return usual


def _influential(form: Formulation, points: Array, data: Array, scale: Array, is_open: NDArray[np.bool_]) -> Array:
    """The change in each open variable that moves some equation as much as the others in it can."""
    stage, scale, is_open = form.dynamics, scale.copy(), is_open.copy()
    rows, columns = stage.pattern.rows, stage.active[stage.pattern.columns]
    slopes = stage.typical_slopes(points, data, scale) * (rows < form.invariants.start)
    for _ in range(3):
        reach = np.zeros(stage.count)
        reach[form.rates] = scale[form.slots.x]
        np.maximum.at(reach, rows, slopes * scale[columns] * ~is_open[columns] * (rows >= form.rates.stop))
        effect = np.zeros(len(scale))
        np.maximum.at(effect, columns, slopes / np.where(reach > 0, reach, np.inf)[rows])
        found = is_open & (effect > 0)
        scale[found], is_open[found] = np.maximum(1 / effect[found], 1), False
    return scale


def scales_for(form: Formulation, path: Path, usual: Array, smoothing: float, solved: bool) -> Scales:
    """A guess only raises the scales above the usual sizes, whereas a `solved` path sets them."""
    slots, points, ends = form.slots, np.vstack([path.points, path.ends]), path.ends.reshape(1, -1)
    sizes = largest(points)
    scale = np.maximum(sizes, np.where(solved & (sizes > 0), _SMALLEST * usual, usual))
    scale[slots.rate], scale[slots.drift] = scale[slots.u], 0
    end_scale = np.tile(scale, len(path.ends))
    widths = smoothing * np.concatenate([form.point_spans(points, scale), form.end_spans(ends, end_scale)])
    data = np.concatenate([widths, scale[slots.x]])
    dynamics, end_reach = form.dynamics.reach(points, data, scale), form.ends.reach(ends, data, end_scale)
    if width_of(slots.drift):
        scale[slots.drift] = 1 / dynamics[form.invariants]
    seen = np.concatenate([largest(form.margins(points, data)), np.zeros(len(form.end_pieces))])
    reach = np.concatenate([dynamics[form.path_margins], end_reach[form.end_margins]])
    bounds = np.array([piece.size for piece in form.pieces])
    is_equality = np.array([piece.limit.equality or not piece.is_path for piece in form.pieces], bool)
    sizes = np.where(bounds > 0, bounds, np.where(is_equality, reach, np.maximum(seen, _SMALLEST * reach)))
    rows = np.maximum(sizes, 1e-2 * reach)
    dynamics[form.path_margins], end_reach[form.end_margins] = np.split(rows, [len(form.path_pieces)])
    return Scales(
        scale, data, dynamics, form.costs.reach(points, data, scale), end_reach, np.maximum(sizes, 1e-6 * reach)
    )
