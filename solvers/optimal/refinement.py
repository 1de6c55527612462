"""From one guess to an accurate optimum: solve, measure the errors, refine, and solve again."""

import sys
from dataclasses import dataclass, replace

import numpy as np

from ..errors import SolverError
from ..parameters import Array
from . import failures
from .accuracy import Checker, Errors
from .formulation import Formulation
from .ipopt import Effort
from .judging import Judge, parts_for_each, parts_for_sum
from .mesh import Indices, Path
from .presolve import ContradictionError
from .program import Outcome, Program
from .scaling import scales_for
from .transcription import Mask, Transcription

_MOST_ROUNDS, _MOST_UNKNOWNS = 25, 200_000
_FIRST_BAND, _WIDEST_BAND, _NARROWEST_BAND = 1e-2, 1e-3, 1e-7
_FEASIBLE = 1e-6
_CALM = 0.03


@dataclass
class Settings:
    tolerance: float
    refine: bool
    smoothing: float | None
    verbose: bool


@dataclass
class Draft:
    """A path, and how to transcribe the problem around it."""

    path: Path
    probed: Mask
    band: float
    solved: bool = False


@dataclass
class Optimum:
    draft: Draft
    outcome: Outcome
    error: float = np.nan


class Refiner:
    def __init__(self, form: Formulation, settings: Settings, usual: Array, implied: Mask) -> None:
        self.form, self._settings, self._usual, self._implied = form, settings, usual, implied
        self._checker: Checker | None = None
        self._restraints = [(False, False), (False, True), (True, False)]  # boxed, careful; the last to work is first
        self._has_bands = form.data.numel() > len(form.states)

    def draft(self, path: Path) -> Draft:
        band = max(_FIRST_BAND, self._settings.smoothing or 0)
        return Draft(path, np.zeros((len(path.grid.mesh), len(self.form.path_pieces)), bool), band)

    def program(self, draft: Draft, elastic: bool = False) -> Program:
        scales = scales_for(self.form, draft.path, self._usual, draft.band, draft.solved)
        rows = Transcription(self.form, draft.path.grid, scales, self._implied, draft.probed)
        try:
            return Program(rows, draft.path.values, draft.solved, elastic)
        except ContradictionError as error:
            raise failures.contradiction(rows, error.rows) from None

    def attempt(self, draft: Draft, effort: Effort, elastic: bool = False) -> Optimum:
        outcome = self.program(draft, elastic).solve(effort)
        value = outcome.objective if elastic else self.form.statement.sense * outcome.objective
        self._say(
            f"{len(draft.path.grid.mesh):5} intervals, {outcome.iterations:4} iterations:"
            f" {'least violation' if elastic else 'objective'} {value:.8g}"
            + (" with a cost on ragged controls" if effort.calm else "")
            + ("" if outcome.converged else f" ({outcome.status})")
        )
        return Optimum(replace(draft, path=outcome.path, solved=True), outcome)

    def gently(self, draft: Draft) -> Optimum:
        """By way of smooth controls. Where the objective hardly bends, as it does not for an angle or on a singular
        arc, the optimiser's first steps are otherwise so long that they end in some ragged local optimum."""
        smooth = self.attempt(draft, Effort(0.1, 150, careful=True, calm=_CALM))
        if not smooth.outcome.converged:
            return smooth
        return self.attempt(smooth.draft, Effort(1e-3, 150, careful=True))

    def insist(self, draft: Draft) -> Optimum:
        """After a failure: find the least violation of the limits, and go on from there if that is none."""
        confirmed = False
        for _ in range(6):
            nearest = self.attempt(draft, Effort(), elastic=True)
            if not nearest.outcome.converged:
                nearest = self.attempt(draft, Effort(None), elastic=True)
            if not nearest.outcome.converged:
                raise failures.not_converged(nearest.outcome)
            violation = nearest.outcome.objective
            if violation <= _FEASIBLE:
                for effort in (Effort(), Effort(None, iterations=3000)):
                    found = self.attempt(replace(nearest.draft, solved=False), effort)
                    if found.outcome.converged:
                        return found
                raise failures.not_converged(found.outcome)
            if not self._settings.refine:
                break
            # The mesh alone may be to blame.
            errors = self.errors(nearest.outcome)
            parts = parts_for_sum(errors.dynamics + errors.controls, violation / 4)
            parts = np.maximum(parts, parts_for_each(errors.states / 0.05, 3))
            if (parts == 1).all() and (confirmed or violation > 0.05):
                break
            confirmed = bool((parts == 1).all())
            draft = _divided(nearest.draft, parts + confirmed)
        raise failures.infeasible(nearest.outcome)

    def refine(self, found: Optimum) -> Optimum:
        settings, judge = self._settings, Judge(self.form, self._settings.tolerance)
        for _ in range(_MOST_ROUNDS):
            draft, outcome = found.draft, found.outcome
            blur = self._blur(outcome)
            band = self._next_band(draft.band, blur > judge.allowance(outcome))
            parts, probed, is_done = np.ones(len(draft.path.grid.mesh), np.int64), draft.probed, True
            distance = blur / judge.size(outcome)
            if settings.refine:
                errors = self.errors(outcome)
                self._say(f"      errors: {errors}, smoothing {blur:.1e}")
                parts, probed, is_done = judge(outcome, errors, draft.probed)
                found.error = judge.error + blur
                distance = max(found.error / judge.size(outcome), 1e-2 * errors.excess.max(initial=0.0))
            if is_done and band == draft.band and self._was_scaled(found):
                return found
            if parts.mean() * draft.path.grid.size > _MOST_UNKNOWNS:
                break
            found = self._again(_divided(replace(draft, probed=probed, band=band), parts), outcome.objective, distance)
        raise SolverError(
            f"{self.form.model.written.root!r}: the mesh could not be refined to a tolerance of {settings.tolerance:g}."
            f" On {len(parts)} intervals the objective is {self.form.statement.sense * outcome.objective:.6g} within"
            f" about {judge.error:.1g}.\n  Raise tolerance=, limit the rates of controls that chatter, or leave fast"
            " oscillations out of the model. verbose=True shows which error remains."
        )

    def _again(self, draft: Draft, expected: float, distance: float) -> Optimum:
        """The optimum should lie within about the share `distance` of the `expected` objective."""
        barrier = min(max(distance, 1e-5), 1e-2)
        efforts = [Effort(barrier, 200, boxed, careful) for boxed, careful in self._restraints]
        for effort in (*efforts, Effort(None, 500)):
            found = self.attempt(draft, effort)
            is_on_course = abs(found.outcome.objective - expected) < 2 * distance * abs(expected)
            if not found.outcome.converged and is_on_course:  # it was only slow, or stuck at a corner
                found = self.attempt(found.draft, Effort(1e-5, 400, careful=effort.careful))
            if found.outcome.converged:
                self._restraints.sort(key=lambda each: each != (effort.boxed, effort.careful))
                return found
        return self.insist(draft)

    def _was_scaled(self, found: Optimum) -> bool:
        """Scales from a wild guess loosen the optimiser's tests, which could then pass a point that is no optimum."""
        used = found.outcome.rows.scales
        own = scales_for(self.form, found.draft.path, self._usual, found.draft.band, solved=False)
        is_felt = (
            not found.outcome.size
            or found.outcome.weight * max(abs(found.outcome.objective), found.outcome.size) > 1e-3
        )
        return is_felt and bool((used.variables <= 1e3 * own.variables).all())

    def errors(self, outcome: Outcome) -> Errors:
        self._checker = self._checker or Checker(self.form, self._settings.tolerance)
        with np.errstate(all="ignore"):
            return self._checker(outcome)

    def _blur(self, outcome: Outcome) -> float:
        """How much the objective would change without the smoothing, from the Lagrangian's slope for the bands."""
        if not self._has_bands:
            return 0.0
        rows, narrower = outcome.rows, outcome.rows.scales.data.copy()
        narrower[: len(narrower) - len(self.form.states)] *= 0.9
        change = rows.evaluate(outcome.path.values, narrower) - rows.evaluate(outcome.path.values, rows.scales.data)
        return float(10 * abs(outcome.multipliers @ change))

    def _next_band(self, band: float, matters: bool) -> float:
        if not self._has_bands:
            return band
        if self._settings.smoothing is not None:
            return max(band / 10, self._settings.smoothing) if band > 1.01 * self._settings.smoothing else band
        return band / 10 if band > 1.01 * (_NARROWEST_BAND if matters else _WIDEST_BAND) else band

    def _say(self, text: str) -> None:
        if self._settings.verbose:
            print(text, file=sys.stderr)


def _divided(draft: Draft, parts: Indices) -> Draft:
    path = draft.path.on(draft.path.grid.mesh.divided(parts))
    return replace(draft, path=path, probed=np.repeat(draft.probed, parts, axis=0))
