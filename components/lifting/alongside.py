"""A ship's moorings at a quay."""

from ...equations import Component, Equations, Expr, Parameter, Vector, connect, part
from ..mooring import Fender, Line
from ..vessel import BodyPort


class Alongside(Component):
    """Two fenders, two breast lines and two springs. They balance while the ship lies upright at the origin."""

    offset: Parameter = Parameter("m", "The ship's side that lies at the quay, to port of the origin")
    spacing: Parameter = Parameter("m", "Distance between the fore and the aft fender", min=0)
    height: Parameter = Parameter("m", "Height of fenders and fairleads in body axes", default=0)
    bollard_height: Parameter = Parameter("m", "Height of the bollards above the water", default=0)
    line_length: Parameter = Parameter("m", "Distance from each fairlead to its bollard", default=25, min=0)
    line_stiffness: Parameter = Parameter("N/m", "Stiffness of each line", min=0)
    fender_stiffness: Parameter = Parameter("N/m", "Stiffness of each fender", min=0)
    pretension: Parameter = Parameter("N", "Tension in each line at rest", default=0, min=0)
    creep_time: Parameter = Parameter("s", "Damping over stiffness", default=0.5, min=0)
    port = BodyPort()

    @part
    def _side(self) -> Expr:
        return self.offset / abs(self.offset)

    @part
    def lines(self) -> list[Line]:
        """The breast line and the spring forward, then those aft."""
        return [
            Line(
                anchor=Vector([end * self.spacing / 2, self.offset, self.bollard_height]) + lead * self.line_length,
                fairlead=(end * self.spacing / 2, self.offset, self.height),
                length=self.line_length - self.pretension / self.line_stiffness,
                stiffness=self.line_stiffness,
                damping=self.line_stiffness * self.creep_time,
            )
            for end in (1, -1)
            for lead in (Vector([0, self._side, 0]), Vector([-end, 0, 0]))
        ]

    @part
    def fenders(self) -> list[Fender]:
        return [
            Fender(
                point=(end * self.spacing / 2, self.offset, self.height),
                face=(0, self.offset - self._side * self.pretension / self.fender_stiffness, 0),
                normal=(0, -self._side, 0),
                stiffness=self.fender_stiffness,
                damping=self.fender_stiffness * self.creep_time,
            )
            for end in (1, -1)
        ]

    def equations(self) -> Equations:
        yield connect(self.port, *(each.port for each in (*self.lines, *self.fenders)))
