"""An optimal trajectory."""

from __future__ import annotations

from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...equations.errors import ModelError
from ...equations.evaluation import evaluate
from ...equations.expressions import CHANGING
from ...equations.symbols import Symbol, TimeTable, time
from ...equations.variables import Declared
from ...equations.vectors import Vector
from ..dae.tables import read_table
from ..parameters import Array
from ..result import Key, Snapshot, Trajectory
from .formulation import Formulation
from .mesh import POINTS, WEIGHTS, Indices, Path
from .statement import Term

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .replay import Replay

_CURVE = np.arange(1, 9) / 8  # where a control that is not straight is tabled


class Solution(Trajectory):
    """Every variable by name or expression, at the collocation points. A time at which two phases meet comes twice.

    `objective` is the optimum, and `error` the estimate of how far it lies from that of the continuous problem.
    `active` names the limits that bind, the most costly first.
    """

    objective: float = np.nan
    error: float = np.nan
    active: tuple[str, ...] = ()

    def __init__(self, form: Formulation, path: Path, places: tuple[Indices, Array] | None = None) -> None:
        self._form, self._path, slots = form, path, form.slots
        self._edges = slots.start_time + np.append(0, np.cumsum(path.durations))
        self._interval, self._fraction = self._with_starts(POINTS) if places is None else places
        phase, share = self._shares()
        super().__init__(form.model, (1 - share) * self._edges[phase] + share * self._edges[phase + 1])
        self._points, self._constants = path.read(self._interval, self._fraction), path.values[path.grid.constants]
        symbols = [*form.states, *form.equations.algebraic, *form.controls]
        self._columns_of = dict(zip(symbols, np.r_[slots.x, slots.z, slots.u], strict=True))
        self._chosen = dict(zip(form.constants, self._constants, strict=True))
        for term in form.lifted:
            del self._chosen[term]

    def _shares(self) -> tuple[Indices, Array]:
        """The phase of each point, and the share of it that has passed."""
        mesh, interval = self._path.grid.mesh, self._interval
        right = np.concatenate([edges[1:] for edges in mesh.edges])
        return mesh.phase[interval], (1 - self._fraction) * mesh.left[interval] + self._fraction * right[interval]

    def _with_starts(self, fractions: Array) -> tuple[Indices, Array]:
        mesh = self._path.grid.mesh
        interval, fraction = mesh.at(fractions)
        return np.insert(interval, len(fractions) * mesh.first, mesh.first), np.insert(
            fraction, len(fractions) * mesh.first, 0
        )

    @property
    def duration(self) -> float:
        return float(self._path.durations.sum())

    @property
    def phases(self) -> dict[str, tuple[float, float]]:
        """When each phase begins and ends."""
        edges = self._edges.tolist()
        return dict(zip(self._form.statement.phases, pairwise(edges), strict=True))

    @property
    def mesh(self) -> Array:
        """The times at which the intervals meet."""
        return np.unique(self._at(np.ones(1)).time)

    def value(self, key: Key) -> Any:
        """The number that something constant has: a duration, an integral, a final value, a free parameter."""
        found = self._find(key)
        if any(each.flags & CHANGING for each in (found if isinstance(found, Vector) else [found])):
            raise ModelError(f"`{key}` changes with time. Read it with solution[...], or ask for problem.final(...).")
        values = self[found][0]
        return values if values.ndim else float(values)

    def sample(self, times: ArrayLike) -> Solution:
        """The same solution at other times."""
        wanted, edges = np.atleast_1d(np.array(times, float)), self._edges
        slack = 1e-9 * self.duration
        if wanted.ndim != 1 or not ((wanted >= edges[0] - slack) & (wanted <= edges[-1] + slack)).all():
            raise ValueError(f"The times must be a list of numbers between {edges[0]:g} s and {edges[-1]:g} s.")
        phase = np.clip(np.searchsorted(edges, wanted) - 1, 0, len(edges) - 2)
        share = np.clip((wanted - edges[phase]) / np.maximum(np.diff(edges)[phase], 1e-300), 0, 1)
        sampled = Solution(self._form, self._path, self._path.grid.mesh.locate(phase, share))
        sampled.time, sampled.objective, sampled.error, sampled.active = wanted, self.objective, self.error, self.active
        return sampled

    @property
    def inputs(self) -> dict[str, Any]:
        """The controls as `(times, values)`, and the prescribed inputs, as `simulate` takes them."""
        statement, straight = self._form.statement, set(self._form.controls)
        inputs: dict[str, Any] = {symbol.name: value for symbol, value in statement.inputs.items()}
        corners, curves = self._at(np.ones(1)), self._at(_CURVE) if self._form.chained else None
        for control in statement.controls:
            assert isinstance(control, Declared)
            source = corners if control in straight or curves is None else curves
            inputs[control.name] = source.time, np.clip(source._leaf(control), control.spec.min, control.spec.max)
        return inputs

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters that were given, and those that the optimiser chose."""
        statement = self._form.statement
        chosen = {u.symbol: self._chosen[u.symbol] for u in statement.unknowns if isinstance(u.symbol, Declared)}
        return {symbol.name: float(value) for symbol, value in (statement.parameters | chosen).items()}

    @property
    def start(self) -> dict[str, float] | Snapshot:
        """The start values that were given, and those that the optimiser chose."""
        statement = self._form.statement
        chosen = {u.starts: float(self._chosen[u.symbol]) for u in statement.unknowns if u.starts is not None}
        if not isinstance(statement.start, Snapshot):
            return {symbol.name: value for symbol, value in (statement.start | chosen).items()}
        layout, point = statement.start._layout, statement.start._point.copy()
        if chosen:
            point[layout.x] = self._path.ends[0, self._form.slots.x][: len(self._model.states)]
        return Snapshot(layout, point)

    def replay(self, *, points: int = 2001, rtol: float = 1e-8, atol: float = 1e-10) -> Replay:
        """Simulate the optimal inputs on the unsmoothed model, and measure every limit on that run."""
        from .replay import Replay

        return Replay(self._whole, points, rtol, atol)

    def plot(self, *keys: Key) -> Figure:
        """Plot the given variables, or the controls and the states, with one panel for each unit."""
        controls = [control.name for control in self._form.statement.controls]
        return super().plot(*(keys or [*controls[:12], *map(self._model.label, self._model.states[:12])]))

    def _run(self) -> dict[str, Any]:
        """The arguments with which `simulate` repeats this path."""
        arguments = {"parameters": self.parameters, "inputs": self.inputs, "start": self.start}
        return arguments | {"start_time": self._edges[0], "stop": self._edges[-1]}

    def _at(self, fractions: Array) -> Solution:
        return Solution(self._form, self._path, self._with_starts(fractions))

    @cached_property
    def _whole(self) -> Solution:
        return self._at(POINTS)

    def _read(self, key: Key, shape: tuple[int, ...]) -> Array:
        found, own = self._find(key), self._form.equations
        expressions = [self._form.resolve(each) for each in (found if isinstance(found, Vector) else [found])]
        own.switching.refuse_jumps(expressions)
        values = evaluate(expressions, self._leaf, own.definitions, self._computed)
        columns = [np.array(np.broadcast_to(value, shape), float) for value in values]
        return np.stack(columns, axis=-1) if isinstance(found, Vector) else columns[0]

    def _leaf(self, symbol: Symbol) -> Any:
        form, base = self._form, symbol.base
        if symbol in self._columns_of:
            return self._points[:, self._columns_of[symbol]]
        if symbol in self._chosen:
            return self._chosen[symbol]
        if isinstance(symbol, Term):
            return self._whole._term(symbol)
        if symbol is time:
            return self._points[:, 0]
        if isinstance(base, TimeTable) or base in form.tables:
            table = (base.times, base.values) if isinstance(base, TimeTable) else form.tables[base]
            return read_table(table, self._points[:, 0], symbol.order)
        for position, control in enumerate(form.controls):
            if control.base is base:
                rate = self._points[:, form.slots.rate.start + position] / self._points[:, 1]
                return rate * (symbol.order == control.order + 1)
        return form.start._leaf(symbol)

    def _term(self, term: Term) -> float:
        if not term.phases:
            raise ModelError(f"`{term}` belongs to another problem.")
        mesh = self._path.grid.mesh
        within = np.isin(mesh.phase[self._interval], term.phases)
        values = self[term.expression][within]
        if term.kind != "integral":
            return float(values[0 if term.kind == "initial" else -1])
        lengths = (mesh.width * self._path.durations[mesh.phase])[np.isin(mesh.phase, term.phases)]
        return float(lengths @ values[self._fraction[within] > 0].reshape(-1, 3) @ WEIGHTS)

    def __repr__(self) -> str:
        root, count = self._model.written.root, len(self._path.grid.mesh)
        return f"<Solution of {root!r}: objective {self.objective:.6g} in {self.duration:.6g} s, {count} intervals>"
