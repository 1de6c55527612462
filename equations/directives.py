"""The statements other than equations: connections, initial equations, events and requirements."""

from collections.abc import Sequence
from dataclasses import dataclass

from .component import Connector
from .errors import ModelError, explain
from .expressions import Expr, Value, as_condition, as_expr
from .statements import Conditional, Equation, Group, Statement, caller
from .variables import Discrete, Input, Output, Variable
from .vectors import Vector


class Connection(Statement):
    __slots__ = ("ends",)

    def __init__(self, ends: tuple[Connector | Expr, ...]) -> None:
        super().__init__()
        self.ends = ends


class Initial(Statement):
    __slots__ = ("equation",)

    def __init__(self, equation: Equation) -> None:
        super().__init__()
        self.equation = equation
        equation.used = True


class Reinit(Statement):
    __slots__ = ("assignments",)

    def __init__(self, assignments: list[tuple[Expr, Expr]]) -> None:
        super().__init__()
        self.assignments = assignments


class Terminate(Statement):
    __slots__ = ("text",)

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text


@dataclass(eq=False)
class When(Statement):
    condition: Expr
    assignments: list[tuple[Expr, Expr]]
    termination: str | None
    name: str | None

    def __post_init__(self) -> None:
        super().__init__()


@dataclass(eq=False)
class Require(Statement):
    condition: Expr
    text: str

    def __post_init__(self) -> None:
        super().__init__()


def connect(*ends: Connector | Expr | Vector) -> Statement:
    """Join connectors (equal potentials, flows that sum to zero) or signals (equal values)."""
    if not ends:
        raise _misuse("mr.connect got nothing to connect.", "Give it connectors or signals.")
    vectors = [end for end in ends if isinstance(end, Vector)]
    if vectors:
        if len(vectors) < len(ends) or len({len(vector) for vector in vectors}) > 1:
            raise _misuse("mr.connect got signals of different sizes.", "Connect single elements, such as y[0].")
        return Group([connect(*elements) for elements in zip(*vectors, strict=True)])
    joined = tuple(end for end in ends if isinstance(end, Connector | Input | Output))
    for end in ends:
        if not isinstance(end, Connector | Input | Output):
            raise _misuse(
                f"mr.connect got {end!r}, which is neither a connector nor a signal.",
                "Name a connector of a component, unpack a list with *, or write an equation with == for a value.",
            )
    if len({isinstance(end, Connector) for end in joined}) > 1:
        raise _misuse("mr.connect cannot join a connector to a signal.", "Use a sensor or a source between them.")
    return Connection(joined)


def initial(equation: Equation | Group) -> Statement:
    """An equation that holds at the start only."""
    if isinstance(equation, Group):
        return Group([initial(row) for row in equation if isinstance(row, Equation)])
    if not isinstance(equation, Equation):
        raise _misuse(f"mr.initial got {equation!r}, which is not an equation.", "Write mr.initial(left == right).")
    return Initial(equation)


def when(condition: Conditional, *actions: Reinit | Terminate, name: str | None = None) -> Statement:
    """Carry out the actions each time the condition becomes true. `name` labels the firings in `result.events`."""
    assignments: list[tuple[Expr, Expr]] = []
    termination = None
    for action in actions:
        if isinstance(action, Reinit):
            assignments += action.assignments
        elif isinstance(action, Terminate):
            termination = action.text
        else:
            raise _misuse(f"`{action}` is not an action.", "Write mr.reinit(variable, value) or mr.terminate(text).")
        action.used = True
    return When(as_condition(condition), assignments, termination, name)


def reinit(variable: Expr | Vector, value: Value | Sequence[Value]) -> Reinit:
    """The action that sets a state or a discrete variable. The value is computed just before the event."""
    targets = list(variable) if isinstance(variable, Vector) else [variable]
    values = list(value) if isinstance(value, Sequence) else [value] * len(targets)
    if len(values) != len(targets):
        raise _misuse(f"mr.reinit got {len(values)} values for {len(targets)} variables.", "Give one for each.")
    for target in targets:
        if not isinstance(target, Variable | Discrete) and getattr(target, "order", 0) == 0:
            raise _misuse(f"mr.reinit cannot set `{target}`.", "Only a state or a mr.Discrete can be set.")
    return Reinit([(target, as_expr(new)) for target, new in zip(targets, values, strict=True)])


def terminate(text: str = "") -> Terminate:
    """The action that ends the run normally; `result.termination` holds the text."""
    return Terminate(text)


def require(condition: Conditional, text: str) -> Statement:
    """The model's range of validity. Leaving it stops the run with a `SolverError` that carries the text."""
    return Require(as_condition(condition), text)


def _misuse(cause: str, remedy: str) -> ModelError:
    return ModelError(explain(cause, caller(), remedy))
