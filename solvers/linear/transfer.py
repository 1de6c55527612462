"""The path from one input to one output."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..parameters import Array
from .modes import Complex, eigenvalues

_NEGLIGIBLE = 1e-12


@dataclass(eq=False)
class Transfer:
    """G(s) = c (sI − A)⁻¹ b + d."""

    A: Array
    b: Array
    c: Array
    d: float
    states: list[str]

    def __call__(self, frequencies: Array) -> Complex:
        """G(jω), which is infinite at a pole."""
        identity, values = np.eye(len(self.b)), np.empty(len(frequencies), complex)
        for number, frequency in enumerate(frequencies):
            try:
                values[number] = self.c @ np.linalg.solve(1j * frequency * identity - self.A, self.b) + self.d
            except np.linalg.LinAlgError:
                values[number] = math.inf
        return values

    def connected(self) -> "Transfer":
        """Without the states that no chain of equations links to both the input and the output."""
        links = self.A != 0
        kept = np.flatnonzero(_reached(links, self.b != 0) & _reached(links.T, self.c != 0))
        return Transfer(self.A[np.ix_(kept, kept)], self.b[kept], self.c[kept], self.d, [self.states[i] for i in kept])

    def minimal(self) -> "Transfer":
        """Also without the modes that cancel. If there are any, the states lose their names."""
        connected = self.connected()
        A, b, c = connected._balanced()
        for _ in range(2):  # what the input reaches, and then the same for the transposed system
            basis = _krylov_basis(A, b)
            A, b, c = (A.T, c, b) if basis.shape[1] == len(b) else ((basis.T @ A @ basis).T, c @ basis, b @ basis)
        if len(b) == len(connected.b):
            return connected
        A[np.abs(A) < 1e-14 * np.abs(connected.poles).max()] = 0
        return Transfer(A, b, c, self.d, [f"x[{number}]" for number in range(len(b))])

    def closed(self) -> "Transfer":
        """G / (1 + G)."""
        if self.d == -1:
            raise ValueError("The loop passes its input straight back with gain 1, so closing it has no solution.")
        share = 1 / (1 + self.d)
        A = self.A - share * np.outer(self.b, self.c)
        return Transfer(A, share * self.b, share * self.c, share * self.d, self.states)

    @cached_property
    def poles(self) -> Complex:
        return eigenvalues(self.A)

    @cached_property
    def factors(self) -> tuple[Complex, float]:
        """The zeros, and the leading coefficient of the numerator."""
        (A, b, c), d, gain = self._balanced(), self.d, 1.0
        # Each turn makes the input drive one state alone, which then serves as the input of the rest.
        while not d and b.any():
            first = int(np.abs(b).argmax())
            order = np.r_[first, :first, first + 1 : len(b)]
            turn, length = np.linalg.qr(b[order, None], mode="complete")
            A, c = turn.T @ A[np.ix_(order, order)] @ turn, c[order] @ turn
            d = c[0] if abs(c[0]) > _NEGLIGIBLE * np.linalg.norm(c) else 0.0
            A, b, c, gain = A[1:, 1:], A[1:, 0], c[1:], gain * length[0, 0]
        zeros = eigenvalues(A - np.outer(b, c) / d) if d else np.zeros(0, complex)
        zeros[np.abs(zeros) < _NEGLIGIBLE * np.abs(self.poles).max(initial=0.0)] = 0
        return zeros, float(gain * d)

    def low_frequency_form(self) -> tuple[float, int]:
        """k and n such that G(s) tends to k·sⁿ for small s."""
        zeros, gain = self.factors
        k = gain * np.prod(-zeros[zeros != 0]) / np.prod(-self.poles[self.poles != 0])
        return float(k.real), int((zeros == 0).sum() - (self.poles == 0).sum())

    def static_gain(self) -> float:
        if self.poles.all():
            return float(self(np.zeros(1))[0].real)
        k, power = self.low_frequency_form()
        return k if power == 0 else 0.0 if power > 0 else math.copysign(math.inf, k)

    def _balanced(self) -> tuple[Array, Array, Array]:
        """The same system with its states scaled so that units play no part in what counts as small."""
        from scipy.linalg import matrix_balance

        whole = np.block([[self.A, self.b[:, None]], [self.c, 0.0]])
        for edge in (whole[:, -1], whole[-1]):
            edge *= (np.abs(self.poles).max(initial=0.0) or 1.0) / (np.abs(edge).max() or 1.0)
        np.fill_diagonal(whole, 0)
        scale = matrix_balance(whole, permute=False, separate=True)[1][0][:-1]
        return self.A * scale / scale[:, None], self.b / scale, self.c * scale


def _reached(links: np.ndarray, reached: np.ndarray) -> np.ndarray:
    front = reached
    while front.any():
        front = links[:, front].any(axis=1) & ~reached
        reached = reached | front
    return reached


def _krylov_basis(A: Array, b: Array) -> Array:
    """Orthonormal columns that span b, Ab, A²b and so on (Arnoldi)."""
    basis, vector, noise = np.zeros((len(b), 0)), b, 0.0
    while basis.shape[1] < len(b) and np.linalg.norm(vector) > noise:
        basis = np.column_stack([basis, vector / np.linalg.norm(vector)])
        vector, noise = A @ basis[:, -1], _NEGLIGIBLE * float(np.linalg.norm(np.abs(A) @ np.abs(basis[:, -1])))
        for _ in range(2):
            vector = vector - basis @ (basis.T @ vector)
    return basis
