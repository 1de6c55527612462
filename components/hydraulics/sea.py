"""The water and gravity that a whole model shares."""

from ...equations import Component, Parameter


class Sea(Component):
    """The surrounding water. Components find it with `outer(Sea)`."""

    density: Parameter = Parameter("kg/m^3", "Density of the water", default=1025, min=0)
    gravity: Parameter = Parameter("m/s^2", "Acceleration of gravity", default=9.80665, min=0)
