"""The mooring's forces at a given rise."""

from dataclasses import dataclass

import numpy as np

from ...solvers.model import build
from ...solvers.parameters import Array
from ...solvers.result import SteadyCurve
from .case import Case
from .composition import HeldMooring
from .estimates import Law

_POINTS_A_SIDE = 41


@dataclass(frozen=True)
class Loads:
    """The greatest over a motion, for each chain. A law counts as two chains, whose direction is not known."""

    names: list[str]
    tension: list[float]
    anchor_load: list[float]
    anchor_uplift: list[float]


class Statics:
    def __init__(self, case: Case) -> None:
        self.case, self.held = case, HeldMooring(case=case)
        self._model = build(self.held)
        self.rest = self._model.initial_state()
        self.pull: float = self.rest[self.held.guide.reaction[2]]
        self.buoyancy_slope = case.water.density * case.water.gravity * case.dock.waterplane_area
        verticals = [chain.vertical for chain in self.held.chains]
        self.chain_stiffness: Array = self._model.linearize(self.rest, outputs=verticals).D[:, 0]

    def at_rest(self, quantity: str) -> list[float]:
        """One of the chains' variables, for each chain."""
        return [self.rest[getattr(chain, quantity)] for chain in self.held.chains]

    def curve(self, lowest: float, highest: float) -> SteadyCurve:
        down, up = np.linspace(lowest, 0, _POINTS_A_SIDE), np.linspace(0, highest, _POINTS_A_SIDE)
        return self._model.steady_curve("rise", np.unique(np.r_[down, up]))

    def restoring(self, curve: SteadyCurve) -> Array:
        """The force of mooring and buoyancy towards rest."""
        return curve[self.held.guide.reaction[2]] - self.pull + self.buoyancy_slope * curve["rise"]

    def stated_law(self) -> Law:
        """The case's law with the buoyancy, and with the chains' slope at rest if there are any."""
        given = Law(0, 0, 0, 0) if self.case.stiffness is None else Law(**self.case.stiffness.coefficients())
        slope = self.buoyancy_slope + float(self.chain_stiffness.sum())
        return Law(given.k1 + slope, given.k3, given.k1_down + slope, given.k3_down)

    def loads(self, lowest: float, highest: float) -> Loads:
        curve, chains, law = self.curve(lowest, highest), self.held.chains, self.held.law
        names = [f"Chain {number}" for number in range(1, len(chains) + 1)]
        groups = [[c.tension for c in chains], [c.anchor_load for c in chains], [c.uplift for c in chains]]
        if law is not None:
            names += ["Chain against a rise", "Chain against a fall"]
            for group in groups[:2]:
                group += [law.tension_up, law.tension_down]
        return Loads(names, *([float(curve[variable].max()) for variable in group] for group in groups))
