"""Two pumps fill three tanks through flow regulators. One regulator sticks shut, and then a pump is lost."""

import marinica as mr
from marinica.components.hydraulics import BallastTank, OpenSea, Pump, PumpLine, Sea


class Ballasting(mr.Component):
    sea = Sea()
    sea_chest = OpenSea()
    line = PumpLine(
        pumps=[Pump(rated_flow="600 m^3/h"), Pump(rated_flow="600 m^3/h", fails_at=2000)],
        count=3,
        regulator_flow="600 m^3/h",
        stuck={0: (1000, 0)},
    )

    @mr.part
    def tanks(self) -> list[BallastTank]:
        return [BallastTank(heights=[3, 12], areas=[100, 20]) for _ in range(3)]

    def equations(self) -> mr.Equations:
        yield mr.connect(self.sea_chest.port, self.line.sea_port)
        for tank, branch, regulator in zip(self.tanks, self.line.branches, self.line.regulators, strict=True):
            yield mr.connect(branch, tank.port)
            yield regulator.order == 10


plant = Ballasting()
result = mr.build(plant).simulate(times=[900, 1900, 2900, 6000])
for time in result.time:
    now = result.at(time)
    tanks = (f"{now[tank.level]:5.2f} m, {3600 * now[tank.port.q]:z3.0f} m³/h" for tank in plant.tanks)
    print(f"{time:4.0f} s:", " | ".join(tanks))
