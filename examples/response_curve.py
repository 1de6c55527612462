"""A buoy on a mooring that is stiffer upwards than downwards: its response to waves, through two folds."""

import math

import marinica as mr
from marinica.components.hydraulics import Sea
from marinica.components.mooring import ChainStiffness, HarmonicLoad
from marinica.components.vessel import Damping, Guide, RigidBody, WallSidedBuoyancy


class Buoy(mr.Component):
    sea = Sea()
    body = RigidBody(mass="40 t", gyradii=1)
    guide = Guide(free=("heave",))
    buoyancy = WallSidedBuoyancy(draft=0, displacement="40 t", waterplane_area=4, km=0)
    damping = Damping(linear=(0, 0, 3000, 0, 0, 0))
    mooring = ChainStiffness(k3="30 kN/m^3", k3_down="10 kN/m^3")
    waves = HarmonicLoad(amplitude="6 kN", frequency=1)

    def equations(self) -> mr.Equations:
        members = self.body, self.guide, self.buoyancy, self.damping, self.mooring, self.waves
        yield mr.connect(*(member.port for member in members))


model = mr.build(Buoy())
branch = model.continuation("waves.frequency", (0.9, 1.6), period=math.tau / model["waves.frequency"])
print(branch)
for orbit in branch.at(1.25):
    print(f"{orbit.amplitude('body.heave'):.3f} m, {'stable' if orbit.stable else 'unstable'}")
branch.plot("body.heave").savefig("response_curve.png")
