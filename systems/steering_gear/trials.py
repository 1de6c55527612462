"""The runs of the composed gear: hard over, and on either side of each predicted limit cycle."""

import math
from typing import NamedTuple

import numpy as np

from ... import equations as mr
from ...components.signals import Nonlinearity
from ...components.steering import ServoGear
from ...solvers.model import Model
from ...solvers.parameters import Array
from ...solvers.result import Result
from .goldfarb import HarmonicBalance, LimitCycle
from .sections import BlockName, Gear

HARD_OVER, CHECKED_AT = math.radians(35), math.radians(30)
HOLDING_TIME = 60.0  # s; after the rudder has arrived
_LONGEST_RUN = 1200.0  # s
_PERIODS = {True: 80, False: 6}  # by stability: what leaves an unstable cycle may grow without bound
_SCALES = {True: (0.6, 1.4), False: (0.8, 1.25)}
_SHAFT = "gear.gear.y"
_SAMPLES = 100  # in a period


class Bench(mr.Component):
    """A gear under a steady order."""

    gear: ServoGear
    order: mr.Parameter = mr.Parameter("rad", "Ordered angle", default=0)

    def equations(self) -> mr.Equations:
        yield self.gear.order == self.order


class _TimedBench(Bench):
    def equations(self) -> mr.Equations:
        yield mr.when(self.gear.angle < -CHECKED_AT, name="across")


class Swing(NamedTuple):
    """The motion in one run. `angle` is the rudder's; `shaft` and `rate` are the gear's, before any backlash."""

    time: Array
    angle: Array
    shaft: Array
    rate: Array

    @classmethod
    def of(cls, result: Result) -> "Swing":
        return cls(result.time, result["gear.angle"], result[_SHAFT], result["gear.rate"])

    def last(self, duration: float) -> "Swing":
        kept = self.time >= self.time[-1] - duration
        return Swing(*(values[kept] for values in self))

    @property
    def amplitude(self) -> float:
        return float(np.ptp(self.angle)) / 2

    @property
    def frequency(self) -> float:
        """From the rises through the middle; NaN if there are too few, or if the motion is no more than rounding."""
        offset = self.angle - (self.angle.max() + self.angle.min()) / 2
        rises = np.flatnonzero((offset[:-1] < 0) & (offset[1:] >= 0))
        if len(rises) < 2 or self.amplitude < 1e-8:
            return math.nan
        first, last = (np.interp(0, offset[i : i + 2], self.time[i : i + 2]) for i in rises[[0, -1]])
        return float(math.tau * (len(rises) - 1) / (last - first))


class HardOver(NamedTuple):
    """The whole gear, ordered from 35° to starboard to 35° to port, and then left there."""

    swing: Swing
    time: float  # NaN if the rudder never gets there
    hunting: Swing


def hard_over_bench(gear: Gear) -> Bench:
    angle = min(HARD_OVER, gear.max_angle)
    return _TimedBench(gear=gear.component(start_angle=angle), order=-angle)


def hard_over(gear: Gear) -> HardOver:
    model = Model(hard_over_bench(gear))
    stop = min(2 * HARD_OVER / gear.max_rate + HOLDING_TIME, _LONGEST_RUN)
    result = model.simulate(stop, points=round(100 * stop) + 1, rtol=1e-7, atol=1e-9)
    if not result.events or result.events[0].time > stop - 0.9 * HOLDING_TIME:  # the load has slowed it
        stop = min(4 * stop, _LONGEST_RUN)
        result = model.simulate(stop, points=round(100 * stop) + 1, rtol=1e-7, atol=1e-9)
    swing = Swing.of(result)
    return HardOver(swing, result.events[0].time if result.events else math.nan, swing.last(HOLDING_TIME / 4))


class Comparison(NamedTuple):
    """A predicted cycle beside two runs that start inside and outside it."""

    cycle: LimitCycle
    rudder_amplitude: float
    shaft_amplitude: float
    inside: Swing
    outside: Swing

    @property
    def settled(self) -> Swing:
        return self.outside.last(5 * self.cycle.period)

    @property
    def confirmed(self) -> bool:
        """Whether both runs end on one orbit near a stable cycle, or part from an unstable one."""
        inner, outer = (
            float(np.ptp(swing.last(2 * self.cycle.period).shaft)) / 2 for swing in (self.inside, self.outside)
        )
        low, high = (scale * self.shaft_amplitude for scale in _SCALES[self.cycle.stable])
        if self.cycle.stable:
            return low < inner < high and math.isclose(inner, outer, rel_tol=0.05)
        return inner < low and outer > self.shaft_amplitude


def limit_cycles(gear: Gear, studied: BlockName) -> tuple[HarmonicBalance, list[Comparison]]:
    """The cycles of the gear with one nonlinearity, each simulated on that same loop."""
    bench = Bench(gear=gear.component(keep=(studied,)))
    blocks = (*bench.gear.drive, bench.gear.linkage, bench.gear.load)
    model = Model(bench)
    balance = HarmonicBalance(model, next(block for block in blocks if isinstance(block, Nonlinearity)))

    def compared(cycle: LimitCycle) -> Comparison:
        rudder, shaft = (abs(balance.phasor(cycle, key)) for key in ("gear.angle", _SHAFT))
        periods = _PERIODS[cycle.stable]
        runs = [
            model.simulate(
                periods * cycle.period,
                points=periods * _SAMPLES + 1,
                start=balance.start(cycle, scale),
                atol=min(1e-8, 1e-5 * shaft),
            )
            for scale in _SCALES[cycle.stable]
        ]
        return Comparison(cycle, rudder, shaft, *map(Swing.of, runs))

    return balance, [compared(cycle) for cycle in balance.cycles]
