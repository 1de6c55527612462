"""Describing functions: the first harmonic of a nonlinearity's answer to a sine, divided by that sine."""

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]

_TRIANGULAR = 1 / np.hypot(1, np.pi / 2)  # at a lower ratio of rates, a rate limit's output never rejoins its input


def saturation(amplitude: Real, corner: float) -> Real:
    """Of a unit slope that ends at ±corner."""
    ratio = np.minimum(corner / amplitude, 1)
    return np.asarray(2 / np.pi * (np.arcsin(ratio) + ratio * np.sqrt(1 - ratio**2)))


def relay(amplitude: Real, on: float, off: float) -> Complex:
    """Of a unit relay that picks up as the input rises through `on` and drops as it falls through `off`."""
    rise, fall = np.clip(on / amplitude, -1, 1), np.clip(off / amplitude, -1, 1)
    gain = 2 / (np.pi * amplitude) * (np.sqrt(1 - rise**2) + np.sqrt(1 - fall**2) - 1j * (rise - fall))
    return np.where(amplitude >= on, gain, 0j)


def backlash(amplitude: Real, half_gap: float) -> Complex:
    """Of a play of ±half_gap."""
    ratio = np.minimum(half_gap / amplitude, 1)
    rest = 1 - 2 * ratio
    in_phase = 0.5 + (np.arcsin(rest) + rest * np.sqrt(1 - rest**2)) / np.pi
    return np.asarray(in_phase - 4j / np.pi * ratio * (1 - ratio), complex)


def rate_limit(ratio: Real) -> Complex:
    """Of a rate limit that is `ratio` times the input's peak rate."""
    slow = np.minimum(ratio, _TRIANGULAR)
    triangular = 4 / np.pi * slow * np.exp(-1j * np.arccos(np.pi / 2 * slow))

    # The output leaves sin(x) at x = −leave along a straight line, and rejoins it at x = join.
    slope = np.clip(ratio, _TRIANGULAR, 1)
    leave = np.arccos(slope)
    intercept = slope * leave - np.sin(leave)
    join, step = leave, np.pi - 2 * leave
    for _ in range(50):
        step = step / 2
        join = np.where(np.sin(join + step) > intercept + slope * (join + step), join + step, join)

    def shortfall(x: Real) -> Complex:  # the integral of (line − sin x)·exp(−jx)
        line = (1j * (intercept + slope * x) + slope) * np.exp(-1j * x)
        return np.asarray(line + 0.5j * x + np.exp(-2j * x) / 4, complex)

    return np.where(ratio < _TRIANGULAR, triangular, 1 + 2j / np.pi * (shortfall(join) - shortfall(-leave)))
