"""The reference that an autopilot follows through a change of course."""

from ... import equations as mr
from .ship import NomotoShip


class TurnPlanner(mr.Component):
    """Turns a jump of the set course into a smooth turn at a limited rate, with the rudder that `ship` needs for it.

    The planned heading has a triple pole at `frequency`, so it does not overshoot.
    """

    ship: NomotoShip
    frequency: mr.Parameter = mr.Parameter("1/s", "Pace of the turn's beginning and end", min=0)
    max_rate: mr.Parameter = mr.Parameter("rad/s", "Rate of the steady part of a turn", min=0)
    start_course: mr.Parameter = mr.Parameter("rad", "Course at the start", default=0)

    course = mr.Input("rad", "Set course, not wrapped")
    heading = mr.Output("rad", "Planned heading", start=start_course)
    rudder = mr.Output("rad", "Rudder angle that gives the planned turn", start=0)
    rate = mr.Variable("rad/s", "Planned yaw rate", start=0, nominal=0.01)
    acceleration = mr.Variable("rad/s^2", "Planned yaw acceleration", start=0, nominal=1e-3)

    def equations(self) -> mr.Equations:
        ship, pace, rate, jerk = self.ship, self.frequency, self.rate, mr.der(self.acceleration)
        wanted = mr.clip(pace * (self.course - self.heading) / 3, -self.max_rate, self.max_rate)
        yield mr.der(self.heading) == rate
        yield mr.der(rate) == self.acceleration
        yield jerk == 3 * pace**2 * (wanted - rate) - 3 * pace * self.acceleration
        # The ship's equation solved for the rudder. A ship without T₃ gets a short lag, which keeps it explicit.
        moment = ship.t1 * ship.t2 * jerk + (ship.t1 + ship.t2) * self.acceleration + ship.damping(rate)
        yield ship.gain * (self.rudder + mr.maximum(ship.t3, 0.1 / pace) * mr.der(self.rudder)) == moment
