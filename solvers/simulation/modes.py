"""Find modes that agree with the solution which they themselves give."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..parameters import Array
from .workspace import Workspace


class DisagreementError(Exception):
    """No modes agree. `restless` are the numbers of those that kept changing; none if the equations had no solution."""

    def __init__(self, restless: list[int]) -> None:
        self.restless = restless


def agree(space: Workspace, solve: Callable[[bool], bool], margins: Array | float = 0.0) -> None:
    """Leave the point solved, with no indicator below minus its margin. `solve(thorough)` solves for fixed modes."""
    start, count = space.point.copy(), space.equations.relations
    for thorough, budget in ((False, 60 + 10 * count), (True, 6)):
        search = _Search(space, margins)
        if search.run(start, lambda thorough=thorough: solve(thorough), budget):  # type: ignore[misc]
            return
    # Modes that fit a point with no solution say that the equations are at fault, and that point shows where.
    space.point[:] = start if search.unsolvable is None else search.unsolvable
    raise DisagreementError([] if search.unsolvable is not None else np.flatnonzero(search.restless).tolist())


class _Search:
    """Switches all wrong modes at once. Where that comes round in a circle or has no solution, it switches them one
    at a time, first to last, which ends for networks of ideal diodes and contacts (Murty, 1974)."""

    def __init__(self, space: Workspace, margins: Array | float) -> None:
        self._space, self._margins = space, margins
        self.restless = np.zeros(space.equations.relations, bool)
        self.unsolvable: Array | None = None

    def run(self, start: Array, solve: Callable[[], bool], budget: int) -> bool:
        space = self._space
        modes = space.point[space.layout.modes]
        waiting: list[tuple[Array, Any]] = [(start, [])]
        tried: set[bytes] = set()
        doubtful = None  # a solution at which some relation cannot be evaluated
        while waiting and len(tried) < budget:
            space.point[:], switch = waiting.pop()
            modes[switch] = 1 - modes[switch]
            if modes.tobytes() in tried:
                continue
            tried.add(modes.tobytes())
            seed = space.point.copy()
            solved = solve() and space.is_finite()
            values = space.indicators()
            if solved and (values >= -self._margins).all():
                return True
            wrong = np.flatnonzero(values < -self._margins).tolist()
            if solved:
                seed = space.point.copy()
                doubtful = seed if doubtful is None and not wrong else doubtful
                self.restless[wrong] = True
                singles = wrong + np.flatnonzero(np.isnan(values)).tolist()
            else:
                wrong = [number for number in wrong if number in space.layout.acting_modes]
                if not wrong and self.unsolvable is None:
                    self.unsolvable = space.point.copy()
                singles = [*wrong, *space.layout.acting_modes]
            waiting += [(seed, single) for single in reversed(singles)] + [(seed, wrong)]
        if doubtful is not None:
            space.point[:] = doubtful
        return doubtful is not None
