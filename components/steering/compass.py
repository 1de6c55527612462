"""The gyrocompass with indirect control, and two instruments of that kind."""

# Type checkers take a new default for an inherited parameter as a change of its type.
# mypy: disable-error-code="assignment"

import math

from ... import equations as mr
from ...equations import Expr, Value

EARTH_RATE = 7.292115e-5  # rad/s
EARTH_RADIUS = 6371e3  # m
GRAVITY = 9.80665  # m/s²


class Gyrocompass(mr.Component):
    """A gyro that a tilt sensor torques into the meridian, for small deviations of its axis.

    Its corrections use the logged speed, the entered latitude and its own reading. With `seeking` at 0 it gets no tilt
    signal and is a directional gyro. If `settled`, it starts in its steady state for the first heading and speed.
    """

    azimuth_gain: mr.Parameter = mr.Parameter("1/s", "k_x, precession in azimuth for each radian of tilt", min=0)
    damping_gain: mr.Parameter = mr.Parameter("1/s", "k_z, precession in elevation for each radian of tilt", min=0)
    sensor_lag: mr.Parameter = mr.Parameter("s", "T, the lag of the tilt sensor", default=60, min=0)
    gimbal_frequency: mr.Parameter = mr.Parameter("rad/s", "ν, the natural frequency of the gimbal", min=0)
    gimbal_damping: mr.Parameter = mr.Parameter("1", "d, the damping ratio of the gimbal", min=0)
    latitude: mr.Parameter = mr.Parameter("rad", "Latitude, north positive", min="-89 deg", max="89 deg")
    entered_latitude: mr.Parameter = mr.Parameter("rad", "Latitude set on the compass", default=latitude)
    speed_correction: mr.Parameter = mr.Parameter("1", "1 if the speed is corrected for, else 0", default=1)
    latitude_correction: mr.Parameter = mr.Parameter("1", "1 if the latitude is corrected for, else 0", default=1)
    start_deviation: mr.Parameter = mr.Parameter("rad", "Deviation at the start, unless settled", default=0)
    settled: bool = False

    heading = mr.Input("rad", "True heading, not wrapped")
    logged_speed = mr.Input("m/s", "Speed that the compass is told", default=0)
    north_speed = mr.Input("m/s", "Northward speed over the ground", default=0)
    east_speed = mr.Input("m/s", "Eastward speed over the ground", default=0)
    north_acceleration = mr.Input("m/s^2", "Northward acceleration of the ship", default=0)
    east_acceleration = mr.Input("m/s^2", "Eastward acceleration of the ship", default=0)
    sway_acceleration = mr.Input("m/s^2", "Further acceleration of the compass to starboard, from rolling", default=0)
    heel = mr.Input("rad", "Lasting heel, starboard down", default=0)
    trim = mr.Input("rad", "Lasting trim, bow down", default=0)
    seeking = mr.Input("1", "1 as a compass, 0 as a directional gyro", default=1, min=0, max=1)

    deviation = mr.Variable("rad", "α, the axis west of north")
    elevation = mr.Variable("rad", "θ, the axis's north end above the horizon")
    tilt = mr.Variable("rad", "δ, the tilt sensor's output")
    swing = mr.Variable("rad", "γ, the gimbal's sideways tilt, top to the east", start=0, nominal=10)
    swing_rate = mr.Variable("rad/s", "Rate of the swing", start=0, nominal=100)
    reading = mr.Output("rad", "Heading shown, not wrapped")
    error = mr.Output("rad", "Reading less the true heading")

    def equations(self) -> mr.Equations:
        bow = self.heading + self.deviation
        yield self.reading == bow + gimbal_error(bow, self.heel, self.trim)
        yield self.error == self.reading - self.heading

        cos, sin = mr.cos(self.deviation), mr.sin(self.deviation)
        along = self.north_acceleration * cos - self.east_acceleration * sin - self.sway_acceleration * mr.sin(bow)
        across = self.north_acceleration * sin + self.east_acceleration * cos + self.sway_acceleration * mr.cos(bow)
        nu, lag = self.gimbal_frequency, self.sensor_lag
        yield lag * mr.der(self.tilt) + self.tilt == self.elevation + along / GRAVITY
        yield mr.der(self.swing) == self.swing_rate
        yield mr.der(self.swing_rate) / nu + 2 * self.gimbal_damping * self.swing_rate == nu * (
            across / GRAVITY - self.swing
        )

        westward, upward = self._precession(self.seeking * self.tilt, self.swing)
        yield mr.der(self.deviation) == westward
        yield mr.der(self.elevation) == upward
        yield mr.require(self.meridian_rate > 0, "The ship outruns the earth westward, so the compass has no north.")

        yield mr.initial(self.tilt == self.elevation)
        if self.settled:
            yield from (mr.initial(rate == 0) for rate in self._precession(self.tilt, 0))
        else:
            yield mr.initial(self.deviation == self.start_deviation)
            yield mr.initial(self.elevation == 0)

    @mr.part
    def meridian_rate(self) -> Expr:
        """ω_N, the horizon's rate of turn about north, which gives the compass its directive force."""
        return EARTH_RATE * mr.cos(self.latitude) + self.east_speed / EARTH_RADIUS

    def _precession(self, signal: Expr, swing: Value) -> tuple[Expr, Expr]:
        """The rates of deviation and elevation."""
        told = self.speed_correction * self.logged_speed
        told_north, told_east = told * mr.cos(self.reading), told * mr.sin(self.reading)
        about_east = -(self.north_speed - told_north) / EARTH_RADIUS
        about_up = _vertical_rate(self.latitude, self.east_speed)
        about_up -= self.latitude_correction * _vertical_rate(self.entered_latitude, told_east)
        azimuth, damping = self.azimuth_gain * signal, self.damping_gain * signal
        return (
            self.meridian_rate * self.elevation - about_up + azimuth + damping * swing,
            -self.meridian_rate * self.deviation - about_east - damping + azimuth * swing,
        )


class KruizCompass(Gyrocompass):
    """The Kruiz. Its gimbal has J = 0.004 kg·m², m = 0.25 kg, l = 0.08 m and f = 0.039 N·m·s."""

    azimuth_gain = 0.03
    damping_gain = 0.003
    gimbal_frequency = math.sqrt(0.25 * GRAVITY * 0.08 / 4e-3)
    gimbal_damping = 0.039 / 4e-3 / (2 * gimbal_frequency)


class VegaCompass(Gyrocompass):
    """The Vega. Its gains are C·N/H, for a gyro of H = 0.4 N·m·s."""

    azimuth_gain = 18e-3 * 0.38 / 0.4
    damping_gain = 1e-3 * 0.3 / 0.4
    gimbal_frequency = 6.0
    gimbal_damping = 0.5


def gimbal_error(heading: Value, heel: Value, trim: Value) -> Expr:
    """What a tilted deck adds to the reading: tan ψ' = (sin ψ cos r − cos ψ sin p sin r) / (cos ψ cos p)."""
    cos, sin = mr.cos(heading), mr.sin(heading)
    x, y = cos * mr.cos(trim), sin * mr.cos(heel) - cos * mr.sin(trim) * mr.sin(heel)
    return mr.atan2(y * cos - x * sin, x * cos + y * sin)


def _vertical_rate(latitude: Expr, east_speed: Expr) -> Expr:
    return EARTH_RATE * mr.sin(latitude) + east_speed * mr.tan(latitude) / EARTH_RADIUS
