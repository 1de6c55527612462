"""Placing the nodes of a graph in the plane by stress majorisation (Gansner, Koren and North, 2004)."""

import numpy as np
from numpy.typing import NDArray

_STARTS = 6
_SWEEPS = 150


def place(count: int, edges: list[tuple[int, int, float]]) -> NDArray[np.float64]:
    """Positions whose distances follow the paths along edges of given lengths, with the longest extent along x."""
    from scipy.sparse.csgraph import shortest_path

    if count == 1:
        return np.zeros((1, 2))
    lengths = np.zeros((count, count))
    for first, second, length in edges:
        lengths[first, second] = length
    wanted = np.asarray(shortest_path(lengths, directed=False))
    apart = ~np.isfinite(wanted)
    wanted[apart] = max(1.0, 0.6 * wanted[~apart].max())
    weights = np.where(apart, 0.3, 1) * (1 - np.eye(count)) / (wanted + np.eye(count)) ** 2
    inverse = np.linalg.pinv(_laplacian(weights))
    generator = np.random.default_rng(0)
    layouts = []
    for _ in range(_STARTS):
        points = generator.normal(size=(count, 2))
        for _ in range(_SWEEPS):
            points = inverse @ _laplacian(weights * wanted / (_distances(points) + 1e-9) * (1 - np.eye(count))) @ points
        layouts.append(points)
    best = min(layouts, key=lambda points: float((weights * (_distances(points) - wanted) ** 2).sum()))
    return np.asarray(best @ np.linalg.svd(best, full_matrices=False)[2].T)


def _distances(points: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.linalg.norm(points[:, None] - points, axis=2))


def _laplacian(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.asarray(np.diag(weights.sum(axis=1)) - weights)
