"""A run made ready for fitting: one sense of turning, a yaw rate whether logged or not, and a known noise."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...files import InputError
from ...solvers.parameters import Array
from .case import Columns
from .estimates import rudder_sense
from .logs import Log, read_log

_MOST_SAMPLES = 1500
_SAMPLES_A_SWING = 150
_DEGREE = 4


@dataclass(frozen=True)
class Trial:
    """`measured` holds the heading, the yaw rate or both. Without a measured one, `yaw_rate` is the heading's slope."""

    name: str
    time: Array
    rudder: Array
    yaw_rate: Array
    measured: dict[str, Array]
    rate_noise: float
    notes: list[str]

    @property
    def starts_straight(self) -> bool:
        # A spline's slope is far noisier at its ends than along it.
        doubt = (2 if "yaw_rate" in self.measured else 8) * self.rate_noise
        is_turning = abs(self.yaw_rate[0]) > 0.2 * abs(self.yaw_rate).max() + doubt
        return bool(abs(self.rudder[0]) < 0.2 * abs(self.rudder).max() and not is_turning)


def read_trial(path: Path, columns: Columns) -> Trial:
    """Read a log. A dense one is averaged over blocks of samples, which is quicker and loses little."""
    log = read_log(path, columns)
    swings = _swings(log.signals["rudder"])
    if log.signals.keys() >= {"heading", "yaw_rate"}:
        _reconcile(log, columns)
    block = -(-len(log.time) // max(_MOST_SAMPLES, _SAMPLES_A_SWING * swings))
    time, signals = _block_means(log.time, block), {name: _block_means(v, block) for name, v in log.signals.items()}
    rudder = signals.pop("rudder")
    if "yaw_rate" in signals:
        # Samples further apart show the noise that lasts, such as the yaw from waves.
        rate, strides = signals["yaw_rate"], (1, max(len(time) // (50 * swings), 1))
        scatter = max(noise(time[::stride], rate[::stride]) for stride in strides)
    else:
        rate, scatter = _slope(time, signals["heading"], swings)

    sense = rudder_sense(time, rudder, rate)
    stated = columns.rudder.sign if columns.rudder else None
    if stated and sense < -0.5:
        raise InputError(
            f"{path}: with columns.rudder.sign = {stated} the ship turns against its rudder."
            " Reverse that sign, or leave it out to have it found."
        )
    if not stated and sense < 0:
        rudder = -rudder
        log.notes.append("the rudder counts positive the other way from the turn, so its sign was reversed")
    return Trial(path.name, time, rudder, rate, signals, scatter, log.notes)


def _reconcile(log: Log, columns: Columns) -> None:
    """Make the yaw rate the slope of the heading, if a sign and a bias are all that stand between them."""
    from scipy.integrate import cumulative_trapezoid

    lag = max(len(log.time) // 50, 1)
    turned, summed = log.signals["heading"], cumulative_trapezoid(log.signals["yaw_rate"], log.time, initial=0)
    turned, summed = turned[lag:] - turned[:-lag], summed[lag:] - summed[:-lag]
    ratio = turned @ summed / (summed @ summed)
    if not 0.8 < abs(ratio) < 1.25:
        raise InputError(
            f"{log.path}: the heading changes {abs(ratio):.3g} times as fast as the yaw rate says."
            " Check the columns and units of both, and of the time."
        )
    if ratio < 0:
        free = [name for name in ("yaw_rate", "heading") if not getattr(getattr(columns, name), "sign", None)]
        if not free:
            raise InputError(f"{log.path}: with the signs given, the heading and the yaw rate turn opposite ways")
        log.signals[free[0]] = -log.signals[free[0]]
        log.notes.append(
            f"the heading and the yaw rate turn opposite ways, so the {free[0].replace('_', ' ')} was reversed"
        )
    summed = cumulative_trapezoid(log.signals["yaw_rate"], log.time, initial=0)
    bias = np.polyfit(log.time, summed - log.signals["heading"], 1)[0]
    if abs(bias) > 0.01 * np.std(log.signals["yaw_rate"]):
        log.signals["yaw_rate"] = log.signals["yaw_rate"] - bias
        log.notes.append(f"the yaw rate drifts from the heading by {np.degrees(bias):.2g} deg/s, which was taken out")


def _swings(rudder: Array) -> int:
    """How many times the rudder is put well over to a new side."""
    sides = np.sign(rudder[abs(rudder) > 0.3 * abs(rudder).max()])
    return 1 + int(np.count_nonzero(np.diff(sides)))


def _block_means(values: Array, block: int) -> Array:
    """The first sample, and then the mean of each block."""
    whole = (len(values) - 1) // block * block
    return np.concatenate([values[:1], values[1 : 1 + whole].reshape(-1, block).mean(axis=1)])


def noise(time: Array, values: Array) -> float:
    """The standard deviation of the noise, from fourth divided differences, which a smooth signal hardly enters."""
    times, samples = sliding_window_view(time, 5), sliding_window_view(values, 5)
    weights = 1 / (times[:, :, None] - times[:, None, :] + np.eye(5)).prod(axis=2)
    return float(np.sqrt(np.mean((weights * samples).sum(axis=1) ** 2 / (weights**2).sum(axis=1))))


def _slope(time: Array, heading: Array, swings: int) -> tuple[Array, float]:
    """The slope of a least-squares spline with as many knots as an information criterion finds worth having, and the
    noise that the heading passes on to it."""
    from scipy.interpolate import make_lsq_spline

    # The bound keeps the spline from following the steps of a coarse compass.
    counts = np.unique(np.geomspace(4, min(len(time) / 2.5, 50 * (swings + 1)), 16).astype(int))
    knots = [np.pad(np.quantile(time, np.linspace(0, 1, count)), _DEGREE, "edge") for count in counts]
    splines = [make_lsq_spline(time, heading, row, _DEGREE) for row in knots]
    misfits = np.array([np.mean((spline(time) - heading) ** 2) for spline in splines])
    best = int(np.argmin(len(time) * np.log(misfits + 1e-300) + 4 * counts))
    scatter = np.random.default_rng(0).normal(0, np.sqrt(misfits[best]), len(time))
    return splines[best](time, 1), float(np.std(make_lsq_spline(time, scatter, knots[best], _DEGREE)(time, 1)))
