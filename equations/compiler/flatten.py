"""Collect the symbols and statements of a component and of everything inside it."""

import inspect
from collections.abc import Iterable
from typing import Any

from ..blueprint import leaves
from ..component import Component, Connector, Node
from ..directives import Connection, Initial, Reinit, Require, Terminate, When
from ..errors import ModelError, Source, SymbolError, explain
from ..expressions import CONTINUOUS, Expr, sub
from ..operations import LOGICAL
from ..statements import Equation, Group, Statement, recording
from ..variables import Declared, Discrete, Parameter
from .connections import connection_rows
from .flat import FlatModel, Link, Origin, Requirement, Row, Rule, Trigger, holder
from .signals import settle_inputs


def flatten(root: Component) -> FlatModel:
    flat = FlatModel(root)
    _collect_members(flat)
    for component in flat.components:
        for method in component._blueprint.equations:
            if method is not Component.equations:
                _collect_statements(flat, component, method)
    flat.rows += connection_rows(flat)
    settle_inputs(flat)
    return flat


def _collect_members(flat: FlatModel) -> None:
    stack: list[Node] = [flat.root]
    while stack:
        node = stack.pop()
        symbols: list[Declared] = []
        children: list[Node] = []
        for name in (*node._blueprint.members, *node._blueprint.parts):
            member = getattr(node, name)
            for leaf, _ in ((member, ()),) if isinstance(member, Declared | Node) else leaves(member):
                place = leaf._place
                if place is not None and place.owner is node and place.attribute == name:
                    if isinstance(leaf, Node):
                        children.append(leaf)
                    else:
                        symbols.append(leaf)
        stack += reversed(children)
        _sort_symbols(flat, node, symbols)
        if isinstance(node, Component):
            flat.components.append(node)
            continue
        while isinstance(holder(node), Connector):  # a connector inside another is joined as part of it
            node = holder(node)
        assert isinstance(node, Connector)
        flat.connectors.setdefault(node, []).extend(s for s in symbols if not isinstance(s, Parameter | Discrete))


def _sort_symbols(flat: FlatModel, node: Node, symbols: list[Declared]) -> None:
    for symbol in symbols:
        if isinstance(symbol, Parameter):
            if symbol.spec.value is None:
                keyword = symbol._place.attribute if symbol._place else ""
                remedy = f"Give it one, as in {type(node).__name__}({keyword}=...), or declare a default."
                headline = f"{node!r}: the parameter {symbol.name} has no value."
                raise ModelError(explain(headline, symbol.spec.source, remedy))
            flat.parameters.append(symbol)
        elif isinstance(symbol, Discrete):
            flat.discretes.append(symbol)
        else:
            flat.variables.append(symbol)


def _collect_statements(flat: FlatModel, component: Component, method: Any) -> None:
    with recording() as made:
        try:
            produced = method(component)
            pending = [] if produced is None else [produced] if isinstance(produced, Statement) else list(produced)
        except SymbolError as error:
            raise SymbolError(explain(f"{component!r}: {error}", _user_line(error))) from error
    pending.reverse()
    while pending:
        statement = pending.pop()
        if isinstance(statement, Group) or (isinstance(statement, Iterable) and not isinstance(statement, str)):
            pending += reversed(list(statement))
        elif isinstance(statement, Statement):
            statement.used = True
            _file(flat, component, statement)
        else:
            raise ModelError(_not_a_statement(component, method, statement))
    for statement in made:
        if not statement.used:
            action = isinstance(statement, Reinit | Terminate)
            remedy = "Pass it to mr.when." if action else "Write `yield` before it."
            headline = f"{component!r}: a statement is made but never yielded, so it would have no effect."
            raise ModelError(explain(headline, statement.source, remedy))


def _file(flat: FlatModel, component: Component, statement: Statement) -> None:
    source = statement.source
    if isinstance(statement, Equation):
        left, right = statement.left, statement.right
        origin = Origin(component, source, left, right)
        if isinstance(left, Discrete) and _is_piecewise_constant(right):
            flat.rules.append(Rule(left, right, origin))
        else:
            flat.rows.append(Row(sub(left, right), origin))
    elif isinstance(statement, Connection):
        flat.links.append(Link(component, statement.ends, source))
    elif isinstance(statement, Initial):
        left, right = statement.equation.left, statement.equation.right
        flat.initial.append(Row(sub(left, right), Origin(component, source, left, right, "initial equation")))
    elif isinstance(statement, When):
        origin = Origin(component, source, statement.condition, kind="condition")
        flat.triggers.append(
            Trigger(statement.condition, statement.assignments, statement.termination, statement.name, origin)
        )
    elif isinstance(statement, Require):
        origin = Origin(component, source, statement.condition, kind="condition")
        flat.requirements.append(Requirement(statement.condition, statement.text, origin))
    else:
        remedy = "Write `yield mr.when(condition, action)`."
        raise ModelError(explain(f"{component!r}: an action is yielded with no condition.", source, remedy))


def _is_piecewise_constant(value: Expr) -> bool:
    stack, seen = [value], set()
    while stack:
        node = stack.pop()
        if node.flags & CONTINUOUS and node.op not in LOGICAL and node not in seen:
            if not node.args:
                return False
            seen.add(node)
            stack += node.args
    return True


def _not_a_statement(component: Component, method: Any, yielded: object) -> str:
    if isinstance(yielded, bool):
        remedy = "Both sides of an == are plain Python values. At least one must hold a variable."
    elif isinstance(yielded, Expr) and yielded.op in LOGICAL:
        remedy = "To demand a condition, write mr.require(condition, text); to act on it, mr.when(condition, ...)."
    elif isinstance(yielded, Expr):
        remedy = "Write an equation: yield left == right."
    else:
        remedy = "Yield equations, mr.connect, mr.initial, mr.when or mr.require."
    code = inspect.unwrap(method).__code__
    headline = f"{component!r}: equations() yields `{yielded!r}`, which is not an equation."
    return explain(headline, Source(code.co_filename, code.co_firstlineno), remedy)


def _user_line(error: Exception) -> Source | None:
    """The innermost line of a traceback that is outside the language's own code."""
    language = __name__.rsplit(".", 2)[0]
    found, entry = None, error.__traceback__
    while entry is not None:
        if not entry.tb_frame.f_globals.get("__name__", "").startswith(language):
            found = Source(entry.tb_frame.f_code.co_filename, entry.tb_lineno)
        entry = entry.tb_next
    return found
