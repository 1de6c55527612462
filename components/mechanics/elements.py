"""Mass, spring, damper and contact, and what holds or drives them."""

from ... import equations as mr
from .flanges import Compliant, Flange


class Fixed(mr.Component):
    """A point that does not move."""

    position: mr.Parameter = mr.Parameter("m", "Position", default=0)
    flange = Flange()

    def equations(self) -> mr.Equations:
        yield self.flange.s == self.position


class Force(mr.Component):
    """A force on whatever is connected to it."""

    flange = Flange()
    force = mr.Input("N", "Force in the positive direction")

    def equations(self) -> mr.Equations:
        yield self.flange.f == -self.force


class Mass(mr.Component):
    """A point mass."""

    mass: mr.Parameter = mr.Parameter("kg", "Mass", min=0)
    start_position: mr.Parameter = mr.Parameter("m", "Position at the start", default=0)
    start_velocity: mr.Parameter = mr.Parameter("m/s", "Velocity at the start", default=0)
    flange = Flange()
    position = mr.Variable("m", "Position", start=start_position)
    velocity = mr.Variable("m/s", "Velocity", start=start_velocity)

    def equations(self) -> mr.Equations:
        yield self.flange.s == self.position
        yield mr.der(self.position) == self.velocity
        yield self.mass * mr.der(self.velocity) == self.flange.f


class Spring(Compliant):
    """A linear spring."""

    stiffness: mr.Parameter = mr.Parameter("N/m", "Stiffness", min=0)
    free_length: mr.Parameter = mr.Parameter("m", "Length with no force", default=0)

    def equations(self) -> mr.Equations:
        yield self.tension == self.stiffness * (self.length - self.free_length)


class Damper(Compliant):
    """A linear damper."""

    damping: mr.Parameter = mr.Parameter("N*s/m", "Force for each unit of speed", min=0)

    def equations(self) -> mr.Equations:
        yield self.tension == self.damping * mr.der(self.length)


class Contact(Compliant):
    """A spring and a damper that push once `b` is nearer to `a` than `free_length`, and never pull.

    The damper gives at most the spring's force, so the force has no jump at first touch.
    """

    stiffness: mr.Parameter = mr.Parameter("N/m", "Stiffness", min=0)
    damping: mr.Parameter = mr.Parameter("N*s/m", "Force for each unit of speed", default=0, min=0)
    free_length: mr.Parameter = mr.Parameter("m", "Length at first touch", default=0)

    def equations(self) -> mr.Equations:
        elastic = self.stiffness * mr.maximum(self.free_length - self.length, 0)
        yield -self.tension == elastic + mr.clip(-self.damping * mr.der(self.length), -elastic, elastic)
