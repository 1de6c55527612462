"""The fastest lift: plan its moves, replay them on the full model, and plan again where the replay breaks a limit."""

from typing import NamedTuple

import numpy as np

from ...case import CaseError
from ...solvers.parameters import Array
from .case import Plan
from .core import Hanging
from .legs import Move, Planner
from .replay import Replay, Replayer
from .route import Leg, Route
from .statics import Statics

GREATEST_DIP = 0.1  # m; trim and the ropes' stretch, which a plan leaves out, move a hook by centimetres
_MOST_ROUNDS = 4
_FIRST_SHARES = {"heel": 0.99, "swing": 0.97, "tilt": 0.95, "tension": 0.8, "rest": 1.0, "mesh": 1.0}
_MARGIN = 0.99


class Lift(NamedTuple):
    moves: list[Move]
    replay: Replay
    holds: bool  # whether the replay keeps every limit


class Plans(NamedTuple):
    route: Route
    simple: Lift | None
    combined: Lift
    obstacle: str = ""  # why there is no plan of simple motions

    @property
    def best(self) -> Lift:
        return min(self.combined, self.simple or self.combined, key=lambda lift: (not lift.holds, lift.replay.duration))


def plan_lift(plan: Plan, statics: Statics, hanging: Hanging) -> Plans:
    route = Route(statics.layout, plan)
    planner, replayer = Planner(route), Replayer(route, statics, hanging)

    def lift(legs: list[Leg]) -> Lift:
        shares, moves = dict(_FIRST_SHARES), [planner.solve(leg, _FIRST_SHARES) for leg in legs]
        for round_number in range(1, _MOST_ROUNDS + 1):
            replay = replayer(moves)
            usage = _usage(route, replay)
            broken = {name: used.max() for name, used in usage.items() if used.max() > 1}
            if not broken or round_number == _MOST_ROUNDS:
                break
            # Swing that is left over is swing that the mesh was too coarse to see.
            shares["mesh"] /= 1.4 if "rest" in broken else 1
            shares |= {name: shares[name] * max(_MARGIN / used, 0.5) for name, used in broken.items()}
            moves = [
                planner.solve(move.leg, shares, move) if to_blame else move
                for move, to_blame in zip(moves, _to_blame(replay, usage, len(moves)), strict=True)
            ]
        return Lift(moves, replay, not broken and replay.dip.max() <= GREATEST_DIP)

    combined = lift([route.combined])
    if len(route.simple) == 1:
        return Plans(route, combined, combined)
    try:
        for leg in route.simple:
            route.check_passage(leg)
        return Plans(route, lift(route.simple), combined)
    except CaseError as error:
        return Plans(route, None, combined, str(error))


def _usage(route: Route, replay: Replay) -> dict[str, Array]:
    """The share of each limit that a replay uses over time. That of a tension counts what exceeds the weight."""
    plan, layout = route.plan, route.layout
    return {
        "heel": abs(replay.result[replay.ship.hull.heel]) / plan.max_heel,
        "swing": replay.swings.max(axis=1) / plan.max_swing,
        "tilt": abs(replay.tilt) / plan.max_tilt,
        "tension": ((replay.tensions - layout.weights) / (layout.max_tensions - layout.weights)).max(axis=1),
        "rest": np.full(len(replay.result.time), replay.final_swing / plan.final_swing),
    }


def _to_blame(replay: Replay, usage: dict[str, Array], count: int) -> list[bool]:
    """For each of the moves, whether a limit is broken while it lasts. What comes before or after counts with it."""
    inner = replay.edges[replay.edges > replay.airborne[0]][: count - 1]
    broken = replay.result.time[np.max(list(usage.values()), axis=0) > 1]
    return [move in np.searchsorted(inner, broken) for move in range(count)]
