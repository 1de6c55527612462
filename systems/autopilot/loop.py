"""The autopilot's loop, composed from a case."""

import math

import numpy as np

from ... import equations as mr
from ...components.signals import TimeTable
from ...components.steering import Gyrocompass, Rolling, Rudder, ServoGear, Track, TurnPlanner, Wind
from ..steering.pilot import Gains, PilotedShip, tune
from .case import Case


class Autopilot(PilotedShip):
    """The PID holds the compass's reading on the planned heading, helped by the rudder that the plan needs."""

    track: Track
    compass: Gyrocompass
    course: TimeTable
    wind: Wind
    rolling: Rolling | None = None
    pace: mr.Parameter = mr.Parameter("1/s", "Pace of a planned turn's beginning and end", min=0)
    turn_rate: mr.Parameter = mr.Parameter("rad/s", "Rate of a planned turn", min=0)
    heel: mr.Parameter = mr.Parameter("rad", "Lasting heel, starboard down", default=0)
    trim: mr.Parameter = mr.Parameter("rad", "Lasting trim, bow down", default=0)
    heel_helm: mr.Parameter = mr.Parameter("1", "Rudder angle that balances a heel, over that heel", default=0)

    @mr.part
    def planner(self) -> TurnPlanner:
        start = self.ship.start_heading
        return TurnPlanner(ship=self.ship, frequency=self.pace, max_rate=self.turn_rate, start_course=start)

    def disturbance(self) -> mr.Value:
        return self.wind.equivalent_rudder - self.heel_helm * (self.heel + (self.rolling.angle if self.rolling else 0))

    def equations(self) -> mr.Equations:
        compass, track = self.compass, self.track
        yield mr.connect(self.course.y, self.planner.course)
        yield mr.connect(self.planner.heading, self.pid.setpoint)
        yield mr.connect(self.planner.rudder, self.pid.feedforward)
        yield mr.connect(compass.reading, self.pid.measurement)
        yield mr.connect(self.ship.heading, compass.heading, self.wind.heading)
        yield mr.connect(self.wind.leeway, track.leeway)
        yield mr.connect(track.north_speed, compass.north_speed)
        yield mr.connect(track.east_speed, compass.east_speed)
        yield compass.north_acceleration == track.acceleration[0]
        yield compass.east_acceleration == track.acceleration[1]
        yield compass.logged_speed == track.speed
        yield compass.heel == self.heel
        yield compass.trim == self.trim
        if self.rolling:
            yield mr.connect(self.rolling.acceleration, compass.sway_acceleration)
        lost = abs(self.ship.heading - self.planner.heading) > math.tau
        yield mr.when(lost, mr.terminate("The ship has turned a full circle off its course"))


def compose(case: Case) -> Autopilot:
    return autopilot(case, gains_of(case))


def gains_of(case: Case) -> Gains:
    return tune(case.pilot, case.ship.coefficients(), _linear_drive(case), case.drive.max_rate / case.drive.max_angle)


def autopilot(case: Case, gains: Gains, for_margins: bool = False) -> Autopilot:
    """The whole loop. For its margins the ship does not roll, and the gear is its linear part."""
    ship, voyage, wind = case.ship.coefficients(), case.voyage, case.wind
    legs, speed = voyage.legs, case.ship.known_speed()
    times, courses = zip(*((time, course) for *ends, course in legs for time in ends), strict=True)
    return Autopilot(
        ship=ship.ship(voyage.heading),
        rudder=_linear_drive(case) if for_margins else case.drive.component(ship.rudder_offset),
        track=case.ship.track(case.current),
        pid=gains.pid(case.drive.max_angle, ship.rudder_offset),
        compass=case.compass.component(voyage.latitude),
        course=TimeTable(times=times, values=courses),
        wind=Wind(
            speed=wind.speed, direction=wind.from_bearing, ship_speed=speed, helm=wind.helm, beam_leeway=wind.leeway
        )
        if wind
        else Wind(ship_speed=speed),
        rolling=case.rolling.component() if case.rolling and not for_margins else None,
        pace=gains.crossover,
        turn_rate=turn_rate(case, gains),
        heel=case.attitude.heel,
        trim=case.attitude.trim,
        heel_helm=case.attitude.helm,
    )


def turn_rate(case: Case, gains: Gains) -> float:
    """The case's rate of turn, or one that takes about half of the rudder to hold, to start and to stop."""
    ship, half = case.ship.coefficients(), case.drive.max_angle / 2
    # The planned yaw acceleration peaks at about 0.7 times the rate times the pace, and T₃ spreads the rudder for it.
    starting = half * math.hypot(1, ship.t3 * gains.crossover) / (0.7 * gains.crossover * ship.terms.lag)
    holding = ship.steady_rate(ship.rudder_offset + half)
    if not ship.course_stable and math.isnan(holding):
        holding = ship.gain * half / 2
    return case.voyage.turn_rate or float(np.fmin(starting, holding))


def _linear_drive(case: Case) -> Rudder | ServoGear:
    """The rudder or gear for small motions. A relay has no slope, so such a gear counts as a lag of 1° of travel."""
    offset, gear = case.ship.coefficients().rudder_offset, case.gear
    if gear is None:
        return case.rudder.component(offset)
    if gear.relay or gear.three_position_relay:
        return Rudder(max_rate=gear.max_rate, time_constant=math.radians(1) / gear.max_rate, start_angle=offset)
    return gear.component(offset, keep=())
