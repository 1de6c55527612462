"""`marinica sweep`: from the options to points, and from a case to a task."""

import contextlib
import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from ..case import Case, CaseError
from ..case.keys import Rule, rule_of
from ..case.listing import declaration, input_files
from ..case.reading import parse_value
from ..files import InputError, limits, read_bytes, write_csv
from ..outcome import plain
from ..solvers.sweep.points import Point, make_points
from ..solvers.sweep.rows import Row, as_columns
from ..solvers.sweep.study import run_study
from ..systems import run_case, schema_of
from .session import OpenCase, assignments

_POINTS_TRIED = 100


def plan_points(case: OpenCase, vary: list[str], random: list[str], samples: int | None, seed: int) -> list[Point]:
    """The points that the options describe, in SI."""
    grid = {key: _axis(case, key, text) for key, text in assignments("--vary", vary).items()}
    laws = {key: _law(case, key, text) for key, text in assignments("--random", random).items()}
    if not grid and not laws:
        raise InputError('there is nothing to sweep: give --vary "KEY=1,2,3", or --random with --samples')
    return make_points(grid, laws, samples, seed)


def sweep_case(
    case: OpenCase, points: list[Point], table: Path, restart: bool, executor: Executor | None, workers: int | None
) -> list[Row]:
    """Run the points and write their table. The runs are stored beside it as they finish."""
    files = input_files(_first_valid(case, points))
    if table.suffix.lower() != ".csv" or table.resolve() in [file.resolve() for file in files]:
        raise InputError(f"--out {table}: the table needs a name of its own that ends in .csv")
    digests = [hashlib.sha256(read_bytes(file)).hexdigest() for file in files]
    study = json.dumps([version("marinica"), case.document, digests], sort_keys=True, default=str)
    rows = run_study(
        partial(_results, case._replace(path=case.path.absolute())),
        points,
        store=table.with_suffix(".jsonl"),
        fingerprint=hashlib.sha256(study.encode()).hexdigest(),
        restart=restart,
        executor=executor,
        workers=workers,
        progress=None,
    )
    units = {key: unit for key in points[0] if isinstance(unit := _unit(case, key), str) and unit != "1"}
    columns = as_columns(rows)
    write_csv(table, {f"{name} [{units[name]}]" if name in units else name: columns[name] for name in columns})
    return rows


def sweep_summary(rows: list[Row], table: Path) -> str:
    failed = [(number, row.error) for number, row in enumerate(rows) if row.error]
    within = sum(bool(row.results.get("limits_passed")) for row in rows)
    counts = f"{within} within their limits, {len(rows) - within - len(failed)} beyond them, {len(failed)} failed"
    first = [f"  The first to fail is run {number}: {error}" for number, error in failed[:1]]
    return "\n".join([f"{len(rows)} runs: {counts}.", *first, f"Table: {table}"])


@contextlib.contextmanager
def executor_at(scheduler: str | None) -> Iterator[Executor | None]:
    """The executor of a Dask cluster, or None for the local cores."""
    if scheduler is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install "marinica[dask]"') from None
    with Client(scheduler, timeout=10) as client:  # type: ignore[no-untyped-call]
        yield client.get_executor()


def _results(case: OpenCase, point: Point) -> Mapping[str, Any]:
    outcome = run_case(case.validated(point))
    failed = "; ".join(check.name for check in outcome.checks if not check.passed)
    # Lists take a column for each item, so they go last.
    results = sorted(outcome.results.items(), key=lambda item: isinstance(plain(item[1]), list | dict))
    return {"limits_passed": outcome.passed, "limits_failed": failed, **dict(results)}


def _first_valid(case: OpenCase, points: list[Point]) -> Case:
    """A fault of the case itself is reported once, not in every row."""
    for point in [{}, *points[1:_POINTS_TRIED]]:
        with contextlib.suppress(CaseError):
            return case.validated(point)
    return case.validated(points[0])


def _unit(case: OpenCase, key: str) -> str | tuple[str, ...] | None:
    return rule_of(declaration(schema_of(case.document), key)).unit


def _values(case: OpenCase, key: str, text: str, separator: str) -> list[Any]:
    """Values in SI. Their range is left to each run, where one that is out of it makes a failed row."""
    listed = parse_value(text)
    values = listed if isinstance(listed, list) else [parse_value(part) for part in text.split(separator)]
    rule = Rule(_unit(case, key))
    try:
        return [rule.read(value) for value in values]
    except CaseError as error:
        raise CaseError(key, error.cause) from None


def _axis(case: OpenCase, key: str, text: str) -> list[Any]:
    span = re.fullmatch(r"([^:,\[]+:[^:,]+):\s*(\d{1,12})", text)
    if not span:
        if ":" in text and _unit(case, key):
            raise CaseError(key, f"write a range as FROM:TO:COUNT, not {text}")
        return _values(case, key, text, ",")
    ends, count = _values(case, key, span[1], ":"), int(span[2])
    if count < 2 or not all(isinstance(end, int | float) for end in ends):
        raise CaseError(key, f"a range needs two numbers and a count of at least 2, not {text}")
    limits.SWEEP_RUNS.check(count, key)
    return [float(f"{value:.14g}") for value in np.linspace(ends[0], ends[1], count)]


def _law(case: OpenCase, key: str, text: str) -> tuple[Any, ...]:
    call = re.fullmatch(r"(\w+)\s*\((.*)\)", text)
    if not call:
        raise CaseError(key, f"write a random law like normal(4, 0.2) or uniform(1000 t, 3000 t), not {text}")
    return call[1], *_values(case, key, call[2], ",")
