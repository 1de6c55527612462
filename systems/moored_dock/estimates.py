"""The published estimates, which replace the law by an equivalent linear one."""

import math
from dataclasses import dataclass

import numpy as np

from ...solvers.parameters import Array

# The share of k3·A² that the equivalent stiffness takes, by each way of linearising.
METHODS = {"harmonic": 3 / 4, "direct": 5 / 7}


@dataclass(frozen=True)
class Law:
    """k1·u + k3·u³, with the coefficients for u < 0 apart."""

    k1: float
    k3: float
    k1_down: float
    k3_down: float

    @classmethod
    def fitted(cls, rise: Array, force: Array) -> "Law":
        """By least squares on each side."""
        up, down = (np.linalg.lstsq(rise[side, None] ** [1, 3], force[side])[0] for side in (rise > 0, rise < 0))
        return cls(*up.tolist(), *down.tolist())

    def __call__(self, rise: Array) -> Array:
        return np.where(rise >= 0, self.k1 * rise + self.k3 * rise**3, self.k1_down * rise + self.k3_down * rise**3)

    @property
    def sides(self) -> list[tuple[float, float]]:
        return [(self.k1, self.k3), (self.k1_down, self.k3_down)]

    @property
    def symmetric(self) -> bool:
        return self.sides[0] == self.sides[1]

    @property
    def name(self) -> str:
        if not self.k3 and not self.k3_down:
            return "linear" if self.symmetric else "two-line"
        if not self.k1 and not self.k1_down:
            return "pure cubic" if self.symmetric else "asymmetric cubic"
        return "odd polynomial" if self.symmetric else "asymmetric polynomial"

    def barriers(self) -> list[float]:
        """The rise, and the fall, beyond which a softening law no longer restores."""
        return [math.sqrt(-k1 / k3) if k3 < 0 else math.inf for k1, k3 in self.sides]

    def highest_release(self) -> float:
        """The rise whose energy would just carry the dock over one of the barriers."""
        energy = min((-k1 * k1 / (4 * k3) for k1, k3 in self.sides if k3 < 0), default=math.inf)
        if energy == math.inf:
            return math.inf
        return math.sqrt(4 * energy / (self.k1 + math.sqrt(max(self.k1**2 + 4 * self.k3 * energy, 0))))


@dataclass(frozen=True)
class Estimates:
    """For an asymmetric law, the two sides' coefficients are averaged."""

    law: Law
    mass: float  # with the added mass
    damping: float

    def free_frequency(self, amplitude: Array | float, method: str) -> Array:
        """NaN where the equivalent stiffness is negative."""
        constant, slope = self._stiffness(method)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.sqrt((constant + slope * amplitude**2) / self.mass))

    def amplitudes(self, force: float, frequency: float, method: str) -> Array:
        """Every root of the amplitude equation, which is a cubic in A²; smallest first."""
        constant, slope = self._stiffness(method)
        detuning, drag = constant - self.mass * frequency**2, self.damping * frequency
        squares = np.roots([slope**2, 2 * slope * detuning, detuning**2 + drag**2, -(force**2)])
        return np.sort(np.sqrt(squares.real[(np.abs(squares.imag) <= 1e-9 * np.abs(squares)) & (squares.real > 0)]))

    def force_for(self, amplitude: Array, frequency: Array) -> Array:
        """The force that gives an amplitude, by harmonic linearisation."""
        constant, slope = self._stiffness("harmonic")
        return amplitude * np.hypot(
            constant + slope * amplitude**2 - self.mass * frequency**2, self.damping * frequency
        )

    def lag(self, amplitude: float, frequency: float) -> float:
        """The angle by which the motion follows the force."""
        constant, slope = self._stiffness("harmonic")
        return math.atan2(self.damping * frequency, constant + slope * amplitude**2 - self.mass * frequency**2)

    def peak_frequency(self, force: float) -> float:
        """Where the free frequency meets the amplitude that damping alone allows; 0 if it never does."""
        constant, slope = self._stiffness("harmonic")
        if not self.damping:
            return math.inf if slope > 0 else 0.0
        root = constant**2 + 4 * self.mass * slope * (force / self.damping) ** 2
        return math.sqrt(max(constant + math.sqrt(root), 0) / (2 * self.mass)) if root >= 0 else 0.0

    def _stiffness(self, method: str) -> tuple[float, float]:
        law = self.law
        return (law.k1 + law.k1_down) / 2, METHODS[method] * (law.k3 + law.k3_down) / 2
