"""The keys of a steering-gear case."""

from ... import case as base
from ...case import CaseError, Section, option, quantity
from .sections import BlockName, Gear


class Limits(Section):
    """What the gear must meet."""

    hard_over_time: float = quantity("s", "Longest time from 35° to 30° on the other side", default=28, above=0)
    hunting: float = quantity("rad", "Largest amplitude of the rudder under a steady order", default="0.1 deg", min=0)


class Oscillation(Section):
    """The prediction of self-oscillation."""

    block: BlockName | None = option(
        "The nonlinearity to study; the relay, or else the saturation, if left out", default=None
    )


class Case(base.Case):
    """One steering gear: its limit cycles, predicted and simulated, and its hard-over time."""

    gear: Gear = option("The gear", default={})
    oscillation: Oscillation = option("The prediction of self-oscillation", default={})
    limits: Limits = option("The limits", default={})

    @property
    def studied(self) -> BlockName:
        return self.oscillation.block or next(iter(self.gear.blocks()))

    def check(self) -> None:
        blocks = self.gear.blocks()
        if self.studied not in blocks:
            raise CaseError("oscillation.block", f"the gear has no {self.studied}. It has: {', '.join(blocks)}")
        if relay := next((name for name in blocks if name.endswith("relay") and name != self.studied), None):
            raise CaseError("oscillation.block", f"must be the {relay}, since a relay has no linear equivalent")
