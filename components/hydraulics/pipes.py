"""Pipes and valves, whose loss grows with the square of the flow."""

import math

from ... import equations as mr
from ...equations import Expr, Value
from .ports import TwoPort, signed_root
from .sea import Sea

LAMINAR_SPEED = 1e-3  # m/s; below it a pipe's loss is linear, so that the flow has a finite slope at rest
LAMINAR_DROP = 1.0  # Pa; the same for a valve


class Pipe(TwoPort):
    """A full pipe with Darcy friction and the losses of its fittings. The water's inertia is left out."""

    length: mr.Parameter = mr.Parameter("m", "Length", min=0)
    diameter: mr.Parameter = mr.Parameter("m", "Bore", min=0)
    friction: mr.Parameter = mr.Parameter("1", "Darcy friction factor", default=0.02, min=0)
    fittings: mr.Parameter = mr.Parameter("1", "Sum of the loss coefficients of bends and ends", default=0, min=0)
    sea = mr.outer(Sea)
    rise = mr.Input("m", "Height of the outlet above the inlet", default=0)

    def equations(self) -> mr.Equations:
        speed = self.flow / (math.pi / 4 * self.diameter**2)
        resistance = self.friction * self.length / self.diameter + self.fittings
        loss = resistance * speed * mr.sqrt(speed**2 + LAMINAR_SPEED**2) / 2
        yield self.drop == self.sea.density * (loss + self.sea.gravity * self.rise)


class BaseValve(TwoPort):
    """An orifice."""

    diameter: mr.Parameter = mr.Parameter("m", "Bore", min=0)
    loss: mr.Parameter = mr.Parameter("1", "Loss coefficient when fully open", default=1, min=0)
    leakage: mr.Parameter = mr.Parameter("1", "Part of the open flow that passes when shut", default=1e-9, min=0, max=1)
    sea = mr.outer(Sea)

    @mr.part
    def open_flow(self) -> Expr:
        """The flow that the present drop would drive through the open valve."""
        area = math.pi / 4 * self.diameter**2
        return area * mr.sqrt(2 / (self.loss * self.sea.density)) * signed_root(self.drop, LAMINAR_DROP)


class Valve(BaseValve):
    """A throttle. From the time `fails_at`, if one is given, it moves to `failed_opening` and stays there."""

    fails_at: Value | None = None
    failed_opening: mr.Parameter = mr.Parameter("1", "Where it sticks: 0 shut, 1 open", default=0, min=0, max=1)
    failing_time: mr.Parameter = mr.Parameter("s", "Time in which it gets there", default=1, min=1e-6)
    opening = mr.Input("1", "Ordered part of the bore's area", default=1, min=0, max=1)

    def equations(self) -> mr.Equations:
        failed = 0 if self.fails_at is None else mr.clip((mr.time - self.fails_at) / self.failing_time, 0, 1)
        opening = self.opening + failed * (self.failed_opening - self.opening)
        yield self.flow == (self.leakage + (1 - self.leakage) * opening) * self.open_flow


class CheckValve(BaseValve):
    """Passes water from inlet to outlet only."""

    def equations(self) -> mr.Equations:
        yield self.flow == mr.maximum(self.open_flow, self.leakage * self.open_flow)
