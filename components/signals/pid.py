"""The PID controller."""

from ... import equations as mr
from ...equations import Value
from .blocks import Source


class PID(Source):
    """y = kp·e + ki·∫e + kd·e' for the error e = setpoint − measurement, held within `low` and `high` if given.

    The derivative is filtered, and by default sees the measurement alone, so that a step in the setpoint gives no
    kick. Against windup, what the limits cut off is fed back to the integral over `tracking_time`.
    """

    kp: mr.Parameter = mr.Parameter(None, "Proportional gain")
    ki: mr.Parameter = mr.Parameter(None, "Integral gain, per second", default=0)
    kd: mr.Parameter = mr.Parameter(None, "Derivative gain, times seconds", default=0)
    filter_time: mr.Parameter = mr.Parameter("s", "Lag of the derivative", default=0.1, min=1e-12)
    tracking_time: mr.Parameter = mr.Parameter("s", "Time in which the integral unwinds", default=1, min=1e-12)
    proportional_weight: mr.Parameter = mr.Parameter("1", "Part of the setpoint in the proportional term", default=1)
    derivative_weight: mr.Parameter = mr.Parameter("1", "Part of the setpoint in the derivative term", default=0)
    start_integral: mr.Parameter = mr.Parameter(None, "The integral term at the start", default=0)
    low: Value | None = None
    high: Value | None = None
    setpoint = mr.Input(None, "Wanted value")
    measurement = mr.Input(None, "Measured value")
    feedforward = mr.Input(None, "Added to the output before the limits", default=0)
    integral = mr.Variable(None, "The integral term", start=start_integral)
    filtered = mr.Variable(None, "The derivative's input after the lag")
    unlimited = mr.Variable(None, "The output before the limits")

    def equations(self) -> mr.Equations:
        watched = self.derivative_weight * self.setpoint - self.measurement
        proportional = self.kp * (self.proportional_weight * self.setpoint - self.measurement)
        yield mr.initial(self.filtered == watched)
        yield self.filter_time * mr.der(self.filtered) + self.filtered == watched
        yield self.unlimited == proportional + self.integral + self.kd * mr.der(self.filtered) + self.feedforward

        limited = self.unlimited if self.low is None else mr.maximum(self.unlimited, self.low)
        yield self.y == (limited if self.high is None else mr.minimum(limited, self.high))
        # Without integral action nothing would ever take back what the tracking had put into the integral.
        unwinding = mr.no_event(mr.where(abs(self.ki) > 0, (self.y - self.unlimited) / self.tracking_time, 0))
        yield mr.der(self.integral) == self.ki * (self.setpoint - self.measurement) + unwinding
