"""What happens at one instant: modes switch, discrete equations apply, and `when`s fire, until nothing changes."""

import functools
from collections.abc import Callable

import numpy as np

from ...equations.compiler.flat import Origin, Trigger
from ...equations.errors import explain
from ...equations.symbols import Symbol
from ..errors import SolverError
from ..newton import newton, solve
from ..parameters import Array
from . import failures
from .conditions import Conditions, Problem
from .impulses import Impulses, constraints_can_jump
from .layout import Layout
from .modes import DisagreementError, agree
from .seeds import signed_symbol
from .workspace import Workspace

_MOST_ROUNDS = 200


def make_consistent(space: Workspace, margins: Array | float = 0.0) -> None:
    """Solve for the algebraic unknowns and the modes, with the states as they are."""
    z = space.point[space.layout.z]
    system = space.algebraic_system() if len(z) else None

    def solve_algebraic(thorough: bool) -> bool:
        if system is None:
            return True
        z[:], solved = (solve if thorough else newton)(system, z)
        return solved

    try:
        agree(space, solve_algebraic, margins)
    except DisagreementError as error:
        unsettled = error.restless
        raise (failures.disagreement(space, unsettled) if unsettled else failures.unsolved_algebraic(space)) from None


class Logic:
    """A model's discrete equations, `when`s and requirements, evaluated together."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        flat = layout.model.flat
        self.triggers, self._rules, self._requirements = flat.triggers, flat.rules, flat.requirements
        tests = [statement.condition for group in (flat.triggers, flat.requirements) for statement in group]
        self._tests = layout.evaluator("tests", [*tests, *(rule.value for rule in flat.rules)])
        self._rule_positions = np.array([layout.index[rule.target] for rule in flat.rules], np.int64)
        self._new_values = layout.evaluator("actions", [value for t in flat.triggers for _, value in t.assignments])
        self._assignments: list[list[tuple[int, int, float]]] = []  # for each trigger: which value, where, its sign
        count = 0
        for trigger in flat.triggers:
            targets = [signed_symbol(target) for target, _ in trigger.assignments]
            positions = [(layout.index[symbol], sign) for symbol, sign in targets if isinstance(symbol, Symbol)]
            self._assignments.append([(count + i, *place) for i, place in enumerate(positions)])
            count += len(targets)
        self.constraints_can_jump = constraints_can_jump(layout.model)

    @functools.cached_property
    def _impulses(self) -> Impulses:
        return Impulses(self._layout)

    @functools.cached_property
    def _invariants(self) -> Conditions:
        layout = self._layout
        return Conditions(layout, layout.model.invariants, range(layout.x.start, layout.x.stop))

    def conditions(self, space: Workspace) -> Array:
        """Whether the condition of each `when` holds."""
        return space.call(self._tests)[: len(self.triggers)].copy()

    def apply_rules(self, space: Workspace) -> Origin | None:
        """Apply the discrete equations. Gives one that changed its variable, if any did."""
        if not self._rules:
            return None
        values = space.call(self._tests)[-len(self._rules) :]
        changed = np.flatnonzero(values != space.point[self._rule_positions])
        space.point[self._rule_positions] = values
        return self._rules[changed[0]].origin if len(changed) else None

    def until_settled(self, space: Workspace, solve: Callable[[], None]) -> None:
        """Solve for a point and apply the discrete equations, in turn, until those change nothing."""
        for _ in range(_MOST_ROUNDS):
            solve()
            changed = self.apply_rules(space)
            if changed is None:
                return
        assert changed is not None
        raise failures.failure(changed, space.point[0], f"`{changed.text}` never settles")

    def check_requirements(self, space: Workspace) -> None:
        if not self._requirements:
            return
        holds = space.call(self._tests)[len(self.triggers) :][: len(self._requirements)]
        for number in np.flatnonzero(holds == 0):
            broken, time = self._requirements[number], float(space.point[0])
            headline = f"{broken.origin.owner!r}: at time {time:.9g} s: {broken.text}"
            message = explain(headline, broken.origin.source, f"The model requires `{broken.origin.text}`.")
            raise SolverError(message, time=time, requirement=broken.text)

    def settle(
        self, space: Workspace, before: Array, held: Array, margins: Array | float
    ) -> list[tuple[Trigger, Array]]:
        """Finish an event that began at the point `before`. Gives the `when`s that fired, each with the point then.

        `held` says which conditions held until now, and is brought up to date.
        """
        fired: list[tuple[Trigger, Array]] = []
        for _ in range(_MOST_ROUNDS):
            make_consistent(space, margins)
            if self.constraints_can_jump and self._impulses.apply(space, before):
                self._restore_invariants(space, {})
                make_consistent(space, margins)
            before = space.point.copy()
            now = self.conditions(space) if self.triggers else held
            rising = np.flatnonzero(now > held).tolist()
            held[:] = now
            unchanged = space.indicators().copy()
            fired += [(self.triggers[number], before) for number in rising]
            assignments = self._actions(space, rising)
            cause = self.apply_rules(space)
            if not assignments and cause is None:
                return fired
            for position, (value, _) in assignments.items():
                space.point[position] = value
            margins = margins * (space.indicators() == unchanged)  # what the actions themselves do is no rounding
            self._restore_invariants(space, assignments)
            cause = cause or self.triggers[rising[0]].origin
        assert cause is not None
        remedy = "Its own effect sets it off again. Add hysteresis, or a delay."
        raise failures.failure(cause, space.point[0], f"`{cause.text}` keeps changing without time passing", remedy)

    def _actions(self, space: Workspace, rising: list[int]) -> dict[int, tuple[float, Origin]]:
        assignments: dict[int, tuple[float, Origin]] = {}
        values = space.call(self._new_values) if rising else np.zeros(0)
        for number in rising:
            origin = self.triggers[number].origin
            for index, position, sign in self._assignments[number]:
                value, name = sign * values[index], self._layout.model.label(self._layout.symbols[position])
                earlier, rival = assignments.setdefault(position, (value, origin))
                if not np.isfinite(value):
                    raise failures.failure(origin, space.point[0], f"{name} is set to {value}", variables=[name])
                if not np.isclose(earlier, value, rtol=1e-9, atol=0):
                    what = f"two events set {name} at once, to {earlier:.6g} and to {value:.6g}"
                    remedy = f"The other is `{rival.text}` at {rival.source}. Make the conditions exclude each other."
                    raise failures.failure(origin, space.point[0], what, remedy, variables=[name])
        return assignments

    def _restore_invariants(self, space: Workspace, assignments: dict[int, tuple[float, Origin]]) -> None:
        """Meet the invariants again by the least change of the states that no action has just set."""
        if not self._layout.model.invariants:
            return
        positions = self._invariants.positions
        problem = Problem(self._invariants, space, space.nominal[: len(positions)])
        set_now = np.isin(positions, list(assignments))
        # Positions must not give way to a velocity that was set, so the highest states go first.
        orders = np.array([state.order for state in self._layout.model.states])
        start = space.point.copy()
        for order in range(orders.max(), -1, -1):
            space.point[:] = start
            if problem.solve(np.flatnonzero(~set_now & (orders >= order)), thorough=False):
                return
        what = "the values that an event sets break a constraint"
        raise failures.unsolved(
            self._layout, start[0], what, self._invariants.rows, problem.residual(), problem.excess()
        )
