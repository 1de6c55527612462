"""Give every input its source: a connection, an equation, its default, or the model's user."""

from ..errors import ModelError, explain
from ..expressions import Expr, as_expr, sub
from ..traversal import symbols_in
from ..variables import Declared, Input, Output
from .flat import FlatModel, Link, Origin, Requirement, Row, component_of
from .partition import Partition

# Signals that an optimiser holds at a limit pass it by rounding, which must not stop a run.
RANGE_SLACK = 1e-6


def settle_inputs(flat: FlatModel) -> None:
    """Add the equations of connected and defaulted signals, and move the free inputs out of the unknowns."""
    nets: Partition[Expr] = Partition()
    links: dict[Expr, Link] = {}
    for link in flat.links:
        for end in link.ends:
            if isinstance(end, Expr) and isinstance(link.ends[0], Expr):
                nets.join(link.ends[0], end)
                links.setdefault(end, link)
    signals = [variable for variable in flat.variables if isinstance(variable, Input | Output)]
    for signal in signals:
        nets.find(signal)
    written = _written_from_outside(flat) if signals else set()
    for net in nets.sets():
        for other in net[1:]:
            link = links[other]
            flat.rows.append(Row(sub(net[0], other), Origin(link.owner, link.source, net[0], other, "signal")))
        inputs = [signal for signal in net if isinstance(signal, Input)]
        if len(inputs) == len(net) and not any(signal in written for signal in net):
            _supply(flat, inputs)
    free = set(flat.inputs)
    flat.variables = [variable for variable in flat.variables if variable not in free]
    flat.requirements += [limit for signal in signals if signal not in free for limit in _range(signal)]


def _written_from_outside(flat: FlatModel) -> set[Expr]:
    """The inputs that an equation of another component defines.

    One with a default must stand alone on a side for that, since the equation might only be reading it.
    """
    written: set[Expr] = set()
    holders = {component_of(component) for component in flat.components[1:]}
    for row in flat.rows:
        origin = row.origin
        if origin.owner in holders or origin.kind == "connection":
            alone = origin.left if isinstance(origin.left, Input) else origin.right
            for signal in (symbol.base for symbol in symbols_in(row.residual)):
                if isinstance(signal, Input) and component_of(signal) not in (origin.owner, flat.root):
                    written.update([signal] if signal.spec.value is None or signal is alone else [])
    return written


def _supply(flat: FlatModel, net: list[Input]) -> None:
    outermost = [signal for signal in net if component_of(signal) is flat.root]
    if outermost:
        flat.inputs.append(outermost[0])
        return
    signal = next((signal for signal in net if signal.spec.value is not None), net[0])
    owner = component_of(signal)
    if signal.spec.value is None:
        remedy = "Connect it to an Output or to an Input of the outermost component, or write an equation for it."
        raise ModelError(
            explain(f"{owner!r}: nothing gives the input {signal.name} a value.", signal.spec.source, remedy)
        )
    default = as_expr(signal.spec.value)
    flat.rows.append(
        Row(sub(signal, default), Origin(component_of(owner), signal.spec.source, signal, default, "default"))
    )


def _range(signal: Declared) -> list[Requirement]:
    low, high = signal.spec.min, signal.spec.max
    slack = range_slack(signal)
    limits = [] if low is None else [(signal >= low - slack, f"fell below its minimum of {low:g}")]
    limits += [] if high is None else [(signal <= high + slack, f"rose above its maximum of {high:g}")]
    return [
        Requirement(
            test, f"{signal.name} {text}", Origin(component_of(signal), signal.spec.source, test, kind="condition")
        )
        for test, text in limits
    ]


def range_slack(signal: Declared) -> float:
    """How far a signal may pass its declared limits."""
    finite = [abs(limit) for limit in (signal.spec.min, signal.spec.max) if limit and abs(limit) < float("inf")]
    return RANGE_SLACK * max(finite, default=1.0)
