"""Whole docks, composed of a hull, its ballast and perhaps a ship."""

from ...equations import (
    Equations,
    Expr,
    Input,
    Parameter,
    Value,
    Vector,
    connect,
    initial,
    interpolate,
    maximum,
    minimum,
    part,
    unknown,
    where,
)
from .control import DraftController
from .docking import Docking
from .hull import DockHull
from .plant import BallastPlant
from .ship import DockedShip
from .tanks import TankGrid


class Dock(Docking):
    """A dock that starts at rest, with the same level in all its tanks. Nothing orders its flows."""

    hull: DockHull = DockHull()
    ballast: TankGrid = BallastPlant()
    ship: DockedShip | None = None
    start_draft: Parameter = Parameter("m", "Draft at the start, if deeper than with empty tanks", default=0, min=0)

    @part
    def _level(self) -> Expr:
        """The level at the start. Below 0, the tanks are empty and it is how far `start_draft` is out of reach."""
        hull, depth = self.hull, self.ballast.pontoon_depth
        water = hull.volume_at(self.start_draft) - self._weight_at(self.start_draft) / self.sea.density
        level = interpolate(water, [0, hull.pontoon.area * depth], [0, depth])
        level += maximum(water - hull.pontoon.area * depth, 0) / hull.tower_area
        guess = where(water > 0, minimum(level, 0.999 * self.ballast.tank_top), self.start_draft - self._light_draft)
        return Parameter("m", "Level in the tanks at the start", default=unknown(guess))

    @part
    def _light_draft(self) -> Expr:
        hull, ship = self.hull, self.ship
        drafts: list[Value] = [0, hull.pontoon_height]
        if ship is not None:
            drafts += [ship.seat[2] + 1e-6, ship.seat[2] + ship.free_draft]
        drafts.append(drafts[-1] + hull.tower_height)
        return interpolate(0, [hull.volume_at(d) - self._weight_at(d) / self.sea.density for d in drafts], drafts)

    def _weight_at(self, draft: Value) -> Expr:
        """The mass that the dock carries without ballast, if its ship is a box."""
        return self.hull.mass + (0 if self.ship is None else self.ship.mass * self.ship.share_on_blocks(draft))

    def guess_draft(self) -> Expr:
        return maximum(self.start_draft, self._light_draft)

    def start_level(self) -> Expr:
        return maximum(self._level, 0)

    def equations(self) -> Equations:
        yield connect(self.hull.port, self.ballast.port, *([] if self.ship is None else [self.ship.dock]))
        yield initial(self.hull.draft + minimum(self._level, 0) == self.start_draft)


class FloatingDock(Dock):
    """A dock that goes to `target_draft` by itself. The defaults are the published dock, sinking from empty."""

    target_draft: Parameter = Parameter("m", "Draft to reach", default=8.5, min=0)
    closing_time: Parameter = Parameter("s", "Time constant of the last approach", default=120, min=0)
    levelling: bool = True

    @part
    def controller(self) -> DraftController:
        return DraftController(target=self.target_draft, closing_time=self.closing_time, levelling=self.levelling)

    def equations(self) -> Equations:
        yield connect(self.hull.draft, self.controller.draft)
        yield connect(self.hull.heel, self.controller.heel)
        yield connect(self.hull.trim, self.controller.trim)
        yield self.ballast.flows == self.controller.flows


class ManualDock(Dock):
    """A dock whose flows are free inputs, for a pumping schedule or an optimiser."""

    @part
    def flows(self) -> Vector:
        return Input.vector(self.ballast.count, "m^3/s", "Ordered flow into each tank", default=0, nominal=0.1)

    def equations(self) -> Equations:
        yield self.ballast.flows == self.flows
