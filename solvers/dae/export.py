"""`Model.to_casadi`: the model as a DAE that CasADi's integrators take."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import casadi
import numpy as np

from ...equations.symbols import Symbol, TimeTable
from ...equations.vectors import Vector
from ..lowering import OPERATIONS, SX, column, fresh_symbols
from ..parameters import Assignments, targets
from ..result import Key, Snapshot
from ..simulation.simulator import Setup
from .equations import Equations, consistent_start, resting_value
from .smoothing import Smoother, Spans, check_smoothing

if TYPE_CHECKING:
    from ..model import Model


class CasadiModel:
    """A semi-explicit DAE of index one at most.

    `dae` has the keys t, x, z, p, u, ode and alg. `states`, `algebraic`, `parameters` and `inputs` name the entries of
    x, z, p and u, and `x0`, `z0`, `p0` and `u0` are their values at a consistent start. Exact solutions keep the
    `invariants` of a high-index model at zero, but an integrator lets them drift.
    """

    def __init__(self, model: Model, setup: Setup, smoothing: float | None) -> None:
        simulator, reduced = model._simulator, model._reduced
        given = dict(targets(reduced, setup.inputs))
        if not isinstance(setup.start, Snapshot):
            setup.inputs = {u: resting_value(simulator, u, setup.parameters) for u in reduced.flat.inputs} | given
        start, fixed = consistent_start(simulator, setup), simulator.table.overrides(setup.parameters)
        parameters = [p for p in reduced.flat.parameters if p in fixed or p not in reduced.bindings]
        inputs = [signal for signal in reduced.signals if not isinstance(signal.base, TimeTable)]
        tables = {s: (s.times, s.values) for s in reduced.signals if isinstance(s, TimeTable)}
        leaves: dict[Symbol, SX] = {}
        t, p, u = casadi.SX.sym("t"), fresh_symbols("p", parameters, leaves), fresh_symbols("u", inputs, leaves)
        self._smoothing, self._smoother = smoothing, Smoother()
        operations = OPERATIONS if smoothing is None else self._smoother.operations
        self._equations = own = Equations(simulator, start, t, leaves, fixed, dict(tables.items()), operations)
        groups: tuple[Sequence[Symbol], ...] = own.states, own.algebraic, parameters, inputs
        self.states, self.algebraic, self.parameters, self.inputs = ([*map(reduced.label, group)] for group in groups)
        self.x0, self.z0, self.p0, self.u0 = map(own.at_start, groups)
        self._symbols = {"t": t, "x": own.x, "z": own.z, "p": p, "u": u}
        self.dae: dict[str, Any] = self._symbols | {"ode": self._banded(own.ode), "alg": self._banded(own.residuals)}
        self.invariants = self._banded(own.invariants)

    def output(self, *keys: Key) -> Any:
        """A `casadi.Function` of (t, x, z, p, u), with an output for each variable or expression; by default, all."""
        own = self._equations
        keys = keys or tuple(own.start.names)
        found = [own.start._find(key) for key in keys]
        values = [own.lower(own.model.express_all(each if isinstance(each, Vector) else [each])) for each in found]
        # A variable may be called x or u, as an argument is, and CasADi refuses a name twice.
        names = [f"{key}_out" if str(key) in self._symbols else str(key) for key in keys]
        symbols = self._symbols
        return casadi.Function("output", list(symbols.values()), list(map(self._banded, values)), list(symbols), names)

    def _banded(self, expressions: SX) -> SX:
        """With numbers for the widths of the bands: a share of each argument's size near the start."""
        smoother, own = self._smoother, self._equations
        if self._smoothing is None or not smoother.widths:
            return expressions
        point = np.concatenate([[own.start.time], self.x0, self.z0, self.p0, self.u0])
        nominal = np.nan_to_num(own.nominal([*own.states, *own.algebraic]), nan=1.0)
        scale = np.concatenate([[1], nominal, 0 * self.p0, np.ones_like(self.u0)])
        spans = Spans(smoother.arguments, column(list(self._symbols.values())), smoother.widths)(point[None], scale)
        return casadi.substitute(expressions, column(smoother.widths), casadi.SX(self._smoothing * spans))

    def __repr__(self) -> str:
        return f"<CasadiModel of {self._equations.model.written.root!r}: {len(self.states)} states>"


def to_casadi(
    model: Model,
    *,
    parameters: Assignments | None = None,
    inputs: Assignments | None = None,
    start: Assignments | Snapshot | None = None,
    smoothing: float | None = None,
) -> CasadiModel:
    """The model as a DAE for `casadi.integrator`, with its start for these parameters, inputs and start values.

    Switches are written as they stand, or with `smoothing` rounded within that share of their arguments' sizes.
    """
    check_smoothing(smoothing)
    began = start.time if isinstance(start, Snapshot) else 0.0
    return CasadiModel(model, Setup(parameters, inputs, start, None, began), smoothing)
