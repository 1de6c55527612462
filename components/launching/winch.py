"""The winch that holds a ship back by the keel at its bow, with a rope along the slipway."""

from collections.abc import Iterable

from ...equations import (
    Discrete,
    Equations,
    Expr,
    Parameter,
    Variable,
    der,
    exp,
    maximum,
    minimum,
    part,
    reinit,
    time,
    when,
)
from .slipway import Load, OnSlipway


class Rope(OnSlipway):
    """What both winches share: the pull, and the bow's travel as it is."""

    pull = Variable("N", "Tension in the rope", nominal=1e6)

    @part
    def travelled(self) -> Expr:
        return self.slipway.stern_to_water + self.lines.length - self.bow_place

    def loads(self) -> Iterable[Load]:
        yield Load(self.stern + self.lines.length, self.bow_height, 0, self.pull)


class SteadyWinch(Rope):
    """Holds the ship at the given travel, whatever that takes. A negative pull means that the ship must be hauled."""

    def equations(self) -> Equations:
        yield self.travelled == self.travel


class Winch(Rope):
    """Pays out an elastic rope, which can go slack, and may let it go. Feed its `travelled` back to its `travel`."""

    speed: Parameter = Parameter("m/s", "Speed of paying out", min=0)
    stiffness: Parameter = Parameter("N/m", "Stiffness of the rope", min=0)
    start_pull: Parameter = Parameter("N", "Tension before the ship has moved", default=0, min=0)
    damping_time: Parameter = Parameter("s", "The rope's damping divided by its stiffness", default=1, min=0)
    run_up_time: Parameter = Parameter("s", "Time constant with which the drum gathers speed", default=10, min=0.01)
    release_travel: Parameter = Parameter("m", "Travel at which it lets go", default=1e9)
    holding = Discrete("1", "1 until it lets go", start=1)

    def equations(self) -> Equations:
        paid_out = self.speed * (time - self.run_up_time * (1 - exp(-time / self.run_up_time)))
        stretch = self.travelled - paid_out
        elastic = self.start_pull + self.stiffness * stretch
        viscous = self.stiffness * self.damping_time * der(stretch)
        # The viscous part cannot exceed the elastic one, so a slack rope takes up its load without a jump.
        yield self.pull == self.holding * maximum(elastic + minimum(viscous, elastic), 0)
        yield when(self.travelled > self.release_travel, reinit(self.holding, 0), name="released")
