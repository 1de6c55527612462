"""The free motions of a linear model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..parameters import Array

Complex: TypeAlias = NDArray[np.complex128]


@dataclass(frozen=True)
class Mode:
    """A real eigenvalue, or a complex pair.

    `shape` is the eigenvector by state. `dominant` is the state that takes the largest part in it, whatever the units;
    it is 1 in the shape.
    """

    eigenvalue: complex
    shape: dict[str, complex]
    dominant: str

    @property
    def frequency(self) -> float:
        """The natural frequency, in rad/s."""
        return abs(self.eigenvalue)

    @property
    def period(self) -> float:
        """The period of the damped oscillation; infinite for a mode that does not oscillate."""
        return 2 * math.pi / self.eigenvalue.imag if self.eigenvalue.imag else math.inf

    @property
    def damping_ratio(self) -> float:
        return -self.eigenvalue.real / self.frequency + 0.0 if self.frequency else 0.0

    @property
    def time_constant(self) -> float:
        """The time in which the mode decays by a factor e; negative if it grows."""
        return -1 / self.eigenvalue.real if self.eigenvalue.real else math.inf

    def __repr__(self) -> str:
        if not self.eigenvalue.imag:
            return f"<Mode of {self.dominant}: time constant {self.time_constant:.6g} s>"
        return f"<Mode of {self.dominant}: period {self.period:.6g} s, damping ratio {self.damping_ratio:.4g}>"


def eigenvalues(matrix: Array) -> Complex:
    """Slowest first, and with real parts that are only rounding set to 0."""
    values = _cleaned(np.linalg.eigvals(matrix))
    return values[np.lexsort((values.imag, np.abs(values)))]


def modes_of(matrix: Array, states: Sequence[str]) -> list[Mode]:
    from scipy.linalg import eig

    if not states:
        return []
    solved: Sequence[NDArray[np.inexact]] = eig(matrix, left=True)
    raw, left, right = solved
    values, modes = _cleaned(raw), []
    for number in np.argsort(np.abs(values), kind="stable"):
        vector = right[:, number]
        # Participation factors. They all vanish for a free drift, whose eigenvector then speaks for itself.
        parts = np.abs(left[:, number] * vector)
        parts = parts if parts.max() > 1e-12 else np.abs(vector)
        dominant = int(parts.argmax())
        integrals = np.flatnonzero((matrix == np.eye(1, len(states), dominant)).all(axis=1))
        if values[number].imag and len(integrals):  # an oscillation is named for a position rather than for its rate
            dominant = int(integrals[0])
        if values[number].imag >= 0:
            shape = dict(zip(states, (vector / vector[dominant]).astype(complex).tolist(), strict=True))
            modes.append(Mode(complex(values[number]), shape, states[dominant]))
    return modes


def _cleaned(values: NDArray[np.inexact]) -> Complex:
    noise = 1e-13 * np.abs(values).max(initial=0.0)
    cleaned: Complex = np.where(np.abs(values.real) > noise, values.real, 0.0) + 1j * values.imag
    return cleaned
