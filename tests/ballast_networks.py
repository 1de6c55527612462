"""The dock's ballast network and an anti-heeling pair of tanks, without their vessels."""

import marinica as mr
from marinica.components.hydraulics import BallastTank, CentrifugalPump, OpenSea, Pipe, Pump, PumpLine, Sea


class DockNetwork(mr.Component):
    count: int = 10
    curved: bool = False
    lost: tuple = (None,) * 6
    stuck: dict | None = None
    start_volume: mr.Parameter = mr.Parameter("m^3", default=0)
    regulator_flow: mr.Parameter = mr.Parameter("m^3/s", default=0.1)
    sea = Sea(density=1020)
    chest = OpenSea()
    fill = mr.Input("V", default=0, min=0, max=10)
    drain = mr.Input("V", default=0, min=0, max=10)
    taken = mr.Variable("m^3", "From the sea", start=0, nominal=1e3)

    @mr.part
    def tanks(self):
        return [
            BallastTank(heights=[3, 12], areas=[294, 60], start_volume=self.start_volume) for _ in range(self.count)
        ]

    @mr.part
    def filling(self):
        return self.line(drains=False, stuck=self.stuck)

    @mr.part
    def draining(self):
        return self.line(drains=True)

    def line(self, **keywords):
        kind, curve = (CentrifugalPump, {"rated_head": 15}) if self.curved else (Pump, {})
        pumps = [kind(rated_flow="600 m^3/h", fails_at=time, **curve) for time in self.lost]
        main = Pipe(length=100, diameter=0.6) if self.curved else None
        return PumpLine(pumps=pumps, main=main, count=self.count, regulator_flow=self.regulator_flow, **keywords)

    def equations(self):
        yield mr.connect(self.chest.port, self.filling.sea_port, self.draining.sea_port)
        yield mr.der(self.taken) == -self.chest.port.q
        for i, tank in enumerate(self.tanks):
            yield mr.connect(tank.port, self.filling.branches[i], self.draining.branches[i])
            yield self.filling.regulators[i].order == self.fill
            yield self.draining.regulators[i].order == self.drain


class AntiHeeling(mr.Component):
    sea = Sea()
    port_tank = BallastTank(heights=[8], areas=[50], start_volume=150)
    starboard_tank = BallastTank(heights=[8], areas=[50], start_volume=150)
    pump = Pump(rated_flow="1800 m^3/h")
    pipe = Pipe(length=19, diameter=0.4, fittings=2)
    speed = mr.Input("1", min=-1, max=1)

    def equations(self):
        yield mr.connect(self.speed, self.pump.speed)
        yield mr.connect(self.port_tank.port, self.pump.inlet)
        yield mr.connect(self.pump.outlet, self.pipe.inlet)
        yield mr.connect(self.pipe.outlet, self.starboard_tank.port)
