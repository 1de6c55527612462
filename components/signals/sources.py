"""Signals that depend on time alone."""

from collections.abc import Sequence

from ... import equations as mr
from .blocks import Source


class Constant(Source):
    """A constant."""

    value: mr.Parameter = mr.Parameter(None, "Output")

    def equations(self) -> mr.Equations:
        yield self.y == self.value


class Step(Source):
    """A step."""

    height: mr.Parameter = mr.Parameter(None, "Size of the step", default=1)
    offset: mr.Parameter = mr.Parameter(None, "Output before it", default=0)
    start_time: mr.Parameter = mr.Parameter("s", "Time of the step", default=0)

    def equations(self) -> mr.Equations:
        yield self.y == self.offset + mr.where(mr.time >= self.start_time, self.height, 0)


class Ramp(Source):
    """A change at a steady rate from one level to another."""

    duration: mr.Parameter = mr.Parameter("s", "Time that the change takes", min=1e-12)
    height: mr.Parameter = mr.Parameter(None, "Size of the change", default=1)
    offset: mr.Parameter = mr.Parameter(None, "Output before it", default=0)
    start_time: mr.Parameter = mr.Parameter("s", "Time at which it begins", default=0)

    def equations(self) -> mr.Equations:
        yield self.y == self.offset + self.height * mr.clip((mr.time - self.start_time) / self.duration, 0, 1)


class Sine(Source):
    """offset + amplitude·sin(frequency·t + phase)."""

    frequency: mr.Parameter = mr.Parameter("rad/s", "Angular frequency")
    amplitude: mr.Parameter = mr.Parameter(None, "Amplitude", default=1)
    phase: mr.Parameter = mr.Parameter("rad", "Phase at time zero", default=0)
    offset: mr.Parameter = mr.Parameter(None, "Mean", default=0)

    def equations(self) -> mr.Equations:
        yield self.y == self.offset + self.amplitude * mr.sin(self.frequency * mr.time + self.phase)


class TimeTable(Source):
    """Values over time, joined by straight lines and held beyond the ends. A time given twice makes a step."""

    times: Sequence[float]
    values: Sequence[float]

    def equations(self) -> mr.Equations:
        yield self.y == mr.time_table(self.times, self.values)
