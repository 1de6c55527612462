"""The connectors of the vessel core, and the kinematics of a body."""

from collections.abc import Iterable, Sequence

from ...equations import Connector, Expr, Flow, Matrix, ModelError, Potential, Value, Vector, cos, der, part, sin

COORDINATES = ("surge", "sway", "heave", "heel", "trim", "yaw")


def coordinate_numbers(owner: object, names: Iterable[str]) -> list[int]:
    """Where each of the names that a component was given stands in `q`."""
    if isinstance(names, str):
        raise ModelError(f"{owner!r} needs a list of coordinates. Write [{names!r}].")
    for name in names:
        if name not in COORDINATES:
            raise ModelError(f"{owner!r}: {name!r} is no coordinate. Choose from {', '.join(COORDINATES)}.")
    return [COORDINATES.index(name) for name in names]


def six_units(linear: str, angular: str) -> list[str]:
    """A unit for each coordinate."""
    return [linear] * 3 + [angular] * 3


class Port(Connector):
    """Generalised coordinates and the generalised forces that go with them. As it stands, those of a point."""

    q = Potential.vector(3, "m", "Position in earth axes")
    force = Flow.vector(3, "N", "Force on the component in earth axes")


class BodyPort(Port):
    """A rigid body's place. Earth axes start on the still water: x forward at no yaw, y to port, z up."""

    q = Potential.vector(6, six_units("m", "rad"), "Position of the body's origin, then heel, trim and yaw")
    force = Flow.vector(6, six_units("N", "N*m"), "Generalised force on the component")

    @part
    def _sines(self) -> Vector:
        return sin(self.q[3:])

    @part
    def _cosines(self) -> Vector:
        return cos(self.q[3:])

    @part
    def up(self) -> Vector:
        """The earth's vertical in body axes."""
        (sin_heel, sin_trim, _), (cos_heel, cos_trim, _) = self._sines, self._cosines
        return Vector([-sin_trim, cos_trim * sin_heel, cos_trim * cos_heel])

    @part
    def rotation(self) -> Matrix:
        """Turns body axes into earth axes: yaw, then trim, then heel."""
        (sin_heel, sin_trim, sin_yaw), (cos_heel, cos_trim, cos_yaw) = self._sines, self._cosines
        ahead = Vector([cos_trim, sin_trim * sin_heel, sin_trim * cos_heel])
        aport = Vector([0, cos_heel, -sin_heel])
        return Matrix([ahead * cos_yaw - aport * sin_yaw, ahead * sin_yaw + aport * cos_yaw, self.up])

    @part
    def velocity(self) -> Vector:
        """The origin's velocity in body axes."""
        return self.rotation.T @ der(self.q[:3])

    @part
    def angular_velocity(self) -> Vector:
        """The rate of turn in body axes."""
        heeling, trimming, yawing = der(self.q[3:])
        return Vector([heeling, trimming * self._cosines[0], -trimming * self._sines[0]]) + self.up * yawing

    def position_of(self, point: Sequence[Value]) -> Vector:
        """Where a point given in body axes lies in earth axes."""
        return self.q[:3] + self.rotation @ point

    def height_of(self, point: Sequence[Value]) -> Expr:
        """The height above the still water of a point given in body axes."""
        return self.q[2] + self.up @ point

    def velocity_of(self, point: Sequence[Value]) -> Vector:
        """The velocity, in body axes, of the body's material at a point."""
        return self.velocity + self.angular_velocity.cross(point)

    def motion_of(self, point: Sequence[Value]) -> Vector:
        """That velocity followed by the rate of turn: six values in body axes."""
        return Vector([*self.velocity_of(point), *self.angular_velocity])
