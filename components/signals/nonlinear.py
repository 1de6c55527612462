"""Nonlinear blocks, with their describing functions."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ... import equations as mr
from ...equations import Expr, Value
from . import describing
from .blocks import Block
from .describing import Complex, Real


class Values(Protocol):
    """Gives parameters their numbers, as a snapshot does."""

    def __getitem__(self, key: Expr, /) -> Any: ...


class LookupTable(Block):
    """Straight lines through the points (inputs, outputs), and the end values beyond them."""

    inputs: Sequence[Value]
    outputs: Sequence[Value]

    def equations(self) -> mr.Equations:
        yield self.y == mr.interpolate(self.u, self.inputs, self.outputs)


class Nonlinearity(Block):
    """An odd nonlinearity that has a describing function."""

    def describing_function(self, values: Values, amplitude: ArrayLike, frequency: ArrayLike = 1.0) -> Complex:
        """The complex gain for the input amplitude·sin(frequency·t), with the parameters of the snapshot `values`."""
        amplitudes, frequencies = np.broadcast_arrays(np.asarray(amplitude, float), np.asarray(frequency, float))
        if not ((amplitudes > 0).all() and (frequencies > 0).all()):
            raise ValueError("A describing function needs positive amplitudes and frequencies.")
        return np.asarray(self.harmonic_gain(values, amplitudes, frequencies), complex)

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Real | Complex:
        """What a subclass defines: the describing function for two positive arrays of one shape."""
        raise NotImplementedError(f"{type(self).__name__} defines no harmonic_gain.")

    def onset(self, values: Values, frequency: Real) -> Real | float:
        """The amplitude up to which the describing function is constant."""
        return 0.0


class Saturation(Nonlinearity):
    """slope·u, held within ±limit."""

    limit: mr.Parameter = mr.Parameter(None, "Largest output", min=0)
    slope: mr.Parameter = mr.Parameter(None, "Gain below the limit", default=1, min=1e-300)

    def equations(self) -> mr.Equations:
        yield self.y == mr.clip(self.slope * self.u, -self.limit, self.limit)

    def onset(self, values: Values, frequency: Real) -> float:
        return float(values[self.limit / self.slope])

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Real:
        slope: float = values[self.slope]
        return slope * describing.saturation(amplitude, values[self.limit] / slope)


class DeadZone(Nonlinearity):
    """Zero within ±threshold, and a straight line beyond."""

    threshold: mr.Parameter = mr.Parameter(None, "Half the width of the zone", min=0)
    slope: mr.Parameter = mr.Parameter(None, "Gain outside the zone", default=1)

    def equations(self) -> mr.Equations:
        yield self.y == self.slope * (self.u - mr.clip(self.u, -self.threshold, self.threshold))

    def onset(self, values: Values, frequency: Real) -> float:
        return float(values[self.threshold])

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Real:
        slope: float = values[self.slope]
        return slope * (1 - describing.saturation(amplitude, values[self.threshold]))


class Backlash(Nonlinearity):
    """The output stands still until the input has crossed the gap, and is then pushed along."""

    half_gap: mr.Parameter = mr.Parameter(None, "Half the play", min=0)
    start: mr.Parameter = mr.Parameter(None, "Output at the start, if it is within the gap", default=0)
    memory_time: mr.Parameter = mr.Parameter(
        "s", "Lag of the memory; keep it far below a period", default=1e-4, min=1e-12
    )
    memory = mr.Variable(None, "Where the output was left", start=start)

    def equations(self) -> mr.Equations:
        # A fast memory, unlike one set at each reversal, needs no derivative of the input and survives its steps.
        yield self.y == mr.clip(self.memory, self.u - self.half_gap, self.u + self.half_gap)
        yield self.memory_time * mr.der(self.memory) == self.y - self.memory

    def onset(self, values: Values, frequency: Real) -> float:
        return float(values[self.half_gap])

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Complex:
        return describing.backlash(amplitude, values[self.half_gap])


class Relay(Nonlinearity):
    """A two-position relay: +level once the input exceeds `threshold`, and −level once it is below −threshold."""

    level: mr.Parameter = mr.Parameter(None, "Size of the output", default=1)
    threshold: mr.Parameter = mr.Parameter(None, "Half the width of the hysteresis", default=0, min=0)
    position = mr.Discrete("1", "1 or −1", start=1)

    def equations(self) -> mr.Equations:
        up, down = self.u > self.threshold, self.u < -self.threshold
        yield self.position == mr.where(up, 1, mr.where(down, -1, mr.pre(self.position)))
        yield self.y == self.level * self.position

    def onset(self, values: Values, frequency: Real) -> float:
        return float(values[self.threshold])

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Complex:
        level: float = values[self.level]
        return level * describing.relay(amplitude, values[self.threshold], -values[self.threshold])


class ThreePositionRelay(Nonlinearity):
    """±level once the input is beyond ±threshold, and zero once it is back within ±release."""

    threshold: mr.Parameter = mr.Parameter(None, "Input at which it picks up", min=0)
    release: mr.Parameter = mr.Parameter(None, "Input at which it drops", default=threshold, min=0)
    level: mr.Parameter = mr.Parameter(None, "Size of the output", default=1)
    position = mr.Discrete("1", "1, 0 or −1")

    def equations(self) -> mr.Equations:
        before = mr.pre(self.position)
        up = (self.u > self.threshold) | ((before > 0) & (self.u > self.release))
        down = (self.u < -self.threshold) | ((before < 0) & (self.u < -self.release))
        yield self.position == mr.where(up, 1, mr.where(down, -1, 0))
        yield self.y == self.level * self.position
        yield mr.require(self.release <= self.threshold, "A relay's release cannot exceed its threshold.")

    def onset(self, values: Values, frequency: Real) -> float:
        return float(values[self.threshold])

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Complex:
        level: float = values[self.level]
        return level * describing.relay(amplitude, values[self.threshold], values[self.release])


class StockTorque(Nonlinearity):
    """The torque on a rudder stock at the angle u: sign(u)·(M₀ + max(|u| − d, 0)·C/b).

    M₀ builds up over ±`transition`, since a true step would make a loaded gear chatter without end at midships.
    """

    preload: mr.Parameter = mr.Parameter(None, "Torque M₀ at small angles", min=0)
    threshold: mr.Parameter = mr.Parameter(None, "Angle d from which the torque grows", min=0)
    slope: mr.Parameter = mr.Parameter(None, "Growth C/b of the torque with the angle")
    transition: mr.Parameter = mr.Parameter(None, "Angle at which M₀ is reached", default=threshold / 100, min=1e-300)

    def equations(self) -> mr.Equations:
        beyond = self.u - mr.clip(self.u, -self.threshold, self.threshold)
        yield self.y == self.preload * mr.clip(self.u / self.transition, -1, 1) + self.slope * beyond

    def onset(self, values: Values, frequency: Real) -> float:
        return float(values[self.transition])

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Real:
        step: float = values[self.preload / self.transition]
        slope: float = values[self.slope]
        growth = 1 - describing.saturation(amplitude, values[self.threshold])
        return step * describing.saturation(amplitude, values[self.transition]) + slope * growth


class RateLimit(Nonlinearity):
    """Follows the input with a short lag, but no faster than `rate`. The describing function leaves the lag out."""

    rate: mr.Parameter = mr.Parameter(None, "Largest rate of the output, per second", min=0)
    time_constant: mr.Parameter = mr.Parameter("s", "Lag below that rate", default=1e-3, min=1e-12)
    start: mr.Parameter = mr.Parameter(None, "Output at the start", default=0)
    y = mr.Output(None, "Output", start=start)

    def equations(self) -> mr.Equations:
        yield mr.der(self.y) == mr.clip((self.u - self.y) / self.time_constant, -self.rate, self.rate)

    def onset(self, values: Values, frequency: Real) -> Real:
        return float(values[self.rate]) / frequency

    def harmonic_gain(self, values: Values, amplitude: Real, frequency: Real) -> Complex:
        return describing.rate_limit(values[self.rate] / (amplitude * frequency))
