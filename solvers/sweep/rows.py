"""One run of a sweep as a row, and the rows as a table."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .points import Point

Task = Callable[[Point], Mapping[str, Any]]


class Row(NamedTuple):
    """A point with its results or the reason why there are none."""

    point: Point
    results: dict[str, Any]
    error: str = ""


def run_point(task: Task, point: Point) -> Row:
    try:
        return Row(point, dict(cell for name, value in task(point).items() for cell in _cells(str(name), value)))
    except Exception as error:
        return Row(point, {}, reason(error))


def reason(error: BaseException) -> str:
    """An error on one line. Python's own errors mean little without their type."""
    text = " ".join(str(error).split())
    return text if text and type(error).__module__.startswith("marinica.") else f"{type(error).__name__}: {text}"


def as_columns(rows: Sequence[Row]) -> dict[str, list[Any]]:
    """The tidy table: the run's number, what was varied, what was measured, and the error if the run failed."""
    columns: dict[str, list[Any]] = {"run": list(range(len(rows)))}
    inputs = [dict(cell for name, value in row.point.items() for cell in _cells(name, value)) for row in rows]
    for prefix, records in (("input.", inputs), ("result.", [row.results for row in rows])):
        for name in dict.fromkeys(name for record in records for name in record):
            taken = name in columns or name == "error"
            columns[prefix + name if taken else name] = [record.get(name) for record in records]
    return {**columns, "error": [row.error for row in rows]}


def _cells(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    """One value a cell: a list gives name[0], name[1] and so on."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        for key, item in value.items():
            yield from _cells(f"{name}.{key}", item)
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value):
            yield from _cells(f"{name}[{index}]", item)
    elif isinstance(value, int | float | str | None):
        yield name, None if isinstance(value, float) and not math.isfinite(value) else value
    else:
        raise TypeError(f"{name} is a {type(value).__name__}, and a table holds numbers, texts and lists of them")
