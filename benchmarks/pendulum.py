"""A pendulum of unit length in Cartesian coordinates, an index-3 problem, let go from the horizontal for 100 s."""

import functools
from collections.abc import Iterator
from typing import Any

import casadi
import numpy as np
from scipy.special import ellipj, ellipk

import marinica as mr

from . import peers
from .table import Line
from .timing import ATOL, POINTS, RTOL, quickest, repeated, within

GRAVITY = 9.81
TIMES = np.linspace(0, 100, POINTS)
STATES, START = ("x", "y", "vx", "vy"), (1.0, 0.0, 0.0, 0.0)


class Pendulum(mr.Component):
    x = mr.Variable(guess=1)
    y = mr.Variable(start=0)
    vx = mr.Variable()
    vy = mr.Variable(start=0)
    pull = mr.Variable()

    def equations(self) -> mr.Equations:
        yield mr.der(self.x) == self.vx
        yield mr.der(self.y) == self.vy
        yield mr.der(self.vx) == -self.pull * self.x
        yield mr.der(self.vy) == -self.pull * self.y - GRAVITY
        yield self.x**2 + self.y**2 == 1


MODELICA = f"""
model Pendulum
  Real x(start = 1); Real y(start = 0, fixed = true); Real vx; Real vy(start = 0, fixed = true); Real pull;
equation
  der(x) = vx; der(y) = vy; der(vx) = -pull*x; der(vy) = -pull*y - {GRAVITY}; x^2 + y^2 = 1;
end Pendulum;
"""


def rates(x: Any, y: Any, vx: Any, vy: Any) -> list[Any]:
    """The equations with the constraint differentiated twice by hand."""
    pull = (vx * vx + vy * vy - GRAVITY * y) / (x * x + y * y)
    return [vx, vy, -pull * x, -pull * y - GRAVITY]


def drift(states: Any, times: Any = TIMES) -> float:
    """The largest change of energy, in J/kg, of an answer that follows the solution in Jacobi's functions."""
    x, y, vx, vy = states.T
    angle = 2 * np.arcsin(np.sqrt(0.5) * ellipj(ellipk(0.5) - np.sqrt(GRAVITY) * times, 0.5)[0])
    within(np.hypot(x - np.sin(angle), y + np.cos(angle)).max(), 0.25)
    return float(np.abs((vx**2 + vy**2) / 2 + GRAVITY * y).max())


def named_drift(result: Any) -> float:
    return drift(np.transpose([result[name] for name in STATES]), result.time)


def run_again() -> Iterator[Line]:
    work = "Index-3 pendulum, 100 s, run again"
    run = functools.partial(mr.build(Pendulum()).simulate, TIMES[-1], points=POINTS, rtol=RTOL, atol=ATOL)
    run(compiled=True)
    ours = repeated("", run, named_drift)
    model = peers.rumoca_model(MODELICA, "Pendulum")
    runs = {f"rumoca {name}": functools.partial(peers.rumoca_run, model, name, TIMES) for name in peers.RUMOCA_SOLVERS}
    theirs = quickest(runs.items(), named_drift)
    assert ours.error is not None and theirs.error is not None
    yield Line(work, ours, theirs, faster=20, also=("no more drift", ours.error <= theirs.error))
    x = casadi.SX.sym("x", 4)
    form = {"x": x, "ode": casadi.vertcat(*rates(*casadi.vertsplit(x)))}
    by_hand = peers.HandWrittenCasadi([form], TIMES, START, [])
    yield Line(work, ours, by_hand.interpreted(drift))
    yield Line(work, ours, by_hand.compiled(drift))
    methods: dict[str, Any] = {"RK45": {}, "DOP853": {}, "LSODA": {}}
    yield Line(work, ours, peers.hand_written_scipy(lambda _, x: rates(*x.tolist()), TIMES, START, methods, drift))
