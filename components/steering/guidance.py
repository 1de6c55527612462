"""The line of sight to a berth, and the laws that turn it into a course to steer."""

from ... import equations as mr


class Sight(mr.Component):
    """The distance and bearing of a point at the origin.

    Coming within `radius` is an event named "arrival". Each least distance is one named "closest", and the first
    after arrival ends the run.
    """

    radius: mr.Parameter = mr.Parameter("m", "Distance that counts as arrived", min=0)
    start_bearing: mr.Parameter = mr.Parameter("rad", "Bearing of the point from the ship at the start")

    north = mr.Input("m", "Northing of the ship")
    east = mr.Input("m", "Easting of the ship")
    distance = mr.Output("m", "Distance to the point")
    bearing = mr.Output("rad", "Bearing of the point, not wrapped", start=start_bearing)

    def equations(self) -> mr.Equations:
        north, east = self.north, self.east
        yield self.distance == mr.sqrt(north**2 + east**2)
        # Integrating the bearing's rate keeps it continuous through south.
        yield mr.der(self.bearing) * (north**2 + east**2) == north * mr.der(east) - east * mr.der(north)
        opening = north * mr.der(north) + east * mr.der(east) > 0
        arrived = self.distance < self.radius
        yield mr.when(arrived, name="arrival")
        yield mr.when(opening, name="closest")
        # A direct hit would pass through the point, where there is no bearing.
        yield mr.when((arrived & opening) | (self.distance < 1e-3 * self.radius), mr.terminate("arrived"), name="end")


class Guidance(mr.Component):
    """Turns the course `ratio` times as fast as the line of sight, starting `lead` to starboard of it.

    The defaults give pursuit. A lead alone gives the constant-lead law, and a ratio above 1 proportional guidance.
    """

    lead: mr.Parameter = mr.Parameter("rad", "Course less bearing at the start", default=0)
    ratio: mr.Parameter = mr.Parameter("1", "Rate of the course over that of the bearing", default=1)
    start_bearing: mr.Parameter = mr.Parameter("rad", "Bearing at the start")

    bearing = mr.Input("rad", "Bearing of the berth, not wrapped")
    course = mr.Output("rad", "Heading to steer")

    def equations(self) -> mr.Equations:
        yield self.course == self.start_bearing + self.lead + self.ratio * (self.bearing - self.start_bearing)
