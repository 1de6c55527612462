"""What hangs from a rope."""

from collections.abc import Collection, Sequence

from ...equations import (
    Component,
    Equations,
    Expr,
    Input,
    ModelError,
    Parameter,
    Value,
    Variable,
    VectorParameter,
    connect,
    der,
    initial,
    outer,
    part,
)
from ..hydraulics import Sea
from ..vessel import Mechanism, Port, RigidBody
from ..vessel.ports import coordinate_numbers
from .eye import Eye


class PointLoad(Mechanism):
    """A mass without size, in air."""

    mass: Parameter = Parameter("kg", "Mass", min=0)
    start: VectorParameter = VectorParameter(3, "m", "Position at the start in earth axes, or its first guess")
    settled: Collection[str] = ()  # of surge, sway and heave, those that start at rest and in balance
    sea = outer(Sea)
    port = Port()
    position = Variable.vector(3, "m", "Position in earth axes", guess=start)
    velocity = Variable.vector(3, "m/s", "Velocity in earth axes", guess=0)

    def ports(self) -> Sequence[Port]:
        return [self.port]

    @part
    def kinetic_energy(self) -> Expr:
        return self.mass * (der(self.port.q) @ der(self.port.q)) / 2

    @part
    def potential_energy(self) -> Expr:
        return self.mass * self.sea.gravity * self.port.q[2]

    def equations(self) -> Equations:
        yield self.port.q == self.position
        yield self.velocity == der(self.port.q)
        for number in coordinate_numbers(self, self.settled):
            if number > 2:
                raise ModelError(f"{self!r} does not turn. Choose `settled` from surge, sway and heave.")
            yield initial(self.velocity[number] == 0)
            yield initial(der(self.velocity[number]) == 0)


class RigidLoad(Component):
    """A rigid body that hangs from `lugs[i].point` and stands on `feet[i].point`."""

    body: RigidBody
    lug_places: Sequence[Sequence[Value]]  # in the body's axes
    foot_places: Sequence[Sequence[Value]] = ()

    @part
    def lugs(self) -> list[Eye]:
        return [Eye(place=place) for place in self.lug_places]

    @part
    def feet(self) -> list[Eye]:
        return [Eye(place=place) for place in self.foot_places]

    def equations(self) -> Equations:
        yield connect(self.body.port, *(eye.port for eye in (*self.lugs, *self.feet)))


class Pull(Component):
    """A downward force on a point: the part of a load's weight that a hook bears, without the load's inertia."""

    port = Port()
    force = Input("N", "Downward force", nominal=1e6)

    def equations(self) -> Equations:
        yield self.port.force == [0, 0, self.force]
