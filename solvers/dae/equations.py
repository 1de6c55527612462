"""The reduced model as CasADi expressions with no events, over symbols that the caller chooses."""

from collections.abc import Callable, Iterable, Mapping

import casadi
import numpy as np

from ...equations.compiler.flat import Origin
from ...equations.compiler.reduced import ReducedModel
from ...equations.errors import ModelError, explain
from ...equations.evaluation import evaluate
from ...equations.expressions import Expr, as_expr
from ...equations.symbols import Symbol, time
from ...equations.traversal import symbols_in
from ...equations.variables import Declared
from ..lowering import OPERATIONS, SX, Lowering, column, fresh_symbols
from ..parameters import Array, Assignments
from ..result import Snapshot
from ..simulation.signals import Table
from ..simulation.simulator import Setup, Simulator
from .tables import lower_table


def consistent_start(simulator: Simulator, setup: Setup) -> Snapshot:
    """The start of a run. Requirements are not checked, since the inputs and parameters may be mere guesses."""
    with simulator.workspace() as space:
        simulator.place(space, setup, np.nextafter(setup.time, np.inf))
        simulator.begin(space, setup)
        return Snapshot(simulator.layout, space.point.copy())


def resting_value(simulator: Simulator, signal: Declared, parameters: Assignments | None = None) -> float:
    """A value for a free input that was given none: its guess, its default, 0, or the middle of its range."""
    spec, table = signal.spec, simulator.table
    low, high = -np.inf if spec.min is None else spec.min, np.inf if spec.max is None else spec.max
    declared = spec.value if spec.guess is None else spec.guess
    if declared is None:
        return 0.0 if low <= 0 <= high else (low + high) / 2 if np.isfinite(high - low) else min(max(0.0, low), high)
    values = table.values(table.overrides(parameters))
    return float(np.clip(evaluate([as_expr(declared)], lambda symbol: values[table.index[symbol]])[0], low, high))


class Switching:
    """What stands in for modes and discrete variables when there are no events."""

    def __init__(self, model: ReducedModel) -> None:
        self.definitions: dict[Symbol, Expr] = {**model.definitions, **{mode: mode.relation for mode in model.modes}}
        self.jumping: dict[Symbol, Origin] = {rule.target: rule.origin for rule in model.flat.rules}
        assigned = {
            symbol: trigger.origin
            for trigger in model.flat.triggers
            for symbol in symbols_in(*(target for target, _ in trigger.assignments))
        }
        self.jumping |= assigned
        waiting = [rule for rule in model.flat.rules if rule.target not in assigned]
        relations: dict[Symbol, Expr] = {mode: mode.relation for mode in model.modes}
        while ready := [
            rule
            for rule in waiting
            if not any(s in self.jumping for s in symbols_in(rule.value, definitions=relations))
        ]:
            for rule in ready:  # a rule with no memory is just a definition
                self.definitions[rule.target] = rule.value
                del self.jumping[rule.target]
                waiting.remove(rule)
        # A relation that its own truth feeds back into, as in an ideal diode, is one more algebraic unknown.
        self.looped: list[Symbol] = []
        for mode in model.modes:
            if any(symbol is mode for symbol in symbols_in(mode.relation, definitions=self.definitions)):
                del self.definitions[mode]
                self.looped.append(mode)

    def refuse_jumps(self, expressions: Iterable[Expr]) -> None:
        for symbol in symbols_in(*expressions, definitions=self.definitions) if self.jumping else ():
            if symbol in self.jumping:
                origin = self.jumping[symbol]
                raise ModelError(
                    explain(
                        f"{origin.owner!r}: {symbol.name} jumps at events, so the model is not one smooth DAE.",
                        origin.source,
                        "Optimal control, fitting and the CasADi export take mr.where, abs, mr.maximum and mr.minimum,"
                        " but neither mr.reinit nor a discrete variable with memory. Write an impact as a stiff contact"
                        " force, or leave this component out.",
                    )
                )


class Equations:
    """x' = ode, 0 = residuals, and the invariants.

    `leaves` gives the symbols of the parameters and signals that vary; parameters bound to them follow, unless they are
    `fixed`. Other signals come from `tables`, and every other value from the snapshot `start`.
    """

    def __init__(
        self,
        simulator: Simulator,
        start: Snapshot,
        t: SX,
        leaves: Mapping[Symbol, SX],
        fixed: Mapping[Symbol, object],
        tables: Mapping[Symbol, Table],
        operations: Mapping[str, Callable[..., SX]] = OPERATIONS,
    ) -> None:
        self.simulator, self.start, self.t = simulator, start, t
        self.model = model = simulator.model
        self.switching = switching = Switching(model)
        self.states, self.algebraic = model.states, [*model.algebraic, *switching.looped]
        followers = simulator.table.followers(leaves, {**fixed, **leaves})
        self.definitions = switching.definitions | {parameter: model.bindings[parameter] for parameter in followers}
        known: dict[Symbol, SX] = {
            symbol: casadi.SX(float(start._leaf(symbol)))
            for symbol in (*model.flat.parameters, *model.flat.discretes)
            if symbol not in self.definitions
        }
        for signal, table in tables.items():
            known[signal], known[signal.derivative] = lower_table(table, t, operations)
            known[signal.differentiated(2)] = casadi.SX(0)
        known |= {time: t, **leaves}
        self.x, self.z = fresh_symbols("x", self.states, known), fresh_symbols("z", self.algebraic, known)
        self._lowering = Lowering(known, self.definitions, operations)
        switching.refuse_jumps(self.states)
        self.ode = self.lower(state.derivative for state in self.states)
        loops = [mode - mode.relation for mode in model.modes if any(mode is other for other in switching.looped)]
        self.residuals = self.lower([*(row.residual for row in model.residuals), *loops])
        self.invariants = self.lower(row.residual for row in model.invariants)

    def lower(self, expressions: Iterable[Expr]) -> SX:
        """Expressions of the reduced equations' symbols, as one column."""
        roots = list(expressions)
        self.switching.refuse_jumps(roots)
        return self._lowering(roots) if roots else column([])

    def extend(self, leaves: Mapping[Symbol, SX]) -> None:
        """Take further symbols, which the model does not have."""
        self._lowering.assume(leaves.items())

    def at_start(self, symbols: Iterable[Symbol]) -> Array:
        return np.array([self.start._leaf(symbol) for symbol in symbols], float)

    def nominal(self, symbols: Iterable[Symbol]) -> Array:
        """The declared nominal size of each symbol; NaN where it has none."""
        declared = self.simulator.seeds.nominals
        sizes = [self.start[declared[symbol]] if symbol in declared else 0.0 for symbol in symbols]
        return np.where(np.array(sizes) > 0, sizes, np.nan)
