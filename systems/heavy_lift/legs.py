"""One move from rest to rest in the least time, as optimal control of the ship held alongside."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ...case import CaseError
from ...equations import Expr, Parameter, VectorParameter, total
from ...solvers.model import build
from ...solvers.optimal import InfeasibleError, OptimalControl, Solution
from ...solvers.parameters import Array
from ...solvers.result import Snapshot
from . import formulas
from .clearance import Floor
from .layout import LUFF, ROPE, SLEW, USABLE
from .model import LoadedShip
from .route import DRIVES, SHORTEST_ROPE, Leg, Route, impossible

_INTERVALS_PER_SWING, _SHORTEST_INTERVAL = 3, 1.0
_FEWEST_INTERVALS, _CHEAP_INTERVALS, _MOST_INTERVALS = 10, 80, 150
_GRAZE = 0.01  # m by which a hook may pass below its floor, so that the ends are not on the limit
_GENTLENESS = 0.02  # seconds that a second at full acceleration is worth avoiding; swing and heel count a quarter


class PlannedShip(LoadedShip):
    """Free to heel only, with the limits that an exported problem takes as its arguments."""

    max_heel: Parameter = Parameter("rad", "Greatest heel", default=1)
    max_swing: Parameter = Parameter("rad", "Greatest swing", default=1)
    max_rates: VectorParameter = VectorParameter(3, ["rad/s", "rad/s", "m/s"], "Of slew, luff and hoist", default=1)
    max_accelerations: VectorParameter = VectorParameter(3, ["rad/s^2", "rad/s^2", "m/s^2"], "Likewise", default=1)


class Move(NamedTuple):
    leg: Leg
    problem: OptimalControl
    solution: Solution


class Guess(NamedTuple):
    orders: dict[Any, Any]
    duration: float
    expected: float  # of the optimum


class Planner:
    def __init__(self, route: Route) -> None:
        self.route, self.layout, self.plan = route, route.layout, route.plan
        self.rates, self.accelerations = route.rates, route.accelerations
        limits = {"max_rates": self.rates.tolist(), "max_accelerations": self.accelerations.tolist()}
        self.ship = PlannedShip(layout=self.layout, free=("heel",), **limits)
        self.model = build(self.ship)
        self._floor = Floor(route, self.ship, self._at_rest)

    def solve(self, leg: Leg, shares: Mapping[str, float], earlier: Move | None = None) -> Move:
        """`shares` of the limits on heel, swing, tilt, tension and rest may be used; that of "mesh" refines it."""
        shaped = self._shaped(leg)
        problem = self._problem(leg, shares, shaped.duration)
        orders, duration = (earlier.solution.inputs, earlier.solution.duration) if earlier else shaped[:2]
        guess: dict[Any, Any] = {name: table for name, table in orders.items() if isinstance(table, tuple)}
        guess[problem.duration] = duration
        mesh = math.ceil(self._intervals(leg, max(shaped.expected, duration if earlier else 0)) / shares["mesh"])
        try:
            solution = problem.solve(guess=guess, mesh=mesh, refine=False, smoothing=0.01)
        except InfeasibleError as error:
            raise _conflict(leg, error) from error
        move = Move(leg, problem, solution)
        return self.solve(leg, shares, move) if self._intervals(leg, solution.duration) > 1.3 * mesh else move

    def _intervals(self, leg: Leg, duration: float) -> float:
        """Enough to follow the swing. A short move of one point load can afford enough to shape its ends as well."""
        for_swing = _INTERVALS_PER_SWING * duration / self._swing_period(leg.path[..., ROPE].min())
        for_ends = min(duration / _SHORTEST_INTERVAL, _CHEAP_INTERVALS) if len(self.layout.loads) == 1 else 0
        return min(max(for_swing, for_ends, _FEWEST_INTERVALS), _MOST_INTERVALS)

    def _at_rest(self, pose: Array) -> Snapshot:
        return self.model.initial_state(parameters=self.ship.placed(pose))

    def _problem(self, leg: Leg, shares: Mapping[str, float], duration: float) -> OptimalControl:
        ship, plan = self.ship, self.plan
        limits = {ship.max_heel: shares["heel"] * plan.max_heel, ship.max_swing: shares["swing"] * plan.max_swing}
        locked = {order: 0.0 for order, moves in zip(ship.orders, leg.drives.ravel(), strict=False) if not moves}
        # The slowest drive sets a bound. Stating it keeps the first steps of the search out of what cannot be done.
        span = 0.97 * self._least_time(leg), 10 * duration + 300
        problem = OptimalControl(self.model, span, parameters=limits, inputs=locked, start=self._at_rest(leg.path[0]))
        roughness = [*self._limit_drives(problem, leg), *self._limit_motions(problem, leg, shares)]
        if leg.drives[:, ROPE].any():
            problem.subject_to([gap >= -_GRAZE for gap in self._floor.gaps(ship)], name="plan.clearance")
        self._end_at_rest(problem, leg, shares["rest"] * plan.final_swing / 10)
        problem.minimize(problem.duration + _GENTLENESS * problem.integral(total(roughness)))
        return problem

    def _limit_drives(self, problem: OptimalControl, leg: Leg) -> list[Expr]:
        ship, layout, roughness = self.ship, self.layout, []
        for number, drive in np.argwhere(leg.drives).tolist():
            crane, order, name = ship.cranes[number], ship.orders[3 * number + drive], f"plan.max_{DRIVES[drive]}"
            acceleration = crane.accelerations[drive]
            problem.subject_to(abs(order) <= ship.max_rates[drive], name=f"{name}_rate")
            problem.subject_to(abs(acceleration) <= ship.max_accelerations[drive], name=f"{name}_acceleration")
            problem.subject_to(problem.initial(order) == 0, problem.final(order) == 0, name="rest")
            problem.subject_to(
                problem.final(ship.drives[3 * number + drive]) == leg.path[-1, number, drive], name="end"
            )
            roughness.append((acceleration / self.accelerations[drive]) ** 2)
            if drive == LUFF:
                highest, lowest = np.arccos(layout.outreach_ranges[number] / layout.boom_lengths[number]).tolist()
                within = crane.luff >= lowest - 1e-4, crane.luff <= highest + 1e-4
                problem.subject_to(within, name=f"cranes[{number}].outreach_range")
            if drive == ROPE:
                shortest = min(SHORTEST_ROPE, leg.path[:, number, ROPE].min() / 2)
                problem.subject_to(crane.rope >= shortest, name=f"cranes[{number}].rope")
        if ship.tanks and layout.tanks:
            problem.subject_to(abs(ship.orders[-1]) <= 1, name="anti_heeling.pump_flow")
            most = (USABLE + 0.01) * layout.tanks.volume
            problem.subject_to(abs(ship.tanks.transfer) <= most, name="anti_heeling.tank_volume")
            wanted = float(layout.counter_ballast(leg.path[-1]))
            problem.subject_to(problem.final(ship.tanks.transfer) == wanted, name="end")
            roughness += [(2 * ship.tanks.acceleration) ** 2, (ship.hull.heel / self.plan.max_heel) ** 2 / 4]
        return roughness

    def _limit_motions(self, problem: OptimalControl, leg: Leg, shares: Mapping[str, float]) -> list[Expr]:
        ship, layout, roughness = self.ship, self.layout, []
        problem.subject_to(abs(ship.hull.heel) <= ship.max_heel, name="plan.max_heel")
        if ship.tanks or leg.drives[:, LUFF].any():
            problem.subject_to(ship.gm >= layout.case.limits.min_gm + 1e-3, name="limits.min_gm")
        if ship.cargo:
            tilt = shares["tilt"] * self.plan.max_tilt
            problem.subject_to(abs(ship.cargo.body.trim) <= tilt, name="plan.max_tilt")
            roughness.append((ship.cargo.body.trim / tilt) ** 2)
        for number, rope in enumerate(ship.ropes):
            weight, aside = layout.weights[number], rope.span[:2] / rope.length
            most = weight + shares["tension"] * (layout.max_tensions[number] - weight)
            problem.subject_to(rope.tension <= most, name=f"cranes[{number}].max_tension")
            problem.subject_to(
                aside @ aside / ship.max_swing**2 <= _sine_ratio(self.plan.max_swing), name="plan.max_swing"
            )
            roughness.append(aside @ aside / self.plan.max_swing**2 / 4)
        return roughness

    def _end_at_rest(self, problem: OptimalControl, leg: Leg, angle: float) -> None:
        """Within `angle` of rest. Exact rest would ask the drives to reach modes on which they have hardly any hold."""
        ship, rest, length = self.ship, self._at_rest(leg.path[-1]), leg.path[-1, :, ROPE].min()
        rolling, swinging = math.tau / self._roll_period(leg), math.tau / self._swing_period(length)
        motions: list[tuple[Expr, Expr, float, float]] = [(ship.hull.heel, ship.hull.rates[3], 1.0, rolling)]
        for rope in ship.ropes:
            motions += [(rope.span[axis], rope.drift[axis], length, swinging) for axis in (0, 1)]
        if ship.cargo:
            motions.append((ship.cargo.body.heel, ship.cargo.body.rates[3], 2.0, swinging))
        for position, speed, lever, frequency in motions:
            problem.subject_to(
                abs(problem.final((position - rest[position]) / (lever * angle))) <= 1,
                abs(problem.final(speed / (lever * angle * frequency))) <= 1,
                name="plan.final_swing",
            )

    def _travels(self, leg: Leg) -> tuple[Array, Array]:
        """The integral of each order along the leg's path, with the ship kept upright; and each order's limit."""
        layout, path = self.layout, leg.path
        travels, rates = (path * [1, 1, -1]).reshape(len(path), -1), np.tile(self.rates, len(layout.loads))
        if layout.tanks is None:
            return travels, rates
        return np.column_stack([travels, layout.counter_ballast(path) / layout.tanks.pump_flow]), np.append(rates, 1)

    def _least_time(self, leg: Leg) -> float:
        travels, rates = self._travels(leg)
        cruises, run_ups = abs(travels[-1] - travels[0]) / rates, np.zeros(len(rates))
        run_ups[: leg.drives.size] = np.tile(self.rates / self.accelerations, len(leg.drives))
        return float(np.where(cruises > run_ups, cruises + run_ups, 2 * np.sqrt(cruises * run_ups)).max())

    def _shaped(self, leg: Leg) -> Guess:
        """The leg's path at full speed, averaged over the periods of swing and roll so as to excite neither."""
        layout, path, (travels, rates) = self.layout, leg.path, self._travels(leg)
        sideways, slews = 0.8 * layout.gravity * self.plan.max_swing, slice(SLEW, 3 * len(layout.loads), 3)
        rates[slews] = np.minimum(rates[slews], np.sqrt(sideways / layout.outreaches(path).max(axis=0)))
        steps = (abs(np.diff(travels, axis=0)) / rates).max(axis=1) + 1e-9
        times = np.append(0, np.cumsum(steps))
        fastest = (np.linalg.norm(np.diff(layout.hooks(path)[..., :2], axis=0), axis=2).max(axis=1) / steps).max()
        run_up = max(fastest / sideways, (self.rates / self.accelerations)[leg.drives.any(axis=0)].max())
        swing = self._swing_period(path[..., ROPE].mean())
        sways = leg.drives[:, :ROPE].any()
        spans = (swing * math.ceil(run_up / swing), self._roll_period(leg)) if sways else (1.5 * run_up, run_up)
        grid, step = np.linspace(0, times[-1], max(min(round(2 * times[-1]), 1000), 4) + 1, retstep=True)
        first, second = (np.ones(count) / count for span in spans for count in [max(round(span / step), 1)])
        kernel = np.convolve(first, second) / step
        speeds = [np.pad(np.convolve(np.diff(np.interp(grid, times, travel)), kernel), 1) for travel in travels.T]
        knots, moving = step * np.arange(len(speeds[0])), [*leg.drives.ravel(), True]
        orders = {
            order: (knots, np.clip(speed, -rate, rate))
            for order, speed, rate, moves in zip(self.ship.orders, speeds, rates, moving, strict=False)
            if moves
        }
        return Guess(orders, float(knots[-1]), float(times[-1] + spans[0]))

    def _swing_period(self, rope: float) -> float:
        return math.tau * math.sqrt(rope / self.layout.gravity)

    def _roll_period(self, leg: Leg) -> float:
        gm = float(formulas.ballasted_gm(self.layout, leg.path[-1]))
        return math.tau * self.layout.roll_gyradius / math.sqrt(self.layout.gravity * gm)


def _sine_ratio(angle: float) -> float:
    return (math.sin(angle) / angle) ** 2


def _conflict(leg: Leg, error: InfeasibleError) -> CaseError:
    keys = [name for name in error.conflicts if name.startswith(("plan.", "limits.", "cranes[", "anti_heeling."))]
    others = f" together with {', '.join(keys[1:])}" if keys[1:] else ""
    return impossible(keys[0] if keys else "plan", f"no way was found to keep it{others} ({leg.name.lower()})")
