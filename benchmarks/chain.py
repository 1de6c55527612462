"""A chain of Cartesian pendulums, composed from links and let go at rest, straight, at 1 rad from the vertical."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

import marinica as mr

from .pendulum import GRAVITY
from .table import Line
from .timing import ATOL, POINTS, RTOL, once, repeated, within

ACROSS, DOWN = math.sin(1), -math.cos(1)


class Joint(mr.Connector):
    position = mr.Potential.vector(2, "m")
    force = mr.Flow.vector(2, "N")


class Link(mr.Component):
    """A unit mass at the end of a rod of unit length."""

    number: int = 1
    top = Joint()
    end = Joint()
    pull = mr.Variable()

    @mr.part
    def position(self) -> mr.Vector:
        x, y = ACROSS * self.number, DOWN * self.number
        return mr.Vector([mr.Variable(start=x), mr.Variable(guess=y)])

    def equations(self) -> mr.Equations:
        rod = self.position - self.top.position
        yield self.end.position == self.position
        yield rod @ rod == 1
        yield self.top.force == -self.pull * rod
        yield mr.der(mr.der(self.position)) == self.top.force + self.end.force - [0, GRAVITY]


class Pivot(mr.Component):
    end = Joint()

    def equations(self) -> mr.Equations:
        yield self.end.position == 0


class Chain(mr.Component):
    count: int = 1
    pivot = Pivot()

    @mr.part
    def links(self) -> list[Link]:
        return [Link(number=k + 1) for k in range(self.count)]

    def equations(self) -> mr.Equations:
        yield mr.connect(self.pivot.end, self.links[0].top)
        for upper, lower in pairwise(self.links):
            yield mr.connect(upper.end, lower.top)


def start(count: int) -> mr.Snapshot:
    """A build goes as far as the consistent start, so that it counts everything that a run needs."""
    return mr.build(Chain(count=count)).initial_state()


def start_error(snapshot: mr.Snapshot) -> float:
    """The first mass starts as a single pendulum would, across its rod."""
    acceleration = snapshot["der(der(links[0].position))"]
    return within(np.abs(acceleration - GRAVITY * ACROSS * np.array([DOWN, -ACROSS])).max(), 1e-6)


def run(count: int) -> mr.Result:
    return mr.build(Chain(count=count)).simulate(5, points=POINTS, rtol=RTOL, atol=ATOL)


def drift(result: mr.Result) -> float:
    """The relative change of energy, of a chain that moves and whose rods keep their length."""
    names = [name.removesuffix("[0]") for name in result.names if name.endswith("].position[0]")]
    positions, velocities = (np.array([result[form % name] for name in names]) for form in ("%s", "der(%s)"))
    within(np.abs(np.linalg.norm(np.diff(positions, axis=0, prepend=0), axis=2) - 1).max(), 1e-5)
    within(1 / np.abs(velocities).max(), 1)
    energy = (velocities**2).sum(axis=(0, 2)) / 2 + GRAVITY * positions[..., 1].sum(axis=0)
    return within(np.abs(energy / energy[0] - 1).max(), 1e-3)


def ten_times_longer() -> Iterator[Line]:
    long, short = repeated("", lambda: start(50), start_error), repeated("5 links", lambda: start(5), start_error)
    yield Line("Chain of 50 Cartesian pendulums: build", long, short, at_most=12)
    run(1)  # compiles the stepper, which is done once on a machine
    yield Line(
        "The chain: build and run for 5 s", once("", lambda: run(50), drift), once("5 links", lambda: run(5), drift)
    )
