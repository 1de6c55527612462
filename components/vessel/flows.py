"""Wind and current."""

from collections.abc import Iterable

from ...equations import Expr, Input, Parameter, Vector, VectorParameter, cos, outer, part, sin, sqrt
from ..hydraulics import Sea
from .lagrange import Attachment, Force

# Keeps the drag differentiable with no flow past the body.
CREEP = 1e-6


class FlowLoad(Attachment):
    """½·ρ·C·A·|v|·v along and across a body, for the level flow v that meets one point of it."""

    speed: Parameter = Parameter("m/s", "Mean speed of the flow", min=0)
    direction: Parameter = Parameter("rad", "Where it flows to, from earth x towards earth y", default=0)
    areas: VectorParameter = VectorParameter(2, "m^2", "Areas seen from ahead and from abeam", min=0)
    coefficients: VectorParameter = VectorParameter(2, "1", "Drag coefficients on those areas", default=1, min=0)
    centre: VectorParameter = VectorParameter(3, "m", "Centre of pressure in body axes", default=0)
    gust = Input("m/s", "Added to the mean speed", default=0)

    def fluid_density(self) -> Expr:
        raise NotImplementedError

    @part
    def force(self) -> Vector:
        """Forward and to port, in body axes."""
        flow = Vector([cos(self.direction), sin(self.direction), 0]) * (self.speed + self.gust)
        meeting = (self.port.rotation.T @ flow - self.port.velocity_of(self.centre))[:2]
        size: Expr = sqrt(meeting @ meeting + CREEP**2)
        return self.coefficients * self.areas * meeting * (self.fluid_density() * size / 2)

    def forces(self) -> Iterable[Force]:
        yield Force(self.force, self.port.velocity_of(self.centre)[:2])


class Wind(FlowLoad):
    """The drag of the air on what stands above the water."""

    density: Parameter = Parameter("kg/m^3", "Density of the air", default=1.225, min=0)

    def fluid_density(self) -> Expr:
        return self.density


class Current(FlowLoad):
    """The drag of the sea on the hull. It also resists the hull's own motion, so it needs no quadratic damping."""

    sea = outer(Sea)

    def fluid_density(self) -> Expr:
        return self.sea.density
