"""`mr.OptimalControl`: state a problem on any model, and solve or export it."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias, overload

from ...equations.errors import ModelError, Source, explain
from ...equations.expressions import CHANGING, Expr, Value, as_expr
from ...equations.operations import LOGICAL
from ...equations.statements import Equation, Group
from ...equations.symbols import Symbol
from ...equations.variables import Declared, Parameter, to_number
from ...equations.vectors import Vector, total
from ..dae.smoothing import check_smoothing
from ..model import Model
from ..parameters import Assignments, number_for, targets
from ..result import Key, Snapshot, Trajectory
from .conditions import excess_of
from .export import CasadiProblem, save_solver
from .failures import prices
from .formulation import Formulation
from .refinement import Draft, Settings
from .search import Search
from .solution import Solution
from .statement import Kind, Limit, Statement, Term, Unknown

Quantity: TypeAlias = float | str
Duration: TypeAlias = Quantity | tuple[Quantity, Quantity]
Condition: TypeAlias = Expr | Equation | Group | Iterable["Condition"]

_MOST_INTERVALS = 100_000


class Phase:
    """A stretch of a problem's time: one of its phases, or all of them."""

    def __init__(self, statement: Statement, phases: range, label: str) -> None:
        self._statement, self._phases, self._label = statement, phases, label
        self.duration = total(statement.durations[phase].symbol for phase in phases)

    @overload
    def integral(self, expression: Value) -> Expr: ...
    @overload
    def integral(self, expression: Vector) -> Vector: ...
    def integral(self, expression: Value | Vector) -> Expr | Vector:
        """The integral over time."""
        return self._term("integral", expression)

    @overload
    def initial(self, expression: Value) -> Expr: ...
    @overload
    def initial(self, expression: Vector) -> Vector: ...
    def initial(self, expression: Value | Vector) -> Expr | Vector:
        """The value at the beginning."""
        return self._term("initial", expression)

    @overload
    def final(self, expression: Value) -> Expr: ...
    @overload
    def final(self, expression: Vector) -> Vector: ...
    def final(self, expression: Value | Vector) -> Expr | Vector:
        """The value at the end."""
        return self._term("final", expression)

    def subject_to(self, *conditions: Condition, name: str | None = None) -> None:
        """Impose conditions. One that changes with time holds throughout. `name` stands for them in reports."""
        self._impose(conditions, name, _caller())

    def _impose(self, condition: Any, name: str | None, source: Source) -> None:
        if isinstance(condition, Equation):
            condition.used, excess = True, condition.left - condition.right
        elif isinstance(condition, Expr) and condition.op in LOGICAL:
            excess = excess_of(condition)
        elif isinstance(condition, Iterable) and not isinstance(condition, str):
            for each in condition:
                self._impose(each, name, source)
            return
        else:
            remedy = "Compare the model's symbols with <=, >= or ==, as in model['x'] <= 1."
            raise ModelError(explain(f"subject_to needs a condition, not `{condition}`.", source, remedy))
        during = f" during {self._label[:-1]}" if self._label and excess.flags & CHANGING else ""
        limit = Limit(name or f"{condition}{during}", source, excess, self._phases, isinstance(condition, Equation))
        self._statement.limits.append(limit)

    def _term(self, kind: Kind, expression: Value | Vector) -> Expr | Vector:
        if isinstance(expression, Vector):
            return Vector(Term(kind, self._label, element, self._phases) for element in expression)
        if isinstance(expression, Equation | str):
            raise ModelError(f"{kind}() takes an expression, not `{expression}`. Write {kind}(model['x']) == 1.")
        return Term(kind, self._label, as_expr(expression), self._phases)


class OptimalControl(Phase):
    """The best course of a model's free inputs.

    `duration` is a time, the pair of its bounds, or a dict of either for phases that follow each other. `parameters`
    and `start` are as in `simulate`. The free inputs that `inputs` does not prescribe are the controls.
    """

    def __init__(
        self,
        model: Model,
        duration: Duration | Mapping[str, Duration],
        *,
        parameters: Assignments | None = None,
        inputs: Assignments | None = None,
        start: Assignments | Snapshot | None = None,
        start_time: float | None = None,
    ) -> None:
        if not isinstance(model, Model):
            raise ModelError(f"mr.OptimalControl needs a built model, not {model!r}. Pass mr.build(component).")
        named = dict(duration) if isinstance(duration, Mapping) else {"": duration}
        if not named:
            raise ValueError("A problem needs at least one phase.")
        durations = [_duration(name, each, _caller()) for name, each in named.items()]
        reduced, began = model._reduced, start.time if isinstance(start, Snapshot) else 0.0
        given = start if isinstance(start, Snapshot) else {s: number_for(s, v) for s, v in targets(reduced, start)}
        fixed, prescribed = model._simulator.table.overrides(parameters), dict(targets(reduced, inputs))
        began = began if start_time is None else to_number(start_time, "s")
        statement = Statement(model, list(named), durations, fixed, prescribed, given, began)
        super().__init__(statement, range(len(named)), "")
        self.phases = {name: Phase(statement, range(i, i + 1), f"{name}.") for i, name in enumerate(named) if name}
        self._last: tuple[Solution, Draft] | None = None

    def minimize(self, objective: Value) -> None:
        """Set the objective: any expression of durations, integrals, initial and final values, and unknowns."""
        self._aim(objective, 1.0)

    def maximize(self, objective: Value) -> None:
        """Likewise, for the largest value."""
        self._aim(objective, -1.0)

    def _aim(self, objective: Value, sense: float) -> None:
        expression = as_expr(objective)
        if expression.flags & CHANGING:
            raise ModelError(
                f"The objective `{expression}` changes with time. Wrap it in problem.integral() or problem.final()."
            )
        self._statement.objective, self._statement.sense = expression, sense

    def free(
        self, key: Key, *, min: Quantity | None = None, max: Quantity | None = None, guess: Quantity | None = None
    ) -> Any:
        """Let the optimiser choose a parameter, or the start value of a variable. Gives the symbol of that number."""
        statement, source = self._statement, _caller()
        found = statement.model[key] if isinstance(key, str) else key
        chosen = []
        for symbol, _ in targets(statement.model._reduced, {found: 0}):
            unknown = _choice(statement, symbol, source)
            spec = symbol.spec if isinstance(symbol, Declared) else None
            unit = spec.unit if spec else None
            low, high = _range(symbol.name, min, max, unit)
            if spec is not None:
                low, high = _within(low, high, spec.min, spec.max)
            known = statement.parameters.get(symbol) if guess is None else to_number(guess, unit)
            statement.unknowns.append(replace(unknown, low=low, high=high, guess=known))
            chosen.append(unknown.symbol)
        return Vector(chosen) if isinstance(found, Vector) else chosen[0]

    def variable(self, name: str, *, min: float | None = None, max: float | None = None, guess: float = 0.0) -> Expr:
        """A new constant for the optimiser to choose, such as a bound on a peak that is to be minimised."""
        symbol = Term("variable", name)
        self._statement.unknowns.append(Unknown(symbol, *_range(name, min, max, None), guess, _caller()))
        return symbol

    def solve(
        self,
        *,
        guess: Trajectory | Assignments | None = None,
        parameters: Assignments | None = None,
        tolerance: float = 1e-4,
        mesh: int | None = None,
        refine: bool = True,
        starts: int | None = None,
        smoothing: float | None = None,
        verbose: bool = False,
    ) -> Solution:
        """The optimum, with the objective and each limit accurate to `tolerance` of its size; or a `SolverError`.

        `guess` is a simulation, a solution, or values by name. `parameters` changes some for this solve. `mesh` is the
        number of intervals in each phase at first, and for good unless it may `refine`. `starts` is the number of
        guesses to try. `smoothing` fixes the half-width of each switch's band, as a share of its argument's size.
        """
        check_smoothing(smoothing)
        if not 1e-9 <= tolerance < 1:
            raise ValueError(f"tolerance must lie between 1e-9 and 1, not {tolerance}.")
        if starts is not None and not (isinstance(starts, int) and 1 <= starts <= 1000):
            raise ValueError(f"starts must be a whole number from 1 to 1000, not {starts}.")
        statement = self._copy()
        statement.parameters |= statement.model._simulator.table.overrides(parameters)
        form = Formulation(statement)
        found = Search(form, Settings(tolerance, refine, smoothing, verbose), _intervals(mesh)).run(guess, starts)
        solution = Solution(form, found.draft.path)
        solution.objective, solution.error = statement.sense * found.outcome.objective, float(found.error)
        solution.active = tuple(dict.fromkeys(limit.name for limit in prices(found.outcome)))
        self._last = solution, found.draft
        return solution

    def to_casadi(self, *, mesh: int | None = None) -> CasadiProblem:
        """The nonlinear program, with the last solve's optimum as its guess, on that mesh or on `mesh` intervals."""
        return CasadiProblem(self._copy(), self._last, _intervals(mesh))

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        parameters: Sequence[Key] | None = None,
        start: Sequence[Key] = (),
        outputs: Sequence[Key] = (),
        mesh: int | None = None,
    ) -> None:
        """Write a function that needs only CasADi, from `parameters` and `start` values to the optimal `outputs`.

        By default it takes every parameter that follows no other, and gives the controls and the states. It solves on
        the mesh of the last solve, or on `mesh` intervals, from that optimum.
        """
        if self._last is None:
            self.solve(mesh=mesh, refine=mesh is None)
        statement, model = self._copy(), self._statement.model._reduced
        if parameters is None:
            taken = {unknown.symbol for unknown in statement.unknowns}
            leaders = [p for p in model.flat.parameters if p in statement.parameters or p not in model.bindings]
            parameters = [p for p in leaders if p not in taken and not p.spec.solved]
        for symbol, _ in targets(model, dict.fromkeys([*parameters, *start], 0)):
            statement.unknowns.append(replace(_choice(statement, symbol, None), is_argument=True))
        save_solver(path, CasadiProblem(statement, self._last, _intervals(mesh)), outputs)

    def _copy(self) -> Statement:
        """The statement as it stands, which later changes to the problem leave alone."""
        own = self._statement
        if own.objective is None and not own.limits:
            raise ModelError("The problem has neither an objective nor a limit. Call minimize(...) first.")
        return replace(own, parameters=dict(own.parameters), unknowns=list(own.unknowns), limits=list(own.limits))

    def __repr__(self) -> str:
        own = self._statement
        return f"<OptimalControl of {own.model.component!r}: {len(own.controls)} controls, {len(own.limits)} limits>"


def _caller() -> Source:
    frame = sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return Source(frame.f_code.co_filename, frame.f_lineno)


def _choice(statement: Statement, symbol: Symbol, source: Source | None) -> Unknown:
    model = statement.model._reduced
    if any(symbol is each.symbol or symbol is each.starts for each in statement.unknowns):
        raise ModelError(f"{model.written.root!r}: {symbol.name} is free already.")
    if isinstance(symbol, Parameter):
        statement.model._simulator.table.overrides({symbol: symbol.spec.value} if symbol.spec.solved else {})
        return Unknown(symbol, -math.inf, math.inf, None, source)
    if symbol.base not in model.aliases.paths:
        raise ModelError(f"{model.written.root!r}: {symbol.name} is neither a parameter nor a variable with a start.")
    return Unknown(Term("variable", f"initial({symbol.name})"), -math.inf, math.inf, None, source, starts=symbol)


def _range(name: str, low: Quantity | None, high: Quantity | None, unit: str | None) -> tuple[float, float]:
    least, most = (
        -math.inf if low is None else to_number(low, unit),
        math.inf if high is None else to_number(high, unit),
    )
    if least > most:
        raise ValueError(f"The range of {name} is empty: it runs from {least:g} to {most:g}.")
    return least, most


def _within(low: float, high: float, least: float | None, most: float | None) -> tuple[float, float]:
    return low if least is None else max(low, least), high if most is None else min(high, most)


def _duration(phase: str, given: Any, source: Source) -> Unknown:
    name = f"{phase}.duration" if phase else "duration"
    bounds = given if isinstance(given, tuple | list) else (given, given)
    if len(bounds) != 2 or bounds[0] is None:
        raise ValueError(f"{name} is a time, or the pair (shortest, longest), not {given!r}.")
    low, high = _range(name, bounds[0], bounds[1], "s")
    if not 0 <= low < math.inf or high <= 0:
        raise ValueError(f"{name} must be positive and finite, not {given!r}.")
    # Too long a guess is the safer one: what can be done quickly can mostly be done slowly.
    guess = max(10 * low, 1.0) if high == math.inf else max(low, high / 1000) ** 0.25 * high**0.75
    return Unknown(Term("duration", name), low, high, min(max(guess, low), high), source)


def _intervals(mesh: int | None) -> int | None:
    if mesh is not None and not (isinstance(mesh, int) and 1 <= mesh <= _MOST_INTERVALS):
        raise ValueError(f"mesh must be a whole number of intervals from 1 to {_MOST_INTERVALS:,}, not {mesh}.")
    return mesh
