"""What a user says about an optimal-control problem, before any of it is lowered."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ...equations.errors import Source
from ...equations.expressions import HAS_PARAMETER, ZERO, Expr
from ...equations.symbols import Symbol
from ..model import Model
from ..result import Snapshot

Kind: TypeAlias = Literal["duration", "variable", "integral", "initial", "final"]


class Term(Symbol):
    """A number that the problem has one of: a duration, an unknown, an integral, or a value at either end."""

    __slots__ = ("expression", "kind", "label", "phases")

    def __init__(self, kind: Kind, label: str, expression: Expr = ZERO, phases: range = range(0)) -> None:
        super().__init__(HAS_PARAMETER)
        self.kind, self.label, self.expression, self.phases = kind, label, expression, phases

    @property
    def name(self) -> str:
        return self.label if self.kind in ("duration", "variable") else f"{self.label}{self.kind}({self.expression})"

    def of(self, expression: Expr) -> "Term":
        return Term(self.kind, self.label, expression, self.phases)


@dataclass(eq=False)
class Limit:
    """`excess <= 0`, or `excess == 0`; throughout its phases if it changes with time."""

    name: str
    source: Source | None
    excess: Expr
    phases: range
    equality: bool = False


@dataclass(eq=False)
class Unknown:
    """A constant that the optimiser chooses: a parameter or a `Term`. `starts` is the variable that starts at it."""

    symbol: Symbol
    low: float
    high: float
    guess: float | None
    source: Source | None
    starts: Symbol | None = None
    is_argument: bool = False  # held at a value that the caller of a saved function gives


@dataclass
class Statement:
    model: Model
    phases: list[str]
    durations: list[Unknown]
    parameters: dict[Symbol, float]
    inputs: dict[Symbol, object]
    start: dict[Symbol, float] | Snapshot
    start_time: float
    unknowns: list[Unknown] = field(default_factory=list)
    limits: list[Limit] = field(default_factory=list)
    objective: Expr | None = None
    sense: float = 1.0  # -1 to maximise

    @property
    def controls(self) -> list[Symbol]:
        return [signal for signal in self.model._reduced.flat.inputs if signal not in self.inputs]

    @property
    def has_fixed_times(self) -> bool:
        return all(duration.low == duration.high for duration in self.durations)
