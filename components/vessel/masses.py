"""Things with inertia: the rigid body, masses on it, and the water that it carries along."""

from collections.abc import Collection, Sequence

from ...equations import (
    Equations,
    Expr,
    Input,
    Matrix,
    Parameter,
    Variable,
    Vector,
    VectorParameter,
    der,
    initial,
    outer,
    part,
)
from ..hydraulics import Sea
from .lagrange import Attachment
from .ports import coordinate_numbers, six_units


class PointMass(Attachment):
    """A mass fixed to a body."""

    mass: Parameter = Parameter("kg", "Mass", min=0)
    centre: VectorParameter = VectorParameter(3, "m", "Centre of gravity in body axes", default=0)
    sea = outer(Sea)

    @part
    def kinetic_energy(self) -> Expr:
        return self._translation()

    @part
    def potential_energy(self) -> Expr:
        return self.mass * self.sea.gravity * self.port.height_of(self.centre)

    def _translation(self) -> Expr:
        velocity = self.port.velocity_of(self.centre)
        return self.mass * (velocity @ velocity) / 2


class RigidBody(PointMass):
    """A body with weight and inertia. It names the coordinates, and says where they start."""

    gyradii: VectorParameter = VectorParameter(3, "m", "Radii of gyration about the centre of gravity", min=0)
    products: VectorParameter = VectorParameter(3, "m^2", "Mass averages of yz, zx and xy about it", default=0)
    start: VectorParameter = VectorParameter(6, six_units("m", "rad"), "Coordinates at the start", default=0)
    start_rates: VectorParameter = VectorParameter(6, six_units("m/s", "rad/s"), "Their rates then", default=0)
    settled: Collection[str] = ()  # coordinates that start at rest and in balance; `start` is then their first guess

    # Guesses rather than starts, so that a guide or an initial equation may overrule them.
    surge = Variable("m", "Earth x of the origin", guess=start[0])
    sway = Variable("m", "Earth y of the origin", guess=start[1])
    heave = Variable("m", "Height of the origin above the still water", guess=start[2])
    heel = Variable("rad", "Heel, starboard down", guess=start[3])
    trim = Variable("rad", "Trim, bow down", guess=start[4])
    yaw = Variable("rad", "Yaw, bow to port", guess=start[5])
    rates = Variable.vector(6, six_units("m/s", "rad/s"), "Rates of the coordinates", guess=start_rates)

    @part
    def kinetic_energy(self) -> Expr:
        p, q, r = turning = self.port.angular_velocity
        rims = turning * self.gyradii
        return self._translation() + self.mass * (rims @ rims / 2 - self.products @ [q * r, r * p, p * q])

    def equations(self) -> Equations:
        yield self.port.q == [self.surge, self.sway, self.heave, self.heel, self.trim, self.yaw]
        yield self.rates == der(self.port.q)
        for number in coordinate_numbers(self, self.settled):
            yield initial(self.rates[number] == 0)
            yield initial(der(self.rates[number]) == 0)


class MovingMass(Attachment):
    """A mass that moves over a body, or changes. What comes or goes is at rest in earth axes."""

    mass = Input("kg", "Mass", min=0)
    centre = Input.vector(3, "m", "Centre of gravity in body axes")
    sea = outer(Sea)

    @part
    def kinetic_energy(self) -> Expr:
        velocity = self.port.velocity_of(self.centre) + der(self.centre)
        return self.mass * (velocity @ velocity) / 2

    @part
    def potential_energy(self) -> Expr:
        return self.mass * self.sea.gravity * self.port.height_of(self.centre)


class AddedMass(Attachment):
    """The inertia of the water around a hull, constant in body axes."""

    masses: VectorParameter = VectorParameter(6, six_units("kg", "kg*m^2"), "Along and about each axis", min=0)
    centre: VectorParameter = VectorParameter(3, "m", "The point at which they act", default=0)
    coupling: Sequence[Sequence[float]] | None = None  # 6 by 6 in SI, added to the diagonal that `masses` gives

    @part
    def kinetic_energy(self) -> Expr:
        motion = self.port.motion_of(self.centre)
        momentum: Vector = self.masses * motion
        if self.coupling is not None:
            momentum += Matrix(self.coupling) @ motion
        return momentum @ motion / 2
