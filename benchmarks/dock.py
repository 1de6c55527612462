"""The published floating dock, composed from the library, sinking from empty to 8.5 m in 12,000 s."""

import functools
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import casadi
import numpy as np

import marinica as mr
from marinica.systems.dock import BallastPlant, FloatingDock

from . import dock_by_hand, peers
from .dock_by_hand import DELIVERY, START, TARGET
from .table import Line
from .timing import ATOL, POINTS, RTOL, Timing, once, quickest, repeated, within

TIMES = np.linspace(0, 12_000, POINTS)
RUNS = 1000


def composed(tanks: int = 10, **settings: Any) -> mr.Model:
    return mr.build(FloatingDock(ballast=BallastPlant(grid=(tanks // 2, 2), pump_flow=DELIVERY / 6), **settings))


def simulate(model: mr.Model, **options: Any) -> mr.Result:
    return model.simulate(TIMES[-1], points=POINTS, rtol=RTOL, atol=ATOL, **options)


@functools.cache
def reference() -> Any:
    from scipy.integrate import solve_ivp

    span = TIMES[0], TIMES[-1]
    return -solve_ivp(dock_by_hand.numpy_rates, span, START, "LSODA", TIMES, rtol=1e-10, atol=1e-12).y[0]


def error(drafts: Any) -> float:
    """In metres, against the hand-written equations at a tight tolerance."""
    return within(np.abs(drafts - reference()).max(), 5e-3)


def our_error(result: mr.Result) -> float:
    return error(result["hull.draft"])


def peer_error(states: Any) -> float:
    return error(-states[:, 0])


def run_again() -> Iterator[Line]:
    work, model = "The dock in heave, run again, compiled", composed(free=("heave",))
    simulate(model, compiled=True)
    ours = repeated("", lambda: simulate(model), our_error)
    by_hand = peers.HandWrittenCasadi([dock_by_hand.casadi_form()], TIMES, START, [])
    yield Line(work, ours, by_hand.interpreted(peer_error), faster=3)
    yield Line(work, ours, by_hand.compiled(peer_error))
    methods: dict[str, Any] = {"LSODA": {}, "BDF": {}, "Radau": {}, "RK45": {}}
    yield Line(
        work, ours, peers.hand_written_scipy(dock_by_hand.numpy_rates, TIMES, START, methods, peer_error), faster=30
    )
    exported = peers.rumoca_model(model.to_modelica(), "FloatingDock")
    runs = [
        (f"rumoca {name}", functools.partial(peers.rumoca_run, exported, name, TIMES)) for name in peers.RUMOCA_SOLVERS
    ]
    yield Line(work, ours, quickest(runs, lambda run: error(np.interp(TIMES, run.time, run["'hull.draft'"]))))


def stepper() -> Iterator[Line]:
    """Both use the same Rosenbrock method on the same equations, so this compares the steppers alone."""
    work, model = "The dock in heave, against its own `to_casadi()`", composed(free=("heave",))
    simulate(model, compiled=True)
    ours = repeated("", lambda: simulate(model), our_error)
    exported = model.to_casadi()
    x, t, p, ode = (exported.dae[name] for name in ("x", "t", "p", "ode"))
    same = peers.HandWrittenCasadi([{"x": x, "t": t, "p": p, "ode": casadi.cse(ode)}], TIMES, exported.x0, exported.p0)
    heave = exported.states.index("hull.body.heave")

    def check(states: Any) -> float:
        return error(-states[:, heave])

    yield Line(work, ours, same.interpreted(check, ["rosenbrock"]))
    yield Line(work, ours, same.compiled(check, ["rosenbrock"]))


def ten_times_the_tanks() -> Iterator[Line]:
    def first_and_again(tanks: int, name: str) -> tuple[Timing, Timing]:
        models: list[mr.Model] = []

        def first_result() -> mr.Result:
            models.append(composed(tanks))
            return simulate(models[0])

        return once(name, first_result, our_error), repeated(name, lambda: simulate(models[0]), our_error)

    simulate(composed(2))  # loads what any first run does, which would flatter the ratio
    (first_few, few), (first_many, many) = first_and_again(10, "10 tanks"), first_and_again(100, "")
    yield Line("A dock with 100 tanks: build and first result", first_many, first_few, at_most=12)
    yield Line("A dock with 100 tanks, run again", many, few, at_most=12)


def sweep() -> Iterator[Line]:
    """By the wall clock, so it needs two idle cores."""
    model, targets = composed(free=("heave",)), np.linspace(TARGET - 2, TARGET, RUNS)
    simulate(model, compiled=True)

    def run(workers: int) -> Any:
        options = {"stop": TIMES[-1], "points": POINTS, "rtol": RTOL, "atol": ATOL}
        return model.sweep(
            {"target_draft": targets}, measure=["hull.draft"], workers=workers, progress=False, **options
        )

    def check(table: Any) -> float:
        return within(np.abs(table["hull.draft"].to_numpy() - targets).max(), 1e-3)

    one, two = (once("", functools.partial(run, workers), check, time.perf_counter) for workers in (1, 2))
    yield Line(f"A sweep of {RUNS} dock runs on 2 cores (wall clock)", two, replace(one, name="1 core"), faster=1.7)
