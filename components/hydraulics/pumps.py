"""Pumps: one that delivers a set flow, and one that follows a head curve."""

from ... import equations as mr
from ...equations import Expr, Value
from .ports import TwoPort, signed_root, yielding
from .sea import Sea


class BasePump(TwoPort):
    """Drives water from inlet to outlet. From the time `fails_at`, if one is given, it runs down and passes nothing."""

    rated_flow: mr.Parameter = mr.Parameter("m^3/s", "Delivery at full speed and the rated head", min=0)
    fails_at: Value | None = None
    run_down: mr.Parameter = mr.Parameter("s", "Time in which a lost pump stops", default=1, min=1e-6)

    @mr.part
    def health(self) -> Value:
        """1 for a sound pump and 0 for a lost one."""
        return 1 if self.fails_at is None else 1 - mr.clip((mr.time - self.fails_at) / self.run_down, 0, 1)

    @mr.part
    def power(self) -> Expr:
        """The power given to the water."""
        return -self.drop * self.flow


class Pump(BasePump):
    """A reversible pump of constant delivery. Its relief valve opens over the last 20% of `max_pressure`."""

    max_pressure: mr.Parameter = mr.Parameter("Pa", "Rise in pressure at which it delivers nothing", default=1e6, min=0)
    speed = mr.Input("1", "Part of full speed; negative reverses the flow", default=1, min=-1, max=1)

    def equations(self) -> mr.Equations:
        # Only the direction that works against the pressure is relieved. Below the relief this is exactly `speed`.
        forward = 1 - yielding(-self.drop, self.max_pressure)
        backward = 1 - yielding(self.drop, self.max_pressure)
        relieved = forward * mr.maximum(self.speed, 0) + backward * mr.minimum(self.speed, 0)
        yield self.flow == self.health * self.rated_flow * (self.speed - relieved)


class CentrifugalPump(BasePump):
    """A pump with the head curve H = H₀·n² − (H₀ − H_rated)·(Q/Q_rated)², behind a non-return valve.

    With the head reversed it delivers its run-out flow, that of zero head.
    """

    rated_head: mr.Parameter = mr.Parameter("m", "Head at the rated flow", min=0)
    shutoff_head: mr.Parameter = mr.Parameter("m", "Head at no flow", default=4 / 3 * rated_head, min=0)
    sea = mr.outer(Sea)
    speed = mr.Input("1", "Part of full speed", default=1, min=0)
    head = mr.Variable("m", "Rise in pressure, as a height of water")

    def equations(self) -> mr.Equations:
        spare = self.shutoff_head * self.speed**2 - mr.maximum(self.head, 0)
        squared = mr.maximum(spare, 0) / (self.shutoff_head - self.rated_head)
        yield self.sea.density * self.sea.gravity * self.head == -self.drop
        yield self.flow == self.health * self.rated_flow * signed_root(squared, 1e-3)
        yield mr.require(self.shutoff_head > self.rated_head, "The pump's shutoff_head must exceed its rated_head.")
