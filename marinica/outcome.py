"""What the run of a case gives: results, checks against limits, tables, pictures and files."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Check", "Outcome", "Picture", "Table"]


@dataclass(frozen=True)
class Check:
    """A limit, and the value that came nearest to breaking it or broke it furthest. Both are in `unit`."""

    name: str
    worst: float
    relation: Literal["at most", "at least"]
    limit: float
    unit: str = ""
    where: str = ""

    @property
    def passed(self) -> bool:
        """A value that is not a number fails."""
        return bool(self.worst <= self.limit if self.relation == "at most" else self.worst >= self.limit)

    @classmethod
    def over(
        cls,
        name: str,
        values: ArrayLike,
        relation: Literal["at most", "at least"],
        limit: float,
        unit: str,
        along: ArrayLike,
        where: str = "at {:.5g} s",
    ) -> "Check":
        """The check of a whole run: the worst of `values`, and the point of `along` at which it occurs."""
        series = np.asarray(values, dtype=float)
        index = int(series.argmax() if relation == "at most" else series.argmin())
        return cls(name, float(series[index]), relation, limit, unit, where.format(np.asarray(along)[index]))


@dataclass(frozen=True)
class Table:
    """Columns of equal length, each under a heading with its unit, such as "draft [m]"."""

    title: str
    columns: Mapping[str, Any]
    note: str = ""


@dataclass(frozen=True)
class Picture:
    """A plot or a drawing. `draw` is called only if the picture is wanted."""

    title: str
    draw: "Callable[[Figure], object]"
    caption: str = ""
    size: tuple[float, float] = (6.4, 3.4)


@dataclass
class Outcome:
    """Everything that a run has to say. Each key of `results` ends in its unit."""

    title: str
    results: dict[str, Any]
    headline: Sequence[str] = ()
    checks: Sequence[Check] = ()
    findings: Sequence[str] = ()
    assumptions: Sequence[str] = ()
    drawings: Sequence[Picture] = ()
    plots: Sequence[Picture] = ()
    tables: Sequence[Table] = ()
    series: Sequence[Table] = ()
    files: Mapping[str, Callable[[Path], object]] = field(default_factory=dict)

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def to_dict(self) -> dict[str, Any]:
        """The results, the checks and the findings as plain JSON values. What is not a finite number is None."""
        checks = [{**vars(check), "passed": check.passed} for check in self.checks]
        verdict = {"limits_passed": self.passed, "limit_checks": checks, "findings": self.findings}
        if taken := verdict.keys() & self.results.keys():
            raise ValueError(f"The result keys {sorted(taken)} are reserved")
        return {key: plain(value) for key, value in {**self.results, **verdict}.items()}


def plain(value: Any) -> Any:
    """A value made of Python's own numbers, lists and dicts, with None for what is not a finite number."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
