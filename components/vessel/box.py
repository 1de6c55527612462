"""A rectangular space in a body."""

from ...equations import Component, Expr, Parameter, VectorParameter, part


class Box(Component):
    """A rectangular space with its edges along the body's axes."""

    length: Parameter = Parameter("m", "Size along x", min=0)
    breadth: Parameter = Parameter("m", "Size along y", min=0)
    height: Parameter = Parameter("m", "Size along z", min=0)
    floor: VectorParameter = VectorParameter(3, "m", "Centre of the bottom face in body axes", default=0)

    @part
    def area(self) -> Expr:
        return self.length * self.breadth
