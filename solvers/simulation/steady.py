"""A point at which no state changes."""

from collections.abc import Callable

import numpy as np

from ...equations.compiler.flat import Row
from ..errors import SolverError
from ..newton import Matrix, System, newton
from ..parameters import Array
from . import failures
from .conditions import Conditions, Problem
from .events import Logic, make_consistent
from .layout import Layout
from .modes import DisagreementError, agree
from .workspace import Workspace


class SteadyState:
    def __init__(self, layout: Layout, logic: Logic) -> None:
        model = layout.model
        self._layout, self._logic = layout, logic
        by_unknown = {**model.sources, **dict(zip(model.algebraic, model.residuals, strict=True))}
        top = {highest.base: highest for highest in model.highest}
        rates = [Row(state.derivative, by_unknown[top[state.base]].origin) for state in model.states]
        self._conditions = Conditions(layout, [*rates, *model.residuals, *model.invariants], range(1, layout.y.stop))

    def solve(self, space: Workspace) -> None:
        """Move from the point to the steady state near it."""
        self._logic.until_settled(space, lambda: self._search(space))
        self._logic.check_requirements(space)

    def follow(self, space: Workspace, move_to: Callable[[float], None], value: float, goal: float) -> None:
        """From the steady state at one value of a parameter to that at another, in shorter strides where need be."""
        problem = Problem(self._conditions, space, space.nominal)
        stride, shortest = goal - value, abs(goal - value) / 50
        while abs(stride) > shortest:
            before = space.point.copy()
            target = goal if abs(stride) >= abs(goal - value) else value + stride
            move_to(target)
            if not self._agrees(problem, thorough=False):
                space.point[:] = before
                stride /= 4
            elif target == goal:
                break
            else:
                value, stride = target, 2 * stride
        else:  # the branch ends, so look for another
            move_to(goal)
            self._search(space)
        if self._logic.apply_rules(space):
            self.solve(space)
        self._logic.check_requirements(space)

    def _search(self, space: Workspace) -> None:
        problem = Problem(self._conditions, space, space.nominal)
        everything = np.arange(len(space.nominal))
        start = space.point.copy()
        # Where steady states form a family, as with water shut in two tanks, only the model's own motion says which.
        if self._agrees(problem, thorough=False) and problem.is_regular(everything):
            return
        space.point[:] = start
        if self._relax(problem):
            return
        space.point[:] = start
        if self._agrees(problem, thorough=True):
            return
        rows, what = self._conditions.rows, "no steady state was found"
        error = failures.not_finite(self._layout, space.point)
        raise error or failures.unsolved(self._layout, start[0], what, rows, problem.residual(), problem.excess())

    def _agrees(self, problem: Problem, thorough: bool) -> bool:
        everything = np.arange(len(problem.nominal))
        try:
            agree(problem.space, lambda hard: problem.solve(everything, hard and thorough))
        except DisagreementError:
            return False
        return True

    def _relax(self, problem: Problem) -> bool:
        """Implicit Euler steps of growing length, which keep every linear conservation law."""
        space, layout = problem.space, self._layout
        step = 1e-3
        for _ in range(400):
            before = space.point.copy()
            if not problem.excess().max(initial=0.0) > 1e-4:
                return True
            try:
                agree(space, lambda _, step=step, x=before[layout.x]: self._euler(problem, x, step))  # type: ignore[misc]
                make_consistent(space)
                step *= 3
            except (DisagreementError, SolverError):
                space.point[:] = before
                step /= 5
            if not 1e-12 < step < 1e13:
                break
        return False

    def _euler(self, problem: Problem, x: Array, step: float) -> bool:
        from scipy import sparse

        space, count = problem.space, len(x)
        own = problem.system(np.arange(len(problem.nominal)))
        size = len(problem.nominal)

        def residual(y: Array) -> Array:
            values = own.residual(y)[:size]
            values[:count] -= (y[:count] - x) / step
            return values

        def jacobian(y: Array) -> Matrix:
            matrix, mass = own.jacobian(y)[:size], np.where(np.arange(size) < count, 1 / step, 0.0)
            return matrix - (np.diag(mass) if isinstance(matrix, np.ndarray) else sparse.diags_array(mass))

        y = space.point[self._layout.y]
        y[:], solved = newton(System(residual, jacobian, problem.nominal, lambda _: False), y, iterations=30)
        return solved
