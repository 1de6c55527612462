"""A whole sweep of any task: what is stored is reused, the rest is run, and progress is shown."""

import contextlib
import math
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor

from ...files import InputError
from .journal import open_journal, point_key, stale
from .points import Point
from .rows import Row, Task, run_point
from .scheduling import run_points


def run_study(
    task: Task,
    points: list[Point],
    *,
    store: str | os.PathLike[str] | None,
    fingerprint: str,
    restart: bool,
    executor: Executor | None,
    workers: int | None,
    progress: bool | None,
) -> list[Row]:
    """One row for each point, in their order. `fingerprint` changes whenever stored rows would no longer hold."""
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    keys = [point_key(point) for point in points]
    with open_journal(store, fingerprint, restart) if store else contextlib.nullcontext() as journal:
        done = journal.rows if journal else {}
        missing = {key: point for key, point in zip(keys, points, strict=True) if key not in done}
        if not _still_holds(task, done.values()):
            raise stale(store)
        total = len(set(keys))
        with _progress_bar(total, total - len(missing), progress) as advance:

            def keep(rows: list[Row]) -> None:
                if journal:
                    journal.add(rows)
                done.update((point_key(row.point), row) for row in rows)
                advance(len(rows))

            run_points(task, list(missing.values()), keep, executor, workers)
    return [done[key]._replace(point=point) for key, point in zip(keys, points, strict=True)]


def _still_holds(task: Task, stored: Iterable[Row]) -> bool:
    """No fingerprint sees all the code that a task calls, so one stored run is done again and compared."""
    old = next(iter(stored), None)
    if old is None:
        return True
    new = run_point(task, old.point).results
    return new.keys() == old.results.keys() and all(
        math.isclose(value, new[name], rel_tol=1e-4, abs_tol=1e-8)
        if isinstance(value, float) and isinstance(new[name], float)
        else value == new[name]
        for name, value in old.results.items()
    )


@contextlib.contextmanager
def _progress_bar(total: int, completed: int, wanted: bool | None) -> Iterator[Callable[[int], None]]:
    if not ((sys.stderr.isatty() or "ipykernel" in sys.modules) if wanted is None else wanted):
        yield lambda count: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    # No refreshing thread and no redirected streams, which forked workers would inherit.
    columns = ("Sweep", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(elapsed_when_finished=True))
    console = Console(stderr=True)
    with Progress(*columns, console=console, auto_refresh=False, redirect_stdout=False, redirect_stderr=False) as bar:
        runs, shown = bar.add_task("", total=total, completed=completed), bar.get_time()

        def advance(count: int) -> None:
            nonlocal shown
            bar.advance(runs, count)
            if bar.get_time() > shown + 0.1:
                bar.refresh()
                shown = bar.get_time()

        yield advance
