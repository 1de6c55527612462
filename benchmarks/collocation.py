"""Optimal control against collocation written by hand in CasADi: the same mesh, scheme and tolerance.

The problem is the Van der Pol oscillator with a limit on a state. Each side is timed from its equations to its optimum,
so building the model and the program counts.
"""

import functools
from collections.abc import Iterator
from typing import Any

import casadi
import numpy as np

import marinica as mr

from .table import Line
from .timing import repeated, within

DURATION, OPTIMUM = 5.0, 2.95370


def rates(x: Any, v: Any, u: Any) -> list[Any]:
    return [v, (1 - x**2) * v - x + u]


class Oscillator(mr.Component):
    x = mr.Variable(start=1)
    v = mr.Variable(start=0)
    u = mr.Input()

    def equations(self) -> mr.Equations:
        yield mr.der(mr.Vector([self.x, self.v])) == rates(self.x, self.v, self.u)


def ours(intervals: int) -> float:
    plant = Oscillator()
    problem = mr.OptimalControl(mr.build(plant), duration=DURATION)
    problem.minimize(problem.integral(plant.x**2 + plant.v**2 + plant.u**2))
    problem.subject_to(plant.v >= -0.4)
    return float(problem.solve(mesh=intervals, refine=False).objective)


def by_hand(intervals: int) -> float:
    """Three Radau points and straight-line controls. One interval is a function, mapped over the mesh and expanded."""
    points, step = casadi.collocation_points(3, "radau"), DURATION / intervals
    slopes, _, weights = casadi.collocation_coeff(points)
    first, inner, ends = casadi.SX.sym("first", 2), casadi.SX.sym("inner", 2, 3), casadi.SX.sym("ends", 2)
    x, v, u = inner[0, :], inner[1, :], ends[0] + (ends[1] - ends[0]) * casadi.DM(points).T
    defects = casadi.horzcat(first, inner) @ slopes - step * casadi.vertcat(*rates(x, v, u))
    interval = casadi.Function("interval", [first, inner, ends], [defects, step * (x**2 + v**2 + u**2) @ weights])

    states, controls = casadi.SX.sym("states", 2, 3 * intervals), casadi.SX.sym("controls", 1, intervals + 1)
    firsts = casadi.horzcat(casadi.DM([1, 0]), states[:, 2:-1:3])
    rows, costs = interval.map(intervals)(firsts, states, casadi.vertcat(controls[:-1], controls[1:]))
    program = {"x": casadi.veccat(states, controls), "f": casadi.sum2(costs), "g": casadi.vec(rows)}
    options = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-8}}
    solver = casadi.nlpsol("solver", "ipopt", program, options)

    def spread(state: list[float], control: float) -> Any:
        return np.append(np.tile(state, 3 * intervals), np.full(intervals + 1, control))

    low, high = spread([-np.inf, -0.4], -np.inf), np.inf
    return float(solver(x0=spread([1, 0], 0), lbx=low, ubx=high, lbg=0, ubg=0)["f"])


def error(objective: float) -> float:
    return within(abs(objective / OPTIMUM - 1), 1e-4)


def solve() -> Iterator[Line]:
    for intervals in (100, 1000):
        within(abs(ours(intervals) / by_hand(intervals) - 1), 1e-6)
        yield Line(
            f"Optimal control, Van der Pol on {intervals} intervals",
            repeated("", functools.partial(ours, intervals), error),
            repeated("hand-written CasADi", functools.partial(by_hand, intervals), error),
            at_most=1.5,
        )
