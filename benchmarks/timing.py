"""Time a piece of work, and check its answer."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")
Check = Callable[[Any], float]  # from an answer to its error; raises WrongAnswerError if that is too large

RTOL, ATOL = 1e-6, 1e-8
POINTS = 500


class WrongAnswerError(Exception):
    """A time means nothing if the answer is wrong."""


@dataclass
class Timing:
    name: str
    seconds: float
    error: float | None = None
    note: str = ""


def within(error: float, limit: float) -> float:
    if not error <= limit:
        raise WrongAnswerError(f"the error is {error:.2g}, and {limit:g} is allowed")
    return float(error)


def cpu_seconds() -> float:
    """The CPU time of this process and of its finished children, such as the C compiler."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def once(name: str, work: Callable[[], Any], check: Check, clock: Callable[[], float] = cpu_seconds) -> Timing:
    began = clock()
    answer = work()
    seconds = clock() - began
    return Timing(name, seconds, check(answer))


def repeated(name: str, work: Callable[[], Any], check: Check, budget: float = 0.5) -> Timing:
    """The quickest of at least three runs, and of as many more as fit into `budget` seconds."""
    runs: list[Timing] = []
    while len(runs) < 3 or (sum(run.seconds for run in runs) < budget and len(runs) < 50):
        runs.append(once(name, work, check))
    return min(runs, key=lambda run: run.seconds)


def quickest(candidates: Iterable[tuple[str, Callable[[], Any]]], check: Check) -> Timing:
    """The quickest of a peer's ways to a right answer. Each is tried once, and those near the best are repeated."""
    tried = []
    for name, work in candidates:
        try:
            tried.append((once(name, work, check), work))
        except (RuntimeError, WrongAnswerError) as error:
            print(f"  {name} is left out: {str(error).strip().splitlines()[-1]}", file=sys.stderr)
    if not tried:
        raise WrongAnswerError("no candidate gave a right answer")
    least = min(timing.seconds for timing, _ in tried)
    finals = [repeated(timing.name, work, check) for timing, work in tried if timing.seconds < 2 * least + 0.02]
    return min(finals, key=lambda timing: timing.seconds)


def in_new_process(function: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def peak_bytes() -> int:
    """The most memory that this process has held."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
