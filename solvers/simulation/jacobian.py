"""The Jacobian of the integrator's equations, kept sparse and cheap where many rows share one value.

A total or a mean that depends on n unknowns and feeds n equations would fill n² entries. Such a hub gets a row and a
column of its own instead, which costs 2n and gives the same solution.
"""

from collections.abc import Mapping

import casadi
import numpy as np

from ...equations.expressions import Expr
from ...equations.operations import LOGICAL
from ...equations.symbols import Symbol
from ...equations.traversal import postorder
from ..lowering import SX, Lowering, column
from .layout import Layout

_MANY = 16  # unknowns below a hub, and equations above it; also the entries of a dense row


def bordered_jacobian(layout: Layout, equations: list[Expr]) -> SX:
    """dF/dy, with one more row and column for each hub."""
    model, y = layout.model, layout.point[layout.y]
    rhs = layout.lower(equations)
    entries = casadi.jacobian_sparsity(rhs, y).nnz() if len(equations) > 2 * _MANY else 0
    is_sparse = entries <= _MANY * len(equations) / 2
    hubs = [] if is_sparse else _find_hubs(equations, [*model.states, *model.algebraic], model.definitions)
    if not hubs:
        return jacobian(rhs, y)
    w = casadi.SX.sym("hub", len(hubs))
    lower = Lowering(layout.leaves, model.definitions)
    lower.assume(zip(hubs, casadi.vertsplit(w), strict=True))
    own = lower(
        model.definitions[hub] if isinstance(hub, Symbol) else Expr(hub.op, hub.args, hub.flags) for hub in hubs
    )
    bordered, unknowns = column([lower(equations), own - w]), column([y, w])
    if casadi.jacobian_sparsity(bordered, unknowns).nnz() > 0.7 * entries:
        return jacobian(rhs, y)
    return casadi.substitute(jacobian(bordered, unknowns), w, layout.lower(hubs))


def jacobian(values: SX, symbols: SX) -> SX:
    """A few dense rows beside a dense column would cost CasADi a sweep for every unknown, so they are taken apart."""
    if symbols.numel() <= 4 * _MANY or not values.numel():
        return casadi.jacobian(values, symbols)
    lengths = np.bincount(casadi.jacobian_sparsity(values, symbols).row(), minlength=values.numel())
    is_dense = lengths > max(2 * _MANY, 3 * np.median(lengths))
    if not is_dense.any():
        return casadi.jacobian(values, symbols)
    groups = [np.flatnonzero(is_dense).tolist(), np.flatnonzero(~is_dense).tolist()]
    stacked = casadi.vertcat(*(casadi.jacobian(values[rows], symbols) for rows in groups))
    return stacked[np.argsort(np.concatenate(groups)).tolist(), :]


def _find_hubs(equations: list[Expr], unknowns: list[Symbol], definitions: Mapping[Symbol, Expr]) -> list[Expr]:
    def arguments(node: Expr) -> tuple[Expr, ...]:
        if isinstance(node, Symbol) and node in definitions:
            return (definitions[node],)
        return () if node.op in LOGICAL else node.args

    # Sets of equations and of unknowns are the bits of integers.
    nodes = postorder(equations, (), definitions)
    above = dict.fromkeys(nodes, 0)
    for row, equation in enumerate(equations):
        above[equation] |= 1 << row
    users = dict.fromkeys(nodes, 0)
    for node in reversed(nodes):
        for arg in arguments(node):
            users[arg] += 1
            above[arg] |= above[node]
    below: dict[Expr, int] = {unknown: 1 << position for position, unknown in enumerate(unknowns)}
    hubs: list[Expr] = []
    for node in nodes:
        reach = below.get(node, 0)
        for arg in arguments(node):
            reach |= below[arg]
        enough = 3 if users[node] >= _MANY else _MANY
        if reach.bit_count() >= enough and above[node].bit_count() >= _MANY:
            reach = 1 << (len(unknowns) + len(hubs))
            hubs.append(node)
        below[node] = reach
    return hubs
