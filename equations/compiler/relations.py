"""Replace each relation by a mode that holds its truth between crossings, so the integrator sees smooth equations."""

from ..errors import ModelError, explain
from ..expressions import CONTINUOUS, HAS_SWITCH, HAS_VARIABLE, Constant, Expr
from ..symbols import Mode
from ..traversal import postorder, rebuild, symbols_in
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
        if node.op == "where" and isinstance(args[0], Mode) and _guards_a_domain(args[0].relation, args[1:]):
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


def _guards_a_domain(relation: Expr, branches: list[Expr]) -> bool:
    """Whether a branch takes a root or logarithm of just what the relation tests, as in where(h > 0, sqrt(h), 0)."""
    if not relation.flags & HAS_VARIABLE:
        return False
    tested = {symbol for symbol in symbols_in(relation) if symbol.flags & HAS_VARIABLE}
    roots = (node.args[0] for node in postorder(branches) if _has_a_domain(node))
    return any({symbol for symbol in symbols_in(root) if symbol.flags & HAS_VARIABLE} == tested for root in roots)


def _has_a_domain(node: Expr) -> bool:
    last = node.args[-1] if node.args else node
    fractional = node.op == "pow" and not (isinstance(last, Constant) and last.value.is_integer())
    return (fractional or node.op in ("sqrt", "log", "asin", "acos")) and not node.args[0].op.endswith(("abs", "max"))
