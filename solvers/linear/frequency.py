"""The response to sine waves, and the margins of a loop."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..parameters import Array
from .modes import Complex
from .transfer import Transfer

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Margins:
    """How far a loop L is from the edge of stability. Frequencies are in rad/s, and NaN where there is no crossing."""

    stable: bool  # of the closed loop, from its poles. If it is not, the margins are distances to an edge, not reserves
    gain: float  # the factor by which the gain may rise
    gain_frequency: float
    lower_gain: float  # the factor to which it may fall; above 0 for an unstable plant
    lower_gain_frequency: float
    phase: float  # rad
    phase_frequency: float
    delay: float  # s
    modulus: float  # the least distance of L from −1


@dataclass(eq=False)
class FrequencyResponse:
    """G(jω) at each frequency, in rad/s. The phase is in radians, and continuous from zero frequency on."""

    input: str
    output: str
    frequency: Array
    response: Complex
    phase: Array

    @property
    def magnitude(self) -> Array:
        return np.abs(self.response)

    @property
    def decibels(self) -> Array:
        with np.errstate(divide="ignore"):
            return 20 * np.log10(self.magnitude)

    def plot(self, margins: Margins | None = None) -> "Figure":
        """The Bode plot, with a loop's margins marked if they are given."""
        from .plots import bode

        return bode(self, margins)

    def plot_nyquist(self) -> "Figure":
        from .plots import nyquist

        return nyquist(self)

    def __repr__(self) -> str:
        return f"<FrequencyResponse from {self.input} to {self.output}: {len(self.frequency)} frequencies>"


def telling_frequencies(roots: Complex, decades_beyond: float) -> Array:
    """A logarithmic grid over the roots, which is dense around those that are lightly damped."""
    sizes = np.abs(roots)
    sizes = sizes[sizes > 1e-12 * sizes.max()] if sizes.any() else np.ones(1)
    low, high = math.log10(sizes.min()) - decades_beyond, math.log10(sizes.max()) + decades_beyond
    sharp = roots[roots.imag > 5 * np.abs(roots.real)]
    widths = np.maximum(np.abs(sharp.real), 1e-7 * sharp.imag)
    close = (sharp.imag[:, None] + widths[:, None] * np.sinh(np.linspace(-4, 4, 60))).ravel()
    return np.unique(np.concatenate([np.logspace(low, high, round(60 * (high - low)) + 1), close[close > 10**low]]))


def continuous_phase(transfer: Transfer, frequencies: Array, response: Complex) -> Array:
    """The response's angle, on the turn that the poles and zeros put it on, however coarse the grid."""

    def turned(roots: Complex) -> Array:
        roots = roots[roots != 0]
        damped = np.where(roots.real == 0, roots - 1e-12 * np.abs(roots), roots)
        return np.asarray(np.angle(1 - 1j * frequencies[:, None] / damped).sum(axis=1))

    k, power = transfer.low_frequency_form()
    expected = power * math.pi / 2 - math.pi * (k < 0) + turned(transfer.factors[0]) - turned(transfer.poles)
    angle = np.angle(response)
    return np.asarray(angle + 2 * math.pi * np.round((expected - angle) / (2 * math.pi)))


def margins_of(whole: Transfer) -> Margins:
    from scipy.optimize import minimize_scalar

    loop = whole.minimal()
    closed = loop.closed().poles
    # An unstable mode that the loop cancels is still there.
    stable = bool((closed.real < 0).all() and not (whole.connected().closed().poles.real > 0).any())
    grid = telling_frequencies(np.concatenate([loop.poles, loop.factors[0], closed]), 4)
    response = loop(grid)

    gains = [(-1 / value.real, w) for w, value in _crossings(loop, grid, response, lambda L: np.sin(np.angle(L)))]
    gains += [(-1 / value, w) for w, value in ((0.0, loop.static_gain()), (math.inf, loop.d)) if -math.inf < value < 0]
    upper = min((pair for pair in gains if pair[0] >= 1), default=(math.inf, math.nan))
    lower = max((pair for pair in gains if 0 < pair[0] < 1), default=(0.0, math.nan))
    phases = [(float(np.angle(-value)), w) for w, value in _crossings(loop, grid, response, lambda L: np.abs(L) - 1)]
    phase = min(phases, key=lambda pair: abs(pair[0]), default=(math.inf, math.nan))
    delay = 0.0 if abs(loop.d) >= 1 else min((angle % (2 * math.pi) / w for angle, w in phases), default=math.inf)

    nearest = int(np.abs(1 + response).argmin())
    around = math.log(grid[max(nearest - 1, 0)]), math.log(grid[min(nearest + 1, len(grid) - 1)])
    least = minimize_scalar(lambda x: abs(1 + loop(np.exp([x]))[0]), bounds=around, options={"xatol": 1e-9}).fun
    modulus = min(float(least), abs(1 + loop.static_gain()), abs(1 + loop.d))
    return Margins(stable, *upper, *lower, *phase, delay, modulus)


def _crossings(
    loop: Transfer, grid: Array, response: Complex, measure: Callable[[Complex], Array]
) -> list[tuple[float, complex]]:
    """Each frequency at which the measure passes through 0, with the response there."""
    from scipy.optimize import brentq

    signs, found = np.sign(measure(response)), []
    telling = np.flatnonzero(np.abs(measure(response)) > 1e-10)
    for left, right in itertools.pairwise(telling):
        if signs[left] != signs[right]:
            root = brentq(lambda w: measure(loop(np.array([w])))[0], grid[left], grid[right], xtol=1e-300, disp=False)
            # An undamped pole or zero changes the sign by a jump.
            values = loop(root * np.array([1, 1 - 1e-11, 1 + 1e-11]))
            if np.abs(measure(values)).max() < 1e-2 and np.abs(values - values[0]).max() < 0.1 * abs(values[0]):
                found.append((float(root), complex(values[0])))
    return found
