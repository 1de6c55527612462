"""Replace each relation by a mode that holds its truth between crossings, so the integrator sees smooth equations."""

from ..errors import ModelError, explain
from ..expressions import CONTINUOUS, HAS_SWITCH, Expr
from ..symbols import Mode
from ..traversal import postorder, rebuild
from .flat import Origin
from .roots import guards_a_root, signed_roots_as_branches


class Relations:
    """The modes in use so far, each with the statement that first held its relation."""

    def __init__(self) -> None:
        self.origins: dict[Mode, Origin] = {}
        self._branched: dict[Expr, Expr] = {}
        self._frozen: dict[Expr, Expr] = {}
        self._modes: dict[tuple[object, ...], Mode] = {}

    def freeze(self, root: Expr, origin: Origin) -> Expr:
        if not root.flags & HAS_SWITCH:
            return root
        root, frozen = signed_roots_as_branches(root, self._branched), self._frozen
        for node in postorder((root,), frozen):
            frozen[node] = self._frozen_node(node, origin) if node.flags & HAS_SWITCH else node
        self._use([frozen[root]], origin)
        return frozen[root]

    def _frozen_node(self, node: Expr, origin: Origin) -> Expr:
        args = [self._frozen[arg] for arg in node.args]
        if node.op == "where" and isinstance(args[0], Mode) and guards_a_root(args[0].relation, args[1:]):
            args[0] = args[0].relation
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
