"""A ship in a dock: the blocks that it lands on, and the lines that keep it over them."""

from collections.abc import Iterable, Sequence

from ...equations import (
    Equations,
    Expr,
    Output,
    Parameter,
    Value,
    Variable,
    Vector,
    VectorParameter,
    clip,
    der,
    maximum,
    no_event,
    part,
    when,
)
from .lagrange import Force, Mechanism
from .ports import BodyPort, Port


class Berth(Mechanism):
    """Something between a dock and the ship in it."""

    seat: VectorParameter = VectorParameter(3, "m", "Place of the seated ship's origin in the dock's axes")
    dock = BodyPort()
    ship = BodyPort()

    def ports(self) -> Sequence[Port]:
        return [self.dock, self.ship]


class Centring(Berth):
    """Keeps the ship's origin straight above its seat, along the dock's own vertical, without friction."""

    start_rise: Parameter = Parameter("m", "Rise at the start, or its first guess", default=0)
    rise = Variable("m", "Height of the ship's origin above its seat", guess=start_rise)
    force = Variable.vector(2, "N", "Force on the ship, forward and to port in the dock's axes", nominal=1e5)

    def forces(self) -> Iterable[Force]:
        place = self.dock.rotation.T @ (self.ship.q[:3] - self.dock.q[:3])
        yield Force(self.force, der(place[:2]))

    def equations(self) -> Equations:
        yield self.ship.q[:3] == self.dock.position_of(self.seat + Vector([0, 0, self.rise]))


class Blocks(Berth):
    """Elastic blocks, each built up to meet one point of the seated ship. They push, and never pull.

    A block squeezed by δ carries stiffness·(δ + creep_time·δ'), but no less than 0 and no more than twice its
    elastic load. So the load never jumps, and a ship that touches down does not bounce.
    The events "block 3 lands" and "block 3 lifts" count the blocks from 0.
    """

    points: Sequence[Sequence[Value]]  # in the ship's axes
    stiffness: Parameter = Parameter("N/m", "Stiffness of one block", min=0)
    creep_time: Parameter = Parameter("s", "A block's damping over its stiffness", default=0.1, min=0)
    load = Output("N", "Load on all blocks", nominal=1e7)

    @part
    def loads(self) -> Vector:
        return Variable.vector(len(self.points), "N", "Load on each block", nominal=1e6)

    @part
    def _misfit(self) -> Vector:
        """A block's gap is linear in its point: these are the gap at the origin, and its slopes."""
        normal = self.dock.rotation.T[2]
        slopes = self.ship.rotation.T @ normal - [0, 0, 1]
        return Vector([normal @ (self.ship.q[:3] - self.dock.q[:3]) - self.seat[2], *slopes])

    @part
    def gaps(self) -> Vector:
        """From each block's unloaded top up to the hull."""
        return self._at_blocks(self._misfit)

    @part
    def _squeezes(self) -> Vector:
        return no_event(Vector(maximum(-gap, 0) for gap in self.gaps))

    @part
    def _viscous_loads(self) -> Vector:
        leads = self._at_blocks(der(self._misfit)) * -self.creep_time
        return no_event(Vector(map(clip, leads, -self._squeezes, self._squeezes))) * self.stiffness

    @part
    def potential_energy(self) -> Expr:
        return self.stiffness * (self._squeezes @ self._squeezes) / 2

    def forces(self) -> Iterable[Force]:
        moments = [self._viscous_loads @ arms for arms in zip(*self.points, strict=True)]
        yield Force([self._viscous_loads.sum(), *moments], der(self._misfit))

    def equations(self) -> Equations:
        yield self.loads == self._squeezes * self.stiffness + self._viscous_loads
        yield self.load == self.loads.sum()
        for number, gap in enumerate(self.gaps):
            yield when(gap < 0, name=f"block {number} lands")
            yield when(gap >= 0, name=f"block {number} lifts")

    def _at_blocks(self, misfit: Vector) -> Vector:
        return Vector(misfit[0] + misfit[1:] @ point for point in self.points)
