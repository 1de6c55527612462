"""A vessel made of any list of attachments, and random ones for the property tests."""

import functools

import numpy as np
from hypothesis import strategies as st

import marinica as mr
from marinica.components import vessel as v
from marinica.components.hydraulics import Sea

RHO, G = 1025.0, 9.80665


class Vessel(mr.Component):
    sea = Sea()
    body: v.RigidBody
    parts: dict
    free: tuple = v.COORDINATES
    at: dict | None = None
    waves: v.Waves | None = None

    @mr.part
    def guide(self):
        return v.Guide(free=self.free, at=self.at)

    @property
    def attachments(self):
        return [self.body, *self.parts.values()]

    @property
    def energy(self):
        return mr.total(part.energy for part in self.attachments)

    def equations(self):
        yield mr.connect(self.guide.port, *(part.port for part in self.attachments))
        yield from (part.volume == part.content for part in self.parts.values() if isinstance(part, FilledTank))


class FilledTank(v.TankLiquid):
    """The vessel gives its volume this value."""

    content: mr.Parameter = mr.Parameter("m^3")


def body(**changes):
    return v.RigidBody(**{"mass": 4.1e6, "centre": (0, 0, 4), "gyradii": (6, 14, 15), **changes})


def barge():
    """Floats `body()` at a draft of 4 m."""
    return v.BoxBuoyancy(length=50, breadth=20, height=7)


@functools.cache
def loaded_barge():
    parts = {
        "buoyancy": barge(),
        "cargo": v.PointMass(mass=1e5),
        "water": v.AddedMass(masses=0),
        "damping": v.Damping(),
        "tank": FilledTank(chambers=[v.Box(length=10, breadth=6, height=3)], content=50),
    }
    return mr.build(Vessel(body=body(), parts=parts))


def between(low, high):
    return st.floats(low, high, allow_subnormal=False)


def vectors(*sizes):
    return st.tuples(*(between(-size, size) for size in sizes)).map(np.array)


@st.composite
def loadings(draw):
    """Parameters of `loaded_barge` by symbol: a stable vessel, out of balance and on the move."""
    ship = loaded_barge().component
    parts = ship.parts
    return {
        ship.body.mass: draw(between(2.5e6, 4.5e6)),
        ship.body.centre: draw(vectors(1, 0.3, 1)) + np.array([0, 0, 4]),
        ship.body.gyradii: draw(vectors(1, 2, 2)) + np.array([6, 14, 15]),
        ship.body.products: draw(vectors(3, 3, 3)),
        ship.body.start: draw(vectors(5, 5, 1, 0.3, 0.1, 3)) - np.array([0, 0, 4, 0, 0, 0]),
        ship.body.start_rates: draw(vectors(1, 1, 0.5, 0.1, 0.05, 0.1)),
        parts["cargo"].mass: draw(between(0, 2e5)),
        parts["cargo"].centre: draw(vectors(20, 8, 3)) + np.array([0, 0, 7]),
        parts["water"].masses: (draw(vectors(*[1] * 6)) + 1) * [1e5, 1e6, 2e6, 3e7, 4e8, 2e8],
        parts["water"].centre: draw(vectors(2, 1, 2)),
        parts["tank"].content: draw(between(0, 180)),
        parts["tank"].chambers[0].floor: draw(vectors(15, 5, 0)),
    }
