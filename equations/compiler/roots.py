"""Switches at which a root ends, and across which the value is continuous. They must not be held like other relations:
a held branch has no value beyond its threshold, or drives the solution away from it and chatters."""

from ..expressions import HAS_SWITCH, HAS_VARIABLE, ZERO, Constant, Expr, select, sub
from ..traversal import postorder, rebuild

_MOST_FACTORS = 32


def guards_a_root(relation: Expr, branches: list[Expr]) -> bool:
    """Whether the branches meet at the threshold, and a root in one of them ends there: where(h > 0, sqrt(h), 0)."""
    moving, fixed = relation.args if relation.args[0].flags & HAS_VARIABLE else relation.args[::-1]
    nodes = postorder(branches, {moving})
    roots = [node for node in nodes if _is_root(node)]
    if not roots or not moving.flags & HAS_VARIABLE:
        return False
    at_threshold = {moving: fixed}
    for node in nodes:
        at_threshold[node] = rebuild(node, tuple([at_threshold[arg] for arg in node.args]))
        if node.op == "pow" and at_threshold[node.args[0]] is ZERO:
            at_threshold[node] = ZERO
    meet = sub(*(at_threshold[branch] for branch in branches)) is ZERO
    return meet and any(at_threshold[root] is ZERO for root in roots)


def signed_roots_as_branches(root: Expr, done: dict[Expr, Expr]) -> Expr:
    """With each product such as sign(x) * sqrt(abs(x)) turned into a `where` that guards its root."""
    for node in postorder((root,), done):
        new = rebuild(node, tuple([done[arg] for arg in node.args])) if node.flags & HAS_SWITCH else node
        done[node] = _branched(new) if new.flags & HAS_SWITCH and new.op == "mul" else new
    return done[root]


def _branched(product: Expr) -> Expr:
    factors = [product]
    for factor in factors:
        if len(factors) < _MOST_FACTORS:
            factors += factor.args if factor.op == "mul" else factor.args[: factor.op in ("div", "neg")]
    for step in factors if any(map(_is_root, factors)) else ():
        if step.op == "where" and step.args[0].op in ("gt", "ge"):
            branches = _spread(product, step, step, depth=2)
            if branches.op == "where" and guards_a_root(step.args[0], list(branches.args[1:])):
                return branches
    return product


def _spread(product: Expr, step: Expr, value: Expr, depth: int) -> Expr:
    if value.op == "where" and depth:
        return select(value.args[0], *(_spread(product, step, branch, depth - 1) for branch in value.args[1:]))
    new = {step: value}
    for node in postorder((product,), new):
        new[node] = rebuild(node, tuple([new[arg] for arg in node.args]))
    return new[product]


def _is_root(node: Expr) -> bool:
    if node.op != "pow":
        return node.op == "sqrt"
    exponent = node.args[1]
    return not (isinstance(exponent, Constant) and exponent.value.is_integer())
