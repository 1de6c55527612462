"""The servo gear, as any case describes it."""

from typing import Any, Literal

from ...case import CaseError, Section, option, quantity
from ...components import signals
from ...components.steering import ServoGear

BlockName = Literal[
    "relay", "three_position_relay", "backlash", "dead_zone", "rate_limit", "stock_torque", "saturation"
]
_DRIVE: tuple[BlockName, ...] = ("dead_zone", "saturation", "relay", "three_position_relay", "rate_limit")


class Saturation(Section):
    """A saturation after the amplifier."""

    limit: float = quantity("V", "Largest output", default=10, above=0)
    slope: float = quantity("1", "Gain below the limit", default=5, above=0)


class DeadZone(Section):
    """A dead zone at the amplifier's output."""

    threshold: float = quantity("V", "Half its width", above=0)


class Relay(Section):
    """A two-position relay in place of the saturation."""

    level: float = quantity("V", "Size of its output", default=10, above=0)
    threshold: float = quantity("V", "Half the width of its hysteresis", default=0, min=0)


class ThreePositionRelay(Section):
    """A three-position relay in place of the saturation."""

    level: float = quantity("V", "Size of its output", default=10, above=0)
    threshold: float = quantity("V", "Input at which it picks up", above=0)
    release: float | None = quantity("V", "Input at which it drops; the threshold if left out", default=None, above=0)

    def check(self) -> None:
        if self.release is not None and self.release > self.threshold:
            raise CaseError("release", f"{self.release:g} V is more than the threshold")


class RateLimit(Section):
    """A limit on the rate of the power amplifier's input."""

    rate: float = quantity("V/s", "Largest rate", above=0)


class Backlash(Section):
    """Play between the gear and the rudder."""

    half_gap: float = quantity("rad", "Half the play", above=0, max="10 deg")


class StockTorque(Section):
    """The stock's torque sign(β)·(M₀ + max(|β| − d, 0)·C/b), as the voltage that it costs the motor."""

    preload: float = quantity("V", "M₀", default=10, min=0)
    threshold: float = quantity("rad", "d", default="2 deg", above=0)
    span: float = quantity("rad", "b", default="5 deg", above=0)
    growth: float = quantity("V", "C", default=10, min=0)


class Gear(Section):
    """The servo loop and its nonlinearities."""

    sensor_gain: float = quantity("V", "Voltage for each count of the error", default=0.6, above=0)
    feedback_gain: float = quantity("1", "Counts for each radian of order or rudder", default=300, above=0)
    amplifier_gain: float = quantity("1", "Gain of the amplifier", default=1, above=0)
    amplifier_lead: float = quantity("s", "Lead of the amplifier", default=0.03, min=0)
    amplifier_lag: float = quantity("s", "Lag of the amplifier", default=0.01, min=1e-6)
    power_gain: float = quantity("1", "Gain of the power amplifier", default=23, above=0)
    power_lags: tuple[float, float] = quantity("s", "Its two lags", default=(0.3, 0.05), min=1e-6)
    motor_gain: float = quantity("rad/s/V", "Speed of the motor for each volt", default=0.02, above=0)
    motor_lag: float = quantity("s", "Lag of the motor", default=0.033, min=1e-6)
    ratio: float = quantity("1", "Turns of the motor for one of the rudder", default=100, above=0)
    max_angle: float = quantity("rad", "Largest rudder angle", default="35 deg", above=0, max="90 deg")
    saturation: Saturation | None = option("The saturation; its defaults hold unless there is a relay", default=None)
    dead_zone: DeadZone | None = option("A dead zone", default=None)
    relay: Relay | None = option("A two-position relay", default=None)
    three_position_relay: ThreePositionRelay | None = option("A three-position relay", default=None)
    rate_limit: RateLimit | None = option("A rate limit", default=None)
    backlash: Backlash | None = option("Backlash", default=None)
    stock_torque: StockTorque | None = option("The torque on the rudder stock", default=None)

    def check(self) -> None:
        given = [name for name in ("saturation", "relay", "three_position_relay") if getattr(self, name)]
        if len(given) > 1:
            raise CaseError(given[1], f"takes the place of the {given[0]}. Give one of the two")

    @property
    def max_rate(self) -> float:
        """The rudder's rate at full drive, without load."""
        relay = self.relay or self.three_position_relay
        drive = relay.level if relay else (self.saturation or Saturation()).limit
        return drive * self.power_gain * self.motor_gain / self.ratio

    def blocks(self, start_angle: float = 0.0) -> dict[BlockName, signals.Nonlinearity]:
        """The nonlinearities, beginning with the one most likely to make the gear hunt."""
        blocks: dict[BlockName, signals.Nonlinearity] = {}
        if self.relay:
            blocks["relay"] = signals.Relay(**self.relay.model_dump())
        if self.three_position_relay:
            settings = self.three_position_relay.model_dump(exclude_none=True)
            blocks["three_position_relay"] = signals.ThreePositionRelay(**settings)
        if not blocks:
            blocks["saturation"] = signals.Saturation(**(self.saturation or Saturation()).model_dump())
        if self.backlash:
            blocks["backlash"] = signals.Backlash(half_gap=self.backlash.half_gap, start=start_angle)
        if self.rate_limit:
            blocks["rate_limit"] = signals.RateLimit(rate=self.rate_limit.rate)
        if self.dead_zone:
            blocks["dead_zone"] = signals.DeadZone(threshold=self.dead_zone.threshold)
        if torque := self.stock_torque:
            blocks["stock_torque"] = signals.StockTorque(
                preload=torque.preload, threshold=torque.threshold, slope=torque.growth / torque.span
            )
        return blocks

    def component(self, start_angle: float = 0.0, keep: tuple[BlockName, ...] | None = None) -> ServoGear:
        """The gear. With `keep`, the other nonlinearities are left out, but for the slope of the saturation."""
        given = self.blocks(start_angle)
        blocks: dict[BlockName, signals.Block] = {name: given[name] for name in given if keep is None or name in keep}
        if "saturation" in given.keys() - blocks.keys():
            blocks["saturation"] = signals.Gain(gain=(self.saturation or Saturation()).slope)
        constants: dict[str, Any] = {name: value for name, value in self if isinstance(value, int | float | tuple)}
        return ServoGear(
            start_angle=start_angle,
            drive=[blocks[name] for name in _DRIVE if name in blocks],
            linkage=blocks.get("backlash"),
            load=blocks.get("stock_torque"),
            **constants,
        )
