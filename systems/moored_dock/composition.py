"""The dock and its mooring, from components. The body's origin lies on the still water when the dock is at rest."""

import math
from collections.abc import Sequence

from ...components.hydraulics import Sea
from ...components.mooring import Catenary, ChainStiffness, HarmonicLoad
from ...components.vessel import AddedMass, Attachment, Damping, Guide, RigidBody, WallSidedBuoyancy
from ...equations import Component, Equations, Input, Parameter, connect, part, require
from ...solvers.model import build
from .case import Case


class _Moored(Component):
    case: Case

    @part
    def law(self) -> ChainStiffness | None:
        given = self.case.stiffness
        if given is None:
            return None
        k = given.coefficients()
        return ChainStiffness(
            k1=k["k1"], k3=k["k3"], k1_down=k["k1_down"], k3_down=k["k3_down"], pretension=given.pretension
        )

    @part
    def chains(self) -> list[Catenary]:
        return [
            Catenary(anchor=(c.span, 0, -c.height), length=c.length, weight=c.weight, axial_stiffness=c.axial_stiffness)
            for c in self.case.chains
        ]

    def mooring(self) -> Sequence[Attachment]:
        return [*self.chains, *([] if self.law is None else [self.law])]


class HeldMooring(_Moored):
    """The mooring alone, with its fairleads held at a given rise."""

    rise = Input("m", "Rise from rest", default=0)

    @part
    def guide(self) -> Guide:
        return Guide(at={"heave": self.rise})

    def equations(self) -> Equations:
        yield connect(self.guide.port, *(each.port for each in self.mooring()))


class MooredDock(_Moored):
    """A dock that heaves on its mooring under a harmonic force."""

    pull: Parameter = Parameter("N", "Downward pull of the chains at rest, which the buoyancy makes up for")
    reach: Parameter = Parameter("m", "The rise or fall at which the dock counts as lost", default=1e6)
    guide = Guide(free=("heave",))

    @part
    def sea(self) -> Sea:
        return Sea(density=self.case.water.density, gravity=self.case.water.gravity)

    @part
    def hull(self) -> RigidBody:
        return RigidBody(mass=self.case.dock.mass, gyradii=0)

    @part
    def added(self) -> AddedMass:
        return AddedMass(masses=(0, 0, self.case.dock.added_mass, 0, 0, 0))

    @part
    def damping(self) -> Damping:
        return Damping(linear=(0, 0, self.case.dock.damping, 0, 0, 0))

    @part
    def buoyancy(self) -> WallSidedBuoyancy:
        displacement = self.hull.mass + self.pull / self.sea.gravity
        return WallSidedBuoyancy(
            draft=0, displacement=displacement, waterplane_area=self.case.dock.waterplane_area, km=0
        )

    @part
    def load(self) -> HarmonicLoad:
        given = self.case.excitation
        if given is None:
            return HarmonicLoad(amplitude=0, frequency=math.tau)
        return HarmonicLoad(amplitude=given.amplitude, frequency=given.frequency, phase=given.phase)

    def equations(self) -> Equations:
        parts = (self.hull, self.added, self.damping, self.buoyancy, self.load, *self.mooring())
        yield connect(self.guide.port, *(each.port for each in parts))
        yield require(abs(self.hull.heave) < self.reach, "the dock has moved beyond the reach of its mooring")


def compose(case: Case) -> MooredDock:
    held = HeldMooring(case=case)
    return MooredDock(case=case, pull=build(held).initial_state()[held.guide.reaction[2]])
