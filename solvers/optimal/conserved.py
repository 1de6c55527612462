"""Final values that follow from the others, because the dynamics conserve a total or a norm.

Collocation conserves a quaternion's norm only nearly. So fixing all four of its parts asks the optimiser to cancel the
mesh's error with the controls, which stalls it.
"""

import numpy as np
from scipy import linalg

from ..parameters import Array
from .formulation import Formulation
from .mesh import Indices

_MOST_STATES = 30
_EXACT = 1e-12


def loosen_conserved(form: Formulation, end: Array, scale: Array, tolerance: float) -> None:
    """Let one final value give way by the tolerance for each linear or quadratic form of them that cannot change."""
    slots, last = form.slots, (len(form.end_residuals) - 1) * form.slots.size
    variables = form.ends.lone_slopes[0][form.end_margins] - last
    pins = {
        int(variable): piece
        for variable, piece in zip(variables, form.end_pieces, strict=True)
        if piece.limit.equality and slots.x.start <= variable < slots.x.stop
    }
    if form.end_invariants.size or not 1 < len(pins) <= _MOST_STATES:
        return
    states = np.array(list(pins))
    forms = _conserved_forms(form, end, scale, states)
    gradients = forms.T @ _slopes_of_monomials(end[None, states] / scale[states])[0]
    if gradients.size:
        triangle, order = linalg.qr(gradients, mode="r", pivoting=True)
        for state in states[order[: np.count_nonzero(np.abs(np.diag(triangle)) > 1e-3)]]:
            pins[state].give = tolerance


def _conserved_forms(form: Formulation, end: Array, scale: Array, states: Indices) -> Array:
    """A column of the monomials' coefficients for each form whose rate is zero at every point of a random sample."""
    slots, count = form.slots, (len(states) + 2) ** 2
    random, points = np.random.default_rng(0), np.tile(end, (count, 1))
    moving = np.r_[slots.x, slots.z, slots.u, slots.rate]
    points[:, moving] += scale[moving] * random.uniform(-0.5, 0.5, (count, len(moving)))
    points[:, 0] += (form.statement.start_time - end[0]) * random.uniform(size=count)
    rates = form.dynamics(points, form.sharp)[:, states - slots.x.start] / scale[states]
    is_finite = np.isfinite(rates).all(axis=1)
    changes = np.einsum("kms,ks->km", _slopes_of_monomials(points[:, states] / scale[states]), rates)[is_finite]
    if len(changes) <= changes.shape[1]:
        return np.zeros((changes.shape[1], 0))
    sizes = np.linalg.norm(changes, axis=0)
    sizes[sizes == 0] = 1
    return np.asarray(linalg.orth(linalg.null_space(changes / sizes, _EXACT) / sizes[:, None]))


def _slopes_of_monomials(values: Array) -> Array:
    """By point, by monomial of the first or the second degree, and by variable."""
    count, identity = values.shape[1], np.eye(values.shape[1])
    first, second = np.triu_indices(count)
    products = values[:, first, None] * identity[second] + values[:, second, None] * identity[first]
    return np.concatenate([np.broadcast_to(identity, (len(values), count, count)), products], axis=1)
