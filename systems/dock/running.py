"""Running a dock, with its milestones watched."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...equations import Equations, Expr, Parameter, terminate, time, total, when
from ...solvers.errors import SolverError
from ...solvers.model import Model
from ...solvers.parameters import Assignments
from ...solvers.result import Result
from .loading import Loading
from .model import Dock, FloatingDock, ManualDock
from .plant import BallastPlant

POINTS = 1500
ON_TARGET = 0.02  # m
CAPSIZED = math.radians(15)
STOPPED = 1e-3  # of the pumps' delivery
AT_REST = "the water has stopped"


class Watched(Dock):
    """Names the moments that a report tells of, and ends a run that has nothing more to show."""

    ballast: BallastPlant = BallastPlant()
    aim: Parameter = Parameter("m", "Draft to reach")
    earliest_end: Parameter = Parameter("s", "The run lasts at least so long")

    def equations(self) -> Equations:
        hull, plant = self.hull, self.ballast
        yield when(hull.draft > hull.pontoon_height, name="deck awash")
        yield when(hull.draft < hull.pontoon_height, name="deck dry")
        yield when((hull.draft > self.aim - ON_TARGET) & (hull.draft < self.aim + ON_TARGET), name="on target")
        flow = total(valve.flow for line in (plant.filling, plant.draining) for valve in line.regulators)
        yield when((flow < STOPPED * plant.delivery) & (time > self.earliest_end), terminate(AT_REST))
        yield when(hull.heel**2 + hull.trim**2 > CAPSIZED**2, terminate("the dock leans past 15°"))
        yield when(hull.draft > hull.pontoon_height + hull.tower_height, terminate("the dock sinks"))
        if self.ship is not None:
            yield when(self.ship.body.heel**2 > CAPSIZED**2, terminate("the ship heels past 15°"))


class Controlled(Watched, FloatingDock):
    def equations(self) -> Equations:
        common: Expr = self.controller.common
        yield when(common * common < 0.999, name="closing")


class Scheduled(Watched, ManualDock):
    pass


def pumping_time(loading: Loading) -> float:
    """About how long the operation takes with a sound plant."""
    return abs(loading.change) / loading.case.ballast.full_flow + 8 * loading.case.closing_time


def run_controlled(loading: Loading, keywords: dict[str, Any]) -> tuple[Controlled, Result]:
    case, usual = loading.case, pumping_time(loading)
    lost = sum(fault.kind == "pump_lost" for fault in case.faults)
    earliest = max((fault.time for fault in case.faults), default=0.0) + 2 * case.closing_time
    stuck_open = any(fault.kind == "stuck_open" for fault in case.faults)
    # Against a valve that is stuck open the pumps may never rest. Otherwise the water stops long before this.
    latest = earliest + usual * (1.5 if stuck_open else 10) * case.ballast.pumps / max(case.ballast.pumps - lost, 1)
    stop = case.operation.duration or latest
    spacing = case.operation.duration or max(usual, earliest)
    dock = Controlled(
        aim=case.operation.target_draft, earliest_end=2 * stop if case.operation.duration else earliest, **keywords
    )
    return dock, simulate(Model(dock), np.linspace(0, stop, round(POINTS * min(stop / spacing, 20)) + 1))


def simulate(model: Model, times: ArrayLike, inputs: Assignments | None = None) -> Result:
    """A run that leaves the range of its hull's buoyancy ends there, like one that capsizes."""
    try:
        return model.simulate(times=times, inputs=inputs, atol=1e-6)
    except SolverError as error:
        if error.requirement is None or error.result is None or len(error.result.time) < 2:
            raise
        result: Result = error.result
        result.termination = error.requirement
        return result
