"""A slewing crane with a luffing boom."""

from collections.abc import Iterable

from ...equations import (
    Equations,
    Expr,
    Input,
    Output,
    Parameter,
    Vector,
    VectorParameter,
    cos,
    der,
    outer,
    part,
    sin,
)
from ..hydraulics import Sea
from ..vessel import Attachment, Force, Port


class Crane(Attachment):
    """A rigid crane whose drives follow their ordered speeds. The boom is a uniform rod from the pivot to the tip.

    Hang a rope from `tip`, and give it `rope` as its length. The orders are differentiated, so keep them continuous.
    """

    pivot: VectorParameter = VectorParameter(3, "m", "The boom's foot, on the slewing axis, in body axes")
    boom_length: Parameter = Parameter("m", "Length of the boom", min=0)
    boom_mass: Parameter = Parameter("kg", "Mass of the boom", default=0, min=0)
    start_slew: Parameter = Parameter("rad", "Slew at the start", default=0)
    start_luff: Parameter = Parameter("rad", "Luff at the start", default="45 deg")
    start_rope: Parameter = Parameter("m", "Rope paid out at the start", default=10, min=0)
    sea = outer(Sea)
    tip = Port()
    slew_rate = Input("rad/s", "Ordered speed of slewing", default=0)
    luff_rate = Input("rad/s", "Ordered speed of raising the boom", default=0)
    hoist_rate = Input("m/s", "Ordered speed of hauling in", default=0)
    slew = Output("rad", "Direction of the boom: 0 forward, a right angle to port", start=start_slew)
    luff = Output("rad", "Angle of the boom above the deck", start=start_luff)
    rope = Output("m", "Rope paid out below the tip, unstretched", start=start_rope, nominal=10)

    @part
    def outreach(self) -> Expr:
        return self.boom_length * cos(self.luff)

    @part
    def boom(self) -> Vector:
        """From the pivot to the tip, in body axes."""
        rise = self.boom_length * sin(self.luff)
        return Vector([self.outreach * cos(self.slew), self.outreach * sin(self.slew), rise])

    @property
    def accelerations(self) -> Vector:
        """The rates of the three orders."""
        return der(Vector([self.slew_rate, self.luff_rate, self.hoist_rate]))

    @property
    def torques(self) -> Vector:
        """What the slewing and the luffing drive exert."""
        return self.generalised_forces([self.slew, self.luff])

    @part
    def kinetic_energy(self) -> Expr:
        foot = self.port.velocity_of(self.pivot)
        sweep = self.port.angular_velocity.cross(self.boom) + der(self.boom)
        return self.boom_mass * (foot @ foot + foot @ sweep + sweep @ sweep / 3) / 2

    @part
    def potential_energy(self) -> Expr:
        return self.boom_mass * self.sea.gravity * self.port.height_of(self.pivot + self.boom / 2)

    def forces(self) -> Iterable[Force]:
        yield Force(self.tip.force, der(self.port.position_of(self.pivot + self.boom)))

    def equations(self) -> Equations:
        yield self.tip.q == self.port.position_of(self.pivot + self.boom)
        yield der(self.slew) == self.slew_rate
        yield der(self.luff) == self.luff_rate
        yield der(self.rope) == -self.hoist_rate
