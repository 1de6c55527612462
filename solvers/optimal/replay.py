"""A solution's inputs, simulated on the model as it was written."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...equations.evaluation import evaluate
from ...equations.expressions import Expr
from ...equations.symbols import Symbol, TimeTable
from ..errors import SolverError
from ..parameters import Array
from ..result import Result, Snapshot
from ..simulation.simulator import Setup, Simulator
from .mesh import WEIGHTS
from .solution import Solution
from .statement import Term


class Replay:
    """`result` is the simulation and `objective` its cost. `violations` gives, for each limit by name, the most by
    which the run breaks it, in the limit's own unit; 0 if it holds."""

    def __init__(self, solution: Solution, points: int, rtol: float, atol: float) -> None:
        form, mesh = solution._form, solution._path.grid.mesh
        if points < 2:
            raise ValueError(f"A replay needs at least 2 points, not {points}.")
        # The points are Radau's on a finer mesh, so that they follow the action and give the integrals too.
        finer = mesh.divided(np.maximum(np.ceil(mesh.width * points / 3 / len(mesh.edges)), 4).astype(np.int64))
        self._plan = plan = Solution(form, solution._path.on(finer))
        self.result = _simulate(solution, np.maximum.accumulate(plan.time), rtol, atol)
        self._phase, self._computed = finer.phase[plan._interval], dict[Expr, Any]()
        self._weights = np.zeros(len(plan.time))
        self._weights[plan._fraction > 0] = np.outer(finer.width * plan._path.durations[finer.phase], WEIGHTS).ravel()
        self.objective = float(self._values(form.objective)[0])
        self.violations: dict[str, float] = {}
        for limit in form.limits:
            excess = self._values(form.resolve(limit.excess))[np.isin(self._phase, limit.phases)]
            worst = (np.abs(excess) if limit.equality else excess).max()
            self.violations[limit.name] = float(np.maximum(worst, self.violations.get(limit.name, 0.0)))

    def _values(self, expression: Expr) -> Array:
        (values,) = evaluate([expression], self._leaf, self._plan._model.definitions, self._computed)
        return np.broadcast_to(values, self._phase.shape)

    def _leaf(self, symbol: Symbol) -> Any:
        plan = self._plan
        if isinstance(symbol, Term) and symbol.phases:
            within = np.isin(self._phase, symbol.phases)
            values = self._values(symbol.expression)[within]
            if symbol.kind == "integral":
                return self._weights[within][self._weights[within] > 0] @ values[self._weights[within] > 0]
            return values[0 if symbol.kind == "initial" else -1]
        # Where a signal steps, the plan knows which side a point belongs to.
        if isinstance(symbol.base, Term | TimeTable) or symbol.base in set(plan._model.flat.inputs):
            return plan._leaf(symbol)
        return self.result._leaf(symbol)

    def __str__(self) -> str:
        rows = [(name, f"broken by {excess:.3g}" if excess else "holds") for name, excess in self.violations.items()]
        width = min(max((len(name) for name, _ in rows), default=0), 80)
        return "\n".join([f"Replayed objective: {self.objective:.6g}", *(f"  {a:<{width}}  {b}" for a, b in rows)])

    __repr__ = __str__


def _simulate(solution: Solution, times: Array, rtol: float, atol: float) -> Result:
    """A run to the very end: an optimum may touch a requirement or a stop, and is then measured against it."""
    model, run = solution._form.statement.model, solution._run()
    times = np.clip(times, run["start_time"], run["stop"])
    try:
        result = model.simulate(**run, times=times, rtol=rtol, atol=atol)
        if result.termination is None:
            return result
    except SolverError as error:
        if error.requirement is None:
            raise
    flat = model._reduced.flat
    lenient = replace(flat, requirements=[], triggers=[replace(each, termination=None) for each in flat.triggers])
    simulator, start = Simulator(replace(model._reduced, flat=lenient)), run["start"]
    if isinstance(start, Snapshot):
        start = Snapshot(simulator.layout, start._point)
    setup = Setup(run["parameters"], run["inputs"], start, None, run["start_time"], rtol, atol)
    return simulator.simulate(setup, times, run["stop"], None, None)
