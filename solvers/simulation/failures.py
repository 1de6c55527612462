"""Say where in the model a run went wrong."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...equations.compiler.flat import Origin, Row
from ...equations.errors import explain, listing
from ...equations.evaluation import evaluate
from ...equations.expressions import Expr
from ...equations.symbols import Mode, Symbol
from ...equations.traversal import symbols_in
from ...equations.variables import Declared
from ..errors import SolverError
from ..parameters import Array
from .layout import Layout
from .workspace import Workspace

MOST_SHOWN = 5
_INDEX_CHANGES = (
    "If an ideal switch here fixes a state in one of its positions, as a diode does to a capacitor or a check valve to"
    " a moving column, give it a small resistance or leak: the number of states cannot change in a run."
)


def failure(origin: Origin, time: float, what: str, *details: str, variables: Sequence[str] = ()) -> SolverError:
    headline = f"{origin.owner!r}: at time {time:.9g} s, {what}."
    return SolverError(explain(headline, origin.source, *details), time=float(time), variables=tuple(variables))


def not_finite(layout: Layout, point: Array, extra: Sequence[Row] = ()) -> SolverError | None:
    """The error for the first equation that has no finite value at a point, if there is one."""
    model = layout.model
    values: dict[Expr, Any] = {}
    suspects = [*((row.residual, row) for row in (*model.residuals, *extra)), *model.sources.items()]
    evaluate([node for node, _ in suspects], lambda symbol: layout.value(symbol, point), model.definitions, values)
    found = next(((node, row) for node, row in suspects if not np.isfinite(values[node])), None)
    if found is None:
        return None
    node, row = found
    while True:  # descend to the operation that had finite arguments
        if isinstance(node, Symbol) and node in model.definitions:
            row, node = model.sources[node], model.definitions[node]
            continue
        args = node.args if node.op != "where" else (node.args[1 if values[node.args[0]] else 2],)
        below = next((arg for arg in args if not np.isfinite(values[arg])), None)
        if below is None:
            break
        node = below
    symbols = [symbol for symbol in symbols_in(node) if not isinstance(symbol, Mode)]
    divides_by_a_switch = node.op == "div" and any(isinstance(symbol, Mode) for symbol in symbols_in(node.args[1]))
    given = listing(f"{model.label(symbol)} = {values[symbol]:.6g}" for symbol in symbols)
    return failure(
        row.origin,
        point[0],
        f"`{row.origin.text}` gives {'NaN' if np.isnan(values[node]) else 'an infinite value'}",
        f"`{node}` cannot be computed" + (f" for {given}." if given else "."),
        _INDEX_CHANGES if divides_by_a_switch else "Keep its argument in range, or check parameters and start values.",
        variables=[model.label(symbol) for symbol in symbols if isinstance(symbol.base, Declared)],
    )


def unsolved(
    layout: Layout, time: float, what: str, rows: Sequence[Row], residual: Array, excess: Array
) -> SolverError:
    """The error that lists the equations which are furthest from holding."""
    worst = [int(i) for i in np.argsort(-excess, kind="stable")[:MOST_SHOWN] if excess[i] >= min(1.0, excess.max())]
    model = layout.model
    unknowns = {*model.states, *model.algebraic}
    held = symbols_in(*(rows[i].residual for i in worst), definitions=model.definitions)
    names = [model.label(symbol) for symbol in held if symbol in unknowns]
    return failure(
        rows[worst[0]].origin,
        time,
        what,
        "The worst residuals:",
        *(f"  {rows[i]}  is off by {residual[i]:.3g}" for i in worst),
        f"Check that a solution exists, and give a guess= near it for {listing(names) or 'the unknowns'}.",
        variables=names,
    )


def unsolved_algebraic(space: Workspace) -> SolverError:
    layout, point = space.layout, space.point.copy()
    error = not_finite(layout, point)
    if error is not None or not layout.model.residuals:
        return error or SolverError(f"{layout.model.written.root!r}: at time {point[0]:.9g} s, a value is not finite.")
    system, z = space.algebraic_system(), point[layout.z]
    residual = system.residual(z).copy()
    excess = space.excess(residual, system.jacobian(z), z, system.nominal)
    return unsolved(
        layout, point[0], "the algebraic equations have no solution", layout.model.residuals, residual, excess
    )


def restless(layout: Layout, time: float, numbers: Sequence[int], what: str, remedy: str) -> SolverError:
    """The error for conditions that never settle."""
    model = layout.model
    everyone = list(model.modes.items())
    modes = [everyone[number] for number in numbers]
    relations = [mode.relation for mode, _ in modes]
    names = [model.label(symbol) for symbol in symbols_in(*relations) if isinstance(symbol.base, Declared)]
    others = [f"So does `{mode.relation}` at {origin.source}." for mode, origin in modes[1:MOST_SHOWN]]
    return failure(modes[0][1], time, f"the condition `{relations[0]}` {what}", *others, remedy, variables=names)


def disagreement(space: Workspace, numbers: Sequence[int]) -> SolverError:
    remedy = "Whichever way it is taken, the equations make it the opposite. Check the signs, or add hysteresis."
    return restless(space.layout, space.point[0], numbers, "contradicts itself", f"{remedy}\n  {_INDEX_CHANGES}")


def singular(space: Workspace) -> SolverError:
    """The error for algebraic equations that no longer determine their unknowns."""
    model, z = space.layout.model, space.point[space.layout.z].copy()
    matrix = space.algebraic_system().jacobian(z)
    dense = np.nan_to_num(matrix if isinstance(matrix, np.ndarray) else matrix.toarray(), posinf=0, neginf=0)
    left, _, right = np.linalg.svd(dense / np.maximum(np.abs(dense).max(axis=1, keepdims=True), 1e-300))
    rows = [model.residuals[i] for i in np.argsort(-np.abs(left[:, -1]))[:MOST_SHOWN] if abs(left[i, -1]) > 1e-3]
    names = [model.label(symbol) for symbol, share in zip(model.algebraic, right[-1], strict=True) if abs(share) > 1e-3]
    remedy = "Look for a parameter that is zero, or a switch that leaves a part with no reference or doubly fixed."
    what = f"the equations no longer determine {listing(names)}"
    return failure(rows[0].origin, space.point[0], what, *(f"  {row}" for row in rows), remedy, variables=names)


def collapsed(layout: Layout, point: Array, worst: int, what: str) -> SolverError:
    """The error for a step that cannot meet the tolerance on one unknown."""
    name, row = _name_and_equation(layout, worst)
    return failure(
        row.origin,
        point[0],
        f"{what}: {name} = {point[1 + worst]:.6g} changes too fast to follow",
        f"It comes from `{row.origin.text}`.",
        "The solution may grow without bound, or end, here. If not, loosen the tolerances or declare a nominal value.",
        variables=[name],
    )


def aimless(layout: Layout, time: float, worst: int) -> str:
    """The warning for very many steps that each gain no more than their error."""
    name, row = _name_and_equation(layout, worst)
    return explain(
        f"marinica: {row.origin.owner!r}: at time {time:.9g} s, {name} chatters within its tolerance."
        " The run is slow, and the errors of so many steps may add up.",
        row.origin.source,
        f"It comes from `{row.origin.text}`, in which some law is too sharp for the tolerances.",
        "Round that law over a wider range, give it modes with mr.where, or tighten rtol and atol.",
    )


def below_tolerance(layout: Layout) -> str:
    names = listing(map(layout.model.label, layout.model.states))
    return (
        f"marinica: {layout.model.written.root!r}: every state ({names}) stayed so small that the absolute tolerance"
        " did not control its error. Unless the model is at rest, declare nominal= on them or lower atol."
    )


def _name_and_equation(layout: Layout, unknown: int) -> tuple[str, Row]:
    model = layout.model
    symbol = [*model.states, *model.algebraic][unknown]
    is_state = unknown < len(model.states)
    highest = next(top for top in model.highest if top.base is symbol.base) if is_state else symbol
    row = model.sources.get(highest) or model.residuals[[id(z) for z in model.algebraic].index(id(highest))]
    return model.label(symbol), row
