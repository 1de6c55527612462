"""The composed model: a compass aboard a ship that holds its course."""

from ... import equations as mr
from ...components.steering import Gyrocompass, Rolling
from .case import Case


class SteadyCourse(mr.Component):
    """A compass on a ship that holds its heading and speed in a current, and may roll."""

    compass: Gyrocompass
    rolling: Rolling | None = None
    heading: mr.Parameter = mr.Parameter("rad", "True heading", default=0)
    speed: mr.Parameter = mr.Parameter("m/s", "Speed through the water", default=0)
    current_speed: mr.Parameter = mr.Parameter("m/s", "Speed of the current", default=0)
    current_towards: mr.Parameter = mr.Parameter("rad", "Direction in which the current sets", default=0)
    heel: mr.Parameter = mr.Parameter("rad", "Lasting heel", default=0)
    trim: mr.Parameter = mr.Parameter("rad", "Lasting trim", default=0)
    seeking: mr.Parameter = mr.Parameter("1", "1 as a compass, 0 as a directional gyro", default=1)

    def equations(self) -> mr.Equations:
        compass, current, towards = self.compass, self.current_speed, self.current_towards
        yield compass.heading == self.heading
        yield compass.logged_speed == self.speed
        yield compass.north_speed == self.speed * mr.cos(self.heading) + current * mr.cos(towards)
        yield compass.east_speed == self.speed * mr.sin(self.heading) + current * mr.sin(towards)
        yield compass.heel == self.heel
        yield compass.trim == self.trim
        yield compass.seeking == self.seeking
        if self.rolling is not None:
            yield mr.connect(self.rolling.acceleration, compass.sway_acceleration)


def steady_course(case: Case, *, settled: bool, rolling: bool) -> SteadyCourse:
    ship = case.ship
    return SteadyCourse(
        compass=case.compass.component(ship.latitude, None if settled else case.trials.start_deviation),
        rolling=case.rolling.component() if rolling and case.rolling else None,
        heading=ship.heading,
        speed=ship.speed,
        current_speed=case.current.speed,
        current_towards=case.current.towards,
        heel=ship.heel,
        trim=ship.trim,
    )


def compose(case: Case) -> SteadyCourse:
    """The case's compass from the moment it is switched on."""
    return steady_course(case, settled=False, rolling=True)
