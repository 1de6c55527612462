"""An RC ladder composed from components: a step of 1 V into stages of 1 Ω and 1 F, for 100 s."""

import functools
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import casadi
import numpy as np

import marinica as mr

from . import peers
from .table import Line
from .timing import ATOL, POINTS, RTOL, Timing, in_new_process, once, peak_bytes, repeated, within

STAGES = 1000
TIMES = np.linspace(0, 100, POINTS)
CHECKED = 50  # stages; the step has hardly reached the others


class Pin(mr.Connector):
    v = mr.Potential("V", "Potential")
    i = mr.Flow("A", "Current into the component")


class OnePort(mr.Component):
    p = Pin()
    n = Pin()
    v = mr.Variable("V", "Voltage, p to n")

    def equations(self) -> mr.Equations:
        yield self.v == self.p.v - self.n.v
        yield self.p.i + self.n.i == 0


class Resistor(OnePort):
    R: mr.Parameter = mr.Parameter("ohm", "Resistance", default=1, min=0)

    def equations(self) -> mr.Equations:
        yield self.v == self.R * self.p.i


class Capacitor(OnePort):
    C: mr.Parameter = mr.Parameter("F", "Capacitance", default=1, min=0)

    def equations(self) -> mr.Equations:
        yield self.C * mr.der(self.v) == self.p.i


class Source(OnePort):
    V: mr.Parameter = mr.Parameter("V", "Voltage", default=1)

    def equations(self) -> mr.Equations:
        yield self.v == self.V


class Ground(mr.Component):
    p = Pin()

    def equations(self) -> mr.Equations:
        yield self.p.v == 0


class Ladder(mr.Component):
    n: int = 1
    source = Source()
    ground = Ground()

    @mr.part
    def r(self) -> list[Resistor]:
        return [Resistor() for _ in range(self.n)]

    @mr.part
    def c(self) -> list[Capacitor]:
        return [Capacitor() for _ in range(self.n)]

    def equations(self) -> mr.Equations:
        yield mr.connect(self.source.n, self.ground.p)
        node = self.source.p
        for r, c in zip(self.r, self.c, strict=True):
            yield mr.connect(node, r.p)
            yield mr.connect(r.n, c.p)
            yield mr.connect(c.n, self.ground.p)
            node = c.p


MODELICA = """
connector Pin Real v; flow Real i; end Pin;
partial model OnePort Pin p; Pin n; Real v; equation v = p.v - n.v; p.i + n.i = 0; end OnePort;
model Resistor extends OnePort; parameter Real R = 1; equation v = R*p.i; end Resistor;
model Capacitor extends OnePort(v(start = 0, fixed = true)); parameter Real C = 1; equation C*der(v) = p.i;
end Capacitor;
model Source extends OnePort; parameter Real V = 1; equation v = V; end Source;
model Ground Pin p; equation p.v = 0; end Ground;
model Ladder
  parameter Integer n = %d;
  Source source; Ground ground; Resistor r[n]; Capacitor c[n];
equation
  connect(source.n, ground.p);
  connect(source.p, r[1].p);
  for k in 1:n loop connect(r[k].n, c[k].p); connect(c[k].n, ground.p); end for;
  for k in 2:n loop connect(c[k - 1].p, r[k].p); end for;
end Ladder;
"""


def conductances(stages: int, first_resistance: float) -> Any:
    """G in v' = G (1 - v)."""
    from scipy import sparse

    diagonal = np.r_[1 + 1 / first_resistance, np.full(stages - 2, 2.0), 1]
    return sparse.diags([-1.0, diagonal, -1.0], [-1, 0, 1], (stages, stages), "csc")


def error(voltages: Any, first_resistance: float = 1, times: Any = TIMES) -> float:
    """In volts, against the sum of the modes. Stages beyond the 200th change nothing in this time."""
    rates, modes = np.linalg.eigh(conductances(200, first_resistance).toarray())
    exact = 1 - (np.exp(-np.outer(times, rates)) * modes.sum(axis=0)) @ modes[:CHECKED].T
    return within(np.abs(voltages[:, :CHECKED] - exact).max(), 1e-3)


def our_error(result: mr.Result, first_resistance: float = 1) -> float:
    return error(np.transpose([result[f"c[{k}].v"] for k in range(CHECKED)]), first_resistance)


def simulate(model: mr.Model, **options: Any) -> mr.Result:
    return model.simulate(TIMES[-1], points=POINTS, rtol=RTOL, atol=ATOL, **options)


def our_first_result(stages: int) -> tuple[Timing, int]:
    timing = once("", lambda: simulate(mr.build(Ladder(n=stages))), our_error)
    return timing, peak_bytes()


def rumoca_first_result(solver: str) -> Timing:
    import rumoca  # noqa: F401  (its import is not timed, as ours is not)

    def check(result: Any) -> float:
        return error(np.transpose([result[f"c[{k + 1}].v"] for k in range(CHECKED)]), times=result.time)

    def work() -> Any:
        return peers.rumoca_run(peers.rumoca_model(MODELICA % STAGES, "Ladder"), solver, TIMES)

    return once(f"rumoca {solver}", work, check)


@functools.cache
def in_first_run(stages: int) -> tuple[Timing, int]:
    """In a new process, on a machine that has run another model before, and so has the stepper and the bytecode."""
    in_new_process(our_first_result, 300)
    return min((in_new_process(our_first_result, stages) for _ in range(3)), key=lambda run: run[0].seconds)


def first_result() -> Iterator[Line]:
    theirs = [in_new_process(rumoca_first_result, solver) for solver in peers.RUMOCA_SOLVERS]
    work = f"RC ladder of {STAGES} stages: build and first result"
    yield Line(work, in_first_run(STAGES)[0], min(theirs, key=lambda timing: timing.seconds), faster=30)


def ten_times_larger() -> Iterator[Line]:
    (large, memory), (small, _) = in_first_run(10 * STAGES), in_first_run(STAGES)
    yield Line(
        f"The same at {10 * STAGES:,} stages",
        replace(large, note=f"{memory / 1e9:.2f} GB"),
        replace(small, name=f"{STAGES} stages"),
        at_most=12,
        also=("under 1.5 GB", memory < 1.5e9),
    )


def casadi_form(kind: Any) -> dict[str, Any]:
    """The nodal equations, with the first resistance as the one parameter."""
    v, resistance = kind.sym("v", STAGES), kind.sym("R")
    current = casadi.vertcat((1 - v[0]) / resistance, v[:-1] - v[1:], 0)
    return {"x": v, "p": resistance, "ode": current[:-1] - current[1:]}


def run_again() -> Iterator[Line]:
    resistance, start = 2.0, np.zeros(STAGES)
    check, our_check = (functools.partial(each, first_resistance=resistance) for each in (error, our_error))
    model = mr.build(Ladder(n=STAGES))
    simulate(model, compiled=True)
    ours = repeated("", lambda: simulate(model, parameters={"r[0].R": resistance}), our_check)
    by_hand = peers.HandWrittenCasadi([casadi_form(casadi.MX), casadi_form(casadi.SX)], TIMES, start, [resistance])
    work = "The ladder, run again with a new parameter"
    yield Line(work, ours, by_hand.interpreted(check), at_most=1.3)
    yield Line(work, ours, by_hand.compiled(check, ["erk"]))
    yield Line(work, ours, by_hand.interpreted(check, ["rosenbrock"]))
    matrix = conductances(STAGES, resistance)
    methods: dict[str, Any] = {"RK45": {}, "BDF": {"jac": -matrix}, "LSODA": {"lband": 1, "uband": 1}}
    yield Line(work, ours, peers.hand_written_scipy(lambda _, v: matrix @ (1 - v), TIMES, start, methods, check))
