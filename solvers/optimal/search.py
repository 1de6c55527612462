"""Solve from several guesses on the first mesh, and refine the best."""

from collections.abc import Mapping
from itertools import chain, islice
from typing import Any

import numpy as np

from ..errors import SolverError
from ..result import Trajectory
from .ends import drop_implied_ranges, implied_rows
from .formulation import Formulation
from .guesses import Guesses, first_mesh
from .ipopt import Effort
from .mesh import Mesh
from .refinement import Draft, Optimum, Refiner, Settings

_SMALL_POINT, _SMALL_MODEL = 16, 3000  # variables and instructions, up to which further guesses cost next to nothing
_STARTS, _RESCUES = 6, 2


class Search:
    def __init__(self, form: Formulation, settings: Settings, intervals: int | None) -> None:
        self._form, self._settings = form, settings
        self._guesses = guesses = Guesses(
            form, first_mesh(form, intervals or max(12, 32 // len(form.statement.phases)))
        )
        drop_implied_ranges(form, guesses.ends[0], form.sharp, guesses.scale)
        implied = implied_rows(form, guesses.ends, form.sharp, guesses.scale)
        self.refiner = Refiner(form, settings, guesses.usual, implied)

    def first_draft(self) -> Draft:
        return self.refiner.draft(next(self._guesses.automatic()))

    def draft_from(self, guess: Trajectory, mesh: Mesh | None) -> Draft:
        return self.refiner.draft((self._guesses if mesh is None else Guesses(self._form, mesh)).given(guess))

    def run(self, guess: Trajectory | Mapping[Any, Any] | None, starts: int | None) -> Optimum:
        form, refiner = self._form, self.refiner
        if starts is None:
            is_small = form.slots.rate.start <= _SMALL_POINT and form.dynamics.slopes.n_instructions() <= _SMALL_MODEL
            starts = _STARTS if is_small and guess is None and self._settings.refine else 1
        paths = chain([] if guess is None else [self._guesses.given(guess)], self._guesses.automatic())
        drafts = map(refiner.draft, paths)
        first = next(drafts)
        tried = [refiner.attempt(first, Effort(iterations=500))]
        tried += [refiner.attempt(draft, Effort(iterations=200)) for draft in islice(drafts, starts - 1)]
        found = sorted((each for each in tried if each.outcome.converged), key=lambda each: each.outcome.objective)
        if not found:
            try:
                found = [refiner.insist(first)]
            except SolverError:
                rescues = (
                    refiner.attempt(draft, Effort(adaptive=True, iterations=200)) for draft in islice(drafts, _RESCUES)
                )
                found = list(islice((each for each in rescues if each.outcome.converged), 1))
                if not found:
                    raise
        return self._best(found)

    def _best(self, found: list[Optimum]) -> Optimum:
        """A coarse mesh can flatter an optimum, so go on to the next while it still promises more."""
        best: Optimum | None = None
        failure, last = None, -np.inf
        for candidate in found:
            value = candidate.outcome.objective
            margin = self._settings.tolerance * max(abs(value), candidate.outcome.size)
            if best is not None and value > best.outcome.objective - margin:
                break
            if value > last + 10 * margin:
                last = value
                try:
                    refined = self.refiner.refine(candidate)
                except SolverError as error:
                    failure = failure or error
                    continue
                best = refined if best is None or refined.outcome.objective < best.outcome.objective else best
        if best is None:
            assert failure is not None
            raise failure
        return best
