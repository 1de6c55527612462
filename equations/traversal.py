"""Walking and rewriting expression graphs. Nothing here recurses, so depth is no limit."""

from collections.abc import Callable, Container, Iterable, Mapping
from typing import Any

from .expressions import Constant, Expr, apply
from .symbols import Symbol


def postorder(
    roots: Iterable[Expr], known: Container[Expr] = (), definitions: Mapping[Symbol, Expr] | None = None
) -> list[Expr]:
    """Every node once, after its arguments, leaving out what is `known`. A defined symbol follows its definition."""
    defined: Mapping[Any, Expr] = definitions or {}
    done: dict[Expr, None] = {}
    for root in roots:
        stack = [] if root in done or root in known else [root]
        while stack:
            node = stack[-1]
            for arg in node.args or ((defined[node],) if node in defined else ()):
                if arg not in done and arg not in known:
                    if arg.args or arg in defined:
                        stack.append(arg)
                        break
                    done[arg] = None
            else:
                done[stack.pop()] = None
    return list(done)


def symbols_in(*roots: Expr, definitions: Mapping[Symbol, Expr] | None = None) -> list[Symbol]:
    """The symbols that the expressions hold, in order of appearance, and with `definitions` those behind them too."""
    return [node for node in postorder(roots, (), definitions) if isinstance(node, Symbol)]


def substitute(
    roots: Iterable[Expr], replacements: Mapping[Symbol, Expr], definitions: Mapping[Symbol, Expr] | None = None
) -> list[Expr]:
    """The expressions with symbols replaced, and with `definitions` written out in full."""
    roots = list(roots)
    new: dict[Expr, Expr] = {}
    for node in postorder(roots, (), definitions):
        if node.args:
            new[node] = rebuild(node, tuple([new[arg] for arg in node.args]))
        elif not isinstance(node, Symbol):
            new[node] = node
        elif definitions is not None and node in definitions:
            new[node] = new[definitions[node]]
        else:
            new[node] = replacements.get(node, node)
    return [new[root] for root in roots]


def rebuild(node: Expr, args: tuple[Expr, ...]) -> Expr:
    """The node with other arguments; the node itself if they are the same."""
    for old, new in zip(node.args, args, strict=True):
        if old is not new:
            return apply(node.op, *args)
    return node


class Rewriter:
    """Replaces symbols in many expressions, folds what that allows, and merges equal subexpressions among them."""

    def __init__(self, replace: Callable[[Symbol], Expr]) -> None:
        self._replace = replace
        self._new: dict[Expr, Expr] = {}
        self._unique: dict[object, Expr] = {}

    def __len__(self) -> int:
        return len(self._new)

    def __call__(self, root: Expr) -> Expr:
        new, unique = self._new, self._unique
        for node in postorder((root,), new):
            args = node.args
            if len(args) == 2:  # spelt out, since most of a build's nodes pass through here
                result = apply(node.op, new[args[0]], new[args[1]])
            elif args:
                result = apply(node.op, *[new[arg] for arg in args])
            else:
                result = self._replace(node) if isinstance(node, Symbol) else node
            args = result.args
            if args:
                result = unique.setdefault((result.op, id(args[0]), id(args[-1]), id(args[len(args) // 2])), result)
            elif isinstance(result, Constant):
                result = unique.setdefault(result.value, result)
            new[node] = result
        return new[root]
