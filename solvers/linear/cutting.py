"""Cut a model at inner signals, so that their readers take a free input instead."""

from collections.abc import Sequence
from dataclasses import replace

from ...equations.compiler.flat import FlatModel, Origin, Row, component_of, holder
from ...equations.compiler.partition import Partition
from ...equations.component import Node
from ...equations.errors import ModelError
from ...equations.expressions import Expr, sub
from ...equations.symbols import Symbol
from ...equations.traversal import substitute, symbols_in
from ...equations.variables import Input, Output


def cut(written: FlatModel, signals: Sequence[Input | Output]) -> tuple[FlatModel, dict[Symbol, Input]]:
    """The cut model, and the new input for each signal. The signal itself goes on as what arrives at the cut."""
    stand_ins: dict[Symbol, Input] = {signal: Input(signal.spec.unit).copy(signal._place) for signal in signals}
    if not signals:
        return written, stand_ins
    read: set[Symbol] = set()

    def change(expression: Expr, origin: Origin) -> Expr:
        # An Input is read inside its component, and an Output outside.
        cut_here = {s for s in signals if _is_within(origin.owner, component_of(s)) == isinstance(s, Input)}
        held = [symbol for symbol in symbols_in(expression) if symbol.base in cut_here] if cut_here else []
        read.update(symbol.base for symbol in held)
        replacements: dict[Symbol, Expr] = {s: stand_ins[s.base].differentiated(s.order) for s in held}
        return substitute([expression], replacements)[0] if held else expression

    opened = replace(written, rows=[row for row in written.rows if row.origin.kind != "signal"]).rewritten(change)
    nets: Partition[Expr] = Partition()
    for link in written.links:
        ends = [change(end, Origin(link.owner, link.source, end)) for end in link.ends if isinstance(end, Expr)]
        for other in ends[1:]:
            if nets.find(ends[0]) is not nets.find(other):
                nets.join(ends[0], other)
                opened.rows.append(Row(sub(ends[0], other), Origin(link.owner, link.source, ends[0], other, "signal")))
    for unread in (signal for signal in signals if signal not in read):
        remedy = "Choose the Input of the part that takes the signal."
        raise ModelError(f"{written.root!r}: no other part reads {unread.name}, so there is nothing to cut. {remedy}")
    return replace(opened, inputs=[*written.inputs, *stand_ins.values()]), stand_ins


def _is_within(node: Node, component: Node) -> bool:
    while node is not component and node._place is not None:
        node = holder(node)
    return node is component
