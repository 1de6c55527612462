"""The CasADi functions that a stepper calls, and their compiled twins once compiling pays."""

from typing import Any

import casadi

from ...equations.symbols import time
from ...equations.traversal import symbols_in
from ..lowering import SX, column
from ..routines import Pattern, entries
from ..stepping.codegen import GENERATOR_VERSION, c_source
from ..stepping.compiler import cached_library, compile_library, content_key, for_this_machine
from .indicators import indicators
from .jacobian import bordered_jacobian, jacobian
from .layout import Layout

# Rough costs in seconds: of starting the compiler; and, for each instruction, of compiling and of tidying.
_COMPILER_START, _COMPILING, _TIDYING = 0.15, 1e-4, 5e-6


class Kernel:
    """Functions of the point. Each costlier form of them is made once the time already spent would have paid for it.

    They start as they were lowered. Then their equal subexpressions are merged, and the cache is searched for them.
    Last, they are compiled. All three forms give the same bits.
    """

    def __init__(self, layout: Layout, nominal: SX) -> None:
        model, point = layout.model, layout.point
        equations = [*(state.derivative for state in model.states), *(row.residual for row in model.residuals)]
        rhs = layout.lower(equations)
        z, count = point[layout.z], len(model.states)
        slopes = bordered_jacobian(layout, equations)
        by_unknowns = slopes + casadi.SX.zeros(casadi.Sparsity.diag(slopes.size1()))
        by_algebraic = slopes[count:, count:] if slopes.size1() == rhs.numel() else jacobian(rhs[count:, :], z)
        watched, self.watching = indicators(layout, equations)
        excess, projection = _projection(layout, nominal)
        outputs = {
            "rhs": rhs,
            "jacobian": column([entries(by_unknowns), casadi.jacobian(rhs, point[0])]),
            "indicators": watched,
            "algebraic": column([rhs[count:, :], entries(by_algebraic)]),
            "projection": column([excess, entries(projection)]),
        }
        self.patterns = Pattern.of(by_unknowns), Pattern.of(by_algebraic), Pattern.of(projection)
        self.depends_on_time = time in set(symbols_in(*equations, definitions=model.definitions))
        self.is_linear = not casadi.depends_on(entries(by_unknowns), point[layout.y])
        corrected = point[layout.y] if model.invariants else z
        self.indicators_need_correction = bool(corrected.numel() and casadi.depends_on(watched, corrected))
        self.interpreted = {name: layout.function(name, output) for name, output in outputs.items()}
        self._layout, self._outputs = layout, outputs
        self.compiled: dict[str, Any] | None = None
        self._instructions = sum(function.n_instructions() for function in self.interpreted.values())
        self._spent = 0.0
        self._key: str | None = None
        self._tried = False

    def spend(self, seconds: float, still_to_come: float) -> None:
        """Count time spent interpreting. Compile once that, or what this run has left, would have paid for it."""
        self._spent += seconds
        cost = _COMPILER_START + _COMPILING * self._instructions
        if self._spent > cost or (self._spent > 0.1 * cost and still_to_come > 3 * cost):
            self.compile()
        elif self._spent > _TIDYING * self._instructions:
            self._look_in_cache()

    def compile(self) -> None:
        self._look_in_cache()
        if self.compiled is None and not self._tried and self._key is not None:
            self._tried = True
            source = c_source(self.interpreted, self._layout.parameters)
            self.compiled = compile_library(self._key, source, for_this_machine("-O1"), self._load)

    def _look_in_cache(self) -> None:
        if self._key is None:
            self.interpreted = {
                name: self._layout.function(name, casadi.cse(out)) for name, out in self._outputs.items()
            }
            self._key = content_key(
                GENERATOR_VERSION,
                for_this_machine("-O1"),
                str(self._layout.parameters),
                casadi.__version__,
                *(function.serialize() for function in self.interpreted.values()),
            )
            self.compiled = cached_library(self._key, self._load)

    def _load(self, path: str) -> dict[str, Any]:
        return {name: casadi.external(name, path) for name in self.interpreted}


def _projection(layout: Layout, nominal: SX) -> tuple[SX, SX]:
    """The linear system for the least change of the states, in nominal units, that meets the invariants."""
    if not layout.model.invariants:
        return column([]), casadi.SX(0, 0)
    excess = layout.lower(row.residual for row in layout.model.invariants)
    slopes = casadi.jacobian(excess, layout.point[layout.x])
    count, states = slopes.shape
    matrix = casadi.blockcat([[casadi.diag(1 / nominal[:states] ** 2), slopes.T], [slopes, casadi.SX(count, count)]])
    return column([casadi.SX.zeros(states), excess]), matrix
