"""The fastest lift: plan its moves, replay them on the full model, and plan again where the replay breaks a limit."""

from typing import NamedTuple

import numpy as np

from .case import Plan
from .core import Hanging
from .legs import Move, Planner
from .replay import Replay, Replayer
from .route import Leg, Route
from .statics import Statics

_MOST_ROUNDS = 4
_FIRST_SHARES = {"heel": 0.99, "swing": 0.98, "tilt": 0.95, "tension": 0.8, "rest": 1.0, "mesh": 1.0}
_MARGIN = 0.99


class Lift(NamedTuple):
    moves: list[Move]
    replay: Replay
    holds: bool  # whether the replay keeps every limit


class Plans(NamedTuple):
    route: Route
    simple: Lift
    combined: Lift

    @property
    def best(self) -> Lift:
        return min(self.combined, self.simple, key=lambda lift: (not lift.holds, lift.replay.duration))


def plan_lift(plan: Plan, statics: Statics, hanging: Hanging) -> Plans:
    route = Route(statics.layout, plan)
    planner, replayer = Planner(route), Replayer(route, statics, hanging)

    def lift(legs: list[Leg]) -> Lift:
        shares, moves = dict(_FIRST_SHARES), [planner.solve(leg, _FIRST_SHARES) for leg in legs]
        for round_number in range(1, _MOST_ROUNDS + 1):
            replay = replayer(moves)
            broken = {name: used for name, used in _usage(route, replay).items() if used > 1}
            if not broken or round_number == _MOST_ROUNDS:
                break
            # Swing that is left over is swing that the mesh was too coarse to see.
            shares["mesh"] /= 1.4 if "rest" in broken else 1
            shares |= {name: shares[name] * max(_MARGIN / used, 0.5) for name, used in broken.items()}
            moves = [planner.solve(move.leg, shares, move) for move in moves]
        return Lift(moves, replay, not broken)

    simple = lift(route.simple)
    return Plans(route, simple, simple if len(route.simple) == 1 else lift([route.combined]))


def _usage(route: Route, replay: Replay) -> dict[str, float]:
    """The share of each limit that a replay uses. That of a tension counts what exceeds the weight."""
    plan, layout = route.plan, route.layout
    return {
        "heel": abs(replay.result[replay.ship.hull.heel]).max() / plan.max_heel,
        "swing": replay.swings.max() / plan.max_swing,
        "tilt": abs(replay.tilt).max() / plan.max_tilt,
        "tension": np.max((replay.tensions - layout.weights) / (layout.max_tensions - layout.weights)),
        "rest": replay.final_swing / plan.final_swing,
    }
