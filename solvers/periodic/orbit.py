"""One periodic solution."""

import math
from typing import Any

import numpy as np

from ...equations.symbols import Symbol
from ...equations.vectors import Vector
from ..result import Key, Trajectory
from .solutions import Solution

_FINE_POINTS = 401


class Orbit(Trajectory):
    """Every variable over one period, read as from a simulation. `start` is the snapshot at its first time.

    `multipliers` are Floquet's, largest first: the factors by which small disturbances grow in a period. A free
    orbit's multiplier 1, that of a shift in time, is left out. The orbit is `stable` if none exceeds 1 in size.
    """

    def __init__(self, solution: Solution, points: int) -> None:
        self._solution, shooting = solution, solution.shooting
        self._legs = shooting.motion.legs(solution.cycle, points, shooting.floor)
        super().__init__(shooting.motion.reduced, self._joined([leg.time for leg in self._legs]))
        self.period = float(solution.cycle.period)
        self.multipliers, self.stable = solution.multipliers, not solution.growing
        self.start = self._legs[0].at(self.time[0])
        self.events = [event for leg in self._legs for event in leg.events]

    @property
    def frequency(self) -> float:
        """In rad/s."""
        return math.tau / self.period

    def extremes(self, key: Key) -> tuple[float, float]:
        """The least and the greatest value, also where they lie between the orbit's times."""
        if isinstance(self._find(key), Vector):
            raise TypeError(f"{key} is a vector. Ask for one element at a time.")
        return -self._greatest(key, -1), self._greatest(key, 1)

    def amplitude(self, key: Key) -> float:
        """Half of peak to peak."""
        low, high = self.extremes(key)
        return (high - low) / 2

    def _greatest(self, key: Key, sign: int) -> float:
        peaks = []
        for leg in self._legs:
            values = sign * leg[key]
            padded = np.r_[-np.inf, values, -np.inf]
            peaks += [
                (values[i], leg, i) for i in np.flatnonzero((values > padded[:-2]) & (values >= padded[2:])).tolist()
            ]
        peaks.sort(key=lambda peak: -peak[0])
        shooting, greatest = self._solution.shooting, peaks[0][0]
        for _, leg, row in peaks[:3]:
            times = np.linspace(leg.time[max(row - 1, 0)], leg.time[min(row + 1, len(leg.time) - 1)], _FINE_POINTS)
            fine = shooting.motion.run(leg.at(times[0])._point, times, self._solution.value, shooting.floor)
            greatest = max(greatest, (sign * fine[key]).max())
        return float(greatest)

    def _leaf(self, symbol: Symbol) -> Any:
        return self._joined([np.broadcast_to(leg._leaf(symbol), leg.time.shape) for leg in self._legs])

    @staticmethod
    def _joined(parts: list[Any]) -> Any:
        return np.concatenate([*(part[:-1] for part in parts), parts[-1][-1:]])

    def __repr__(self) -> str:
        stability = "stable" if self.stable else "unstable"
        return f"<Orbit of {self._model.written.root!r}: period {self.period:.9g} s, {stability}>"
