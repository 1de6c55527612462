"""A compiled model: the object that simulates, analyses and exports."""

from __future__ import annotations

import functools
import importlib
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..equations.compiler.describe import describe
from ..equations.compiler.pipeline import compile_model
from ..equations.component import Component
from ..equations.errors import ModelError
from ..equations.expressions import Expr
from ..equations.variables import to_number
from ..files.limits import OUTPUT_POINTS
from .memory import collector_paused
from .parameters import Array, Assignments
from .result import Result, Snapshot, SteadyCurve
from .simulation.simulator import Setup, Simulator

if TYPE_CHECKING:
    from . import dae as _dae
    from . import diagram as _diagram
    from . import export as _export
    from . import linear as _linear
    from . import periodic as _periodic
    from . import sweep as _sweep
    from . import symbolic as _symbolic


class _Deferred:
    """A method that lives in another module, which is imported on first use."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return getattr(importlib.import_module(self._module, __package__), self._name).__get__(instance, owner)


class Model:
    """What `mr.build` returns. Parameters, start values and inputs change from run to run without a rebuild."""

    def __init__(self, component: Component) -> None:
        if isinstance(component, type):
            raise ModelError(f"mr.build needs an instance. Write {component.__name__}() with its brackets.")
        if not isinstance(component, Component):
            raise ModelError(f"mr.build needs a component, not {component!r}.")
        # A part of another model is built as a model of its own, from the same keywords.
        self.component = component if component._place is None else type(component)(**component._arguments)
        with collector_paused():
            self._reduced = compile_model(self.component)

    @functools.cached_property
    def _simulator(self) -> Simulator:
        with collector_paused():
            return Simulator(self._reduced)

    def __getitem__(self, name: str) -> Any:
        """The symbol, or vector of symbols, with that dotted name."""
        return self._reduced.lookup(name)

    @property
    def states(self) -> list[str]:
        return [self._reduced.label(state) for state in self._reduced.states]

    @property
    def inputs(self) -> list[str]:
        """The names of the free inputs."""
        return [signal.name for signal in self._reduced.flat.inputs]

    @property
    def parameters(self) -> dict[str, float]:
        """Every parameter's value by name."""
        table = self._simulator.table
        return {symbol.name: value for symbol, value in zip(table.symbols, table.defaults.tolist(), strict=True)}

    def describe(self) -> str:
        """The states, the equations that were differentiated, and the algebraic loops."""
        return describe(self._reduced)

    def simulate(
        self,
        stop: float | str | None = None,
        *,
        points: int = 501,
        times: ArrayLike | None = None,
        parameters: Assignments | None = None,
        inputs: Assignments | None = None,
        start: Assignments | Snapshot | None = None,
        guess: Assignments | Snapshot | None = None,
        start_time: float | None = None,
        rtol: float = 1e-6,
        atol: float = 1e-8,
        max_step: float | None = None,
        compiled: bool | None = None,
    ) -> Result:
        """Run until `stop`, giving `points` evenly spaced outputs, or those at `times`.

        An input is a number, or `(times, values)` joined by straight lines. `start` replaces start values by name;
        a snapshot replaces them all, and brings its time, parameters and inputs as the defaults. The tolerance of a
        variable is `rtol` times its size plus `atol` times its nominal value. `compiled` forces or forbids the use of
        a C compiler, which is otherwise used where it pays.
        """
        if start_time is None:
            start_time = start.time if isinstance(start, Snapshot) else 0.0
        if not (1e-14 <= rtol < 1 and 0 < atol < math.inf and (max_step is None or max_step > 0)):
            raise ValueError("rtol must lie between 1e-14 and 1, and atol and max_step must be positive.")
        grid, end = _output_times(start_time, stop, points, times)
        setup = Setup(parameters, inputs, start, guess, start_time, rtol, atol)
        return self._simulator.simulate(setup, grid, end, max_step, compiled)

    def initial_state(
        self,
        *,
        parameters: Assignments | None = None,
        inputs: Assignments | None = None,
        start: Assignments | Snapshot | None = None,
        guess: Assignments | Snapshot | None = None,
        time: float = 0.0,
    ) -> Snapshot:
        """The consistent start from which a simulation with these arguments would run."""
        return self._simulator.initial_state(Setup(parameters, inputs, start, guess, time))

    def steady_state(
        self,
        *,
        parameters: Assignments | None = None,
        inputs: Assignments | None = None,
        start: Assignments | Snapshot | None = None,
        guess: Assignments | Snapshot | None = None,
        time: float = 0.0,
    ) -> Snapshot:
        """A point at which no state changes, with time held still. It may be unstable.

        The search begins at the model's start, changed by `guess`. Conserved amounts keep their values from there.
        """
        return self._simulator.steady_state(Setup(parameters, inputs, start, guess, time))

    def steady_curve(
        self,
        along: str | Expr,
        values: Iterable[float | str],
        *,
        parameters: Assignments | None = None,
        inputs: Assignments | None = None,
        start: Assignments | Snapshot | None = None,
        guess: Assignments | Snapshot | None = None,
    ) -> SteadyCurve:
        """The steady state at each value of one parameter or input, each found from the one before."""
        return self._simulator.steady_curve(Setup(parameters, inputs, start, guess), along, values)

    if TYPE_CHECKING:
        linearize = _linear.linearize
        periodic = _periodic.periodic
        continuation = _periodic.continuation
        sweep = _sweep.sweep
        diagram = _diagram.diagram
        to_casadi = _dae.to_casadi
        to_modelica = _export.to_modelica
        to_fmu = _export.to_fmu
        to_sympy = _symbolic.to_sympy
        to_latex = _symbolic.to_latex
    else:
        linearize = _Deferred(".linear")
        periodic = _Deferred(".periodic")
        continuation = _Deferred(".periodic")
        sweep = _Deferred(".sweep")
        diagram = _Deferred(".diagram")
        to_casadi = _Deferred(".dae")
        to_modelica = _Deferred(".export")
        to_fmu = _Deferred(".export")
        to_sympy = _Deferred(".symbolic")
        to_latex = _Deferred(".symbolic")

    def _repr_latex_(self) -> Any:
        return importlib.import_module(".symbolic", __package__).notebook_latex(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # By value where need be, so that components defined in a script or a notebook reach other processes.
        import cloudpickle

        return _unpickle, (cloudpickle.dumps(self.component),)

    def __repr__(self) -> str:
        return f"<Model of {self.component!r}: {len(self._reduced.states)} states>"


def build(component: Component) -> Model:
    """Derive the equations of a component and of everything in it, ready to simulate or optimise."""
    return Model(component)


def _unpickle(component: bytes) -> Model:
    import pickle

    return Model(pickle.loads(component))


def _output_times(start: float, stop: float | str | None, points: int, times: ArrayLike | None) -> tuple[Array, float]:
    grid = None if times is None else np.array(times, float)
    if grid is not None and (grid.ndim != 1 or not len(grid) or not (np.diff(grid) >= 0).all()):
        raise ValueError("times must be a list of rising numbers.")
    if stop is None and grid is None:
        raise ValueError("Say when the run ends: simulate(stop=...).")
    end = to_number(grid[-1] if stop is None and grid is not None else stop, "s")
    if not -math.inf < start < end < math.inf:
        raise ValueError(f"The run must end after it starts, but it goes from {start:g} s to {end:g} s.")
    count = points if grid is None else len(grid)
    if not isinstance(count, int | np.integer) or not (2 if grid is None else 1) <= count <= OUTPUT_POINTS.most:
        raise ValueError(
            f"The number of output points must be a whole number from 2 to {OUTPUT_POINTS.most:,}, not {count}."
        )
    if grid is not None and not start <= grid[0] <= grid[-1] <= end:
        raise ValueError(f"times must lie between the start, {start:g} s, and the stop, {end:g} s.")
    return np.linspace(start, end, points) if grid is None else grid, end
