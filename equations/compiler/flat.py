"""A model with its hierarchy taken apart: plain lists of symbols and equations."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ..component import Component, Connector, Node
from ..errors import Source
from ..expressions import Expr
from ..variables import Declared, Discrete, Input, Parameter


@dataclass(eq=False, slots=True)
class Origin:
    """A statement as it was written, and by whom. `right` is None for a condition."""

    owner: Node
    source: Source
    left: Expr
    right: Expr | None = None
    kind: str = "equation"

    @property
    def text(self) -> str:
        return str(self.left) if self.right is None else f"{self.left} == {self.right}"

    def __str__(self) -> str:
        return f"{self.source}: {self.text}" + ("" if self.kind in ("equation", "condition") else f"  ({self.kind})")


@dataclass(eq=False, slots=True)
class Row:
    """The equation `residual == 0`. It is the `order`th derivative of its origin, combined with `others`."""

    residual: Expr
    origin: Origin
    order: int = 0
    others: tuple[Origin, ...] = ()

    def with_residual(self, residual: Expr) -> "Row":
        return Row(residual, self.origin, self.order, self.others)

    def __str__(self) -> str:
        times = {0: "", 1: "  (differentiated once)", 2: "  (differentiated twice)"}
        return f"{self.origin}{times.get(self.order, f'  (differentiated {self.order} times)')}"


@dataclass(eq=False, slots=True)
class Trigger:
    """A `when`."""

    condition: Expr
    assignments: list[tuple[Expr, Expr]]
    termination: str | None
    name: str | None
    origin: Origin


@dataclass(eq=False, slots=True)
class Requirement:
    condition: Expr
    text: str
    origin: Origin


@dataclass(eq=False, slots=True)
class Rule:
    """The equation of a discrete variable, applied at every event."""

    target: Discrete
    value: Expr
    origin: Origin


@dataclass(eq=False, slots=True)
class Link:
    """One `connect`, and the component that wrote it."""

    owner: Component
    ends: tuple[Connector | Expr, ...]
    source: Source


@dataclass(eq=False)
class FlatModel:
    root: Component
    components: list[Component] = field(default_factory=list)
    connectors: dict[Connector, list[Declared]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    variables: list[Declared] = field(default_factory=list)  # the unknowns
    inputs: list[Input] = field(default_factory=list)  # those that the model leaves to its user
    parameters: list[Parameter] = field(default_factory=list)
    discretes: list[Discrete] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    initial: list[Row] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    triggers: list[Trigger] = field(default_factory=list)
    requirements: list[Requirement] = field(default_factory=list)

    def rewritten(self, change: Callable[[Expr, Origin], Expr]) -> "FlatModel":
        """The model with `change` applied to every expression of every statement."""

        def trigger(old: Trigger) -> Trigger:
            assignments = [(change(left, old.origin), change(right, old.origin)) for left, right in old.assignments]
            return replace(old, condition=change(old.condition, old.origin), assignments=assignments)

        return replace(
            self,
            rows=[row.with_residual(change(row.residual, row.origin)) for row in self.rows],
            initial=[row.with_residual(change(row.residual, row.origin)) for row in self.initial],
            rules=[replace(rule, value=change(rule.value, rule.origin)) for rule in self.rules],
            triggers=[trigger(old) for old in self.triggers],
            requirements=[replace(old, condition=change(old.condition, old.origin)) for old in self.requirements],
        )

    def side_expressions(self) -> Iterator[Expr]:
        """What the statements other than the equations read."""
        yield from (row.residual for row in self.initial)
        yield from (rule.value for rule in self.rules)
        yield from (requirement.condition for requirement in self.requirements)
        for trigger in self.triggers:
            yield trigger.condition
            yield from (value for _, value in trigger.assignments)


def holder(member: Node | Declared) -> Node:
    """The component or connector in which a member hangs."""
    assert member._place is not None
    owner: Node = member._place.owner
    return owner


def component_of(member: Node | Declared) -> Component:
    """The component that holds a member, directly or through connectors."""
    owner = holder(member)
    while not isinstance(owner, Component):
        owner = holder(owner)
    return owner
