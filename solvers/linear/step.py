"""The response to a unit step."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ..parameters import Array
from .transfer import Transfer

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS, _MOST_POINTS = 2000, 200_000


@dataclass(eq=False)
class StepResponse:
    """The output after a unit step at time 0. The measures are NaN if there is no final value other than 0."""

    input: str
    output: str
    time: Array
    response: Array
    final: float  # NaN if the response never settles
    overshoot: float  # as a share of the final value
    rise_time: float  # from 10% to 90% of it
    settling_time: float  # to within 2% of it

    def plot(self) -> "Figure":
        from .plots import step

        return step(self)

    def __repr__(self) -> str:
        return (
            f"<StepResponse from {self.input} to {self.output}: final {self.final:.6g}, overshoot {self.overshoot:.1%},"
            f" rise time {self.rise_time:.4g} s, settling time {self.settling_time:.4g} s>"
        )


def step_response(transfer: Transfer, stop: float | None, input: str, output: str) -> StepResponse:
    poles = transfer.poles
    final = transfer.static_gain() if (poles.real < 0).all() else math.nan
    lives = [8 / -p.real if p.real < 0 else min(4 / (p.real or 1e-300), 30 / abs(p)) for p in poles if p]
    horizon = max(lives, default=1.0)
    time, response = _sampled(transfer, horizon)
    measures = math.nan, math.nan, math.nan
    if abs(final) > 1e-10 * np.abs(response).max():
        while np.abs(response[time > 0.8 * horizon] / final - 1).max() > 0.005:
            horizon *= 2
            time, response = _sampled(transfer, horizon)
        measures = _measures(time, response / final)
    if stop is not None:
        time, response = _sampled(transfer, stop)
    return StepResponse(input, output, time, response, final, *measures)


def _sampled(transfer: Transfer, stop: float) -> tuple[Array, Array]:
    """Exact values on even grids, each ten times finer than the last, down to the fastest mode."""
    from scipy.linalg import expm

    poles, size = transfer.poles, len(transfer.b)
    generator = np.block([[transfer.A, transfer.b[:, None]], [np.zeros(size + 1)]])
    times, values = [], []
    while True:
        ringing = poles.imag[poles.real * stop > -80].max(initial=0.0)
        count = int(min(max(_POINTS, 20 * ringing * stop), _MOST_POINTS))
        states, jump = np.eye(size + 1)[:, -1:], expm(generator * stop / count)
        while states.shape[1] <= count:
            states, jump = np.hstack([states, jump @ states]), jump @ jump
        finest = np.abs(poles).max(initial=0.0) * stop < 100
        first = 0 if finest else count // 10 + 1
        times.append(np.linspace(0, stop, count + 1)[first:])
        values.append(np.append(transfer.c, transfer.d) @ states[:, first : count + 1])
        if finest:
            return np.concatenate(times[::-1]), np.concatenate(values[::-1])
        stop /= 10


def _measures(time: Array, share: Array) -> tuple[float, float, float]:
    def passing(before: int, level: float) -> float:
        if before < 0:
            return 0.0
        part = (level - share[before]) / (share[before + 1] - share[before])
        return float(time[before] + part * (time[before + 1] - time[before]))

    low, high = (passing(int(np.argmax(share >= level)) - 1, level) for level in (0.1, 0.9))
    last = int(np.flatnonzero(np.abs(share - 1) > 0.02).max(initial=-1))
    return max(float(share.max()) - 1, 0.0), high - low, passing(last, 1.02 if share[last] > 1 else 0.98)
