"""A rudder that follows its order, and the helmsman of a zigzag."""

from ... import equations as mr


class Rudder(mr.Component):
    """Follows the order with a lag, within its largest angle and rate."""

    max_angle: mr.Parameter = mr.Parameter("rad", "Largest angle", default="35 deg", min=0)
    max_rate: mr.Parameter = mr.Parameter("rad/s", "Largest rate", default="2.33 deg/s", min=0)
    time_constant: mr.Parameter = mr.Parameter("s", "Lag", default=1, min=0)
    start_angle: mr.Parameter = mr.Parameter("rad", "Angle at the start", default=0)

    order = mr.Input("rad", "Ordered angle")
    angle = mr.Output("rad", "Angle, to starboard", start=start_angle)
    rate = mr.Output("rad/s", "Rate of the angle")

    def equations(self) -> mr.Equations:
        shortfall = mr.clip(self.order, -self.max_angle, self.max_angle) - self.angle
        yield self.rate == mr.clip(shortfall / self.time_constant, -self.max_rate, self.max_rate)
        yield mr.der(self.angle) == self.rate


class Zigzag(mr.Component):
    """Orders `angle`, and reverses it whenever the heading has gone `switch_angle` to that side of north.

    Each reversal is an event named "reversal", and each extreme of the heading after it one named "overshoot".
    """

    angle: mr.Parameter = mr.Parameter("rad", "First rudder order; negative starts to port")
    switch_angle: mr.Parameter = mr.Parameter("rad", "Heading at which the order reverses", default=abs(angle), min=0)
    overshoots: mr.Parameter = mr.Parameter("1", "Overshoots after which the run ends", default=4, min=1)

    heading = mr.Input("rad", "Heading")
    yaw_rate = mr.Input("rad/s", "Yaw rate")
    order = mr.Output("rad", "Rudder order")
    side = mr.Discrete("1", "1 while the first order stands, -1 while it is reversed", start=1)
    reversals = mr.Discrete("1", "Reversals so far")
    checked = mr.Discrete("1", "Swings checked so far")

    def equations(self) -> mr.Equations:
        ordered_side = self.side * self.angle / abs(self.angle)
        yield self.order == self.side * self.angle
        yield mr.when(
            ordered_side * self.heading > self.switch_angle,
            mr.reinit(self.side, -self.side),
            mr.reinit(self.reversals, self.reversals + 1),
            name="reversal",
        )
        yield mr.when(
            (self.reversals > self.checked) & (ordered_side * self.yaw_rate > 0),
            mr.reinit(self.checked, self.reversals),
            name="overshoot",
        )
        yield mr.when(self.checked >= self.overshoots, mr.terminate("zigzag complete"), name="end")
