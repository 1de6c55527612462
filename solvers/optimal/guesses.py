"""First meshes, and first paths: straight lines to the final conditions, simulations, and what the user gives."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from ...equations.errors import ModelError
from ...equations.expressions import Expr
from ...equations.functions import checked_table
from ...equations.symbols import Symbol
from ...equations.variables import Declared, to_number
from ...equations.vectors import Vector
from ..dae.stage import projected
from ..dae.tables import read_table
from ..errors import SolverError
from ..parameters import Array
from ..result import Trajectory
from ..simulation.seeds import signed_symbol
from ..simulation.signals import Table
from .ends import along_invariants, end_points
from .formulation import Formulation
from .mesh import Grid, Indices, Mesh, Path
from .scaling import usual_sizes
from .solution import Solution
from .statement import Term
from .transcription import applying

_KNOTS = 13  # in each phase
_BLOWN_UP = 1e5  # times its scale, for a state at the end of a simulation
_MOST_CORNERS = 400


def first_mesh(form: Formulation, intervals: int) -> Mesh:
    """Even intervals; and if the times are fixed, an edge wherever a table or a relation of time has a corner."""
    statement, even = form.statement, np.linspace(0, 1, intervals + 1)
    if not statement.has_fixed_times:
        return Mesh([even] * len(statement.phases))
    times = statement.start_time + np.cumsum([0, *(duration.low for duration in statement.durations)])
    corners = [_crossings(form.clock, times[0], times[-1])]
    for knots, _ in form.tables.values():
        inside = knots[(knots > times[0]) & (knots < times[-1])]
        corners.append(inside if len(inside) <= _MOST_CORNERS else inside[1:][np.diff(inside) == 0])
    edges = []
    for begin, end in pairwise(times):
        shares = np.unique((np.concatenate(corners) - begin) / (end - begin))
        shares = shares[(np.diff(shares, prepend=0) > 1e-9) & (shares > 1e-9) & (shares < 1 - 1e-9)]
        is_clear = np.abs(even[1:-1, None] - shares).min(axis=1, initial=1.0) > 0.3 / intervals
        edges.append(np.unique([0.0, 1.0, *shares, *even[1:-1][is_clear]]))
    return Mesh(edges)


def _crossings(clock: Any, begin: float, end: float) -> Array:
    if not clock.nnz_out(0):
        return np.zeros(0)
    times = np.linspace(begin, end, 2001)
    signs = clock(times[None]).full() > 0
    switch, step = np.nonzero(np.diff(signs, axis=1))
    low, high = times[step], times[step + 1]
    for _ in range(50 if len(step) else 0):
        middle = (low + high) / 2
        is_before = (clock(middle[None]).full()[switch, np.arange(len(step))] > 0) == signs[switch, step]
        low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
    return np.asarray(high)


class Guesses:
    def __init__(self, form: Formulation, mesh: Mesh) -> None:
        self._form, self._grid, self._start = form, Grid(mesh, form.slots), form.start_point()
        self._phases = len(form.statement.phases)
        self._durations = slice(form.slots.constants.start, form.slots.constants.start + self._phases)
        self._data = form.sharp
        self._shares = np.linspace(0, 1, _KNOTS)
        self.usual = usual_sizes(form, self._start[None])
        self.ends = end_points(form, self._start, self._data, self.usual)
        self.usual = usual_sizes(form, self.ends)
        self.scale = np.maximum(self.usual, np.abs(self.ends).max(axis=0))

    def automatic(self) -> Iterator[Path]:
        """Different guesses without end, the likeliest first."""
        slots, random = self._form.slots, np.random.default_rng(0)
        yield self._path(self._line(self._start))
        low, high = self._control_range()
        for attempt in range(1_000):
            start = self._start.copy()
            for position, duration in enumerate(self._form.statement.durations if attempt else ()):
                guess = start[self._durations][position]
                least, most = max(duration.low, guess / 8), min(duration.high, guess * 4)
                start[self._durations.start + position] = least * (most / least) ** random.uniform()
            knots = self._line(start)
            if attempt:
                levels = random.uniform(size=(self._phases, 4, len(low))) if attempt > 2 else attempt * 0.7 - 0.55
                levels = np.broadcast_to(levels, (self._phases, 4, len(low)))
                weights = np.maximum(1 - np.abs(3 * self._shares[:, None] - np.arange(4)), 0)
                knots[:, :, slots.u] = low + (high - low) * (weights @ levels)
            simulated = self._simulated(knots) if attempt < 3 or attempt % 2 else None
            if simulated is not None or attempt:
                yield self._path(knots) if simulated is None else simulated

    def given(self, guess: Trajectory | Mapping[Any, Any]) -> Path:
        if isinstance(guess, Trajectory):
            return self._from_trajectory(guess)
        form, start = self._form, self._start.copy()
        tables: dict[Symbol, tuple[int, Table]] = {}
        varying = [*form.states, *form.equations.algebraic, *form.controls]
        places = dict(zip(varying, np.r_[form.slots.x, form.slots.z, form.slots.u], strict=True))
        places |= dict(zip(form.constants, np.r_[form.slots.constants], strict=True))
        for key, value in guess.items():
            found = form.model.lookup(key) if isinstance(key, str) else key
            for element, each in zip(found, value, strict=True) if isinstance(found, Vector) else [(found, value)]:
                symbol, sign = signed_symbol(form.resolve(element))
                if not isinstance(symbol, Symbol) and all(isinstance(a, Term) or a.op == "add" for a in symbol.args):
                    start[self._durations] *= to_number(each, "s") / start[self._durations].sum()
                elif not isinstance(symbol, Symbol) or symbol not in places:
                    raise ModelError(
                        f"{form.model.written.root!r}: {element} follows from other quantities, so it takes no guess."
                        " Guess states, controls, durations and free parameters."
                    )
                elif places[symbol] >= form.slots.constants.start:
                    start[places[symbol]] = to_number(each, _unit(element))
                else:
                    times, values = _table(element, each)
                    tables[symbol] = places[symbol], (times, sign * values)
        knots = self._line(start)
        line = self._path(knots)

        def source(phase: Indices, share: Array) -> Array:
            points = line.read(*line.grid.mesh.locate(phase, share))
            for place, table in tables.values():
                points[:, place] = read_table(table, points[:, 0], 0)
            return points

        path = Path(self._grid, self._grid.fill(source))
        if tables and all(symbol.base in set(form.statement.controls) for symbol in tables):
            phase, share = np.repeat(np.arange(self._phases), 101), np.tile(np.linspace(0, 1, 101), self._phases)
            return self._simulated(source(phase, share).reshape(self._phases, 101, -1)) or path
        return path

    def _line(self, start: Array) -> Array:
        """Knots by phase. On a high-index model they follow the invariants, where a line would cut across them."""
        form, slots = self._form, self._form.slots
        ends = self.ends if start is self._start else end_points(form, start, self._data, self.usual)
        knots = ends[::2, None] + self._shares[:, None] * (ends[1::2] - ends[::2])[:, None]
        # Exact rest or exact symmetry is often a singular point, of a norm or of the problem.
        moving = np.r_[slots.x, slots.u]
        knots[:, :, moving] += 1e-5 * self.scale[moving] * np.random.default_rng(0).uniform(0.5, 1, len(moving))
        place = {state: slots.x.start + position for position, state in enumerate(form.states)}
        for line in knots:
            if form.end_invariants.size:
                line[:, slots.x] = along_invariants(form, line, self._data, self.scale)
            for state, position in place.items():
                if state.derivative in place and np.ptp(line[:, position]) > 1e-4 * self.scale[position]:
                    line[1:-1, place[state.derivative]] = (
                        np.gradient(line[:, position], self._shares)[1:-1] / line[0, 1]
                    )
            for knot in range(1, _KNOTS - 1):
                line[knot] = projected(
                    form.dynamics, self._data, line[knot], np.r_[form.residuals], np.r_[slots.z], self.scale
                )
        return np.asarray(knots)

    def _path(self, knots: Array) -> Path:
        """Straight lines between the knots, whose controls are first moved onto the equalities that bind them."""
        form, controls = self._form, np.r_[self._form.slots.u]
        tied = np.array([piece.limit.equality for piece in form.path_pieces], bool) & form.margins.reads(controls)
        for phase, rows in enumerate(applying(form, np.arange(self._phases)) & tied):
            for knot in knots[phase] if rows.any() else ():
                knot[:] = projected(form.margins, self._data, knot, np.flatnonzero(rows), controls, self.scale)

        def source(phase: Indices, share: Array) -> Array:
            knot = np.minimum((share * (knots.shape[1] - 1)).astype(int), knots.shape[1] - 2)
            fraction = (share * (knots.shape[1] - 1) - knot)[:, None]
            return np.asarray((1 - fraction) * knots[phase, knot] + fraction * knots[phase, knot + 1])

        return self._completed(Path(self._grid, self._grid.fill(source)))

    def _completed(self, path: Path) -> Path:
        """With the values that the path gives the terms that are unknowns, and the ceilings."""
        form, grid = self._form, path.grid
        meanings = form.ceilings.constants | {term: term for term in form.lifted}
        if meanings:
            reader = Solution(form, path)
            path.values[grid.constants[-len(meanings) :]] = np.nan_to_num([*map(reader.value, meanings.values())])
        for position, ceiling in enumerate(form.ceilings.controls, start=len(form.statement.controls)):
            corners = Solution(form, path, grid.mesh.at(np.array([0.0, 1.0])))
            path.values[grid.u[:, :, position].ravel()] = corners[ceiling.under]
        return Path(grid, path.values)

    def _simulated(self, knots: Array) -> Path | None:
        """The model's answer to the knots' controls; None if it cannot be run to the end."""
        form, reader = self._form, Solution(self._form, self._path(knots))
        try:
            result = form.statement.model.simulate(**reader._run(), points=201, rtol=1e-4, atol=1e-6)
        except (SolverError, ModelError):
            return None
        own, slots = form.equations, form.slots
        reached = np.abs([result.final._leaf(state) for state in own.states])
        if result.termination is not None or (reached > _BLOWN_UP * self.scale[slots.x][: len(reached)]).any():
            return None

        def source(phase: Indices, share: Array) -> Array:
            points = reader._path.read(*self._grid.mesh.locate(phase, share))
            places = np.r_[slots.x.start : slots.x.start + len(own.states), slots.z]
            for place, symbol in zip(places, [*own.states, *own.algebraic], strict=True):
                points[:, place] = np.interp(points[:, 0], result.time, result._leaf(symbol))
            return points

        return self._completed(Path(self._grid, self._grid.fill(source)))

    def _from_trajectory(self, guess: Trajectory) -> Path:
        """By name, so that it may come from another model. It is stretched to fit the range of the durations."""
        form, slots, start = self._form, self._form.slots, self._start.copy()
        shares = np.append(0, np.cumsum(start[self._durations])) / start[self._durations].sum()
        edges = guess.time[0] + np.ptp(guess.time) * shares
        if isinstance(guess, Solution):
            known = {symbol.name: value for symbol, value in zip(guess._form.constants, guess._constants, strict=True)}
            start[slots.constants] = [
                known.get(s.name, v) for s, v in zip(form.constants, start[slots.constants], strict=True)
            ]
            edges = guess._edges if len(guess._edges) == len(edges) else edges
        limits = np.array([(duration.low, duration.high) for duration in form.statement.durations])
        start[self._durations] = np.clip(np.diff(edges), *limits.T)
        line, columns = self._path(self._line(start)), {}
        symbols = [*form.states, *form.equations.algebraic, *form.controls]
        for place, symbol in zip(np.r_[slots.x, slots.z, slots.u], symbols, strict=True):
            for name in (symbol.name, form.model.label(symbol)):
                try:
                    columns[place] = guess[name]
                    break
                except ModelError:
                    continue
        if not columns:
            raise ModelError(f"{form.model.written.root!r}: the guess has none of this model's states or controls.")

        def source(phase: Indices, share: Array) -> Array:
            points = line.read(*line.grid.mesh.locate(phase, share))
            times = edges[phase] + np.diff(edges)[phase] * np.clip(share, 1e-12, 1 - 1e-12)
            for place, values in columns.items():
                points[:, place] = np.interp(times, guess.time, values)
            return points

        return self._completed(Path(self._grid, self._grid.fill(source)))

    def _control_range(self) -> tuple[Array, Array]:
        slots, specs = self._form.slots, [getattr(control, "spec", None) for control in self._form.controls]
        middle, reach = self._start[slots.u], self.scale[slots.u]
        low, high = (np.array([getattr(spec, side, None) for spec in specs], float) for side in ("min", "max"))
        return np.where(np.isfinite(low), low, middle - 2 * reach), np.where(
            np.isfinite(high), high, middle + 2 * reach
        )


def _unit(symbol: Expr) -> str | None:
    if isinstance(symbol, Term):
        return "s" if symbol.kind == "duration" else None
    return symbol.spec.unit if isinstance(symbol, Declared) else None


def _table(symbol: Expr, given: Any) -> Table:
    try:
        if isinstance(given, tuple | list | np.ndarray):
            times, values = given
            return checked_table(times, values)
        return np.zeros(1), np.array([to_number(given, _unit(symbol))])
    except ValueError as error:
        raise ModelError(f"Bad guess for {symbol}: {error}. Give a number, or the pair (times, values).") from None
