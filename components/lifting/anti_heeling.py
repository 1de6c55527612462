"""A pair of wing tanks with a transfer pump."""

from ...equations import Component, Equations, Expr, Input, Parameter, Vector, VectorParameter, connect, der, part
from ..hydraulics import BallastTank, Pump
from ..vessel import BodyPort, Box, TankLiquid


class AntiHeeling(Component):
    """Two equal box tanks that hold one tankful between them. The first lies to port, the second to starboard."""

    distance: Parameter = Parameter("m", "Distance athwartships between the tanks' centres", min=0)
    length: Parameter = Parameter("m", "Length of a tank", min=0)
    breadth: Parameter = Parameter("m", "Breadth of a tank", min=0)
    height: Parameter = Parameter("m", "Height of a tank", min=0)
    floor: VectorParameter = VectorParameter(3, "m", "The point midway between their floors, in body axes", default=0)
    pump_flow: Parameter = Parameter("m^3/s", "Delivery of the pump", min=0)
    start_transfer: Parameter = Parameter("m^3", "Water moved to starboard at the start", default=0)
    port = BodyPort()
    pump = Pump(rated_flow=pump_flow)
    speed = Input("1", "Part of the pump's full speed, positive to starboard", default=0, min=-1, max=1)

    @part
    def tanks(self) -> list[BallastTank]:
        area = self.length * self.breadth
        volumes = (area * self.height / 2 - side * self.start_transfer for side in (1, -1))
        return [BallastTank(heights=[self.height], areas=[area], start_volume=volume) for volume in volumes]

    @part
    def liquids(self) -> list[TankLiquid]:
        floors = (self.floor + Vector([0, side * self.distance / 2, 0]) for side in (1, -1))
        boxes = (Box(length=self.length, breadth=self.breadth, height=self.height, floor=floor) for floor in floors)
        return [TankLiquid(chambers=[box]) for box in boxes]

    @property
    def transfer(self) -> Expr:
        """The water moved to starboard since the tanks were level."""
        return self.tanks[1].volume - self.tanks[1].capacity / 2

    @property
    def acceleration(self) -> Expr:
        """The rate of `speed`."""
        return der(self.speed)

    def equations(self) -> Equations:
        yield connect(self.port, *(liquid.port for liquid in self.liquids))
        yield connect(self.tanks[0].port, self.pump.inlet)
        yield connect(self.tanks[1].port, self.pump.outlet)
        yield connect(self.speed, self.pump.speed)
        for tank, liquid in zip(self.tanks, self.liquids, strict=True):
            yield liquid.volume == tank.volume
