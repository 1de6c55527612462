"""Hold or drive some of a body's coordinates."""

from collections.abc import Collection, Mapping

from ...equations import Component, Equations, ModelError, Value, Vector
from .ports import COORDINATES, BodyPort, coordinate_numbers


class Guide(Component):
    """Leaves the coordinates named in `free` alone, and holds the others at 0 or at their value in `at`.

    A value may be a number, a parameter, or any expression of time and variables, which then drives the coordinate.
    """

    free: Collection[str] = ()
    at: Mapping[str, Value] | None = None
    port = BodyPort()

    @property
    def reaction(self) -> Vector:
        """The generalised force of the guide on the body."""
        return -self.port.force

    def equations(self) -> Equations:
        at = self.at or {}
        for both in {*coordinate_numbers(self, self.free)} & {*coordinate_numbers(self, at)}:
            raise ModelError(f"{self!r}: {COORDINATES[both]} is both free and held. Take it out of `free` or `at`.")
        for name, q, force in zip(COORDINATES, self.port.q, self.port.force, strict=True):
            yield force == 0 if name in self.free else q == at.get(name, 0)
