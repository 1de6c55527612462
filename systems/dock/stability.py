"""Metacentric heights, from the curvature of the potential energy as the dock floats at each instant."""

from collections.abc import Iterable

from ...components.vessel import Attachment
from ...equations import Expr, Vector, gradient, total, where
from .model import Dock

HEAVE, HEEL, TRIM = 0, 1, 2


class Curvature:
    """The first and second derivatives of one body's potential energy for its heave, heel and trim."""

    def __init__(self, parts: Iterable[Attachment]) -> None:
        self.slopes, self.rows = Vector([0] * 3), [Vector([0] * 3)] * 3
        for part in parts:
            q = part.port.q[2:5]
            slopes = gradient(part.potential_energy, q)
            self.slopes += slopes
            self.rows = [row + gradient(slope, q) for row, slope in zip(self.rows, slopes, strict=True)]

    def about(self, angle: int, lever: Expr, height: Expr) -> Vector:
        """The stiffness in heave, the coupling and the stiffness in the angle, for turning about another point.

        From there the body's origin lies at `height`, and rises by `lever` for a unit angle.
        """
        (heave, coupling), own = (self.rows[HEAVE][each] for each in (HEAVE, angle)), self.rows[angle][angle]
        moved = coupling + heave * lever
        return Vector([heave, moved, own + (coupling + moved) * lever - self.slopes[HEAVE] * height])


class Stability:
    """Expressions for a dock with no attachments but its own."""

    def __init__(self, dock: Dock) -> None:
        self._dock, self._hull = dock, Curvature([dock.hull.body, *dock.hull.boxes])
        self._ship = Curvature([] if dock.ship is None else [dock.ship.body, dock.ship.buoyancy])

    @property
    def mass(self) -> Expr:
        """Of the dock and its ballast, and of the ship while it is on its blocks."""
        dock = self._dock
        ballast = total(liquid.density * liquid.volume for liquid in dock.ballast.liquids)
        return (
            dock.hull.mass + ballast + (0 if dock.ship is None else where(dock.ship.blocks.load > 0, dock.ship.mass, 0))
        )

    @property
    def heave_stiffness(self) -> Expr:
        return self._stiffness(HEEL)[0]

    def metacentric_height(self, angle: int) -> Expr:
        """GM less the free surfaces, for HEEL or TRIM: of dock and ship as one body while it is on its blocks."""
        gravity, (heave, coupling, own) = self._dock.sea.gravity, self._stiffness(angle)
        # A slack tank counts with its whole surface, as the rules ask, even where heel has narrowed it to a wedge.
        raised = total(
            liquid.density * (liquid.port.up @ liquid.moment + liquid.free_surface[angle - HEEL])
            for liquid in self._dock.ballast.liquids
        )
        return ((own - coupling * coupling / heave) / gravity - raised) / self.mass

    @property
    def ship_moment_slope(self) -> Expr:
        """The ship's weight times its own GM about the keel, which falls by P·KM as the keel blocks take a load P."""
        return self._ship.rows[HEEL][HEEL]

    def _stiffness(self, angle: int) -> Vector:
        hull, ship, zero = self._dock.hull, self._dock.ship, total([])
        alone = self._hull.about(angle, zero, zero)
        if ship is None:
            return alone
        ahead, aport, above = ship.body.port.q[:3] - hull.body.port.q[:3]
        return alone + where(
            ship.blocks.load > 0, self._ship.about(angle, aport if angle == HEEL else -ahead, above), 0
        )
