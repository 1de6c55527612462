"""Metacentric heights, from the curvature of the potential energy as the dock floats at each instant."""

from collections.abc import Iterable
from typing import NamedTuple

from ...components.vessel import Attachment
from ...equations import Expr, Vector, gradient, total, where
from .model import Dock
from .ship import DockedShip

HEAVE, HEEL, TRIM = 2, 3, 4


class Stiffness(NamedTuple):
    """The derivatives of a potential energy for heave z and for one angle a about the body's origin."""

    z: Expr
    zz: Expr
    za: Expr
    aa: Expr

    @classmethod
    def of(cls, parts: Iterable[Attachment], angle: int) -> "Stiffness":
        sums = Vector([0] * 4)
        for part in parts:
            z, a = part.port.q[HEAVE], part.port.q[angle]
            force, moment = gradient(part.potential_energy, [z, a])
            sums += [force, *gradient(force, [z, a]), *gradient(moment, [a])]
        return cls(*sums)

    def about(self, lever: Expr, height: Expr) -> Vector:
        """The same about another point, from which the origin rises by `lever` for a unit angle and lies so high."""
        za = self.za + self.zz * lever
        return Vector([self.z, self.zz, za, self.aa + (self.za + za) * lever - self.z * height])


def metacentric_height(dock: Dock, angle: int = HEEL) -> Expr:
    """GM less the free surfaces, for HEEL or TRIM: of dock and ship as one body while the ship is on its blocks."""
    hull, ship, gravity = dock.hull, dock.ship, dock.sea.gravity
    mass = hull.mass + total(liquid.density * liquid.volume for liquid in dock.ballast.liquids)
    # A slack tank counts with its whole surface, as the rules ask, even where heel has narrowed it to a wedge.
    raised = total(
        liquid.density * (liquid.port.up @ liquid.moment + liquid.free_surface[angle - HEEL])
        for liquid in dock.ballast.liquids
    )
    together = Vector(Stiffness.of([hull.body, *hull.boxes], angle)) - [0, 0, 0, gravity * raised]
    if ship is not None:
        ahead, aport, above = ship.body.port.q[:3] - hull.body.port.q[:3]
        own = Stiffness.of([ship.body, ship.buoyancy], angle).about(aport if angle == HEEL else -ahead, above)
        together += where(ship.blocks.load > 0, own, 0)
        mass += where(ship.blocks.load > 0, ship.mass, 0)
    _, zz, za, aa = together
    return (aa - za * za / zz) / (mass * gravity)


def ship_metacentric_height(ship: DockedShip) -> Expr:
    """The ship's own GM about its keel, which falls by P·KM/W as the keel blocks take a load P."""
    return Stiffness.of([ship.body, ship.buoyancy], HEEL).aa / (ship.mass * ship.docking.sea.gravity)
