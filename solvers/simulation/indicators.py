"""The functions whose signs the stepper watches."""

import casadi

from ...equations.compiler.reduced import ReducedModel
from ...equations.expressions import CHANGING, CONTINUOUS, HAS_VARIABLE, Constant, Expr, sub
from ...equations.symbols import Mode
from ...equations.traversal import postorder, symbols_in
from ..lowering import SX, column
from .layout import Layout

_ROUNDING = 1e-13
_WATCHED = ("max", "min", "gt", "ge")  # the relations left here guard a root, and are evaluated as they stand
_TIE = -1e-300


def exact_modes(model: ReducedModel) -> set[Mode]:
    """The relations that switch exactly at their threshold: those of time alone, and those that fire actions.

    The others switch a hair beyond it, so that rounding cannot toggle them.
    """
    firing = symbols_in(*(trigger.condition for trigger in model.flat.triggers if trigger.assignments))
    of_time = {mode for mode in model.modes if not mode.relation.flags & HAS_VARIABLE}
    return of_time | {mode for mode in firing if isinstance(mode, Mode)}


def indicators(layout: Layout, equations: list[Expr]) -> tuple[SX, bool]:
    """For each mode a value that is negative when it is wrong; then the kinks; then a count of values that are NaN.

    Also gives whether that tells anything. `equations` are what the integrator evaluates in any case.
    """
    model = layout.model
    integrated = postorder(equations, (), model.definitions)
    kinks = [sub(*node.args) for node in integrated if node.op in _WATCHED and node.flags & CONTINUOUS]
    seen = set(integrated)
    fragile = [symbol for symbol, value in model.definitions.items() if symbol not in seen and _is_fragile(value)]
    not_finite = casadi.sum1(casadi.logic_not(casadi.fabs(layout.lower(fragile)) < casadi.inf)) if fragile else 0
    values = column([_mode_indicators(layout), layout.lower(kinks), casadi.SX(not_finite)])
    return values, bool(model.modes or kinks or fragile)


def _mode_indicators(layout: Layout) -> SX:
    modes = list(layout.model.modes)
    if not modes:
        return column([])
    left, right = (layout.lower(mode.relation.args[side] for mode in modes) for side in (0, 1))
    holds, exact = layout.point[layout.modes], exact_modes(layout.model)
    holds_at_tie = casadi.DM([mode.relation.op == "ge" for mode in modes])
    sizes = casadi.fmin(casadi.fabs(left), casadi.fabs(right))
    band = casadi.DM([mode not in exact for mode in modes]) * (layout.point[layout.bands] + _ROUNDING * sizes)
    wrong_at_tie = casadi.logic_and(casadi.eq(left, right), casadi.ne(holds, holds_at_tie))
    return casadi.if_else(wrong_at_tie, _TIE, (2 * holds - 1) * (left - right) + band)


def _is_fragile(value: Expr) -> bool:
    """Whether an expression can be NaN for finite arguments."""
    for node in postorder([value]):
        last = node.args[-1] if node.args else node
        if node.op in ("sqrt", "log", "asin", "acos") or (node.op == "div" and last.flags & CHANGING):
            return True
        if node.op == "pow" and not (isinstance(last, Constant) and last.value.is_integer() and last.value > 0):
            return True
    return False
