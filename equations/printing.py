"""Expressions as text, for messages."""

from .expressions import CONTINUOUS, Constant, Expr
from .operations import meaning
from .symbols import Symbol
from .traversal import postorder

_INFIX = {
    "gt": (" > ", 1),
    "ge": (" >= ", 1),
    "eq": (" == ", 1),
    "or": (" | ", 2),
    "and": (" & ", 3),
    "add": (" + ", 4),
    "sub": (" - ", 4),
    "mul": ("*", 5),
    "div": ("/", 5),
    "pow": ("**", 7),
}
_PREFIX = {"neg": "-", "not": "~"}
_UNARY, _ATOM = 6, 8
_LONGEST = 240


def text(root: Expr) -> str:
    """The expression as Python would write it, with the middle of a very long one left out."""
    done: dict[Expr, tuple[str, int]] = {}

    def operand(node: Expr, least: int) -> str:
        written, binding = done[node]
        return written if binding >= least else f"({written})"

    for node in postorder((root,)):
        op, args = meaning(node.op), node.args
        if isinstance(node, Constant):
            written, binding = f"{node.value:.12g}", _ATOM if node.value >= 0 else _UNARY
        elif isinstance(node, Symbol):
            written, binding = node.name, _ATOM
        elif op in _INFIX:
            sign, binding = _INFIX[op]
            if op in ("gt", "ge") and _reads_better_swapped(*args):
                sign, args = sign.replace(">", "<"), args[::-1]
            written = operand(args[0], binding + (op == "pow")) + sign + operand(args[1], binding + 1)
        elif op in _PREFIX:
            written, binding = _PREFIX[op] + operand(args[0], _UNARY), _UNARY
        else:
            written, binding = f"{op}({', '.join(done[arg][0] for arg in args)})", _ATOM
        if len(written) > _LONGEST:
            written = f"{written[: _LONGEST // 2 - 3]} … {written[-_LONGEST // 2 :]}"
        done[node] = written, binding
    return done[root][0]


def _reads_better_swapped(left: Expr, right: Expr) -> bool:
    return not left.flags & CONTINUOUS and bool(right.flags & CONTINUOUS)
