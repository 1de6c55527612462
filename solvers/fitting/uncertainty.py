"""How well the data determine the estimates, from the slopes at the optimum."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import connected_components

from ..parameters import Array
from .marquardt import least_squares_solver

_SINGULAR = 1e-7  # for a combination of estimates that have each been scaled to the same effect
_NEARLY_SINGULAR, _TAKES_PART = 2e-2, 0.1


@dataclass
class Uncertainty:
    covariance: Array
    groups: list[list[int]]  # of estimates that can stand in for each other


def persistence(errors: list[Array]) -> float:
    """The number of samples that are worth one independent sample: the errors' autocorrelation, summed to its first
    zero (Geyer, 1992). It is 1 for white noise."""
    products = np.zeros(max(map(len, errors)))
    for series in errors:
        spectrum = np.fft.rfft(series, 2 * len(series))
        products[: len(series)] += np.fft.irfft(np.abs(spectrum) ** 2)[: len(series)]
    pairs = products[: len(products) // 2 * 2].reshape(-1, 2).sum(axis=1)
    return max(2 * pairs[np.cumprod(pairs > 0) > 0].sum() / products[0] - 1, 1.0) if products[0] else 1.0


def assess(slopes: Any, typical: Array, is_free: NDArray[np.bool_], variance: float) -> Uncertainty:
    """The first columns are the estimates', and the nodes in the rest follow them. One at a bound counts as fixed."""
    count, free = len(typical), np.flatnonzero(is_free)
    own, nodes = slopes[:, free].toarray(), slopes[:, count:]
    if nodes.shape[1] and len(free):
        solve = least_squares_solver(nodes, np.zeros(nodes.shape[1]))
        for _ in range(2):
            own = own - nodes @ np.column_stack([solve(each) for each in own.T])
    sizes = np.linalg.norm(own, axis=0)
    sizes[sizes == 0] = 1
    _, strengths, directions = np.linalg.svd(
        np.vstack([own / sizes, np.zeros((len(free), len(free)))]), full_matrices=False
    )
    is_lost = strengths < _SINGULAR
    spreads = directions / np.maximum(strengths, _SINGULAR)[:, None] / sizes * np.sqrt(variance)
    covariance = np.full((count, count), np.nan)
    covariance[np.ix_(free, free)] = spreads[~is_lost].T @ spreads[~is_lost]
    lost = free[np.linalg.norm(directions[is_lost], axis=0) > 1e-3]
    covariance[lost], covariance[:, lost] = np.nan, np.nan
    covariance[lost, lost] = np.inf
    # A combination counts too if it is all but lost, and its error is as large as the values in it.
    takes_part = np.abs(directions) > _TAKES_PART
    is_vague = (strengths < _NEARLY_SINGULAR) & ((takes_part & (np.abs(spreads) > typical[free] / 2)).sum(axis=1) > 1)
    linked = np.abs(directions[is_lost].T @ directions[is_lost]) > 1e-6
    linked |= takes_part[is_vague & ~is_lost].T @ takes_part[is_vague & ~is_lost]
    _, labels = connected_components(linked, directed=False)
    groups = [free[labels == label].tolist() for label in np.unique(labels[linked.diagonal()])]
    return Uncertainty(covariance, groups)
