"""Which unknowns to move for conditions that leave a choice."""

import numpy as np

from ..newton import Matrix
from ..parameters import Array
from .conditions import Indices, Problem


def choose_columns(problem: Problem, determined: int, weights: Array, thorough: bool) -> Indices:
    """As many columns as the conditions can fix, by their weights. The first rows determine the first columns."""
    free = np.flatnonzero(weights)
    if not len(free):
        return np.arange(determined)
    point, positions, values = problem.space.point, problem.conditions.positions, problem.values()
    scale = np.abs(values) + problem.nominal
    # A slope that vanishes just at the guess, as that of x**2 at 0, must not hide a dependence.
    point[positions] += (1e-2 if thorough else 1e-4) * scale * np.random.default_rng(0).uniform(0.5, 1, len(scale))
    slopes = eliminate_determined(problem.jacobian(), determined, free)
    point[positions] = values
    return np.concatenate([np.arange(determined), free[_pivot_columns(slopes * scale[free], weights[free])]])


def eliminate_determined(jacobian: Matrix, determined: int, free: Indices) -> Array:
    """The slopes of the conditions for the free columns, with the algebraic unknowns following along."""

    def finite(block: Matrix) -> Array:
        return np.nan_to_num(block if isinstance(block, np.ndarray) else block.toarray(), nan=0, posinf=0, neginf=0)

    slopes, through = finite(jacobian[determined:][:, free]), finite(jacobian[determined:][:, :determined])
    if through.any():
        own = finite(jacobian[:determined][:, :determined])
        sizes = np.maximum(np.abs(own).max(axis=1, keepdims=True), 1e-300)
        follow = np.linalg.lstsq(own / sizes, finite(jacobian[:determined][:, free]) / sizes, rcond=1e-15)[0]
        noise = 1e-11 * (np.abs(through) @ np.abs(follow).max(axis=1, keepdims=True))
        slopes = slopes - through @ follow
        slopes[np.abs(slopes) <= noise] = 0
    return np.asarray(slopes)


def _pivot_columns(matrix: Array, weights: Array) -> list[int]:
    """Independent columns, as many as the rank, chosen by Gaussian elimination with weighted complete pivoting."""
    matrix = matrix / np.maximum(np.abs(matrix).max(axis=1, keepdims=True, initial=0.0), 1e-300)
    bound = np.abs(matrix)  # of what went into each entry, to tell cancellation from smallness
    chosen = []
    while matrix.any():
        row, pivot = np.unravel_index(np.argmax(np.abs(matrix) * weights), matrix.shape)
        chosen.append(int(pivot))
        users = np.flatnonzero(matrix[:, pivot])
        factors = matrix[users, pivot, None] / matrix[row, pivot]
        bound[users] += np.abs(factors) * bound[row]
        matrix[users] -= factors * matrix[row]
        matrix[users] *= np.abs(matrix[users]) > 1e-10 * bound[users]
    return sorted(chosen)
