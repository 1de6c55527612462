"""Solve nonlinear equations from a guess: damped Newton; then, block by block, homotopy and nearby guesses.

Steps are judged by Deuflhard's natural monotonicity test, which no scaling of the equations changes. A system that
is not square, or is singular, is solved in the least-squares sense with the least change.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from ..equations.compiler.matching import FREE, Graph, maximum_matching
from ..equations.compiler.sorting import sort_blocks
from .parameters import Array

Matrix: TypeAlias = Any  # a NumPy array, or a SciPy sparse matrix if it is large

_CONVERGED = 1e-10
_ROUNDING_LIMITED = 1e-6  # a step this small that no longer contracts has met the noise in the residual
_SINGULAR = 1e-13
# A step of many times an unknown's size is taken only if the equations prove as good as linear along it. Otherwise
# it could pass the test by chance, and end a thousand turns of an angle from the guess.
_LONG_STEP, _LINEAR = 3.0, 1e-4


@dataclass
class System:
    residual: Callable[[Array], Array]
    jacobian: Callable[[Array], Matrix]
    nominal: Array
    holds: Callable[[Array], bool]  # whether the equations hold here; asked only where Newton's own test cannot say
    structure: Callable[[], Graph] | None = None  # the unknowns of each equation


class Inverse:
    """Applies the inverse of a matrix, or its pseudo-inverse when it is not `regular`."""

    def __init__(self, matrix: Matrix, scale: Array) -> None:
        self.regular = matrix.shape[0] == matrix.shape[1]
        self._scale = scale
        self._solve = self._dense(matrix) if isinstance(matrix, np.ndarray) else self._sparse(matrix)

    def __call__(self, right: Array) -> Array:
        return self._scale * self._solve(right / self._rows)

    def _dense(self, matrix: Array) -> Callable[[Array], Array]:
        scaled = np.where(np.isfinite(matrix), matrix, 0.0) * self._scale
        self._rows = _nonzero(np.abs(scaled).max(axis=1, initial=0.0))
        scaled /= self._rows[:, None]
        if self.regular:
            try:
                inverse = np.linalg.inv(scaled)
                columns = np.abs(scaled).max(axis=0, initial=0.0)
                self.regular = bool(np.abs(inverse * columns[:, None]).max(initial=0.0) * _SINGULAR < 1)
            except np.linalg.LinAlgError:
                self.regular = False
        if not self.regular:
            # Unknowns of very different sizes would otherwise drop below the pseudo-inverse's cut-off.
            boost = np.maximum(1e-3 / _nonzero(np.abs(scaled).max(axis=0, initial=0.0)), 1.0)
            inverse = boost[:, None] * np.linalg.pinv(scaled * boost, rcond=1e-12)
        return inverse.dot

    def _sparse(self, matrix: Matrix) -> Callable[[Array], Array]:
        from scipy import sparse
        from scipy.sparse.linalg import splu

        scaled = sparse.csr_array(matrix @ sparse.diags_array(self._scale))
        scaled.data[~np.isfinite(scaled.data)] = 0.0
        self._rows = _nonzero(abs(scaled).max(axis=1).toarray().ravel())
        scaled = sparse.csr_array(sparse.diags_array(1 / self._rows) @ scaled)
        if self.regular:
            try:
                factors = splu(scaled.tocsc())
                pivots = np.abs(factors.U.diagonal()) / _nonzero(abs(factors.U).max(axis=0).toarray().ravel())
                if pivots.min() > _SINGULAR:
                    return factors.solve
            except RuntimeError:
                pass
            self.regular = False
        rows, columns = scaled.shape
        blocks: Any = [[1e-7 * sparse.eye_array(rows), scaled], [scaled.T, -1e-7 * sparse.eye_array(columns)]]
        damped = splu(sparse.block_array(blocks, format="csc"))
        return lambda right: np.asarray(damped.solve(np.concatenate([right, np.zeros(columns)]))[rows:], float)


def _nonzero(sizes: Array) -> Array:
    return np.where(sizes > 0, sizes, 1.0)


def newton(system: System, guess: Array, offset: Array | float = 0.0, iterations: int = 300) -> tuple[Array, bool]:
    """Where damped Newton steps on `residual == offset` end, and whether that is a solution."""
    point = guess.copy()
    with np.errstate(all="ignore"):
        residual = system.residual(point) - offset
        for _ in range(iterations):
            if not np.isfinite(residual).all():
                return point, False
            if not residual.any():
                return point, True
            scale = np.abs(point) + system.nominal
            inverse = Inverse(system.jacobian(point), scale)
            step = -inverse(residual)
            size = np.abs(step / scale).max(initial=0.0)
            if size <= _CONVERGED:
                return point + step, inverse.regular or system.holds(point + step)
            length, damping = np.linalg.norm(step / scale), 1.0
            while True:
                trial = point + damping * step
                trial_residual = system.residual(trial) - offset
                contraction = _LINEAR if damping * size > _LONG_STEP else 1 - damping / 4
                if np.linalg.norm(inverse(trial_residual) / scale) <= contraction * length:
                    break
                if size <= _ROUNDING_LIMITED and np.isfinite(trial_residual).all():
                    return point, inverse.regular or system.holds(point)
                damping = min(damping / 2, 0.99 * _LONG_STEP / size)
                if not damping * size > 1e-8:
                    return point, False
            point, residual = trial, trial_residual
    return point, False


def solve(system: System, guess: Array) -> tuple[Array, bool]:
    """A solution, and True; or the nearest that was reached, and False."""
    first, solved = newton(system, guess)
    if solved or not len(guess):
        return first, solved
    graph = system.structure() if system.structure else []
    matching = maximum_matching(graph, len(guess))
    blocks = sort_blocks(graph, matching) if len(graph) == len(guess) and FREE not in matching else []
    if len(blocks) < 2:
        return _search(system, guess, first)
    point, failures = guess.copy(), 0
    for rows in blocks:
        columns = [matching[row] for row in rows]
        block = _restricted(system, point, rows, columns)
        point[columns], solved = (newton if failures else solve)(block, point[columns])
        failures += not solved
    return point, system.holds(point)


def _restricted(system: System, point: Array, rows: list[int], columns: list[int]) -> System:
    def whole(values: Array) -> Array:
        moved = point.copy()
        moved[columns] = values
        return moved

    def jacobian(values: Array) -> Matrix:
        matrix = system.jacobian(whole(values))[:, columns][rows]
        return matrix if isinstance(matrix, np.ndarray) or len(rows) > 50 else matrix.toarray()

    return System(
        lambda values: system.residual(whole(values))[rows], jacobian, system.nominal[columns], lambda _: False
    )


def _search(system: System, guess: Array, first: Array) -> tuple[Array, bool]:
    point, solved = _homotopy(system, guess)
    random = np.random.default_rng(0)
    for radius in (1e-3, 1e-1, 1.0, 1.0, 3.0, 3.0, 10.0, 100.0):
        for side in (1, -1):
            if solved:
                return point, True
            shift = random.uniform(0.5, 1, len(guess)) * (random.choice([-1, 1], len(guess)) if radius > 1 else 1)
            point, solved = newton(system, guess + side * radius * shift * (abs(guess) + system.nominal), iterations=60)
    return (point, True) if solved else (first, False)


def _homotopy(system: System, guess: Array) -> tuple[Array, bool]:
    """Take the guess's residual away by degrees, following the solution as it moves."""
    with np.errstate(all="ignore"):
        whole = system.residual(guess).copy()
    point, left, stride = guess, 1.0, 0.1
    for _ in range(100):
        target = max(left - stride, 0.0)
        trial, solved = newton(system, point, target * whole, iterations=12)
        if solved and target == 0:
            return trial, True
        point, left, stride = (trial, target, 2 * stride) if solved else (point, left, stride / 4)
        if stride < 1e-5:
            break
    return point, False
