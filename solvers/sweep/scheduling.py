"""Handing out the points of a sweep in batches, and carrying on when a worker dies."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait

from .points import Point
from .rows import Row, Task, reason
from .workers import Batch, Parcel, Submit, core_count, local_pool

Keep = Callable[[list[Row]], None]

_BATCH_SECONDS = 0.2
_FOREIGN_WORKERS = 256  # an executor does not tell its size, so enough is queued for a large one


def run_points(task: Task, points: list[Point], keep: Keep, executor: Executor | None, workers: int | None) -> None:
    """Run every point, passing rows to `keep` as they finish."""
    parcel, waiting = Parcel(task), deque(points)
    if executor is not None:
        _run_on(lambda batch: executor.submit(Parcel.run, parcel, batch), waiting, keep, workers or _FOREIGN_WORKERS)
    elif (workers := workers or core_count()) == 1:
        for point in points:
            keep(parcel.run([point])[0])
    else:
        _run_locally(parcel, waiting, keep, workers)


def _run_locally(parcel: Parcel, waiting: deque[Point], keep: Keep, workers: int) -> None:
    while waiting:
        with local_pool(parcel, min(workers, len(waiting))) as submit:
            suspects = deque(row.point for row in _feed(submit, waiting, keep, 2 * workers))
        # A death breaks the whole pool. Its unfinished runs are tried one at a time, to blame only the guilty.
        while suspects:
            with local_pool(parcel, 1) as submit:
                lost = _feed(submit, suspects, keep, 1, singly=True)
            keep([row._replace(error="the worker process died during this run") for row in lost])


def _run_on(submit: Submit, waiting: deque[Point], keep: Keep, workers: int) -> None:
    suspects = deque(row.point for row in _feed(submit, waiting, keep, 2 * workers))
    keep(_feed(submit, suspects, keep, 1, singly=True))
    keep([Row(point, {}, "not run: the executor is broken") for point in (*suspects, *waiting)])


def _feed(submit: Submit, waiting: deque[Point], keep: Keep, queued: int, singly: bool = False) -> list[Row]:
    """Run the waiting points until none are left or the executor breaks, and return the runs that were lost."""
    running: dict[Future[Batch], list[Point]] = {}
    lost: list[Row] = []
    size, broken = 1, False
    try:
        while running or (waiting and not broken):
            while waiting and not broken and len(running) < queued:
                # Batches shrink towards the end, so that the workers finish together.
                batch = [waiting.popleft() for _ in range(max(1, min(size, len(waiting) // queued)))]
                try:
                    running[submit(batch)] = batch
                except BrokenExecutor:
                    waiting.extendleft(reversed(batch))
                    broken = True
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                batch = running.pop(future)
                try:
                    rows, seconds = future.result()
                except Exception as error:
                    broken = broken or isinstance(error, BrokenExecutor)
                    lost += [Row(point, {}, f"the worker failed: {reason(error)}") for point in batch]
                else:
                    keep(rows)
                    size = 1 if singly else min(2 * size, int(_BATCH_SECONDS * len(rows) / (seconds + 1e-6)) + 1)
    finally:
        for future in running:
            future.cancel()
    return lost
