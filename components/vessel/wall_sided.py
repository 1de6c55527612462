"""Hydrostatics from the figures of a stability booklet."""

from ...equations import Expr, Parameter, outer, part
from ..hydraulics import Sea
from .lagrange import Attachment


class WallSidedBuoyancy(Attachment):
    """The buoyancy of a hull whose sides are vertical wherever the waterline moves, and exact for such a hull.

    The figures hold upright at `draft`. The body's origin lies on the keel, in the centre plane.
    """

    draft: Parameter = Parameter("m", "Draft at which the figures hold", min=0)
    displacement: Parameter = Parameter("kg", "Mass of the displaced water", min=0)
    waterplane_area: Parameter = Parameter("m^2", "Waterplane area", min=0)
    km: Parameter = Parameter("m", "Transverse metacentre above the keel: KG + GM")
    kml: Parameter = Parameter("m", "Longitudinal metacentre above the keel", default=km)
    kb: Parameter = Parameter("m", "Centre of buoyancy above the keel", default=draft / 2)
    lcb: Parameter = Parameter("m", "Centre of buoyancy forward of the origin", default=0)
    lcf: Parameter = Parameter("m", "Centre of the waterplane forward of the origin", default=0)
    sea = outer(Sea)

    @part
    def sinkage(self) -> Expr:
        """The depth of the centre of the waterplane at `draft`."""
        return -self.port.height_of([self.lcf, 0, self.draft])

    @property
    def volume(self) -> Expr:
        return self.displacement / self.sea.density + self.waterplane_area * self.sinkage / self.port.up[2]

    @part
    def potential_energy(self) -> Expr:
        forward, aport, upward = self.port.up
        layer = self.sea.density * self.waterplane_area * self.sinkage * self.sinkage
        wedges = self.displacement * ((self.km - self.kb) * aport * aport + (self.kml - self.kb) * forward * forward)
        upright = self.displacement * self.port.height_of([self.lcb, 0, self.kb])
        return self.sea.gravity * ((layer + wedges) / (2 * upward) - upright)
