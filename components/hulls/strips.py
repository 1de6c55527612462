"""A hull reduced to a few strips with polygons for sections, fitted to its exact hydrostatics.

In the hull's axes the water's surface is z = draft + pitch·(x − amidships) + roll·y. Each edge of a section is the
floor or the ceiling of a prism of water, so its share of the buoyancy follows from the immersion of its two ends.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .hull import Hull
from .immersion import earth_axes, immerse
from .sections import section_polygons
from .simplify import corner_importance
from .triangles import Array, Indices, area_vectors

_SAMPLES = 320


class Envelope(NamedTuple):
    """The deepest draft amidships and the largest heel and trim, either way, for which strips are fitted."""

    draft: float
    heel: float
    trim: float


class Accuracy(NamedTuple):
    """The largest errors against the exact mesh, at waterlines within the envelope that were not used in the fit.

    Below a fifth of the deepest displacement, errors are taken relative to that fifth.
    """

    volume: float
    """As a share of the displaced volume."""
    transverse_lever: float
    """In metres."""
    longitudinal_lever: float
    """In metres."""


@dataclass(frozen=True, eq=False)
class Strips:
    """One row for each edge: its strip's x from amidships and its length, then y and z of its start and of its end."""

    edges: Array
    accuracy: Accuracy


class _Waterlines(NamedTuple):
    planes: Array  # draft, pitch and roll
    measures: Array  # turns a volume and its three moments into a volume and two levers, relative to their size
    exact: Array


@lru_cache(maxsize=16)
def fit_strips(hull: Hull, envelope: Envelope, most_edges: int) -> Strips:
    """Strips of at most about `most_edges` sloping or level edges. Vertical ones cost nothing."""
    symmetric = _is_symmetric(hull)
    unknowns, places, signs = _unknowns(_first_guess(hull, most_edges, symmetric), symmetric)
    fitted, checked = _waterlines(hull, envelope, first=1), _waterlines(hull, envelope, first=1 + _SAMPLES)
    edges = unknowns[:, 1][places] * signs
    # The true sections of a prism are exact at many waterlines, and a fit would spoil that.
    if np.quantile(abs(_errors(edges, fitted)).max(axis=1), 0.1) > 1e-7:
        edges = _least_squares(hull, unknowns, places, signs, fitted)[places] * signs
    return Strips(edges, Accuracy(*abs(_errors(edges, checked)).max(axis=0).tolist()))


def wet_moments(edges: Array, planes: Array) -> Array:
    """Each edge's share of the volume and of its moments in x, y and z, shaped (plane, moment, edge)."""
    x, length, y_start, z_start, y_end, z_end = edges.T
    draft, pitch, roll = planes.T[:, :, None]
    start, end = draft + pitch * x + roll * y_start - z_start, draft + pitch * x + roll * y_end - z_end
    wet_start, wet_end = start.clip(0), end.clip(0)
    span = abs(start) + abs(end) + 1e-12
    # The wet part runs from `since` to `until`, as shares of the edge.
    since, until = (wet_start - start) / span, 1 - (wet_end - end) / span
    breadth = length * (y_end - y_start) * (until - since)
    volume = breadth * (wet_start + wet_end) / 2
    along = breadth * (wet_start * (2 * since + until) + wet_end * (since + 2 * until)) / 6
    half_square = breadth * (wet_start**2 + wet_start * wet_end + wet_end**2) / 6
    upward = z_start * volume + (z_end - z_start) * along + half_square
    return np.stack([volume, x * volume, y_start * volume + (y_end - y_start) * along, upward], axis=1)


def _is_symmetric(hull: Hull) -> bool:
    pairs = [[immerse(hull, share * hull.depth, side * 0.3, 0.01) for side in (1, -1)] for share in (0.2, 0.5, 0.8)]
    return all(abs(one.centre - other.centre * [1, -1, 1]).max() < 1e-4 * hull.beam for one, other in pairs)


def _first_guess(hull: Hull, most_edges: int, port_only: bool) -> Array:
    """The true sections at Gauss's stations, without their least important corners."""
    sections = [
        (x, length, polygon[:-1], length * corner_importance(polygon[:-1]))
        for x, length in _stations(hull, math.sqrt(1.25 * most_edges))
        for polygon in (
            np.round(found, 8) for found in section_polygons(hull, x + hull._centre[0], port_only=port_only)
        )
    ]

    def edges_above(threshold: float) -> Array:
        rows = []
        for x, length, corners, importance in sections:
            kept = corners[importance > threshold]
            rows.append(np.column_stack([np.tile([x, length], (len(kept), 1)), kept, np.roll(kept, -1, axis=0)]))
        edges = np.concatenate(rows)
        return np.asarray(edges[edges[:, 2] != edges[:, 4]])

    thresholds = np.unique(np.concatenate([section[3] for section in sections]).clip(1e-8 * hull.volume, hull.volume))
    budget = most_edges / (2 if port_only else 1)
    enough = bisect_left(thresholds, True, key=lambda threshold: len(edges_above(threshold)) <= budget)
    return edges_above(min(thresholds[min(enough, len(thresholds) - 1)], hull.volume) if enough else 1e-8 * hull.volume)


def _stations(hull: Hull, count: float) -> list[tuple[float, float]]:
    """About `count` stations from amidships and their lengths, by Gauss's rule between the steps in the hull."""
    x, least = hull.triangles[:, :, 0] - hull._centre[0], 0.02 * hull.length
    across = (np.ptp(x, axis=1) < 1e-3 * hull.length) & (abs(x[:, 0]) < hull.length / 2 - least)
    places, numbers = np.unique(np.round(x[across, 0], 3), return_inverse=True)
    steps = abs(np.bincount(numbers, area_vectors(hull.triangles[across])[:, 0]))
    largest = [at for at in np.argsort(-steps)[: int(count / 3)] if steps[at] > 0.02 * hull.volume / hull.length]
    stations: list[tuple[float, float]] = []
    for aft, fore in pairwise(sorted([-hull.length / 2, *places[largest], hull.length / 2])):
        nodes, weights = np.polynomial.legendre.leggauss(max(2, round(count * (fore - aft) / hull.length)))
        stations += zip((aft + fore + (fore - aft) * nodes) / 2, (fore - aft) * weights / 2, strict=True)
    return stations


def _unknowns(edges: Array, symmetric: bool) -> tuple[Array, Indices, Array]:
    """The distinct figures in the edges, and where each stands, with which sign.

    Equal coordinates within a strip share one figure, so walls stay vertical, decks level and the sides alike.
    """
    kinds = np.broadcast_to([0, 1, 2, 3, 2, 3], edges.shape)
    keys = np.stack([np.broadcast_to(edges[:, :1], edges.shape), kinds, edges], axis=2).reshape(-1, 3) + 0.0
    distinct, numbers = np.unique(keys, axis=0, return_inverse=True)
    places, signs = numbers.reshape(edges.shape), np.ones(edges.shape)
    if symmetric:
        places = np.concatenate([places, places[:, [0, 1, 4, 5, 2, 3]]])
        signs = np.concatenate([signs, signs * [1, 1, -1, 1, -1, 1]])
    return distinct[:, 1:], places, signs


def _waterlines(hull: Hull, envelope: Envelope, first: int) -> _Waterlines:
    """Waterlines spread evenly by Roberts' sequence, more of them near upright, with the mesh's exact figures."""
    spread = (0.5 + np.arange(first, first + _SAMPLES)[:, None] / 1.2207440846 ** np.arange(1, 4)) % 1
    leaning = 2 * spread[:, 1:] - 1
    drafts, (heels, trims) = spread[:, 0] * envelope.draft, (leaning * abs(leaning) * envelope[1:]).T
    least = immerse(hull, envelope.draft).volume / 5
    measures, exact = np.zeros((_SAMPLES, 3, 4)), np.zeros((_SAMPLES, 4))
    for index, (draft, heel, trim) in enumerate(zip(drafts, heels, trims, strict=True)):
        at = immerse(hull, draft, heel, trim)
        centre, axes = at.centre - hull._centre, earth_axes(heel, trim)[[1, 0]]
        exact[index] = at.volume * np.append(1, centre)
        measures[index] = np.vstack([[1, 0, 0, 0], np.column_stack([-axes @ centre, axes])]) / max(at.volume, least)
    return _Waterlines(np.column_stack([drafts, np.tan(trims) / np.cos(heels), -np.tan(heels)]), measures, exact)


def _errors(edges: Array, waterlines: _Waterlines) -> Array:
    excess = wet_moments(edges, waterlines.planes).sum(axis=2) - waterlines.exact
    return np.asarray(np.einsum("pmk,pk->pm", waterlines.measures, excess))


def _least_squares(hull: Hull, unknowns: Array, places: Indices, signs: Array, waterlines: _Waterlines) -> Array:
    """Gauss-Newton steps that move the corners, held near the true sections by a weak spring.

    The keel, the top and the centre plane stay where they are.
    """
    kinds, start = unknowns[:, 0].astype(int), unknowns[:, 1]
    fixed = (kinds >= 2) & ((start == 0) | ((kinds == 3) & (abs(start - hull.depth) < 1e-7)))
    sizes = np.array([hull.length, hull.length, hull.beam, hull.depth])[kinds] * ~fixed
    scales = np.array([1, 8 / hull.beam, 4 / hull.length])
    # A lever near upright is small, and GM depends on its relative error.
    weights = scales * np.where(np.arange(3) == 1, 1 + 0.2 / (abs(waterlines.planes[:, 2:]) + 0.02), 1.0)
    spring, measures = 0.02, waterlines.measures * weights[:, :, None]

    def residuals(moves: Array) -> Array:
        errors = _errors((start + sizes * moves)[places] * signs, waterlines) * weights
        return np.concatenate([errors.ravel(), spring * moves])

    moves, damping = np.zeros(len(start)), 0.1
    residual = residuals(moves)
    for _ in range(6):
        edges = (start + sizes * moves)[places] * signs
        shares, slopes = wet_moments(edges, waterlines.planes), np.zeros((3 * _SAMPLES, len(start)))
        for column, unit in enumerate(np.eye(6)):  # an edge depends on no other, so all can be nudged at once
            change = measures @ (wet_moments(edges + 1e-6 * unit, waterlines.planes) - shares) / 1e-6
            slopes += change.reshape(len(slopes), -1) @ (np.diag(sizes)[places[:, column]] * signs[:, column, None])
        slopes = np.vstack([slopes, spring * np.eye(len(start))])
        normal, downhill = slopes.T @ slopes, -slopes.T @ residual
        for _ in range(6):
            trial = moves + np.linalg.solve(normal + damping**2 * np.eye(len(start)), downhill)
            if (attempt := residuals(trial)) @ attempt < residual @ residual:
                moves, residual, damping = trial, attempt, damping / 2
                break
            damping *= 3
    return np.asarray(start + sizes * moves)
