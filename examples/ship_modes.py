"""The natural periods of a ship at a quay, and its equations in the form q'' + A q' + B q = u + g."""

import numpy as np

import marinica as mr
from marinica.components.hydraulics import Sea
from marinica.components.mooring import Fender, Line
from marinica.components.vessel import AddedMass, Damping, RigidBody, WallSidedBuoyancy


class ShipAlongside(mr.Component):
    sea = Sea()
    hull = RigidBody(mass="15000 t", centre=(0, 0, 8), gyradii=(9, 32, 32), start=(0, 0, -7, 0, 0, 0))
    buoyancy = WallSidedBuoyancy(draft=7, displacement="15000 t", waterplane_area=2500, km=10.2, kml=180)
    added = AddedMass(masses=(1e6, 9e6, 12e6, 0, 1e10, 8e9), centre=(0, 0, 4))
    damping = Damping(linear=(5e4, 6e5, 4e6, 4e7, 4e9, 6e8), centre=(0, 0, 4))

    @mr.part
    def lines(self) -> list[Line]:
        return [Line(anchor=(1.4 * x, -30, 3), fairlead=(x, -11, 10), length=30, stiffness=4e5) for x in (-60, 60)]

    @mr.part
    def fenders(self) -> list[Fender]:
        return [Fender(point=(x, -11.5, 8), face=(0, -11.5, 0), normal=(0, 1, 0), stiffness=2e6) for x in (-30, 30)]

    def equations(self) -> mr.Equations:
        members = self.hull, self.buoyancy, self.added, self.damping, *self.lines, *self.fenders
        yield mr.connect(*(member.port for member in members))


model = mr.build(ShipAlongside())
linear = model.linearize()
for mode in linear.modes:
    print(mode)

form = linear.mechanical()
np.set_printoptions(precision=4, suppress=True, linewidth=120)
print(form.coordinates, "have the masses", form.mass.diagonal() / 1e6, "in 1000 t and 1000 t m²")
print("Own stiffness terms:", form.B_own.diagonal())
print("Mutual stiffness terms:", form.B_mutual, sep="\n")
