"""Say from a solution's errors whether it will do, and where the mesh must be finer."""

import numpy as np

from ..parameters import Array
from .accuracy import Errors
from .formulation import Formulation
from .mesh import Indices
from .program import Outcome
from .transcription import Mask

_MOST_PARTS = 5
_SMALL = 6_000  # unknowns, up to which a finer mesh costs little


class Judge:
    """Follows one run of refinements. `error` is the last estimate of the objective's error."""

    def __init__(self, form: Formulation, tolerance: float) -> None:
        self._tolerance, self.error = tolerance, np.nan
        self._is_equality = np.array([piece.limit.equality for piece in form.path_pieces], bool)
        self._bulging = np.zeros(len(form.path_pieces), bool)  # the pieces seen to break between collocation points
        self._before, self._gained = np.nan, np.inf

    def allowance(self, outcome: Outcome) -> float:
        """For the estimated error of the objective. The estimate is rough, so it keeps a margin."""
        share = 0.15 if outcome.path.grid.size <= _SMALL else 0.5
        return share * self._tolerance * self.size(outcome)

    def size(self, outcome: Outcome) -> float:
        return max(abs(outcome.objective), outcome.size) or np.inf

    def __call__(self, outcome: Outcome, errors: Errors, probed: Mask) -> tuple[Indices, Mask, bool]:
        """Into how many parts to cut each interval, where to probe each piece, and whether nothing needs doing."""
        tolerance, is_broken = self._tolerance, errors.excess > self._tolerance
        parts = self._for_objective(outcome, errors)
        # If the polynomials show the violation too, it is enough to impose the piece at more points.
        curable = is_broken & ~probed & ~self._is_equality & (errors.misread < errors.excess / 2)
        self._bulging |= curable.any(axis=0)
        left = np.where(is_broken, np.where(curable, errors.misread, errors.excess), 0.0)
        parts = np.maximum(parts, parts_for_each(left.max(axis=1, initial=0.0) / tolerance, 2))
        finer = np.maximum(parts, parts_for_each(errors.states / (3 * tolerance), 4))
        finer = np.maximum(finer, parts_for_sum(errors.carried, tolerance / 2))
        if finer.mean() * outcome.path.grid.size <= _SMALL:  # else only what the objective or a limit feels counts
            parts = finer
        probed = probed | (near_limits(errors, tolerance) & self._bulging & (parts < 3)[:, None])
        return parts, probed, bool((parts == 1).all() and not is_broken.any())

    def _for_objective(self, outcome: Outcome, errors: Errors) -> Indices:
        # The estimate for the controls stays high at a corner that is in its right place already. So believe a
        # refinement that took in most of that estimate and gained next to nothing.
        allowed, change = self.allowance(outcome), abs(outcome.objective - self._before)
        self._gained = change if change < allowed / 2 else self._gained
        gains = errors.controls * min(1, self._gained / max(errors.controls.sum(), 1e-300))
        parts = parts_for_sum(errors.dynamics + gains, allowed)
        self._before = outcome.objective if errors.controls[parts > 1].sum() > 0.7 * errors.controls.sum() else np.nan
        self.error = errors.dynamics.sum() + gains.sum()
        return parts


def parts_for_sum(errors: Array, allowed: float) -> Indices:
    """Into how many parts to cut each interval, so that errors of second order come to half the allowance."""
    if errors.sum() <= allowed:
        return np.ones(len(errors), np.int64)
    errors = np.minimum(errors, 1e30)
    target = max(allowed / 2, errors.sum() / _MOST_PARTS**2 * 1.5)
    for level in errors.max() * 0.5 ** np.arange(1, 200):
        parts = parts_for_each(errors / level, 3)
        if (errors / parts**2).sum() <= target:
            break
    return parts


def parts_for_each(ratios: Array, order: int) -> Indices:
    """Likewise, so that each error falls below the allowance to which it has that ratio."""
    return np.asarray(np.clip(np.ceil(np.maximum(ratios, 0) ** (1 / order)), 1, _MOST_PARTS).astype(np.int64))


def near_limits(errors: Errors, tolerance: float) -> Mask:
    """Where a piece is so near its bound that a small change could break it between the collocation points."""
    near = errors.excess > -np.maximum(errors.swing / 4, tolerance)
    near[1:] |= errors.excess[:-1] > tolerance
    near[:-1] |= errors.excess[1:] > tolerance
    return np.asarray(near)
