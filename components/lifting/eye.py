"""Where a rope or a support meets a body."""

from collections.abc import Iterable

from ...equations import Equations, VectorParameter, der
from ..vessel import Attachment, Force, Port


class Eye(Attachment):
    """A point of a body, with a port of its own."""

    place: VectorParameter = VectorParameter(3, "m", "The point in body axes", default=0)
    point = Port()

    def forces(self) -> Iterable[Force]:
        yield Force(self.point.force, der(self.port.position_of(self.place)))

    def equations(self) -> Equations:
        yield self.point.q == self.port.position_of(self.place)
