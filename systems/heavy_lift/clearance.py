"""How high a load has to be carried."""

from collections.abc import Callable

from ...equations import Expr, exp
from ...solvers.parameters import Array
from ...solvers.result import Snapshot
from .model import LoadedShip
from .route import Route


class Floor:
    """Level at the travelling height in the ship's axes, but for a bell-shaped well down to either end of the lift."""

    def __init__(self, route: Route, ship: LoadedShip, at_rest: Callable[[Array], Snapshot]) -> None:
        """`at_rest` gives the state of `ship` in a pose."""
        self._route = route
        ends = [(route.plan.start_on, at_rest(route.start)), (route.plan.end_on, at_rest(route.end))]
        self._wells = [
            (place == "quay", [rest[hook.q if place == "quay" else ship.aboard(hook)].tolist() for hook in ship.hooks])
            for place, rest in (ends if route.has_obstacles else ())
        ]

    def gaps(self, ship: LoadedShip) -> list[Expr]:
        """The height of each hook above it."""
        route, gaps = self._route, []
        lowest = route.heights if route.has_obstacles else route.layout.hooks(route.combined.path)[..., 2].min(axis=0)
        for number, hook in enumerate(ship.hooks):
            aboard = ship.aboard(hook)
            above = gap = aboard[2] - float(lowest[number])
            for is_ashore, spots in self._wells:
                offset = (hook.q if is_ashore else aboard) - spots[number]
                gap = gap + exp(-(offset[:2] @ offset[:2]) / route.room**2) * (offset[2] - above)
            gaps.append(gap)
        return gaps
