"""What a run gives: any variable by name, over time or at one instant."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..equations.compiler.unit_check import dimension_of
from ..equations.evaluation import evaluate
from ..equations.expressions import Expr
from ..equations.symbols import Symbol, path_of
from ..equations.units import unit_text
from ..equations.variables import Declared
from ..equations.vectors import Vector
from ..files import write_csv
from .parameters import Array

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

    from ..equations.compiler.flat import Trigger
    from ..equations.compiler.reduced import ReducedModel
    from .simulation.layout import Layout
    from .simulation.signals import Segments

Key: TypeAlias = str | Expr | Vector  # a dotted name, or any expression of the model's symbols
Column: TypeAlias = tuple[str, str, Array]  # a name, a unit and values

_MOST_KEPT = 3e7  # intermediate numbers, which later reads can share


class Readable:
    """Computes variables from the symbols of the reduced equations, when they are asked for."""

    def __init__(self, model: ReducedModel) -> None:
        self._model = model
        self._computed: dict[Expr, Any] = {}

    def _leaf(self, symbol: Symbol) -> Any:
        raise NotImplementedError

    def _find(self, key: Key) -> Expr | Vector:
        return self._model.lookup(key) if isinstance(key, str) else key

    def _read(self, key: Key, shape: tuple[int, ...]) -> Array:
        found = self._find(key)
        expressions = self._model.express_all(found if isinstance(found, Vector) else [found])
        room = _MOST_KEPT / max(math.prod(shape), 1)
        values = evaluate(expressions, self._leaf, self._model.definitions, self._computed, room)
        columns = [np.array(np.broadcast_to(value, shape), float) for value in values]
        return np.stack(columns, axis=-1) if isinstance(found, Vector) else columns[0]

    @property
    def names(self) -> list[str]:
        """The names of all variables. Parameters can be read by name too."""
        flat = self._model.written
        return [symbol.name for symbol in (*flat.inputs, *flat.variables, *flat.discretes)]

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._model.find(name) is not None

    def unit(self, key: Key) -> str:
        """The unit of a variable or expression; empty if none is declared, or if a vector's elements differ."""
        found = self._find(key)
        if isinstance(found, Vector):
            units = set(map(self.unit, found))
            return units.pop() if len(units) == 1 else ""
        if isinstance(found, Declared):
            return found.spec.unit or ""
        exponents = dimension_of(found)
        return "" if exponents is None else unit_text(exponents)


class Snapshot(Readable):
    """Every variable at one instant. Pass it as `start=` to go on from there."""

    def __init__(self, layout: Layout, point: Array) -> None:
        super().__init__(layout.model)
        self._layout, self._point = layout, point
        self.time = float(point[0])

    def __getitem__(self, key: Key) -> Any:
        """A float, or an array for a vector."""
        values = self._read(key, ())
        return values if values.ndim else float(values)

    def _leaf(self, symbol: Symbol) -> Any:
        return self._layout.value(symbol, self._point)

    def __repr__(self) -> str:
        states = ", ".join(f"{self._model.label(state)}={self._leaf(state):.6g}" for state in self._model.states[:12])
        return f"<{type(self).__name__} at {self.time:g} s: {states}{', …' * (len(self._model.states) > 12)}>"


class Event(Snapshot):
    """One firing of a `when`, with the variables as they were just before its actions."""

    def __init__(self, layout: Layout, point: Array, trigger: Trigger) -> None:
        super().__init__(layout, point)
        self._trigger = trigger

    @property
    def name(self) -> str:
        """The name that the `when` was given, or else its condition."""
        return self._trigger.name or self._trigger.origin.text

    @property
    def component(self) -> str:
        """The dotted name of the component that holds the `when`; empty for the outermost."""
        return path_of(self._trigger.origin.owner._place)

    @property
    def source(self) -> str:
        return str(self._trigger.origin.source)

    def __repr__(self) -> str:
        return f"<Event at {self.time:.9g} s: {self.name}>"


class Series(Readable):
    """Variables along an axis, given as its name, unit and values."""

    def __init__(self, model: ReducedModel, axis: Column) -> None:
        super().__init__(model)
        self._axis = axis

    def __getitem__(self, key: Key) -> Array:
        """One value for each point of the axis; for a vector, one row."""
        name, _, values = self._axis
        is_axis = isinstance(key, str) and key == name and key not in self
        return values.copy() if is_axis else self._read(key, values.shape)

    def _columns(self, keys: Iterable[Key]) -> list[Column]:
        """The name, unit and values of each scalar among the keys."""
        scalars = [(key, found) for key in keys for found in [self._find(key)]]
        elements = [
            (key if isinstance(key, str) and not isinstance(found, Vector) else str(element), element)
            for key, found in scalars
            for element in (found if isinstance(found, Vector) else [found])
        ]
        return [(name, self.unit(element), self[element]) for name, element in elements]

    def to_pandas(self, *keys: Key) -> pandas.DataFrame:
        """A frame indexed by the axis, of the given variables or of all. `frame.attrs["units"]` holds their units."""
        import pandas

        columns = self._columns(keys or self.names)
        index = pandas.Index(self._axis[2], name=self._axis[0])
        frame = pandas.DataFrame({name: values for name, _, values in columns}, index)
        frame.attrs["units"] = {name: unit for name, unit, _ in (self._axis, *columns)}
        return frame

    def to_csv(self, path: str | os.PathLike[str], *keys: Key) -> None:
        """Write the given variables, or all, under headings such as `tank.level [m]`."""
        columns = [self._axis, *self._columns(keys or self.names)]
        write_csv(path, {f"{name} [{unit}]" if unit else name: values for name, unit, values in columns})

    def plot(self, *keys: Key) -> Figure:
        """Plot the given variables, or the states, with one panel for each unit."""
        from .plotting import plot_columns

        chosen = keys or [self._model.label(state) for state in self._model.states[:12]] or self.names[:12]
        return plot_columns(self._axis, self._columns(chosen))


class Trajectory(Series):
    """Variables over time."""

    def __init__(self, model: ReducedModel, time: Array) -> None:
        super().__init__(model, ("time", "s", time))
        self.time = time


class SteadyCurve(Series):
    """Steady states along the `values` of one parameter or input."""

    def __init__(self, layout: Layout, along: Declared, values: Array, points: Array) -> None:
        super().__init__(layout.model, (along.name, along.spec.unit or "", values))
        self.values, self._layout, self._points = values, layout, points

    def _leaf(self, symbol: Symbol) -> Any:
        return self._layout.value(symbol, self._points.T)

    def snapshot(self, index: int) -> Snapshot:
        """The steady state at `values[index]`."""
        return Snapshot(self._layout, self._points[index])


class Result(Trajectory):
    """A simulation. `events` lists the firings of `when`s; `termination` is the text of `mr.terminate`, or None."""

    def __init__(
        self,
        final: Snapshot,
        time: Array,
        unknowns: Array,
        held: tuple[Array, NDArray[np.intp]],
        segments: Segments,
        events: list[Event],
        termination: str | None,
        statistics: dict[str, int],
    ) -> None:
        super().__init__(final._model, time)
        self.final, self.events, self.termination, self._statistics = final, events, termination, statistics
        self._layout, self._unknowns, self._segments = final._layout, unknowns, segments
        self._held, self._held_row = held

    def _leaf(self, symbol: Symbol) -> Any:
        layout = self._layout
        position = layout.index.get(symbol)
        if position is None:
            return layout.signal(symbol, self.time, self._segments.at(self.time).T)
        if position < layout.y.stop:
            return self._unknowns[:, position - 1] if position else self.time
        if position < layout.held.start:
            return self.final._point[position]
        return self._held[self._held_row, position - layout.held.start]

    def take(self, rows: ArrayLike | slice) -> Result:
        """The same run at some of its outputs, given by their numbers, a slice or a mask."""
        chosen = np.arange(len(self.time))[rows if isinstance(rows, slice) else np.asarray(rows)]
        outputs = self.time[chosen], self._unknowns[chosen], (self._held, self._held_row[chosen])
        return Result(self.final, *outputs, self._segments, self.events, self.termination, self._statistics)

    def at(self, time: float) -> Snapshot:
        """The snapshot at one of the result's times."""
        row = int(np.abs(self.time - time).argmin())
        if abs(self.time[row] - time) > 1e-9 * max(abs(time), self.time[-1] - self.time[0]):
            raise ValueError(
                f"The result has no point at {time:g} s; the nearest is {self.time[row]:g} s. Ask for it with times=."
            )
        layout, point = self._layout, self.final._point.copy()
        point[0], point[layout.y], point[layout.held] = (
            self.time[row],
            self._unknowns[row],
            self._held[self._held_row[row]],
        )
        point[layout.segment] = self._segments.at(self.time[row : row + 1])[0]
        return Snapshot(layout, point)

    def __repr__(self) -> str:
        root = self._model.written.root
        return f"<Result of {root!r}: {len(self.time)} points to {self.final.time:g} s, {len(self.events)} events>"
