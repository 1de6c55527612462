"""A ship's yaw under its rudder, and its track. Headings run clockwise from north; starboard rudder is positive."""

from ... import equations as mr


class NomotoShip(mr.Component):
    """Nomoto's nonlinear model: T₁T₂ω'' + (T₁ + T₂)ω' ± ω + ν₁|ω|ω + ν₂ω³ = K(β + T₃β').

    Without `nu1` and `nu2` it is the linear model. `first_order` leaves out T₂ and T₃.
    """

    first_order: bool = False
    gain: mr.Parameter = mr.Parameter("1/s", "K, the turning ability")
    t1: mr.Parameter = mr.Parameter("s", "T₁, the long time constant", min=0)
    t2: mr.Parameter = mr.Parameter("s", "T₂, the short time constant", default=0, min=0)
    t3: mr.Parameter = mr.Parameter("s", "T₃, the rudder's lead", default=0)
    nu1: mr.Parameter = mr.Parameter("s", "ν₁, the quadratic damping", default=0)
    nu2: mr.Parameter = mr.Parameter("s^2", "ν₂, the cubic damping", default=0)
    stability: mr.Parameter = mr.Parameter("1", "Factor of ω: 1 if course-stable, -1 if not", default=1)
    rudder_offset: mr.Parameter = mr.Parameter("rad", "Rudder angle that holds a straight course", default=0)
    start_heading: mr.Parameter = mr.Parameter("rad", "Heading at the start", default=0)
    start_yaw_rate: mr.Parameter = mr.Parameter("rad/s", "Yaw rate at the start", default=0)
    start_yaw_acceleration: mr.Parameter = mr.Parameter("rad/s^2", "Yaw acceleration just before the start", default=0)
    start_rudder: mr.Parameter = mr.Parameter("rad", "Rudder angle just before the start", default=0)

    rudder = mr.Input("rad", "Rudder angle β, or that plus the rudder equivalent of other yaw moments")
    heading = mr.Output("rad", "Heading, not wrapped", start=start_heading)
    yaw_rate = mr.Output("rad/s", "Yaw rate ω", start=start_yaw_rate, nominal=0.01)

    @mr.part
    def momentum(self) -> mr.Variable | None:
        """The second state, which stays continuous when the rudder jumps."""
        start = self._momentum(self.start_yaw_rate, self.start_yaw_acceleration, self.start_rudder)
        return None if self.first_order else mr.Variable("rad", "T₁T₂ω' + (T₁ + T₂)ω - KT₃β", start=start)

    def damping(self, rate: mr.Expr) -> mr.Expr:
        """±ω + ν₁|ω|ω + ν₂ω³ at a yaw rate."""
        return (self.stability + self.nu1 * abs(rate) + self.nu2 * rate**2) * rate

    def _momentum(self, rate: mr.Expr, acceleration: mr.Expr, rudder: mr.Expr) -> mr.Expr:
        return self.t1 * self.t2 * acceleration + (self.t1 + self.t2) * rate - self.gain * self.t3 * rudder

    def equations(self) -> mr.Equations:
        rate = self.yaw_rate
        moment = self.gain * (self.rudder - self.rudder_offset) - self.damping(rate)
        yield mr.der(self.heading) == rate
        if self.momentum is None:
            yield self.t1 * mr.der(rate) == moment
        else:
            yield mr.require(self.t2 > 0, "t2 must be above 0, unless first_order=True")
            yield self.momentum == self._momentum(rate, mr.der(rate), self.rudder)
            yield mr.der(self.momentum) == moment


class Track(mr.Component):
    """The path over the ground at a steady speed through the water, with drift in turns, leeway and a current."""

    speed: mr.Parameter = mr.Parameter("m/s", "Speed through the water", min=0)
    pivot: mr.Parameter = mr.Parameter("m", "Pivot point ahead of the tracked point; it sets the drift", default=0)
    current_speed: mr.Parameter = mr.Parameter("m/s", "Speed of the current", default=0, min=0)
    current_towards: mr.Parameter = mr.Parameter("rad", "Direction in which the current sets", default=0)
    start_north: mr.Parameter = mr.Parameter("m", "Northing at the start", default=0)
    start_east: mr.Parameter = mr.Parameter("m", "Easting at the start", default=0)

    heading = mr.Input("rad", "Heading")
    yaw_rate = mr.Input("rad/s", "Yaw rate", default=0)
    leeway = mr.Input("rad", "Drift to port from other causes than turning", default=0)
    north = mr.Output("m", "Northing", start=start_north, nominal=100)
    east = mr.Output("m", "Easting", start=start_east, nominal=100)
    north_speed = mr.Output("m/s", "Northward speed over the ground")
    east_speed = mr.Output("m/s", "Eastward speed over the ground")
    drift = mr.Output("rad", "Heading less the course through the water")

    @mr.part
    def acceleration(self) -> mr.Vector:
        """Northward and eastward."""
        return mr.der(mr.Vector([self.north_speed, self.east_speed]))

    def equations(self) -> mr.Equations:
        course = self.heading - self.drift
        yield self.drift == mr.atan(self.pivot * self.yaw_rate / self.speed) + self.leeway
        yield self.north_speed == self.speed * mr.cos(course) + self.current_speed * mr.cos(self.current_towards)
        yield self.east_speed == self.speed * mr.sin(course) + self.current_speed * mr.sin(self.current_towards)
        yield mr.der(self.north) == self.north_speed
        yield mr.der(self.east) == self.east_speed
