"""A dock's grid of ballast tanks."""

from ...components.signals import Integrator
from ...components.vessel import BodyPort, Box, TankLiquid, TwinBox
from ...equations import (
    Component,
    Equations,
    Expr,
    Input,
    ModelError,
    Parameter,
    Vector,
    clip,
    connect,
    minimum,
    outer,
    part,
    total,
)
from .docking import Docking
from .hull import DockHull


class TankGrid(Component):
    """Equal tanks that fill the pontoon. Those along the sides go on up the towers.

    They are numbered row by row from the stern, and in each row from starboard. A subclass moves the water.
    """

    grid: tuple[int, int] = (5, 2)  # along, across
    tank_top: Parameter = Parameter("m", "Top of the tanks above the bottom", default=12, min=0)
    docking = outer(Docking)
    hull = outer(DockHull)
    port = BodyPort()

    @property
    def count(self) -> int:
        if len(self.grid) != 2 or min(self.grid) < 1:
            raise ModelError(f"{self!r}: `grid` is the number of tanks along and across, such as (5, 2).")
        return self.grid[0] * self.grid[1]

    @property
    def places(self) -> list[tuple[float, float]]:
        """Each tank's centre, as shares of the dock's length and beam."""
        along, across = self.grid
        cells = (divmod(number, across) for number in range(self.count))
        return [((row - (along - 1) / 2) / along, (column - (across - 1) / 2) / across) for row, column in cells]

    @part
    def flows(self) -> Vector:
        return Input.vector(self.count, "m^3/s", "Ordered flow into each tank", default=0)

    @part
    def liquids(self) -> list[TankLiquid]:
        return [TankLiquid(chambers=self._chambers(number)) for number in range(self.count)]

    @property
    def volumes(self) -> Vector:
        return Vector(liquid.volume for liquid in self.liquids)

    @property
    def capacities(self) -> Vector:
        return Vector(total(box.area * box.height for box in liquid.chambers) for liquid in self.liquids)

    @part
    def pontoon_depth(self) -> Expr:
        """The height of the tanks within the pontoon."""
        return minimum(self.tank_top, self.hull.pontoon_height)

    def start_volume(self, liquid: TankLiquid) -> Expr:
        level = self.docking.start_level()
        return total(box.area * clip(level - box.floor[2], 0, box.height) for box in liquid.chambers)

    def equations(self) -> Equations:
        yield connect(self.port, *(liquid.port for liquid in self.liquids))

    def _chambers(self, number: int) -> list[Box]:
        hull, (along, across), (x, y), depth = self.hull, self.grid, self.places[number], self.pontoon_depth
        length, ahead = hull.length / along, x * hull.length
        chambers = [Box(length=length, breadth=hull.beam / across, height=depth, floor=(ahead, y * hull.beam, 0))]
        width, height, offset = hull.tower_width, self.tank_top - depth, hull.tower_offset
        if across == 1:
            return [
                *chambers,
                TwinBox(length=length, breadth=width, height=height, floor=(ahead, 0, depth), apart=2 * offset),
            ]
        if number % across in (0, across - 1):
            chambers.append(
                Box(length=length, breadth=width, height=height, floor=(ahead, offset if y > 0 else -offset, depth))
            )
        return chambers


class IdealBallast(TankGrid):
    """Tanks that get their ordered flows at once, with no pumps and no limits: the model to plan on."""

    @part
    def totals(self) -> list[Integrator]:
        return [
            Integrator(start=self.start_volume(liquid) / self.capacities[n]) for n, liquid in enumerate(self.liquids)
        ]

    def equations(self) -> Equations:
        for liquid, filled, flow, capacity in zip(self.liquids, self.totals, self.flows, self.capacities, strict=True):
            yield filled.u == flow / capacity
            yield liquid.volume == filled.y * capacity
