"""The steel of a dock: a pontoon with a tower along each side."""

from ...components.vessel import (
    AddedMass,
    BodyPort,
    BoxBuoyancy,
    Damping,
    Guide,
    HeaveDrag,
    RigidBody,
    WallFriction,
)
from ...equations import (
    Component,
    Equations,
    Expr,
    Output,
    Parameter,
    Value,
    Vector,
    VectorParameter,
    connect,
    maximum,
    minimum,
    outer,
    part,
    sqrt,
)
from .docking import Docking


class DockHull(Component):
    """The empty dock, with its origin at the centre of its bottom. Its moorings hold surge, sway and yaw."""

    length: Parameter = Parameter("m", "Length", default=60, min=0)
    beam: Parameter = Parameter("m", "Overall width", default=49, min=0)
    pontoon_height: Parameter = Parameter("m", "Height of the pontoon", default=3, min=0)
    tower_width: Parameter = Parameter("m", "Width of each tower", default=5, min=0)
    tower_height: Parameter = Parameter("m", "Height of the towers above the pontoon deck", default=22, min=0)
    mass: Parameter = Parameter("kg", "Mass with empty tanks", default="3000 t", min=0)
    centre: VectorParameter = VectorParameter(3, "m", "Centre of gravity with empty tanks", default=(0, 0, 6))
    added_mass: Parameter = Parameter("kg", "Added mass in heave", default=0, min=0)
    damping_ratio: Parameter = Parameter("1", "Share of critical damping that waves give", default=0.3, min=0)
    drag_coefficient: Parameter = Parameter("1", "Drag coefficient of bottom and deck", default=1.2, min=0)
    docking = outer(Docking)

    port = BodyPort()
    draft = Output("m", "Draft at the centre of the bottom")
    heel = Output("rad", "Heel, starboard down", nominal=0.01)
    trim = Output("rad", "Trim, bow down", nominal=0.01)

    pontoon = BoxBuoyancy(length=length, breadth=beam, height=pontoon_height)
    water = AddedMass(masses=(0, 0, added_mass, added_mass * beam**2 / 32, added_mass * length**2 / 32, 0))
    drag = HeaveDrag(
        bottom_area=length * beam,
        deck_area=length * (beam - 2 * tower_width),
        deck_height=pontoon_height,
        coefficient=drag_coefficient,
    )
    pontoon_walls = WallFriction(girth=2 * (length + beam), height=pontoon_height)
    tower_walls = WallFriction(girth=4 * (length + tower_width), bottom=pontoon_height, height=tower_height)

    @part
    def body(self) -> RigidBody:
        gyradii = (0.35 * self.beam, 0.29 * self.length, sqrt((0.33 * self.beam) ** 2 + (0.29 * self.length) ** 2))
        start = (0, 0, -self.docking.guess_draft(), 0, 0, 0)
        return RigidBody(mass=self.mass, centre=self.centre, gyradii=gyradii, start=start, settled=self.docking.free)

    @part
    def towers(self) -> list[BoxBuoyancy]:
        """Starboard, then port."""
        floors = [(0, side * self.tower_offset, self.pontoon_height) for side in (-1, 1)]
        return [
            BoxBuoyancy(length=self.length, breadth=self.tower_width, height=self.tower_height, floor=floor)
            for floor in floors
        ]

    @part
    def damping(self) -> Damping:
        displacement = self.docking.sea.density * self.pontoon.area * self.pontoon_height
        return wave_damping(self.docking, self.damping_ratio, displacement, self.length, self.beam)

    @part
    def moorings(self) -> Guide:
        return Guide(free=self.docking.free)

    @property
    def boxes(self) -> list[BoxBuoyancy]:
        return [self.pontoon, *self.towers]

    @property
    def tower_offset(self) -> Expr:
        """From the centre plane to the middle of a tower."""
        return (self.beam - self.tower_width) / 2

    @property
    def tower_area(self) -> Expr:
        """The waterplane of both towers."""
        return 2 * self.length * self.tower_width

    def volume_at(self, draft: Value) -> Expr:
        """What the upright dock displaces."""
        above_deck = maximum(draft - self.pontoon_height, 0)
        return self.pontoon.area * minimum(draft, self.pontoon_height) + self.tower_area * above_deck

    def freeboards(self, height: Value) -> Vector:
        """How far the four corners of a deck are above the water."""
        corners = [(end * self.length / 2, side * self.beam / 2, height) for end in (-1, 1) for side in (-1, 1)]
        return Vector(map(self.body.port.height_of, corners))

    def equations(self) -> Equations:
        inertia = (self.body, self.water)
        resistance = (self.damping, self.drag, self.pontoon_walls, self.tower_walls)
        yield connect(self.port, self.moorings.port, *(piece.port for piece in (*inertia, *self.boxes, *resistance)))
        yield self.draft == -self.body.heave / self.body.port.up[2]
        yield self.heel == self.body.heel
        yield self.trim == self.body.trim


def wave_damping(docking: Docking, ratio: Value, mass: Expr, length: Value, beam: Value) -> Damping:
    """Damping spread evenly over a rectangular waterplane, that gives a mass on it a damping ratio in heave."""
    heave = 2 * ratio * sqrt(mass * docking.sea.density * docking.sea.gravity * length * beam)
    return Damping(linear=(0, 0, heave, heave * beam**2 / 12, heave * length**2 / 12, 0))
