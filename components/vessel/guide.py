"""Hold or drive some of a body's coordinates."""

from collections.abc import Collection, Mapping

from ...equations import Component, Equations, ModelError, Value, Vector
from .ports import COORDINATES, BodyPort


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
        if isinstance(self.free, str):
            raise ModelError(f"{self!r}: `free` is a list of names. Write free=[{self.free!r}].")
        for name in (*self.free, *at):
            if name not in COORDINATES:
                raise ModelError(f"{self!r}: {name!r} is no coordinate. Choose from {', '.join(COORDINATES)}.")
            if name in self.free and name in at:
                raise ModelError(f"{self!r}: {name} is both free and held. Take it out of `free` or out of `at`.")
        for name, q, force in zip(COORDINATES, self.port.q, self.port.force, strict=True):
            yield force == 0 if name in self.free else q == at.get(name, 0)
