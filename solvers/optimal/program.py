"""The scaled nonlinear program of a transcription, with its sparse derivatives assembled from those of the stages."""

from dataclasses import dataclass
from typing import Any

import casadi
import numpy as np
from scipy import sparse

from ..dae.poles import walls
from ..parameters import Array
from .ipopt import AT_A_POLE, Effort, is_held_back, make_solver, run, run_in_boxes
from .mesh import Path, Sparse
from .presolve import find_bounds
from .transcription import Block, Mask, Transcription

_SLACK = 1e-9  # lets a limit that the start or the end just touches keep an interior


@dataclass
class Outcome:
    """Where the optimiser stopped. The multipliers are those of the transcription's rows, in the objective's unit."""

    rows: Transcription
    path: Path
    objective: float
    multipliers: Array
    status: str
    converged: bool
    iterations: int
    size: float  # below which the objective counts as 0
    weight: float  # of the objective in the program
    range: tuple[Array, Array]  # the bounds of the unknowns


class Program:
    """An `elastic` program lets each limit give way, and minimises by how much they do in all."""

    def __init__(self, rows: Transcription, guess: Array, solved: bool, elastic: bool = False) -> None:
        self.rows, grid, form = rows, rows.grid, rows.form
        self.scale = scale = grid.spread(rows.scales.variables)
        self.bounds = bounds = find_bounds(rows, guess, scale, elastic)
        values = rows.evaluate(guess, rows.scales.data)
        reach = rows.scales.ends[0] * form.ends.reads(slice(None))[0] + np.abs(form.shares[0]) @ rows.scales.costs
        size = float(np.fmax(abs(values[0]), (1e-3 if solved else 0.1) * reach)) or 1.0
        self._floor = 1e-6 if elastic else 1e-5 * float(reach)
        # With this weight the multipliers of the bounds are near 1, on any mesh.
        self._weight = len(grid.mesh) / (1.0 if elastic else size)
        is_equality, give = self._choose_rows(values, elastic)
        room = np.zeros(grid.size)
        room[grid.x], room[grid.z] = _SLACK, _SLACK
        room[bounds.low == bounds.high] = 0
        self._guess = Path(grid, guess)
        self.arguments = {
            "x0": np.append(np.clip(guess, bounds.low, bounds.high) / scale, give),
            "lbx": np.append(bounds.low / scale - room, 0 * give),
            "ubx": np.append(bounds.high / scale + room, np.inf + give),
            "lbg": np.where(is_equality, 0.0, -np.inf),
            "ubg": np.where(is_equality, 0.0, _SLACK),
        }
        self._build()

    def _choose_rows(self, values: Array, elastic: bool) -> tuple[Mask, Array]:
        """Select and scale the rows. Gives which are equalities, and a guess for the slack of each piece that yields;
        an equality that yields is two inequalities."""
        rows, size = self.rows, self.rows.grid.size
        once = np.flatnonzero(self.bounds.rows)
        twice = once[elastic & (rows.piece[once] >= 0) & rows.equality[once]]
        kept, signs = np.append(once, twice), np.repeat([1.0, -1.0], [len(once), len(twice)])
        is_soft = elastic & (rows.piece[kept] >= 0)
        yielding, slack = np.unique(rows.piece[kept[is_soft]], return_inverse=True)
        weights, count = np.append(0.0 if elastic else self._weight, signs / rows.size[kept]), len(yielding)
        places = np.arange(len(weights)), np.append(0, kept)
        self._select = sparse.csr_array((weights, places), (len(weights), rows.count))
        self._select.eliminate_zeros()
        self._widen = sparse.diags_array(self.scale, shape=(size, size + count), format="csr")
        places = np.append(0 * yielding, 1 + np.flatnonzero(is_soft)), size + np.append(np.arange(count), slack)
        giving = np.repeat([self._weight, -1.0], [count, len(slack)])
        slacks = sparse.csr_array((giving, places), (len(weights), size + count))
        self._linear = self._select @ rows.linear @ self._widen + slacks
        give = np.zeros(count)
        np.fmax.at(give, slack, (values[kept] * weights[1:])[is_soft])
        return rows.equality[kept] & ~is_soft, give

    def _build(self) -> None:
        unknowns = casadi.MX.sym("x", self._linear.shape[1])
        weights = casadi.MX.sym("lam_f"), casadi.MX.sym("lam_g", self._linear.shape[0] - 1)
        parts = [_Part(block, self._widen, unknowns, self.rows.scales.data) for block in self.rows.blocks]
        writers = [self._select @ block.writer for block in self.rows.blocks]
        results = []
        for chosen in (slice(0, 1), slice(1, None)):
            linear = matrix(self._linear[chosen])
            plain = linear @ unknowns
            value, slopes = plain, casadi.MX(linear)
            for part, writer in zip(parts, writers, strict=True):
                if writer[chosen].nnz:
                    own = matrix(writer[chosen])
                    plain, value = plain + own @ part.plain, value + own @ part.value
                    slopes += own @ part.slopes @ part.reader
            results.append((casadi.densify(plain), casadi.densify(value), slopes))
        (f, f_too, gradient), (g, g_too, jacobian) = results
        hessian = casadi.MX(unknowns.numel(), unknowns.numel())
        for part, writer in zip(parts, writers, strict=True):
            if writer.nnz:
                hessian += part.curvature(casadi.densify(matrix(writer.T) @ casadi.vertcat(*weights)))
        self.nlp = {"x": unknowns, "f": f, "g": g}
        given = [unknowns, casadi.MX.sym("p", 0)]
        self.derivatives = {
            "grad_f": casadi.Function("nlp_grad_f", given, [f_too, casadi.densify(gradient.T)]),
            "jac_g": casadi.Function("nlp_jac_g", given, [g_too, jacobian]),
            "hess_lag": casadi.Function("nlp_hess_l", [*given, *weights], [casadi.triu(hessian)]),
        }

    def solve(self, effort: Effort) -> Outcome:
        solver = make_solver(*(self._calmed(effort.calm) if effort.calm else (self.nlp, self.derivatives)), effort)
        arguments = self._walled() if effort.careful else self.arguments
        found, status, converged, iterations = (run_in_boxes if effort.boxed else run)(solver, arguments)
        if converged and not effort.calm and is_held_back(found, arguments, self.arguments):
            status, converged = AT_A_POLE, False
        rows, size = self.rows, self.rows.grid.size
        multipliers = self._select.T @ np.append(1.0, found["lam_g"])
        multipliers += self.bounds.multipliers(
            rows.count, found["lam_x"][:size] / self.scale, rows.equality, self.scale
        )
        path = Path(rows.grid, np.clip(found["x"][:size] * self.scale, self.bounds.low, self.bounds.high))
        objective = float(found["f"][0]) / self._weight
        return Outcome(
            rows,
            path,
            objective,
            multipliers / self._weight,
            status,
            converged,
            iterations,
            self._floor,
            self._weight,
            (self.bounds.low, self.bounds.high),
        )

    def _walled(self) -> dict[str, Array]:
        """The arguments, with bounds that keep each state from the poles of the equations."""
        form, grid, given = self.rows.form, self.rows.grid, self.arguments
        low, high = given["lbx"].copy(), given["ubx"].copy()
        least, most = (
            each[form.slots.x] / self.scale[grid.x]
            for each in walls(form.dynamics.poles | form.costs.poles, self._guess.ends[0])
        )
        low[grid.x] = np.clip(least, low[grid.x], high[grid.x])
        high[grid.x] = np.clip(most, low[grid.x], high[grid.x])
        return given | {"x0": np.clip(given["x0"], low, high), "lbx": low, "ubx": high}

    def _calmed(self, calm: float) -> tuple[dict[str, Any], dict[str, Any]]:
        """With a further cost: the mean squares of the controls' departure from the guess, and of its rate."""
        grid, unknowns, own = self.rows.grid, self.nlp["x"], self.derivatives
        left, right = (sparse.eye_array(unknowns.numel(), format="csr")[grid.u[:, side].ravel()] for side in (0, 1))
        widths = np.repeat(grid.mesh.width, grid.u.shape[2])
        squares = (right - left).T @ sparse.diags_array(1 / widths) @ (right - left)
        bend = matrix(2 * calm * len(grid.mesh) * (squares + right.T @ sparse.diags_array(widths) @ right))
        change = unknowns - self.arguments["x0"]
        cost, given = casadi.dot(change, bend @ change) / 2, [unknowns, *own["hess_lag"].mx_in()[1:]]
        f, gradient = own["grad_f"](*given[:2])
        derivatives = {
            "grad_f": casadi.Function("nlp_grad_f", given[:2], [f + cost, gradient + bend @ change]),
            "hess_lag": casadi.Function("nlp_hess_l", given, [own["hess_lag"](*given) + given[2] * casadi.triu(bend)]),
        }
        return self.nlp | {"f": self.nlp["f"] + cost}, own | derivatives

    def objective(self, scaled: Any) -> Any:
        """The objective, in its own unit and sense, from the program's."""
        return scaled * (self.rows.form.statement.sense / self._weight)


class _Part:
    """A block's stage at all its points."""

    def __init__(self, block: Block, widen: Sparse, unknowns: Any, data: Array) -> None:
        stage, count, reader = block.stage, block.count, block.reader @ widen
        self._stage, self._count = stage, count
        points = casadi.reshape(casadi.densify(matrix(reader) @ unknowns + block.offset), -1, count)
        self._arguments = points, casadi.DM(data)
        self.reader = matrix(reader[(points.shape[0] * np.arange(count)[:, None] + stage.active).ravel()])
        self.plain = casadi.vec(stage.values.map(count)(*self._arguments))
        value, entries = stage.slopes.map(count)(*self._arguments)
        self.value, self.slopes = casadi.vec(value), self._diagonal(entries, stage.sparsity)

    def _diagonal(self, entries: Any, sparsity: Any) -> Any:
        whole = casadi.kron(casadi.Sparsity.diag(self._count), sparsity)
        return casadi.sparsity_cast(casadi.vec(entries), whole) if whole.nnz() else casadi.MX(whole)

    def curvature(self, weights: Any) -> Any:
        function, sparsity = self._stage.curvature
        entries = function.map(self._count)(*self._arguments, casadi.reshape(weights, -1, self._count))
        return self.reader.T @ (self._diagonal(entries, sparsity) @ self.reader)


def matrix(given: Sparse) -> Any:
    """A SciPy matrix as CasADi's."""
    columns = sparse.csc_array(given)
    columns.sum_duplicates()
    sparsity = casadi.Sparsity(*columns.shape, columns.indptr.tolist(), columns.indices.tolist())
    return casadi.DM(sparsity, casadi.DM(columns.data)) if columns.nnz else casadi.DM(sparsity)
