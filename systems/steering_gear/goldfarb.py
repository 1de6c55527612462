"""Goldfarb's harmonic balance: the limit cycles of any loop around one nonlinear block."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...components.signals import Nonlinearity
from ...components.signals.describing import Complex, Real
from ...equations import ModelError
from ...solvers.model import Model
from ...solvers.result import Key, Snapshot

# Amplitudes are searched as the logarithm of their excess over the block's onset, where its gain changes fastest.
_EXCESSES = np.arange(-22.0, 22.0, 0.11)
_DECADES_BEYOND = 4  # the poles and zeros
_PER_DECADE = 30
_STEP = 1e-6


@dataclass(frozen=True)
class LimitCycle:
    """A root of 1 + N(A)·W(jω) = 0.

    `amplitude` is that at the block's input, and `frequency` is in rad/s. `third_harmonic` is |W(3jω) / W(jω)|: the
    prediction is good when it is small.
    """

    amplitude: float
    frequency: float
    stable: bool
    third_harmonic: float

    @property
    def period(self) -> float:
        return math.tau / self.frequency


class HarmonicBalance:
    """The loop around `block`, with all else linearised at the snapshot `at`, or at the model's start.

    `cycles` lists its limit cycles from the smallest up. They are symmetric: the block's input must have no mean.
    """

    def __init__(self, model: Model, block: Nonlinearity, at: Snapshot | None = None) -> None:
        if not isinstance(block, Nonlinearity):
            raise ModelError(f"{block!r} has no describing function. Give a Nonlinearity of the model's component.")
        self._model, self._block = model, block
        self._at = model.initial_state() if at is None else at
        self._linear = model.linearize(self._at, inputs=[block.y], outputs=[block.u])
        numerator, self._denominator = self._linear.transfer_function()
        self._numerator = -numerator
        if not numerator.any():
            raise ModelError(
                f"{block!r} is in no loop: its output does not reach its input. If another block's dead zone or"
                " relay breaks the loop at this point, replace that block by a gain."
            )
        self.frequencies = self._frequencies()
        self.cycles = self._cycles()

    def linear_part(self, frequency: ArrayLike) -> Complex:
        """W(jω), signed for negative feedback."""
        s = 1j * np.asarray(frequency)
        return np.asarray(np.polyval(self._numerator, s) / np.polyval(self._denominator, s), complex)

    def locus(self, frequency: float) -> tuple[Real, Complex]:
        """Rising amplitudes, and −1/N for each."""
        amplitudes = self._amplitude(_EXCESSES, frequency)
        gains = self._block.describing_function(self._at, amplitudes, frequency)
        return amplitudes[gains != 0], -1 / gains[gains != 0]

    def phasor(self, cycle: LimitCycle, key: Key) -> complex:
        """The complex amplitude of a variable on a cycle, where the block's input is amplitude·sin(ωt)."""
        path = self._model.linearize(self._at, inputs=[self._block.y], outputs=[key])
        return complex(path.frequency_response([cycle.frequency]).response[0]) * self._output(cycle)

    def start(self, cycle: LimitCycle, scale: float = 1.0) -> dict[str, float]:
        """Start values on a cycle, or on `scale` times it, for `model.simulate(start=...)`."""
        linear = self._linear
        states = np.linalg.solve(1j * cycle.frequency * np.eye(len(linear.A)) - linear.A, linear.B[:, 0])
        # At the peak of its input a relay or a backlash has no choice of branch.
        swings = (states * self._output(cycle)).real
        return {name: self._at[name] + scale * swing for name, swing in zip(linear.states, swings, strict=True)}

    def _output(self, cycle: LimitCycle) -> complex:
        return complex(cycle.amplitude * self._block.describing_function(self._at, cycle.amplitude, cycle.frequency))

    def _frequencies(self) -> Real:
        roots = np.concatenate([np.roots(self._numerator), np.roots(self._denominator)])
        corners = np.log10(abs(roots[roots != 0])) if roots.any() else np.zeros(1)
        wide = 10 ** np.arange(corners.min() - _DECADES_BEYOND, corners.max() + _DECADES_BEYOND, 1 / _PER_DECADE)
        # The phase turns within a width of the damping around each resonance.
        around = np.sinh(np.linspace(-6, 6, 40))
        near = [root.imag + max(abs(root.real), 1e-6 * root.imag) * around for root in roots if root.imag > 0]
        frequencies = np.unique(np.concatenate([wide, *near]))
        return frequencies[frequencies > 0]

    def _amplitude(self, excess: ArrayLike, frequency: ArrayLike) -> Real:
        onset = self._block.onset(self._at, np.asarray(frequency, float))
        return np.asarray(onset + np.where(onset > 0, onset, 1) * np.exp(excess))

    def _loop(self, amplitude: ArrayLike, frequency: ArrayLike) -> Complex:
        """−N·W, which is 1 on a cycle."""
        return -self._block.describing_function(self._at, amplitude, frequency) * self.linear_part(frequency)

    def _cycles(self) -> list[LimitCycle]:
        from scipy.optimize import least_squares

        def mismatch(point: Real) -> list[float]:
            frequency = math.exp(point[1])
            logarithm = np.log(self._loop(self._amplitude(point[0], frequency), frequency) + 1e-300)
            return [float(logarithm.real), float(logarithm.imag)]

        grid = self._loop(self._amplitude(_EXCESSES[:, None], self.frequencies), self.frequencies)
        corners = np.array([grid[:-1, :-1], grid[1:, :-1], grid[:-1, 1:], grid[1:, 1:]])
        sizes, phases = abs(corners), np.angle(corners)
        crossed = (sizes.min(0) < 1) & (sizes.max(0) >= 1) & (phases.min(0) < 0) & (phases.max(0) >= 0)
        crossed &= np.ptp(phases, axis=0) < np.pi
        # Where the gain hardly changes with the amplitude, a long run of cells holds one root. Its two ends will do.
        crossed[1:-1] &= ~(crossed[:-2] & crossed[2:])
        logarithms = np.log(self.frequencies)
        bounds = [_EXCESSES[0] - 1, logarithms[0] - 1], [_EXCESSES[-1] + 1, logarithms[-1] + 1]
        roots: list[Real] = []
        for row, column in np.argwhere(crossed):
            guess = [_EXCESSES[row : row + 2].mean(), logarithms[column : column + 2].mean()]
            fit = least_squares(mismatch, guess, bounds=bounds, xtol=1e-14, ftol=1e-14, gtol=None, max_nfev=100)
            if abs(fit.fun).max() < 1e-7 and all(abs(fit.x - root).max() > 1e-3 for root in roots):
                roots.append(fit.x)
        return sorted((self._judged(*root) for root in roots), key=lambda cycle: cycle.amplitude)

    def _judged(self, excess: float, log_frequency: float) -> LimitCycle:
        """Stable if a larger oscillation decays (Loeb), and the loop's other roots at this gain do too (Popov)."""
        frequency = math.exp(log_frequency)
        amplitude = float(self._amplitude(excess, frequency))
        by_amplitude = np.diff(self._loop(self._amplitude([excess - 1e-3, excess + 1e-3], frequency), frequency))[0]
        by_frequency = np.diff(self._loop(amplitude, frequency * np.array([1 - _STEP, 1 + _STEP])))[0]
        decays = (by_amplitude / by_frequency).imag < 0

        gain = complex(self._block.describing_function(self._at, amplitude, frequency))
        closed = np.polyadd(self._denominator, np.polymul([gain.imag / frequency, gain.real], self._numerator))
        others = np.roots(np.polydiv(closed, [1, 0, frequency**2])[0])
        first, third = abs(self.linear_part([frequency, 3 * frequency]))
        return LimitCycle(amplitude, frequency, bool(decays and (others.real < 0).all()), float(third / first))
