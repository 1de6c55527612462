"""The table of results."""

import os
import platform
import re
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from .timing import Timing


@dataclass
class Line:
    """One comparison. Its target, if it has one, is to be `faster` by a factor, or to take `at_most` a multiple."""

    work: str
    ours: Timing
    other: Timing
    faster: float | None = None
    at_most: float | None = None
    also: tuple[str, bool] | None = None  # a further condition of the target, and whether it holds

    def cells(self) -> list[str]:
        share = self.ours.seconds / self.other.seconds
        is_gain = self.at_most is None and share < 1
        ratio = f"{_digits(1 / share)}× faster" if is_gain else f"{_digits(share)}× the time"
        targets = [] if self.faster is None else [(f"{self.faster:g}× faster", share * self.faster <= 1)]
        targets += [] if self.at_most is None else [(f"at most {self.at_most:g}×", share <= self.at_most)]
        targets += [self.also] if self.also else []
        verdicts = "; ".join(f"{text}: {'met' if holds else '**missed**'}" for text, holds in targets)
        return [self.work, _timing(self.ours), _timing(self.other), ratio, verdicts]


def markdown(lines: list[Line]) -> str:
    rows = [["Work", "marinica", "Against", "Ratio", "Target"], ["---"] * 5, *(line.cells() for line in lines)]
    return "\n".join([*(f"| {' | '.join(row)} |" for row in rows), "", _hardware()])


def _timing(timing: Timing) -> str:
    seconds = timing.seconds
    text = f"{_digits(seconds)} s" if seconds >= 1 else f"{_digits(1000 * seconds)} ms"
    notes = ([] if timing.error is None else [f"error {timing.error:.0e}"]) + ([timing.note] if timing.note else [])
    return (f"{timing.name}: " if timing.name else "") + text + (f" ({', '.join(notes)})" if notes else "")


def _digits(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def _hardware() -> str:
    listing = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", listing.read_text()) if listing.exists() else None
    processor = named[1] if named else platform.processor()
    versions = ", ".join(f"{name} {version(name)}" for name in ("casadi", "rumoca", "scipy", "numpy"))
    machine = f"{processor}, {os.cpu_count()} cores, {platform.system()} on {platform.machine()}"
    return f"{machine}; Python {platform.python_version()}, {versions}."
