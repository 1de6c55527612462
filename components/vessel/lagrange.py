"""From a component's energies to its share of Lagrange's equations."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...equations import Component, Equations, Expr, Value, Vector, der, gradient, part, total
from .ports import BodyPort, Port

NOTHING = total([])


class Force(NamedTuple):
    """A force or moment without a potential, and the velocity on which it works. Both have the same axes."""

    value: Sequence[Value]
    velocity: Sequence[Expr]


class Mechanism(Component):
    """A component that states its energies, for any number of ports and coordinates of its own.

    Write them in the ports' `q`, the own coordinates and their rates. Any other variable counts as given in time.
    """

    def ports(self) -> Sequence[Port]:
        """The ports whose flows follow from the energies."""
        return ()

    def coordinates(self) -> Sequence[Expr]:
        """The component's own free coordinates. Each gets its Lagrange equation."""
        return ()

    @part
    def kinetic_energy(self) -> Expr:
        return NOTHING

    @part
    def potential_energy(self) -> Expr:
        return NOTHING

    @part
    def dissipation(self) -> Expr:
        """Rayleigh's function: its derivative for a rate is the force that resists it."""
        return NOTHING

    def forces(self) -> Iterable[Force]:
        """What this component applies to the bodies, beyond its energies."""
        return ()

    def generalised_forces(self, coordinates: Sequence[Expr]) -> Vector:
        """d/dt ∂T/∂q' − ∂T/∂q + ∂V/∂q + ∂R/∂q' less the applied forces: what it takes to move `coordinates` so."""
        count, rates = len(coordinates), der(Vector(coordinates))
        slopes = gradient(self.kinetic_energy - self.potential_energy, [*coordinates, *rates])
        needed = der(slopes[count:]) - slopes[:count] + gradient(self.dissipation, rates)
        for force in self.forces():
            for value, velocity in zip(force.value, force.velocity, strict=True):
                needed -= gradient(velocity, rates) * value
        return needed

    def equations(self) -> Equations:
        flows = [flow for port in self.ports() for flow in port.force]
        yield self.generalised_forces(self._all_coordinates()) == [*flows, *(0 for _ in self.coordinates())]

    @property
    def energy(self) -> Expr:
        return self.kinetic_energy + self.potential_energy

    @property
    def dissipated_power(self) -> Expr:
        rates = der(self._all_coordinates())
        return gradient(self.dissipation, rates) @ rates

    @property
    def applied_power(self) -> Expr:
        """The rate at which `forces` work."""
        return total(Vector(force.velocity) @ force.value for force in self.forces())

    def _all_coordinates(self) -> Vector:
        return Vector([*(q for port in self.ports() for q in port.q), *self.coordinates()])


class Attachment(Mechanism):
    """A mechanism on one body."""

    port = BodyPort()

    def ports(self) -> Sequence[Port]:
        return [self.port]
