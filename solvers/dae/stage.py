"""A function of one point in time with its sparse derivatives, which are derived once and serve every mesh."""

from functools import cached_property
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from ..lowering import SX
from ..newton import System, newton
from ..parameters import Array
from ..routines import Pattern, entries
from .poles import Pole, poles_of
from .smoothing import largest

_SAMPLES = 24


class Stage:
    """`outputs` of `variables` and of constant `data`. Only the `active` variables are differentiated for."""

    def __init__(self, name: str, variables: SX, data: SX, outputs: SX, active: NDArray[np.int64]) -> None:
        self.name, self.active, self.count = name, active, outputs.numel()
        self._arguments, self._outputs, self._moving = [variables, data], outputs, variables[active.tolist(), :]
        self._slopes = casadi.jacobian(outputs, self._moving)
        self.sparsity, self.pattern = self._slopes.sparsity(), Pattern.of(self._slopes)
        self.values = casadi.Function(name, self._arguments, [outputs])
        self.slopes = casadi.Function(f"{name}_slopes", self._arguments, [outputs, entries(self._slopes)])

    @cached_property
    def curvature(self) -> tuple[Any, Any]:
        """The function from the arguments and a weight for each output to the Hessian's entries, and its sparsity."""
        weights = casadi.SX.sym("weights", self.count)
        hessian, _ = casadi.hessian(casadi.dot(weights, self._outputs), self._moving)
        function = casadi.Function(f"{self.name}_curvature", [*self._arguments, weights], [entries(hessian)])
        return function, hessian.sparsity()

    @cached_property
    def lone_slopes(self) -> tuple[NDArray[np.int64], Array]:
        """For each output that is a straight line in one variable, that variable and the slope; else -1 and 0."""
        variables, slopes = np.full(self.count, -1), np.zeros(self.count)
        rows, columns = self.pattern.rows, self.pattern.columns
        for entry in np.flatnonzero(np.bincount(rows, minlength=self.count)[rows] == 1):
            slope = self._slopes.nz[int(entry)]
            if slope.is_constant() and float(slope):
                variables[rows[entry]], slopes[rows[entry]] = self.active[columns[entry]], float(slope)
        return variables, slopes

    @cached_property
    def poles(self) -> set[Pole]:
        return poles_of(self.values)

    def reads(self, variables: Any) -> NDArray[np.bool_]:
        """For each output, whether it depends on any of the variables at those positions, active or not."""
        chosen = np.arange(self._arguments[0].numel())[variables].tolist()
        if not chosen or not self.count:
            return np.zeros(self.count, bool)
        return np.array(casadi.which_depends(self._outputs, self._arguments[0][chosen], 1, True), bool)

    def __call__(self, points: Array, data: Array) -> Array:
        """A row of outputs for each row of variables."""
        return _mapped(self.values, points, data)[0]

    def entries(self, points: Array, data: Array) -> Array:
        """A row of the Jacobian's entries for each row of variables."""
        return _mapped(self.slopes, points, data)[1]

    def jacobian(self, point: Array, data: Array) -> Array:
        matrix = np.zeros((self.count, len(point)))
        matrix[self.pattern.rows, self.active[self.pattern.columns]] = self.entries(point[None], data)[0]
        return matrix

    def typical_slopes(self, points: Array, data: Array, scale: Array) -> Array:
        """The size of each entry of the Jacobian near the points. A slope that vanishes just at them still counts."""
        chosen = points[np.linspace(0, len(points) - 1, _SAMPLES).astype(int)]
        shifts = np.zeros_like(chosen)
        shifts[:, self.active] = np.random.default_rng(0).uniform(-0.03, 0.03, (_SAMPLES, len(self.active)))
        sizes = np.abs(self.entries(chosen + shifts * scale, data))
        # The largest few are left out: they may lie next to a singularity.
        return np.asarray(np.sort(np.where(np.isfinite(sizes), sizes, 0.0), axis=0)[-_SAMPLES // 8])

    def reach(self, points: Array, data: Array, scale: Array) -> Array:
        """How much each output changes when one variable changes by its scale."""
        slopes = self.typical_slopes(points, data, scale) * scale[self.active[self.pattern.columns]]
        sizes = np.zeros(self.count)
        np.maximum.at(sizes, self.pattern.rows, slopes)
        return np.where(sizes > 0, sizes, np.maximum(largest(self(points[:1], data)), 1.0))


def projected(
    stage: Stage, data: Array, point: Array, rows: NDArray[np.int64], columns: NDArray[np.int64], scale: Array
) -> Array:
    """The point after the least change in those columns that brings those outputs to 0, or as near as it gets."""
    if not len(rows) or not len(columns):
        return point
    moved = point.copy()

    def at(values: Array) -> Array:
        moved[columns] = values
        return moved

    system = System(
        lambda values: stage(at(values)[None], data)[0, rows],
        lambda values: stage.jacobian(at(values), data)[np.ix_(rows, columns)],
        scale[columns],
        lambda values: True,
    )
    return at(newton(system, point[columns], iterations=30)[0])


def _mapped(function: Any, points: Array, data: Array) -> list[Array]:
    """Through buffers, since converting CasADi's matrices would cost more than the evaluation."""
    results = [np.zeros((len(points), function.nnz_out(index))) for index in range(function.n_out())]
    if len(points):
        arguments = np.ascontiguousarray(points, float), np.tile(data, len(points))
        buffer, call = (function.map(len(points)) if len(points) > 1 else function).buffer()
        for index, argument in enumerate(arguments):
            buffer.set_arg(index, argument.ravel().data)
        for index, result in enumerate(results):
            buffer.set_res(index, result.ravel().data)
        call()
    return results
