"""Weigh a model: push it at every balance of forces, and see how it accelerates.

A force f at a place that moves by J·q gives M q'' = Jᵀ f. That holds through any constraint, and needs no energies.
"""

from dataclasses import replace

import numpy as np

from ...equations.calculus import partials
from ...equations.compiler.flat import Row
from ...equations.compiler.pipeline import reduce_model
from ...equations.compiler.unit_check import dimension_of
from ...equations.expressions import ZERO, Expr, sub
from ...equations.symbols import Symbol
from ...equations.traversal import symbols_in
from ...equations.units import dimension
from ...equations.variables import Flow, Input, Potential
from ..parameters import Array
from .tangent import Tangent


def push(tangent: Tangent) -> tuple[list[Expr], Array]:
    """The places at which forces act, and the rates of the states for a unit force, of either sign, at each."""
    written = tangent.model.written
    places = _junctions(tangent)
    places |= _own_balances(tangent, list(places.values()))
    forces = {row: Input() for row in places}
    rows = [row.with_residual(sub(row.residual, forces[row])) if row in forces else row for row in written.rows]
    model = reduce_model(replace(written, rows=rows, inputs=[*written.inputs, *forces.values()]))
    pushed = Tangent(model, tangent, list(forces.values()), dict.fromkeys(forces.values(), ZERO))
    return list(places.values()), pushed.slopes([state.derivative for state in tangent.states])[1][:, : len(forces)]


def mass_matrix(levers: Array, accelerations: Array) -> Array | None:
    """M from M·accelerations = ±leversᵀ, or None unless that gives one symmetric, positive matrix."""
    accelerations = accelerations * np.sign((levers.T * accelerations).sum(axis=0))
    compliance = np.linalg.lstsq(levers, accelerations.T)[0]
    if np.linalg.matrix_rank(levers) < len(compliance) or not (compliance.diagonal() > 0).all():
        return None
    scale = np.sqrt(compliance.diagonal())
    scaled = compliance / np.outer(scale, scale)
    misfit = np.abs(levers @ compliance - accelerations.T) / scale
    consistent = (misfit.max(axis=1) <= 1e-6 * np.abs(levers) @ scale + 1e-12 * scale.max()).all()
    if not consistent or np.abs(scaled - scaled.T).max() > 1e-6 or np.linalg.eigvalsh(scaled).min() <= 0:
        return None
    mass = np.linalg.inv((scaled + scaled.T) / 2) / np.outer(scale, scale)
    return np.asarray((mass + mass.T) / 2)


def _junctions(tangent: Tangent) -> dict[Row, Expr]:
    """The sums of forces at connections, each with its position or velocity: flows and potentials pair up in order."""
    written = tangent.model.written
    partners: dict[Symbol, Expr] = {}
    for variables in written.connectors.values():
        flows, potentials = ([v for v in variables if isinstance(v, kind)] for kind in (Flow, Potential))
        for flow, potential in zip(flows, potentials, strict=False):
            if dimension_of(flow) in (None, dimension("N"), dimension("N*m")) and _works(flow, potential, "J", "W"):
                partners[flow] = potential
    sums = [row for row in written.rows if row.origin.kind in ("connection", "unconnected")]
    return {row: partners[first] for row in sums if (first := symbols_in(row.residual)[0]) in partners}


def _own_balances(tangent: Tangent, known: list[Expr]) -> dict[Row, Expr]:
    """Equations of motion inside components, each with the position that it governs."""
    from scipy.optimize import linear_sum_assignment

    model = tangent.model
    covered = {symbol.base for symbol in symbols_in(*model.express_all(known))}
    masses: dict[Row, dict[Symbol, float]] = {}
    for row in model.written.rows:
        held = symbols_in(row.residual)
        if row.origin.kind != "equation" or any(isinstance(symbol, Flow) for symbol in held):
            continue
        residual = model.express(row.residual)
        accelerations = {s for s in symbols_in(residual) if s.order == 2 and s.base not in covered}
        accelerations -= set(model.signals)
        slopes = {s.base: m for s, m in partials(residual, accelerations).items() if _works(row.residual, s.base, "J")}
        sizes = {s: size for s, size in zip(slopes, np.abs(tangent.values([*slopes.values()])), strict=True) if size}
        if sizes:
            masses[row] = sizes
    rows, positions = list(masses), list({position: None for sizes in masses.values() for position in sizes})
    # Of all pairings, the diagonal of a positive definite matrix has the largest product.
    logs = np.log([masses[row].get(position, 1e-300) for row in rows for position in positions])
    pairs = zip(*linear_sum_assignment(logs.reshape(len(rows), len(positions)), maximize=True), strict=True)
    return {rows[i]: positions[j] for i, j in pairs if positions[j] in masses[rows[i]]}


def _works(force: Expr, place: Expr, *units: str) -> bool:
    """Whether the product has one of these units, as far as the declarations tell."""
    return dimension_of(force * place) in (None, *map(dimension, units))
