"""Sparse least squares with bounds: Levenberg-Marquardt with a second-order correction.

The gaps between segments carry heavy weights, so the valley is narrow and curved; the correction follows it, and the
augmented system avoids the normal equations' squared condition. SciPy's `least_squares` has neither for sparse slopes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ..parameters import Array
from .shooting import ShotError

_LEAST_DAMPING, _MOST_DAMPING = 1e-14, 1e10


@dataclass
class Linear:
    """Residuals and their slopes, which may have been compressed to fewer rows with the same sums of squares."""

    residuals: Array
    slopes: Any
    damping: Array  # for each unknown, the size of a residual that a change by 1 counts as
    compress: Callable[[Array], Array]


@dataclass
class Squares:
    residuals: Callable[[Array], Array]
    linearised: Callable[[Array], Linear]
    low: Array
    high: Array
    floor: float  # a sum of squares that the integrator's error alone could make


def least_squares_solver(slopes: Any, damping: Array) -> Callable[[Array], Array]:
    """Gives, for a right side b, the x that minimises |slopes x - b|² + |damping x|²."""
    rows, columns = slopes.shape
    sizes = np.sqrt(np.asarray(slopes.multiply(slopes).sum(axis=0)).ravel() + damping**2)
    sizes[sizes == 0] = 1
    scaled, pivot = slopes @ sparse.diags_array(1 / sizes), 1e-4
    corner = sparse.diags_array(-np.maximum((damping / sizes) ** 2, 1e-28) / pivot)
    factors = splu(sparse.block_array([[pivot * sparse.eye_array(rows), scaled], [scaled.T, corner]], format="csc"))
    return lambda right: np.asarray(factors.solve(np.append(right, np.zeros(columns)))[rows:] / sizes)


def minimise(squares: Squares, point: Array, enough: float, iterations: int) -> tuple[Array, bool]:
    """The point reached, and whether no step from it gains more than the share `enough` of the sum of squares."""
    damping = 1e-4
    linear = squares.linearised(point)
    for _ in range(iterations):
        residuals, slopes = linear.residuals, linear.slopes
        cost = residuals @ residuals
        negligible = enough * cost + squares.floor
        boldest, _ = _step(squares, point, residuals, slopes, 1e-6 * linear.damping)
        if 0 <= cost - np.sum((residuals + slopes @ boldest) ** 2) <= negligible:
            return point, True
        while True:
            step, solve = _step(squares, point, residuals, slopes, np.sqrt(damping) * linear.damping)
            expected = residuals + slopes @ step
            promised = cost - expected @ expected
            trial, reached = _corrected(squares, linear, point + step, expected, solve, cost - 0.7 * promised)
            share = (cost - reached) / promised if promised > 0 else -1.0
            try:
                linear = squares.linearised(trial) if share > 0 else linear
            except ShotError:  # the slopes can overflow where the values do not
                share = -1.0
            factor = 0.1 if share > 0.7 else 0.5 if share > 0.3 else 2 if share > 0 else 10
            damping = max(damping * factor, _LEAST_DAMPING)
            if share > 0:
                point = trial
                break
            if damping > _MOST_DAMPING or 0 < promised <= negligible:
                return point, True
        if share <= 0.7 and promised <= negligible:  # crawling along a valley with a level floor
            return point, True
    return point, False


def _corrected(
    squares: Squares, linear: Linear, trial: Array, expected: Array, solve: Callable[[Array], Array], wanted: float
) -> tuple[Array, float]:
    """The best of a trial point and its corrections towards the `expected` residuals, with its sum of squares."""
    best, least = trial, np.inf
    for _ in range(4):
        trial = np.clip(trial, squares.low, squares.high)
        try:
            found = squares.residuals(trial)
        except ShotError:
            break
        if not found @ found < least:
            break
        best, least = trial, float(found @ found)
        if least <= wanted:
            break
        trial = trial + solve(expected - linear.compress(found))
    return best, least


def _step(
    squares: Squares, point: Array, residuals: Array, slopes: Any, damping: Array
) -> tuple[Array, Callable[[Array], Array]]:
    """The damped step, with each unknown that would leave its range held at the bound; and the solver for the rest."""
    is_free, step = np.ones(len(point), bool), np.zeros(len(point))
    while True:
        inner = least_squares_solver(slopes[:, is_free], damping[is_free])
        step[is_free] = 0
        step[is_free] = inner(-residuals - slopes @ step)
        clipped = np.clip(step, squares.low - point, squares.high - point)
        if (clipped == step).all():
            break
        first = np.argmin(np.where(clipped != step, clipped / np.where(step, step, 1), np.inf))
        is_free[first], step[first] = False, clipped[first]

    def solve(right: Array) -> Array:
        change = np.zeros(len(point))
        change[is_free] = inner(right)
        return change

    return step, solve
