"""Getting a task to worker processes once, and the pool of local ones."""

import contextlib
import functools
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any

from .points import Point
from .rows import Row, Task, run_point

Batch = tuple[list[Row], float]
Submit = Callable[[list[Point]], "Future[Batch]"]

_installed: "list[Parcel]" = []
_one_thread_at_a_time = threading.RLock()  # CasADi's symbols are not safe to share between threads


class Parcel:
    """A task on its way to workers. It is packed once, and each process unpacks it once, however often it is sent."""

    def __init__(self, task: Task | bytes) -> None:
        self._task = task

    def run(self, points: list[Point]) -> Batch:
        """The rows of some points, and the seconds that they took."""
        with _one_thread_at_a_time:
            task = _unpack(self._task) if isinstance(self._task, bytes) else self._task
            start = time.perf_counter()
            return [run_point(task, point) for point in points], time.perf_counter() - start

    def __reduce__(self) -> tuple[Any, ...]:
        return Parcel, (self._packed,)

    @functools.cached_property
    def _packed(self) -> bytes:
        import cloudpickle

        return self._task if isinstance(self._task, bytes) else bytes(cloudpickle.dumps(self._task))


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextlib.contextmanager
def local_pool(parcel: Parcel, workers: int) -> Iterator[Submit]:
    """Processes on this machine that hold the task. They end with the block, even in the middle of a run."""
    # A forked worker starts at once with the built model. Other platforms cannot fork safely.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    pool = ProcessPoolExecutor(workers, context, initializer=_start_worker, initargs=(parcel,))
    try:
        yield lambda points: pool.submit(_run_installed, points)
    except BaseException:
        for process in list(pool._processes.values()):  # the public way arrives with Python 3.14
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@functools.lru_cache(maxsize=2)
def _unpack(packed: bytes) -> Task:
    task: Task = pickle.loads(packed)
    return task


def _start_worker(parcel: Parcel) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _installed.append(parcel)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run_installed(points: list[Point]) -> Batch:
    return _installed[-1].run(points)
