"""Solve from several guesses on the first mesh, and refine the best."""

import warnings
from collections.abc import Iterator, Mapping
from itertools import chain, cycle, islice
from typing import Any

import numpy as np

from ..errors import SolverError
from ..result import Trajectory
from .conserved import loosen_conserved
from .ends import drop_implied_ranges, implied_rows
from .formulation import Formulation
from .guesses import Guesses, first_mesh
from .ipopt import Effort
from .mesh import Mesh, Path
from .program import Outcome
from .refinement import Draft, Optimum, Refiner, Settings
from .solution import Solution
from .transcription import Transcription

_SMALL_POINT, _SMALL_MODEL = 16, 3000  # variables and instructions, up to which further guesses cost next to nothing
_STARTS, _RESCUES = 6, 2
_CRUDE = 0.05  # the error of a state in one interval, in its scale


class Search:
    def __init__(self, form: Formulation, settings: Settings, intervals: int | None) -> None:
        self._form, self._settings = form, settings
        self._guesses = guesses = Guesses(
            form, first_mesh(form, intervals or max(12, 32 // len(form.statement.phases)))
        )
        drop_implied_ranges(form, guesses.ends[0], form.sharp, guesses.scale)
        loosen_conserved(form, guesses.ends[-1], guesses.scale, settings.tolerance)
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
        # A simulation does not give the scales: a state that rests in it may have to move.
        first.solved = isinstance(guess, Solution)
        tried = [refiner.attempt(first, Effort(0.1 if guess is None else 1e-2, 500))]
        efforts = cycle([Effort(None, 150), Effort(1.0, 150)])
        others = list(islice(drafts, starts - 1))
        tried += [refiner.attempt(draft, next(efforts)) for draft in others]
        if others or not tried[0].outcome.converged:
            tried += map(refiner.gently, [first, *others])
        found = sorted((each for each in tried if each.outcome.converged), key=lambda each: each.outcome.objective)
        best = self._best(self._credible(found) or [self._rescue(first, drafts)])
        if isinstance(guess, Trajectory):
            _compare_with_guess(best.outcome, tried[0].outcome.rows, first.path)
        return best

    def _rescue(self, first: Draft, others: Iterator[Draft]) -> Optimum:
        try:
            return self.refiner.insist(first)
        except SolverError:
            for draft in islice(others, _RESCUES):
                found = self.refiner.attempt(draft, Effort(None, 150))
                if found.outcome.converged:
                    return found
            raise

    def _credible(self, found: list[Optimum]) -> list[Optimum]:
        """Without the optima that live on the mesh's errors, if there are others."""
        if len(found) < 2 or not self._settings.refine:
            return found
        errors = [self.refiner.errors(each.outcome).states.max() for each in found]
        return [each for each, error in zip(found, errors, strict=True) if error <= max(_CRUDE, 10 * min(errors))]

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


def _compare_with_guess(outcome: Outcome, rows: Transcription, guess: Path) -> None:
    values, sense = rows.evaluate(guess.values, rows.scales.data), rows.form.statement.sense
    misses = np.where(rows.equality, np.abs(values), values)[rows.piece >= 0] / rows.size[rows.piece >= 0]
    if (misses < 1e-3).all() and outcome.objective > values[0] + 0.02 * max(abs(values[0]), outcome.size):
        warnings.warn(
            f"marinica: the optimum found, {sense * outcome.objective:.6g}, is worse than the guess, which meets the"
            f" limits with {sense * values[0]:.6g}. If that is a run of this model, the optimum is only a local one:"
            " limit the states to the guess's neighbourhood, or raise mesh=.",
            stacklevel=4,
        )
