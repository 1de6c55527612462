"""Everything that is prepared once for a model, and the entry points that use it."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError
from ...equations.expressions import Expr, as_expr
from ...equations.symbols import Symbol
from ...equations.variables import Declared, Discrete, Parameter
from ..errors import SolverError
from ..memory import collector_paused
from ..parameters import Array, Assignments, ParameterTable, number_for, targets
from ..result import Result, Snapshot, SteadyCurve
from .events import Logic, make_consistent
from .initialisation import Start
from .kernel import Kernel
from .layout import Layout
from .run import Plan, Run
from .seeds import Seeds, signed_symbol
from .signals import Segments, input_tables, segments
from .steady import SteadyState
from .workspace import Workspace


@dataclass
class Setup:
    """What a user gives to place a model at its start."""

    parameters: Assignments | None = None
    inputs: Assignments | None = None
    start: Assignments | Snapshot | None = None
    guess: Assignments | Snapshot | None = None
    time: float = 0.0
    rtol: float = 1e-6
    atol: float = 1e-8


class Simulator:
    def __init__(self, model: ReducedModel) -> None:
        self.model = model
        self.layout = layout = Layout(model)
        self.table = ParameterTable(model)
        self.seeds = Seeds(model)
        self.logic = Logic(layout)
        unknowns = [*model.states, *model.algebraic]
        self._nominal = layout.lower(map(self.seeds.nominal, unknowns))
        self._defaulted = [signal for signal in model.flat.inputs if signal.spec.value is not None]
        declared = [as_expr(symbol.spec.value) for symbol in (*model.flat.discretes, *self._defaulted)]
        self._settings = layout.evaluator("settings", [*map(self.seeds.guess, unknowns), *declared])
        self._nominal_values = layout.function("nominal", self._nominal)
        linear = {unknown for loop in model.loops if loop.linear for unknown in loop.torn}
        self._is_linear = np.array([unknown in linear for unknown in unknowns], bool)
        self._starts: dict[object, Start] = {}
        self._idle: list[Workspace] = []

    @cached_property
    def kernel(self) -> Kernel:
        with collector_paused():
            return Kernel(self.layout, self._nominal)

    @cached_property
    def _steady(self) -> SteadyState:
        return SteadyState(self.layout, self.logic)

    @contextmanager
    def workspace(self) -> Iterator[Workspace]:
        """A workspace that no other thread is using."""
        try:
            space = self._idle.pop()
        except IndexError:
            space = Workspace(self.layout, self.kernel)
        try:
            yield space
        finally:
            self._idle.append(space)

    def simulate(
        self, setup: Setup, times: Array, stop: float, max_step: float | None, compiled: bool | None
    ) -> Result:
        if compiled:
            self.kernel.compile()
        with self.workspace() as space:
            lines = self.place(space, setup, stop)
            self.begin(space, setup)
            # Unknowns in which the equations are linear follow the states exactly, and only guide the step.
            relative = np.where(self._is_linear, max(setup.rtol, min(1e3 * setup.rtol, 1e-3)), setup.rtol)
            plan = Plan(times, lines, relative, max_step, compiled, has_own_start=setup.start is None)
            return Run(space, self.logic, plan).finish()

    def initial_state(self, setup: Setup) -> Snapshot:
        with self.workspace() as space:
            self.place(space, setup, math.nextafter(setup.time, math.inf))
            self.begin(space, setup)
            self.logic.check_requirements(space)
            return Snapshot(self.layout, space.point.copy())

    def steady_state(self, setup: Setup) -> Snapshot:
        with self.workspace() as space:
            self._find_rest(space, setup)
            return Snapshot(self.layout, space.point.copy())

    def steady_curve(self, setup: Setup, along: str | Expr, values: Iterable[float | str]) -> SteadyCurve:
        layout = self.layout
        ((symbol, _), *more) = targets(self.model, {along: None})
        is_input = any(symbol is signal for signal in self.model.flat.inputs)
        if more or not isinstance(symbol, Declared) or not (is_input or isinstance(symbol, Parameter)):
            raise ModelError(f"{self.model.written.root!r}: {along} is not a single parameter or free input.")
        grid = np.array([number_for(symbol, value) for value in values])
        if not len(grid):
            raise ValueError("A steady curve needs at least one value.")
        if is_input:
            setup.inputs = {**(setup.inputs or {}), symbol: grid[0]}
        else:
            setup.parameters = {**(setup.parameters or {}), symbol: grid[0]}
        overrides = self.table.overrides(setup.parameters)
        followers = self.table.followers({symbol: None}, overrides)
        points: list[Array] = []
        with self.workspace() as space:

            def move_to(value: float) -> None:
                space.point[layout.position(symbol)] = value
                self.table.update(space.point[layout.parameters], followers)

            try:
                self._find_rest(space, setup)
                points.append(space.point.copy())
                for last, value in pairwise(grid.tolist()):
                    self._steady.follow(space, move_to, last, value)
                    points.append(space.point.copy())
            except SolverError as error:
                error.args = (f"{error}\n  This is at {symbol.name} = {grid[len(points)]:.9g}.",)
                error.result = SteadyCurve(layout, symbol, grid[: len(points)], np.reshape(points, (-1, layout.size)))
                raise
        return SteadyCurve(layout, symbol, grid, np.array(points))

    def _find_rest(self, space: Workspace, setup: Setup) -> None:
        self.place(space, setup, math.nextafter(setup.time, math.inf))
        space.point[self.layout.segment][1 + len(self.layout.signals) :] = 0
        seeded = space.point.copy()
        try:
            self.begin(space, setup)
        except SolverError:  # the start is only a first guess here
            if self.table.solved:
                raise
            space.point[:] = seeded
        self._seed(space, setup.guess)
        self._steady.solve(space)

    def place(self, space: Workspace, setup: Setup, stop: float) -> Segments:
        """Fill the point with the parameters, guesses and inputs. Gives the signals until `stop`."""
        layout, point, snapshot = self.layout, space.point, self._own(setup.start)
        overrides = self.table.overrides(setup.parameters)
        space.rtol, space.atol = setup.rtol, setup.atol
        point[:] = 0
        point[0], point[layout.bands] = setup.time, 0.01 * setup.atol
        point[layout.parameters] = self.table.values(
            overrides, None if snapshot is None else snapshot[layout.parameters]
        )
        guesses, held, defaults = np.split(
            space.call(self._settings), np.cumsum([len(space.nominal), len(self.model.flat.discretes)])
        )
        point[layout.y], point[layout.discretes] = guesses, held
        space.nominal[:] = space.call(self._nominal_values)
        space.nominal[~(space.nominal > 0)] = 1
        self._seed(space, setup.guess)
        if snapshot is not None:
            point[layout.y], point[layout.held] = snapshot[layout.y], snapshot[layout.held]
        given: dict[Symbol, float] = dict(zip(self._defaulted, defaults.tolist(), strict=True))
        if snapshot is not None:
            given |= {signal: float(layout.value(signal, snapshot)) for signal in self.model.flat.inputs}
        tables = input_tables(self.model, setup.inputs, given)
        lines = segments([tables[signal] for signal in layout.signals], setup.time, stop)
        point[layout.segment] = lines.rows[0]
        if snapshot is None and self.model.modes:
            self._read_modes(space)
        return lines

    def _read_modes(self, space: Workspace) -> None:
        """Take each relation as it stands at the guess, with no band."""
        point, layout = space.point, self.layout
        bands, point[layout.bands] = point[layout.bands].copy(), 0.0
        point[layout.modes] = space.indicators() < 0
        point[layout.bands] = bands

    def _own(self, given: object) -> Array | None:
        if not isinstance(given, Snapshot):
            return None
        if given._layout is not self.layout:
            raise ModelError(f"{self.model.written.root!r}: that snapshot is of another model. Pass values by name.")
        return given._point

    def _seed(self, space: Workspace, guess: Assignments | Snapshot | None) -> None:
        layout, snapshot = self.layout, self._own(guess)
        if snapshot is not None:
            space.point[layout.y], space.point[layout.modes] = snapshot[layout.y], snapshot[layout.modes]
        for variable, value in () if isinstance(guess, Snapshot) else targets(self.model, guess):
            if isinstance(variable, Discrete) or (isinstance(variable, Parameter) and not variable.spec.solved):
                raise ModelError(
                    f"{self.model.written.root!r}: {variable.name} is not solved for, so it takes no guess."
                )
            symbol, sign = signed_symbol(self.model.aliases(variable))
            if (
                isinstance(symbol, Symbol)
                and symbol in layout.index
                and (symbol is variable or not isinstance(symbol, Parameter))
            ):
                space.point[layout.index[symbol]] = sign * number_for(variable, value)

    def begin(self, space: Workspace, setup: Setup) -> None:
        """Make the point a consistent start."""
        given: dict[Symbol, float] = {}
        for symbol, value in () if isinstance(setup.start, Snapshot) else targets(self.model, setup.start):
            if isinstance(symbol, Discrete):
                space.point[self.layout.index[symbol]] = number_for(symbol, value)
            elif symbol.base in self.model.aliases.paths:
                given[symbol] = number_for(symbol, value)
            else:
                remedy = "Give parameters with parameters=, and inputs with inputs=."
                raise ModelError(f"{self.model.written.root!r}: {symbol.name} has no start value. {remedy}")
        fixed = self.table.overrides(setup.parameters) if self.table.solved else {}
        declared = not isinstance(setup.start, Snapshot)
        key = (tuple(map(id, given)), frozenset(map(id, fixed)), declared)
        if key not in self._starts:
            self._starts[key] = Start(self.layout, self.seeds, self.table, list(given), fixed, declared)
        start = self._starts[key]

        def solve() -> None:
            problem = start.prepare(space, list(given.values()))
            if problem is None:
                make_consistent(space)
            else:
                start.solve(problem)

        self.logic.until_settled(space, solve)
