"""Replace each relation by a mode that holds its truth between crossings, so the integrator sees smooth equations."""

from ..errors import ModelError, explain
from ..expressions import CONTINUOUS, HAS_SWITCH, Expr
from ..symbols import Mode
from ..traversal import postorder, rebuild
from .flat import Origin


class Relations:
    """The modes made so far, each with the statement that first held its relation."""

    def __init__(self) -> None:
        self.origins: dict[Mode, Origin] = {}
        self._frozen: dict[Expr, Expr] = {}
        self._modes: dict[tuple[object, ...], Mode] = {}

    def freeze(self, root: Expr, origin: Origin) -> Expr:
        if not root.flags & HAS_SWITCH:
            return root
        frozen = self._frozen
        for node in postorder((root,), frozen):
            new = rebuild(node, tuple([frozen[arg] for arg in node.args])) if node.flags & HAS_SWITCH else node
            if new.flags & CONTINUOUS and new.op in ("gt", "ge"):
                new = self._mode(new, origin)
            elif new.flags & CONTINUOUS and new.op == "eq":
                headline = f"{origin.owner!r}: the condition `{node}` compares a continuous value for equality."
                remedy = "A run would step over the instant. Use < or >, or declare the variable as mr.Discrete."
                raise ModelError(explain(headline, origin.source, remedy))
            frozen[node] = new
        return frozen[root]

    def _mode(self, relation: Expr, origin: Origin) -> Mode:
        key = (relation.op, *map(id, relation.args))
        if key not in self._modes:
            self._modes[key] = Mode(relation)
            self.origins[self._modes[key]] = origin
        return self._modes[key]
