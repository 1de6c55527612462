"""Replace each relation by a mode that holds its truth between crossings, so the integrator sees smooth equations."""

from ..errors import ModelError, explain
from ..expressions import CONTINUOUS, HAS_SWITCH, HAS_VARIABLE, ZERO, Constant, Expr, sub
from ..symbols import Mode
from ..traversal import postorder, rebuild
from .flat import Origin


class Relations:
    """The modes in use so far, each with the statement that first held its relation."""

    def __init__(self) -> None:
        self.origins: dict[Mode, Origin] = {}
        self._frozen: dict[Expr, Expr] = {}
        self._modes: dict[tuple[object, ...], Mode] = {}

    def freeze(self, root: Expr, origin: Origin) -> Expr:
        if not root.flags & HAS_SWITCH:
            return root
        frozen = self._frozen
        for node in postorder((root,), frozen):
            frozen[node] = self._frozen_node(node, origin) if node.flags & HAS_SWITCH else node
        self._use([frozen[root]], origin)
        return frozen[root]

    def _frozen_node(self, node: Expr, origin: Origin) -> Expr:
        args = [self._frozen[arg] for arg in node.args]
        if node.op == "where" and isinstance(args[0], Mode) and _guards_a_root(args[0].relation, args[1:]):
            args[0] = args[0].relation  # a held branch would have no value just beyond its threshold
        self._use(args, origin)
        new = rebuild(node, tuple(args))
        if new.flags & CONTINUOUS and new.op in ("gt", "ge"):
            return self._modes.setdefault((new.op, *map(id, new.args)), Mode(new))
        if new.flags & CONTINUOUS and new.op == "eq":
            headline = f"{origin.owner!r}: the condition `{node}` compares a continuous value for equality."
            remedy = "A run would step over the instant. Use < or >, or declare the variable as mr.Discrete."
            raise ModelError(explain(headline, origin.source, remedy))
        return new

    def _use(self, expressions: list[Expr], origin: Origin) -> None:
        for expression in expressions:
            if isinstance(expression, Mode):
                self.origins.setdefault(expression, origin)


def _guards_a_root(relation: Expr, branches: list[Expr]) -> bool:
    """Whether the branches meet at the threshold, and a root in one of them ends there: where(h > 0, sqrt(h), 0)."""
    moving, fixed = relation.args if relation.args[0].flags & HAS_VARIABLE else relation.args[::-1]
    nodes = postorder(branches, {moving})
    roots = [node for node in nodes if node.op in ("sqrt", "pow") and not _is_whole_power(node)]
    if not roots or not moving.flags & HAS_VARIABLE:
        return False
    at_threshold = {moving: fixed}
    for node in nodes:
        at_threshold[node] = rebuild(node, tuple([at_threshold[arg] for arg in node.args]))
        if node.op == "pow" and at_threshold[node.args[0]] is ZERO:
            at_threshold[node] = ZERO
    meet = sub(*(at_threshold[branch] for branch in branches)) is ZERO
    return meet and any(at_threshold[root] is ZERO for root in roots)


def _is_whole_power(node: Expr) -> bool:
    exponent = node.args[-1]
    return node.op == "pow" and isinstance(exponent, Constant) and exponent.value.is_integer()
