"""Rectangular spaces in a body."""

from ...equations import Component, Expr, Parameter, Vector, VectorParameter, part, sqrt


class Box(Component):
    """A rectangular space with its edges along the body's axes."""

    length: Parameter = Parameter("m", "Size along x", min=0)
    breadth: Parameter = Parameter("m", "Size along y", min=0)
    height: Parameter = Parameter("m", "Size along z", min=0)
    floor: VectorParameter = VectorParameter(3, "m", "Centre of the bottom face in body axes", default=0)

    @part
    def area(self) -> Expr:
        return self.length * self.breadth

    @part
    def spans(self) -> Vector:
        """The length and breadth of a rectangle with the same radii of gyration as the plan."""
        return Vector([self.length, self.breadth])


class TwinBox(Box):
    """Two equal boxes either side of `floor`, in which a liquid stands at one level, as in the legs of a U-tank."""

    apart: Parameter = Parameter("m", "Distance athwartships between their centres", min=0)

    @part
    def area(self) -> Expr:
        return 2 * self.length * self.breadth

    @part
    def spans(self) -> Vector:
        return Vector([self.length, sqrt(self.breadth**2 + 3 * self.apart**2)])
