"""Dry friction that truly sticks."""

from ... import equations as mr
from .flanges import Compliant

CREEP_SPEED = 1e-6  # m/s; a stuck contact that is faster than this, at the start or after a blow, is sliding


class Friction(Compliant):
    """Holds the flanges together up to `breakaway`, and resists their sliding. It needs a mass to act on."""

    sliding: mr.Parameter = mr.Parameter("N", "Force while sliding", min=0)
    breakaway: mr.Parameter = mr.Parameter("N", "Largest force while stuck", default=sliding, min=0)
    creep_time: mr.Parameter = mr.Parameter("s", "In which the speed left by rounding dies once stuck", default=1)
    speed = mr.Variable("m/s", "Velocity of b less that of a")
    free = mr.Variable(None, "What the rest of the model decides: the force while stuck, else the acceleration")
    direction = mr.Discrete("1", "Of the sliding: 1 or −1, and 0 while stuck")

    def equations(self) -> mr.Equations:
        acceleration, before = mr.der(self.speed), mr.pre(self.direction)
        yield self.speed == mr.der(self.length)
        yield acceleration == mr.where(self.direction == 0, -self.speed / self.creep_time, self.free)
        yield self.tension == mr.where(self.direction == 0, self.free, self.direction * self.sliding)

        pulled = mr.where(self.tension > self.breakaway, 1, mr.where(self.tension < -self.breakaway, -1, 0))
        released = mr.where(self.speed > CREEP_SPEED, 1, mr.where(self.speed < -CREEP_SPEED, -1, pulled))
        stopped = (before * self.speed < 0) & (before * acceleration < 0)
        yield self.direction == mr.where(before == 0, released, mr.where(stopped, 0, before))
        yield mr.require(self.breakaway >= self.sliding, "The breakaway force cannot be below the sliding force.")
