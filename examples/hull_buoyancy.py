"""A tanker rolls freely from a large heel, on the buoyancy of its real hull."""

import math

import marinica as mr
from marinica.components.hulls import HullBuoyancy, immerse, tanker_hull
from marinica.components.hydraulics import Sea
from marinica.components.vessel import Guide, RigidBody

hull = tanker_hull(length=174.6, beam=26, draft=10, depth=14, block_coefficient=0.8)
upright = immerse(hull, draft=9)


class Tanker(mr.Component):
    sea = Sea()
    body = RigidBody(
        mass=1025 * upright.volume,
        centre=(upright.centre[0] - hull.length / 2, 0, 8.5),
        gyradii=(10, 44, 44),
        start=(0, 0, -8.2, "25 deg", 0, 0),
    )
    buoyancy = HullBuoyancy(hull=hull)
    guide = Guide(free=("sway", "heave", "heel", "trim"))

    def equations(self) -> mr.Equations:
        yield mr.connect(self.body.port, self.buoyancy.port, self.guide.port)
        yield mr.when(self.body.heel > 0, name="upright")


model = mr.build(Tanker())
first, second, *_ = model.simulate(stop=40).events
small_roll = 2 * math.pi * 10 / math.sqrt(9.80665 * (upright.km - 8.5))
print(f"Roll period {second.time - first.time:.2f} s from 25°, against {small_roll:.2f} s for a small roll")
print(f"The levers are within {1000 * model.component.buoyancy.accuracy.transverse_lever:.0f} mm of the mesh's")
