"""Solve the quasi-static launch along its travel: on bags, on a dry slipway, and on rigid ways."""

import math
from typing import NamedTuple

import numpy as np

from ...case import CaseError
from ...components.hulls.triangles import Array
from ...components.launching.slipway import HANDOVER
from ...files import limits
from ...solvers.errors import SolverError
from ...solvers.model import Model
from ...solvers.result import SteadyCurve
from .case import Case
from .models import SteadyLaunch, resting_pose
from .record import Record
from .ship import LaunchedShip


class BagChoice(NamedTuple):
    diameter: float
    spacing: float
    pressure: float

    @classmethod
    def of(cls, case: Case) -> "BagChoice":
        return cls(case.airbags.diameter, case.airbags.spacing, case.airbags.pressure)


class Launcher:
    """Launches one ship on one slipway. A model that has been built serves every choice of bags that fits in it."""

    def __init__(self, case: Case) -> None:
        self.case, self.ship = case, LaunchedShip.of(case)
        self._models: dict[int, Model] = {}
        self._deepest_draft = self.ship.lines.depth * 1.5

    def reach(self, support_height: float) -> float:
        """A travel by which the ship is certainly afloat."""
        slipway = self.case.slipway
        deep_enough = (self._deepest_draft + 1.2 * support_height) / math.sin(slipway.slope)
        return slipway.stern_to_water + self.ship.lines.length + min(slipway.length_in_water, deep_enough) + 1

    def bag_count(self, bags: BagChoice) -> int:
        """All the bags that can come under the hull."""
        count = math.ceil((self.ship.lines.length + self.reach(bags.diameter) / 2) / bags.spacing) + 1
        if count > limits.BAGS.most:
            raise CaseError("airbags.spacing", f"at {bags.spacing:.3g} m, {limits.BAGS.complaint(count)}")
        return count

    def closest_spacing(self, diameter: float) -> float:
        """That at which round bags touch, or at which the train reaches the limit on its size."""
        return max(diameter, (self.ship.lines.length + self.reach(diameter) / 2) / (limits.BAGS.most - 2))

    def on_bags(self, bags: BagChoice, step: float, also: Array | None = None) -> Record:
        """The whole launch: at every `step`, at the travels in `also`, and just as each bag comes or goes."""
        reach = self.reach(bags.diameter)
        extra = np.minimum([] if also is None else also, reach)
        record = self._solve(bags, np.union1d(self._travels(bags, reach, step), extra))
        self._deepest_draft = float(record.drafts[-1].max())
        return record

    def dry(self, bags: BagChoice) -> Record:
        """The launch with no water, until the hull has come down or else the ship topples off the slipway's end."""
        slipway, ship, period = self.case.slipway, self.ship, 2 * bags.spacing
        to_end = slipway.stern_to_water + slipway.length_in_water
        # Until the stern is at the end, the pattern of bags only repeats, so one period stands for all.
        skipped = period * max(to_end // period - 1, 0)
        shorter = {"sea.density": 0, "slipway.stern_to_water": slipway.stern_to_water - skipped}
        for share in (0.8, 1.0):  # the last part is the hardest to solve, and seldom needed
            travels = self._travels(bags, to_end - skipped + share * ship.lcg, 2.0, skipped)
            record = self._solve(bags, travels, shorter, skipped, may_topple=True)
            record.travel = record.travel + skipped * (record.travel > period)
            if record.touch() is not None:
                break
        return record

    def on_ways(self, height: float, step: float) -> Record:
        """The launch on rigid ways of a given height."""
        model = Model(SteadyLaunch(case=self.case, ship=self.ship, ways_height=height))
        travels = np.append(np.arange(0, self.reach(height), step), self.reach(height))
        return self._follow(model, travels, {}, resting_pose(self.case, height - 0.01))

    def _solve(
        self,
        bags: BagChoice,
        travels: Array,
        changes: dict[str, float] | None = None,
        skipped: float = 0.0,
        may_topple: bool = False,
    ) -> Record:
        needed = self.bag_count(bags)
        count = min((built for built in self._models if needed <= built <= 2 * needed), default=needed)
        if count not in self._models:
            self._models[count] = Model(SteadyLaunch(case=self.case, ship=self.ship, bag_count=count))
        names = ("train.bag.diameter", "train.spacing", "train.bag.pressure")
        parameters = dict(zip(names, bags, strict=True)) | (changes or {})
        pose = resting_pose(self.case, self._resting_height(bags), skipped)
        return self._follow(self._models[count], travels, parameters, pose, may_topple)

    def _follow(
        self, model: Model, travels: Array, parameters: dict[str, float], pose: list[float], may_topple: bool = False
    ) -> Record:
        launch = model.component
        assert isinstance(launch, SteadyLaunch)
        guess = {f"body.port.q[{index}]": pose[index] for index in (0, 2, 4)}
        try:
            curve = model.steady_curve("travel", travels, parameters=parameters, guess=guess)
        except SolverError as error:
            if not (may_topple and isinstance(error.result, SteadyCurve) and len(error.result.values)):
                raise
            curve = error.result
        return Record(launch, curve, launch.travel)

    def _resting_height(self, bags: BagChoice) -> float:
        """The working height if all bags shared the weight evenly at their pressure: the yards' rule of thumb."""
        lines = self.ship.lines
        length_of_bags = lines.breadth(lines.stations).mean() * lines.length / bags.spacing
        squeeze = self.ship.mass * self.case.water.gravity / (length_of_bags * bags.pressure * math.pi / 2)
        return float(max(bags.diameter - squeeze, 0.3 * bags.diameter))

    def _travels(self, bags: BagChoice, reach: float, step: float, skipped: float = 0.0) -> Array:
        length, slipway = self.ship.lines.length, self.case.slipway
        starts = length - (np.arange(self.bag_count(bags)) + 0.5) * bags.spacing
        to_end = slipway.stern_to_water + slipway.length_in_water - skipped
        # A bag moves half as far as the ship, so each handover takes twice its length of travel.
        entering, leaving, dropping = -2 * starts, 2 * (length - starts), 2 * (to_end + starts - HANDOVER)
        breadth = self.ship.lines.breadth
        sudden = [
            dropping,
            *(edge for edge, x in ((entering, 0), (leaving, length)) if breadth(x) > 0.1 * breadth.values.max()),
        ]
        handovers = np.concatenate(sudden)[:, None] + np.array([-1e-6, 2 * HANDOVER + 1e-6])
        first_period = np.linspace(0, 2 * bags.spacing, 17)  # on land every later period repeats it
        travels = np.concatenate([np.arange(0, reach, step), [reach], first_period, handovers.ravel()])
        return np.unique(travels[(travels >= 0) & (travels <= reach)])
