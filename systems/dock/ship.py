"""A ship in a dock, on its blocks or afloat above them."""

import math
from collections.abc import Sequence

from ...components.hulls import Hull, box_hull
from ...components.hulls.buoyancy import HullBuoyancy
from ...components.vessel import Attachment, Blocks, BodyPort, BoxBuoyancy, Centring, Damping, Guide, RigidBody
from ...equations import (
    Component,
    Equations,
    Expr,
    ModelError,
    Parameter,
    Value,
    VectorParameter,
    clip,
    connect,
    maximum,
    outer,
    part,
)
from .block_plan import block_points
from .docking import Docking
from .hull import DockHull, wave_damping


class DockedShip(Component):
    """A body of its own, with its origin on the keel amidships. The defaults float at 5 m, as the published ship."""

    mass: Parameter = Parameter("kg", "Mass", default="3000 t", min=0)
    centre: VectorParameter = VectorParameter(3, "m", "Centre of gravity", default=(0, 0, 4))
    shape: Hull | None = None  # a box of the following size if None
    length: Parameter = Parameter("m", "Length of the box", default=50, min=0)
    beam: Parameter = Parameter("m", "Beam of the box", default=11.765, min=0)
    depth: Parameter = Parameter("m", "Depth of the box", default=10, min=0)
    afloat: tuple[float, float] | None = None  # its free draft and trim, if known: they guide the search for the start
    offset: VectorParameter = VectorParameter(2, "m", "Of amidships from the dock's centre: forward, port", default=0)
    block_height: Parameter = Parameter("m", "Height of the keel blocks above the pontoon deck", default=0, min=0)
    block_squeeze: Parameter = Parameter("m", "Mean squeeze of the blocks under the whole ship", default=0.01, min=0)
    keel_blocks: int = 11
    side_blocks: int = 4  # pairs
    points: Sequence[Sequence[Value]] | None = None  # where blocks meet the hull, keel blocks first; or evenly spread
    docking = outer(Docking)
    hull = outer(DockHull)
    dock = BodyPort()

    @property
    def size(self) -> tuple[Value, Value, Value]:
        own = self.length, self.beam, self.depth
        return own if self.shape is None else (self.shape.length, self.shape.beam, self.shape.depth)

    @property
    def free_draft(self) -> Value:
        """The draft afloat, exact for a box."""
        area = self.length * self.beam if self.shape is None else self.shape.volume / self.shape.depth
        return self.mass / (self.docking.sea.density * area) if self.afloat is None else self.afloat[0]

    @property
    def seat(self) -> tuple[Expr, Expr, Expr]:
        return self.offset[0], self.offset[1], self.hull.pontoon_height + self.block_height

    def share_on_blocks(self, dock_draft: Value) -> Expr:
        """About the share of its weight that the blocks carry."""
        return clip(1 - (dock_draft - self.seat[2]) / self.free_draft, 0, 1)

    @part
    def _start_rise(self) -> Expr:
        draft = self.docking.guess_draft()
        return maximum(draft - self.seat[2] - self.free_draft, 0) - self.block_squeeze * self.share_on_blocks(draft)

    @part
    def body(self) -> RigidBody:
        length, beam, _ = self.size
        free_trim = 0.0 if self.afloat is None else self.afloat[1]
        # A trimmed ship may already rest on one end block. The search finds that only if it starts in touch.
        aft, fore = (self.blocks.points[end][0] for end in (0, self.keel_blocks - 1))
        room = maximum(self._start_rise + self.block_squeeze, 0) / (fore if free_trim > 0 else -aft)
        heave = self.seat[2] + self._start_rise - self.docking.guess_draft()
        return RigidBody(
            mass=self.mass,
            centre=self.centre,
            gyradii=(0.35 * beam, 0.25 * length, 0.26 * length),
            start=(*self.offset, heave, 0, clip(free_trim, -room, room), 0),
            settled=self.docking.free,
        )

    @part
    def buoyancy(self) -> Attachment:
        if self.shape is None:
            return BoxBuoyancy(length=self.length, breadth=self.beam, height=self.depth)
        trim = max(math.atan(self.shape.depth / self.shape.length / 2), 2 * abs((self.afloat or (0, 0))[1]))
        return HullBuoyancy(hull=self.shape, max_heel=math.radians(20), max_trim=trim)

    @part
    def damping(self) -> Damping:
        return wave_damping(self.docking, self.hull.damping_ratio, self.mass, *self.size[:2])

    @part
    def blocks(self) -> Blocks:
        if self.keel_blocks < 2 or self.side_blocks < 1:
            raise ModelError(f"{self!r} needs 2 keel blocks and 1 pair of side blocks, or more, to stand on.")
        points = self.points
        if points is None:
            points = block_points(self.shape or box_hull(1, 1, 1), self.keel_blocks, self.side_blocks).tolist()
            if self.shape is None:
                points = [(x * self.length, y * self.beam, 0) for x, y, _ in points]
        stiffness = self.mass * self.docking.sea.gravity / (len(points) * self.block_squeeze)
        return Blocks(points=points, seat=self.seat, stiffness=stiffness)

    @part
    def centring(self) -> Centring:
        return Centring(seat=self.seat, start_rise=self._start_rise)

    @part
    def alignment(self) -> Guide:
        return Guide(free=("surge", "sway", *self.docking.free))

    def equations(self) -> Equations:
        own = (self.body.port, self.buoyancy.port, self.damping.port, self.alignment.port)
        yield connect(*own, self.blocks.ship, self.centring.ship)
        yield connect(self.dock, self.blocks.dock, self.centring.dock)
