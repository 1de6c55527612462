"""Measure a solution's errors by integrating each interval on its own.

Each error is weighted by what it does to the objective, as the multipliers tell.
"""

from dataclasses import dataclass

import casadi
import numpy as np

from ..dae.interrupts import interruptible, succeeds
from ..lowering import column
from ..parameters import Array
from .formulation import Formulation
from .mesh import INWARD, WEIGHTS, width_of
from .program import Outcome
from .transcription import applying

_CHECKS = np.arange(17) / 16


@dataclass
class Errors:
    """For each interval."""

    dynamics: Array  # the effect on the objective of the states', the integrals' and the limits' errors
    controls: Array  # what freer controls could gain
    states: Array  # the largest error of a state, in its scale
    carried: Array  # likewise at its end, which is carried into the rest of the path
    excess: Array  # for each path piece too: how far it is broken, in its size; negative where it has room
    misread: Array  # likewise: how far the polynomials misjudge its margin
    swing: Array  # likewise: how much its margin varies

    def __str__(self) -> str:
        sums = f"dynamics {self.dynamics.sum():.1e}, controls {self.controls.sum():.1e}"
        return f"{sums}, states {self.states.max():.1e}, limits {self.excess.max(initial=0.0):.1e}"


class Checker:
    def __init__(self, form: Formulation, tolerance: float) -> None:
        self._form, slots = form, form.slots
        count, integrals = width_of(slots.x), form.costs.count
        left, scale = casadi.SX.sym("left", slots.size), casadi.SX.sym("scale", slots.size)
        width, sizes = casadi.SX.sym("width"), casadi.SX.sym("sizes", integrals)
        x, z = casadi.SX.sym("x", count + integrals + 1), casadi.SX.sym("z", width_of(slots.z))
        point, fraction = casadi.SX(left), x[-1]
        point[0] += width * left[1] * fraction * (1 - 2 * INWARD)
        point[slots.x, :], point[slots.z, :] = x[:count, :] * scale[slots.x, :], z * scale[slots.z, :]
        point[slots.u, :] += width * fraction * left[slots.rate, :]
        rates, residuals, integrands = form.flow(point, form.data)
        ode = column([width * rates / scale[slots.x, :], integrands / sizes, casadi.SX(1)])
        dae = {"x": x, "z": z, "p": column([left, width, scale, sizes, form.data]), "ode": ode, "alg": residuals}
        self._noise = accuracy = max(1e-4 * tolerance, 1e-12)
        options = {"abstol": accuracy, "reltol": accuracy, "max_num_steps": 2000, "show_eval_warnings": False}
        self._integrator = casadi.integrator("interval", "rosenbrock", dae, 0, _CHECKS.tolist(), options)

    def __call__(self, outcome: Outcome) -> Errors:
        form, rows, mesh, slots = self._form, outcome.rows, outcome.path.grid.mesh, self._form.slots
        scales, multipliers, count = rows.scales, outcome.multipliers, len(mesh)
        drawn = outcome.path.read(*mesh.at(_CHECKS)).reshape(count, len(_CHECKS), -1)
        true, integrals = self._integrate(outcome, drawn)
        # Where the limits leave just one trajectory the multipliers are huge, and would make rounding look costly.
        slip = (true - drawn)[:, :, slots.x]
        slip[np.abs(slip) < self._noise * scales.variables[slots.x]] = 0
        dynamics = np.abs((multipliers[rows.defects[:, 2]] / WEIGHTS[2] * slip[:, -1]).sum(axis=1))
        if form.costs.count:
            sums = WEIGHTS @ form.costs(outcome.path.points, scales.data).reshape(count, 3, -1)
            worth = (rows.costs.writer.T @ multipliers).reshape(count, 3, -1).sum(axis=1)
            dynamics += np.abs((worth * (integrals - sums)).sum(axis=1))

        pieces = len(form.path_pieces)
        margins = [form.margins(each.reshape(-1, slots.size), scales.data) for each in (true, drawn)]
        real, believed = (each.reshape(count, len(_CHECKS), pieces) for each in margins)
        applies = applying(form, mesh.phase)
        is_equality = np.array([piece.limit.equality for piece in form.path_pieces], bool)
        real = np.where(np.isnan(real) & ~np.isfinite(believed), 0.0, real)
        excess = np.where(is_equality, np.abs(real), real).max(axis=1)
        misread, swing = np.abs(real - believed).max(axis=1), np.ptp(believed, axis=1)
        on_path = (rows.piece >= 0) & (rows.piece < pieces)
        price = np.zeros((count, pieces))
        np.add.at(price, (rows.interval[on_path], rows.piece[on_path]), np.abs(multipliers[on_path]))
        sizes = scales.pieces[:pieces]
        dynamics += (price * np.maximum(excess - self._noise * sizes, 0)).sum(axis=1) / 2
        states = np.abs(slip / scales.variables[slots.x]).max(axis=2, initial=0.0)
        excess = np.where(applies, excess / sizes, -np.inf)
        found = dynamics, _gains(outcome), states.max(axis=1), states[:, -1], excess, misread / sizes, swing / sizes
        return Errors(*(np.where(np.isnan(each), np.inf, each) for each in found))

    def _integrate(self, outcome: Outcome, drawn: Array) -> tuple[Array, Array]:
        """The true points from the start of each interval, and the mean integrands. NaN where the integrator fails."""
        slots, scales = self._form.slots, outcome.rows.scales
        scale, count = scales.variables, width_of(slots.x)
        shared = np.concatenate([scale, scales.costs, scales.data])
        start, guess = np.zeros(self._integrator.nnz_in("x0")), np.zeros(width_of(slots.z))
        given = np.concatenate([drawn[0, 0], [0.0], shared])
        x, z = np.zeros((len(_CHECKS), len(start))), np.zeros((len(_CHECKS), len(guess)))
        buffer, call = self._integrator.buffer()
        for name, array in (("x0", start), ("z0", guess), ("p", given)):
            buffer.set_arg(self._integrator.index_in(name), array.data)
        for name, array in (("xf", x), ("zf", z)):
            buffer.set_res(self._integrator.index_out(name), array.ravel().data)
        true, integrals = drawn.copy(), np.zeros((len(drawn), len(scales.costs)))
        with interruptible():
            for interval, width in enumerate(outcome.path.grid.mesh.width):
                left = drawn[interval, 0]
                start[:count], guess[:] = left[slots.x] / scale[slots.x], left[slots.z] / scale[slots.z]
                given[: slots.size], given[slots.size] = left, width
                if not succeeds(buffer, call):
                    x[:], z[:] = np.nan, np.nan
                true[interval, :, slots.x], true[interval, :, slots.z] = (
                    x[:, :count] * scale[slots.x],
                    z * scale[slots.z],
                )
                integrals[interval] = x[-1, count:-1] * scales.costs
        return true, integrals


def _gains(outcome: Outcome) -> Array:
    """The Hamiltonian's slope for each control, times how far a curved control would lie from the straight one."""
    rows, path, slots = outcome.rows, outcome.path, outcome.rows.form.slots
    mesh, data = path.grid.mesh, rows.scales.data
    # A limit on the controls alone only bounds the room that they have.
    curved = np.append(
        rows.form.margins.reads(np.r_[0, slots.x, slots.z]), np.ones(len(rows.form.end_pieces) + 1, bool)
    )
    multipliers = outcome.multipliers * curved[rows.piece]
    slopes = np.zeros((slots.size, 3 * len(mesh)))
    for block in (rows.dynamics, rows.costs):
        stage, weights = block.stage, (block.writer.T @ multipliers).reshape(block.count, -1)
        products = stage.entries(path.points, data) * weights[:, stage.pattern.rows]
        np.add.at(slopes, stage.active[stage.pattern.columns], products.T)
    slope, u = (each.reshape(len(mesh), 3, -1) for each in (slopes[slots.u].T, path.points[:, slots.u]))
    rates = path.points[::3, slots.rate]
    bends = np.abs(np.diff(rates, axis=0)) / (mesh.width[1:] + mesh.width[:-1])[:, None]
    bends[mesh.last[:-1]] = 0
    bends = np.pad(bends, ((1, 1), (0, 0)))
    sag = (np.maximum(bends[1:], bends[:-1]) * mesh.width[:, None] ** 2)[:, None] / 2
    low, high = (each[path.grid.u] for each in outcome.range)
    room = np.where(slope > 0, u - low.min(axis=1, keepdims=True), high.max(axis=1, keepdims=True) - u)
    return np.asarray((np.abs(slope) * np.minimum(sag, np.maximum(room, 0))).sum(axis=(1, 2)))
