"""A barge is let down a slipway on sealed airbags, composed from the launching components."""

import marinica as mr
from marinica.components.hulls import box_hull
from marinica.components.hydraulics import Sea
from marinica.components.launching import Airbag, AirbagTrain, BonjeanBuoyancy, Lines, Slipway, WaterResistance, Winch
from marinica.components.vessel import Guide, RigidBody

lines = Lines.of_hull(box_hull(length=48, beam=10, depth=4))


class Launch(mr.Component):
    sea = Sea()
    slipway = Slipway(slope="3 deg", stern_to_water=4, length_in_water=60)
    barge = RigidBody(mass="600 t", centre=(23, 0, 2), gyradii=(4, 12, 12), start=(4, 0, 1.3, 0, "-3 deg", 0))
    guide = Guide(free=("surge", "heave", "trim"))
    buoyancy = BonjeanBuoyancy(lines=lines)
    water = WaterResistance(lines=lines)
    train = AirbagTrain(lines=lines, bag=Airbag(diameter=1.5, pressure="50 kPa", sealed=True), spacing=4, count=26)
    winch = Winch(lines=lines, speed="11 m/min", stiffness="2 MN/m", start_pull="300 kN", release_travel=40)

    def equations(self) -> mr.Equations:
        members = self.barge, self.guide, self.buoyancy, self.water, self.train, self.winch
        yield mr.connect(*(member.port for member in members))
        yield self.train.travel == self.winch.travelled
        yield self.winch.travel == self.winch.travelled
        yield mr.when(self.winch.travelled > 105, mr.terminate("afloat"))


model = mr.build(Launch())
result = model.simulate(stop=400, points=2001, start=model.steady_state(), atol=1e-4)
reactions = result[model.component.train.bags.reaction]
print(f"{result.termination} after {result.time[-1]:.0f} s; the largest reaction is {reactions.max() / 1e3:.0f} kN")
