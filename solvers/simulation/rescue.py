"""Step over a single point at which the integrator cannot go on, though the solution does.

A frozen branch may have no value beyond its threshold; a jump that causes no event may be too sharp for the tolerance;
or the algebraic equations may be singular for an instant, as q |q| = dp is at rest.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..errors import SolverError
from ..newton import Inverse
from ..parameters import Array
from .events import make_consistent
from .workspace import Workspace

_NUDGES = np.logspace(-15, -7, 9)  # of the time


class Rescuer:
    def __init__(self, space: Workspace, duration: float) -> None:
        self._space, self._duration = space, duration
        self._last_time, self._next = -math.inf, 0

    def step_over(self, corner: float) -> NDArray[np.bool_] | None:
        """Move the point on by one tiny Euler step. Gives the modes to switch there, or None if no such step helps."""
        space, layout = self._space, self._space.layout
        here = space.point.copy()
        rates = np.nan_to_num(space.equations.rhs()[: space.equations.states])
        scale = max(abs(here[0]), min(self._duration, 1.0))
        tolerance = (space.atol * space.nominal + space.rtol * np.abs(here[layout.y]))[: len(rates)]
        # Failing again at once calls for a longer step than the last.
        first = self._next if here[0] - self._last_time < 10 * _NUDGES[-1] * scale else 0
        for number in range(len(_NUDGES)):
            space.point[:] = here
            space.point[0] = min(here[0] + _NUDGES[number] * scale, corner)
            change = (space.point[0] - here[0]) * rates
            space.point[layout.x] += change
            space.point[layout.bands] = 0
            wrong = space.indicators() < 0
            space.point[layout.bands] = here[layout.bands]
            if number >= first and (wrong.any() or ((abs(change) <= 100 * tolerance).all() and self._is_regular(here))):
                self._last_time, self._next = space.point[0], number + 1
                return wrong
        return None

    def _is_regular(self, here: Array) -> bool:
        """Whether the equations have a finite, regular solution at the point, on the branch that they were on."""
        space, part = self._space, self._space.layout.z
        try:
            make_consistent(space)
        except SolverError:
            return False
        if not space.layout.model.algebraic:
            return True
        system, z = space.algebraic_system(), space.point[part].copy()
        scale = np.abs(z) + system.nominal
        return Inverse(system.jacobian(z), scale).regular and bool((np.abs(z - here[part]) <= 1e-2 * scale).all())
