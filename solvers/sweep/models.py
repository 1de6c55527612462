"""The sweep of a model: each point is one simulation."""

import inspect
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...equations.variables import Declared, Input, Parameter, to_number
from ...equations.vectors import Vector
from ...files import InputError
from .fingerprint import fingerprint
from .points import Point, make_points
from .rows import as_columns
from .study import run_study

if TYPE_CHECKING:
    import pandas

    from ..model import Model
    from ..result import Result

Measure = Callable[["Result"], Mapping[str, Any]] | Sequence[str]


def sweep(
    model: "Model",
    grid: Mapping[str, Iterable[Any]] | None = None,
    *,
    measure: Measure,
    random: Mapping[str, Any] | None = None,
    samples: int | None = None,
    seed: int = 0,
    store: str | os.PathLike[str] | None = None,
    restart: bool = False,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> "pandas.DataFrame":
    """Simulate at every point of a grid, of random samples, or of both, and return a table with a row for each run.

    `grid` gives lists of values by name: of parameters, of free inputs, or of variables for their start values.
    `random` gives laws such as `("normal", mean, deviation)`. `measure` names variables whose final values are wanted,
    or is a function from a result to a dict. `options` go to `simulate`. A failed run has its reason under "error".
    Runs are added to the file `store` as they finish, and a later call resumes from it.
    """
    import pandas

    inspect.signature(model.simulate).bind(**options)
    if options.get("stop") is None and options.get("times") is None:
        raise InputError("Say when each run ends: sweep(..., stop=...).")
    for name, values in (grid or {}).items():
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise InputError(f"{name}: a grid takes a list of values, not {values!r}")
    axes = {name: map(_converter(model, name), values) for name, values in (grid or {}).items()}
    laws = {name: _law_in_si(model, name, law) for name, law in (random or {}).items()}
    points = make_points(axes, laws, samples, seed)
    if not callable(measure):
        measure = [measure] if isinstance(measure, str) else list(measure)
        for name in measure:
            model[name]  # a misspelt name fails here, not in every row
    task = _Simulation(model, measure, {name: _argument(model, name) for name in points[0]}, options)
    model._simulator  # noqa: B018  built once here, so that forked workers inherit it
    rows = run_study(
        task,
        points,
        store=store,
        fingerprint=fingerprint(model, measure, options) if store else "",
        restart=restart,
        executor=executor,
        workers=workers,
        progress=progress,
    )
    return pandas.DataFrame(as_columns(rows)).set_index("run")


@dataclass(frozen=True)
class _Simulation:
    model: "Model"
    measure: Measure
    arguments: dict[str, str]  # the argument of `simulate` that takes each swept name
    options: dict[str, Any]

    def __call__(self, point: Point) -> Mapping[str, Any]:
        options = dict(self.options)
        for name, argument in self.arguments.items():
            options[argument] = {**(options.get(argument) or {}), name: point[name]}
        result = self.model.simulate(**options)
        if not callable(self.measure):
            return {name: result.final[name] for name in self.measure}
        measured = self.measure(result)
        if not isinstance(measured, Mapping):
            raise TypeError('measure must return a dict, such as {"peak": result["x"].max()}')
        return measured


def _declared(model: "Model", name: str) -> Declared:
    if not isinstance(name, str):
        raise InputError(f"A sweep takes dotted names, not symbols: write {str(name)!r}.")
    found = model[name]
    symbol = found[0] if isinstance(found, Vector) else found
    if not isinstance(symbol, Declared):
        raise InputError(f"{name} cannot be swept: declare a parameter that gives its value")
    return symbol


def _argument(model: "Model", name: str) -> str:
    symbol = _declared(model, name)
    return "parameters" if isinstance(symbol, Parameter) else "inputs" if isinstance(symbol, Input) else "start"


def _converter(model: "Model", name: str) -> Callable[[Any], Any]:
    """Values go into the table in SI. One that is out of range is left to make a failed row."""
    unit = _declared(model, name).spec.unit

    def in_si(value: Any) -> Any:
        if isinstance(value, list | tuple | np.ndarray):
            return [in_si(item) for item in value]
        try:
            return to_number(value, unit)
        except ValueError as error:
            raise InputError(f"{name}: {error}") from None

    return in_si


def _law_in_si(model: "Model", name: str, law: Any) -> Any:
    in_si = _converter(model, name)
    if hasattr(law, "ppf"):
        return law
    if not isinstance(law, tuple | list) or not law or not isinstance(law[0], str):
        raise InputError(f'{name}: a random law is written like ("normal", 4, 0.2), or is a SciPy distribution')
    return law[0], *in_si(law[1:])
