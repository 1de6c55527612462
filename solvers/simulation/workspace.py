"""The arrays and routines of one run at a time."""

from typing import Any

import numpy as np

from ..newton import System
from ..parameters import Array
from ..routines import Routine
from ..stepping.interface import Equations, Stepper
from ..stepping.interpreted import InterpretedStepper
from ..stepping.native import NativeStepper, stepper_library
from .kernel import Kernel
from .layout import Layout

# Redundant conditions, such as both coordinates of a point on a circle, must agree to this relative accuracy.
_AGREEMENT = 1e-6


class Workspace:
    def __init__(self, layout: Layout, kernel: Kernel) -> None:
        self.layout, self.kernel = layout, kernel
        self.point = np.zeros(layout.size)
        self.nominal = np.ones(layout.y.stop - layout.y.start)
        self.rtol = self.atol = 0.0
        self._routines: dict[int, tuple[Any, Routine]] = {}
        self._functions = kernel.interpreted
        self._kernel_routines = {name: Routine(function, self.point) for name, function in self._functions.items()}
        self.equations = Equations(
            self.point,
            states=len(layout.model.states),
            unknowns=len(self.nominal),
            relations=len(layout.model.modes),
            signals_at=layout.segment.start,
            watching=kernel.watching,
            indicators_need_correction=kernel.indicators_need_correction,
            patterns=kernel.patterns,
            **self._kernel_routines,
        )
        self._native: NativeStepper | None = None

    def call(self, function: Any) -> Array:
        """A function of the point. The array that it returns is overwritten by its next call."""
        if id(function) not in self._routines:
            self._routines[id(function)] = function, Routine(function, self.point)
        return self._routines[id(function)][1]()

    def stepper(self, native: bool) -> Stepper:
        library = stepper_library() if native else None
        if library is None:
            return InterpretedStepper(self.equations)
        self._native = self._native or NativeStepper(self.equations, library)
        return self._native

    def use_compiled(self, wanted: bool) -> None:
        functions = (wanted and self.kernel.compiled) or self.kernel.interpreted
        if functions is not self._functions:
            self._functions = functions
            for name, routine in self._kernel_routines.items():
                routine.bind(functions[name])
            if self._native is not None:
                self._native.relink()

    def indicators(self) -> Array:
        """Negative for each mode that is wrong at the point."""
        return self.equations.indicators()[: self.equations.relations]

    def is_finite(self) -> bool:
        return bool(np.isfinite(self.equations.rhs()).all() and not self.equations.indicators()[-1])

    def algebraic_system(self) -> System:
        """The algebraic equations at the point, for z."""
        part, pattern = self.layout.z, self.kernel.patterns[1]
        size, nominal = pattern.shape[0], self.nominal[self.equations.states :]

        def at(z: Array) -> Array:
            self.point[part] = z
            return self.equations.algebraic()

        def holds(z: Array) -> bool:
            out = at(z)
            return not self.excess(out[:size], pattern.matrix(out[size:]), z, nominal).max() > 1

        return System(lambda z: at(z)[:size], lambda z: pattern.matrix(at(z)[size:]), nominal, holds, pattern.graph)

    def excess(
        self, residual: Array, jacobian: Any, values: Array, nominal: Array, sizes: Array | float = 0.0
    ) -> Array:
        """Each residual over what the tolerances on the values that it depends on would explain."""
        slopes = abs(jacobian)
        entries = slopes if isinstance(slopes, np.ndarray) else slopes.data
        entries[~np.isfinite(entries)] = 0.0
        allowed = slopes @ (_AGREEMENT * np.abs(values) + max(self.atol, 1e-12) * nominal) + _AGREEMENT * sizes
        with np.errstate(all="ignore"):
            ratios: Array = np.abs(residual) / np.maximum(allowed, 1e-300)
        return np.where(np.isnan(ratios), np.inf, ratios)
