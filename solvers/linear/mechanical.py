"""The second-order form of a linear model."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ...equations.calculus import der
from ...equations.compiler.unit_check import dimension_of
from ...equations.errors import ModelError, listing
from ...equations.expressions import Expr
from ...equations.traversal import substitute, symbols_in
from ...equations.units import DIMENSIONLESS, dimension
from ..parameters import Array
from ..result import Key
from .inertia import mass_matrix, push
from .tangent import Tangent, named


class MechanicalModel:
    """M q'' + C q' + K q = F·inputs, or divided by M, q'' + A q' + B q = gain·inputs.

    q are the deviations of the `coordinates`. The coordinates and other states in `held` are held still.
    """

    def __init__(self, tangent: Tangent, coordinates: Key | Iterable[Key] | None) -> None:
        self._tangent, self._root = tangent, tangent.model.written.root
        chosen = [] if coordinates is None else named(tangent.model, coordinates)
        self._names, motions, basis, others = self._complete(chosen)
        count, total = len(self._names) if coordinates is None else len(chosen), len(self._names)
        if not count:
            raise ModelError(f"{self._root!r} has no position that is differentiated twice. Name the coordinates.")
        self.coordinates, self.held = self._names[:count], [*self._names[count:], *others]
        self.inputs = [symbol.name for symbol in tangent.inputs]

        # The states, in terms of all coordinates, their rates and the other states.
        self._velocities, self._states = basis[total : 2 * total], np.linalg.inv(basis)
        positions, velocities, accelerations = zip(*motions, strict=True)
        by_state, by_input = tangent.reduced_slopes(accelerations)
        slopes = by_state @ self._states
        by_input = by_input - slopes[:, : 2 * total] @ tangent.reduced_slopes([*positions, *velocities])[1]
        parts = [-slopes[:, total : total + count], -slopes[:, :count], by_input, tangent.values(accelerations)]
        if count < total:  # holding a coordinate takes a force, which the masses pass on to the others
            moving, mass = self._inertia
            parts = [np.linalg.solve(self.mass, mass[:count] @ part[moving]) for part in parts]
        self.A: Array = parts[0] + 0.0
        self.B: Array = parts[1] + 0.0
        self.gain: Array = parts[2] + 0.0
        self.acceleration: Array = parts[3]  # at the operating point itself; 0 in a steady state

    @property
    def mass(self) -> Array:
        count = len(self.coordinates)
        return self._inertia[1][:count, :count].copy()

    @property
    def damping(self) -> Array:
        return self.mass @ self.A

    @property
    def stiffness(self) -> Array:
        return self.mass @ self.B

    @property
    def forcing(self) -> Array:
        return self.mass @ self.gain

    @property
    def A_own(self) -> Array:
        return np.diag(self.A.diagonal())

    @property
    def A_mutual(self) -> Array:
        return self.A - self.A_own

    @property
    def B_own(self) -> Array:
        return np.diag(self.B.diagonal())

    @property
    def B_mutual(self) -> Array:
        return self.B - self.B_own

    @property
    def frequencies(self) -> Array:
        """Undamped, in rad/s, highest first: 0 where nothing restores, and NaN where the equilibrium is unstable."""
        squares = self._undamped[0]
        noise = 1e-10 * np.abs(squares).max()
        steady = (squares.real > 0) & (np.abs(squares.imag) <= 1e-6 * np.abs(squares))
        return np.where(np.abs(squares) <= noise, 0.0, np.where(steady, np.sqrt(np.abs(squares)), math.nan))

    @property
    def periods(self) -> Array:
        with np.errstate(divide="ignore"):
            return 2 * math.pi / self.frequencies

    @property
    def shapes(self) -> Array:
        """One column for each frequency, with 1 as its largest entry."""
        vectors = self._undamped[1]
        return np.asarray((vectors / vectors[np.abs(vectors).argmax(axis=0), range(len(vectors))]).real)

    @cached_property
    def _undamped(self) -> tuple[np.ndarray, np.ndarray]:
        squares, vectors = np.linalg.eig(self.B)
        order = np.argsort(-squares.real, kind="stable")
        return squares[order], vectors[:, order]

    @cached_property
    def _inertia(self) -> tuple[np.ndarray, Array]:
        """Which coordinates yield to forces, and their mass matrix."""
        places, rates = push(self._tangent)
        total = len(self._names)
        accelerations = self._velocities @ rates
        slopes = self._tangent.slopes(places)[0] @ self._states
        by_position, by_velocity = slopes[:, :total], slopes[:, total : 2 * total]
        # A place is a position, or else a velocity.
        levers = np.where(by_velocity.any(axis=1, keepdims=True), by_velocity, by_position)
        moving = (np.abs(accelerations) > 1e-14 * np.abs(accelerations).max(axis=0, initial=0.0)).any(axis=1)
        lacking = [name for name, moves in zip(self.coordinates, moving, strict=False) if not moves]
        mass = None if lacking else mass_matrix(levers[:, moving], accelerations[moving])
        if mass is None:
            raise ModelError(
                f"{self._root!r}: the equations do not show the masses of {listing(lacking or self._names, 6)}. Write"
                " each equation of motion as a balance of forces or moments, such as m * der(der(x)) == force, or join"
                " the bodies by connectors; and leave out coordinates that are driven."
            )
        return moving, mass

    def _complete(self, chosen: list[tuple[str, Expr]]) -> tuple[list[str], list[list[Expr]], Array, list[str]]:
        """All coordinates, the chosen first; each with its two rates; the new basis; and the other states."""
        tangent, model = self._tangent, self._tangent.model
        top = {highest.base: highest.order for highest in model.highest}
        kinds = (None, DIMENSIONLESS, dimension("m"))
        states = dict.fromkeys([*tangent.states, *model.states])
        spare = [(model.label(s), s) for s in states if s.order + 2 == top[s.base] and dimension_of(s) in kinds]
        candidates = [*chosen, *spare]
        motions = [self._motion(name, expression) for name, expression in candidates]
        slopes = tangent.reduced_slopes([expression for motion in motions for expression in motion[:2]])[0]
        pairs = slopes.reshape(len(motions), 2, len(tangent.states))
        taken: list[int] = []
        for number, (name, _) in enumerate(candidates):
            if _independent(np.concatenate(pairs[[*taken, number]])):
                taken.append(number)
            elif number < len(chosen):
                cause = "is held, is not a position, or follows from the coordinates before it"
                raise ModelError(f"{self._root!r}: {name} cannot be a coordinate here: it {cause}.")
        basis, others = np.vstack([pairs[taken, 0], pairs[taken, 1]]), []
        for state, unit in zip(tangent.states, np.eye(len(tangent.states)), strict=True):
            if len(basis) < len(unit) and _independent(np.vstack([basis, unit])):
                basis = np.vstack([basis, unit])
                others.append(model.label(state))
        return [candidates[number][0] for number in taken], [motions[number] for number in taken], basis, others

    def _motion(self, name: str, expression: Expr) -> list[Expr]:
        model = self._tangent.model
        motion = [model.express(expression)]
        for _ in range(2):
            (explicit,) = substitute(motion[-1:], {}, model.definitions)
            if set(symbols_in(explicit)) & set(model.algebraic):
                cause = "only an implicit equation gives it or its rate. Write it as an expression of positions"
                raise ModelError(f"{self._root!r}: {name} cannot be a coordinate: {cause}.")
            motion.append(der(explicit))
        return motion

    def __repr__(self) -> str:
        return f"<MechanicalModel in {', '.join(self.coordinates)}>"


def _independent(rows: Array) -> bool:
    lengths = np.linalg.norm(rows, axis=1, keepdims=True)
    return bool(lengths.all() and np.linalg.matrix_rank(rows / lengths, tol=1e-7) == len(rows))
