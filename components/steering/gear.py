"""The steering gear as a servo loop of signal blocks."""

from collections.abc import Sequence
from itertools import pairwise

from ... import equations as mr
from ..signals import Block, FirstOrder, Integrator, LeadLag, Saturation


class ServoGear(mr.Component):
    """Sensor, lead-lag amplifier, `drive`, power amplifier, motor, gear and `linkage`, closed on the rudder angle.

    `drive` is a chain of blocks, such as a saturation or a relay, in volts. `linkage`, such as a backlash, turns the
    gear's angle into the rudder's. `load` turns the rudder's angle into the voltage that its torque costs the motor.
    """

    sensor_gain: mr.Parameter = mr.Parameter("V", "Voltage for each count of the error", default=0.6)
    feedback_gain: mr.Parameter = mr.Parameter("1/rad", "Counts for each radian of order or rudder", default=300)
    amplifier_gain: mr.Parameter = mr.Parameter("1", "Gain of the amplifier", default=1)
    amplifier_lead: mr.Parameter = mr.Parameter("s", "Lead of the amplifier", default=0.03, min=0)
    amplifier_lag: mr.Parameter = mr.Parameter("s", "Lag of the amplifier", default=0.01, min=0)
    power_gain: mr.Parameter = mr.Parameter("1", "Gain of the power amplifier", default=23)
    power_lags: mr.VectorParameter = mr.VectorParameter(2, "s", "Its two lags", default=(0.3, 0.05), min=0)
    motor_gain: mr.Parameter = mr.Parameter("rad/s/V", "Speed of the motor for each volt", default=0.02)
    motor_lag: mr.Parameter = mr.Parameter("s", "Lag of the motor", default=0.033, min=0)
    ratio: mr.Parameter = mr.Parameter("1", "Turns of the motor for one of the rudder", default=100, min=0)
    max_angle: mr.Parameter = mr.Parameter("rad", "Largest order that is followed", default="35 deg", min=0)
    start_angle: mr.Parameter = mr.Parameter("rad", "Angle of the gear at the start", default=0)
    drive: Sequence[Block] = (Saturation(limit=10, slope=5),)
    linkage: Block | None = None
    load: Block | None = None

    amplifier = LeadLag(gain=amplifier_gain, lead=amplifier_lead, lag=amplifier_lag)
    exciter = FirstOrder(time_constant=power_lags[1])
    power_amplifier = FirstOrder(gain=power_gain, time_constant=power_lags[0])
    motor = FirstOrder(gain=motor_gain, time_constant=motor_lag)
    gear = Integrator(gain=1 / ratio, start=start_angle)

    order = mr.Input("rad", "Ordered angle")
    angle = mr.Output("rad", "Rudder angle, to starboard")
    rate = mr.Output("rad/s", "Rate of the gear, which is the rudder's unless the linkage is slack")

    def equations(self) -> mr.Equations:
        error = mr.clip(self.order, -self.max_angle, self.max_angle) - self.angle
        yield self.amplifier.u == self.sensor_gain * self.feedback_gain * error
        for before, after in pairwise([self.amplifier, *self.drive, self.exciter, self.power_amplifier]):
            yield mr.connect(before.y, after.u)
        yield self.motor.u == self.power_amplifier.y - (0 if self.load is None else self.load.y)
        yield mr.connect(self.motor.y, self.gear.u)
        yield self.rate == self.motor.y / self.ratio
        yield self.angle == (self.gear.y if self.linkage is None else self.linkage.y)
        if self.linkage is not None:
            yield mr.connect(self.gear.y, self.linkage.u)
        if self.load is not None:
            yield self.load.u == self.angle
