"""The model as the fit sees it: an integrator over sample steps, with its exact derivatives."""

from typing import Any

import casadi
import numpy as np

from ...equations.expressions import HAS_PARAMETER, Expr
from ...equations.symbols import Symbol
from ..dae.equations import Equations
from ..dae.smoothing import Smoother, Spans
from ..dae.stage import Stage, projected
from ..dae.start import determining_rows, resting_rows, stated_rows
from ..lowering import SX, column, fresh_symbols
from ..model import Model
from ..parameters import Array
from ..result import Snapshot
from ..routines import entries

_ACCURACY = 1e-8
_BAND = 1e-3  # of a step's argument; a step that moves with the unknowns would otherwise have no derivative


class Plant:
    """`varied` are the parameters that are differentiated for, and `given` those that differ from run to run.

    A point is (t, x, z, varied, solved parameters, given, the signals' values, their slopes).
    """

    def __init__(
        self,
        model: Model,
        start: Snapshot,
        varied: list[Symbol],
        given: list[Symbol],
        fixed: dict[Symbol, float],
        outputs: list[Expr],
    ) -> None:
        simulator, reduced = model._simulator, model._reduced
        self.solved, self.signals = list(simulator.table.solved), simulator.layout.signals
        self.parameters = [*varied, *self.solved]
        self.given, self._leaves = given, dict[Symbol, SX]()
        self._t, self._p = casadi.SX.sym("t"), fresh_symbols("p", self.parameters, self._leaves)
        self._given, self._u = (
            fresh_symbols("given", given, self._leaves),
            fresh_symbols("u", self.signals, self._leaves),
        )
        self._slope = fresh_symbols("slope", [signal.derivative for signal in self.signals], self._leaves)
        self._leaves |= {signal: casadi.SX(0) for signal in reduced.signals if signal.order > 1}
        clock = column([self._t, self._u, self._slope, self._given])
        measured = {symbol.element_hash() for symbol in casadi.symvar(clock)}
        self._smoother = Smoother(lambda a: all(s.element_hash() in measured for s in casadi.symvar(a)), kinks=False)
        self.equations = own = Equations(simulator, start, self._t, self._leaves, fixed, {}, self._smoother.operations)
        self._outputs = own.lower(reduced.express_all(outputs))
        self.point = column([self._t, own.x, own.z, self._p, self._given, self._u, self._slope])
        self.states, self.algebraic = own.x.numel(), own.z.numel()
        self._widths = list(self._smoother.widths)
        self._spans = Spans(list(self._smoother.arguments), self.point, self._widths)
        self._slopes = casadi.Function("slopes", [self.point, column(self._widths)], [casadi.jacobian(own.ode, own.x)])
        states = 1 + np.arange(self.states)
        self._invariants = Stage("invariants", self.point, column(self._widths), own.invariants, states)
        self._shooters: dict[tuple[int, bool], Any] = {}

    def points_of(self, run: Any) -> Array:
        """The points of a result or a snapshot."""
        own, slopes = self.equations, [signal.derivative for signal in self.signals]
        symbols = [*own.states, *own.algebraic, *self.parameters, *self.given, *self.signals, *slopes]
        return np.column_stack(np.broadcast_arrays(np.atleast_1d(run.time), *map(run._leaf, symbols)))

    def prepare(self, points: Array, scale: Array, step: float) -> None:
        """Fix the scale of (x, z), the bands and the integrator, for runs near those points with that usual step."""
        whole = np.zeros(points.shape[1])
        whole[1 : 1 + len(scale)] = self._scale = scale
        self._bands = _BAND * self._spans(points, whole)
        rates = [self._rates(point) for point in points[:: max(len(points) // 10, 1)]] if not self.algebraic else []
        self._is_stiff = bool(self.algebraic) or max(rates) * step > 5

    def _rates(self, point: Array) -> float:
        slopes = np.nan_to_num(self._slopes(point, self._bands).full(), posinf=0, neginf=0)
        return float(np.abs(np.linalg.eigvals(slopes)).max(initial=0.0))

    def on_invariants(self, point: Array) -> Array:
        """The states nearest to a point's that meet the constraints of a high-index model."""
        stage, scale = self._invariants, np.append(0.0, self._scale)
        return projected(stage, self._bands, point, np.arange(stage.count), stage.active, scale)[stage.active]

    def shooter(self, steps: int, with_slopes: bool) -> Any:
        """A function of (x and parameters, a guess of z, given, a column for each step).

        A step's column holds its time, its length, the signals and their slopes. The function gives z at the start, and
        the outputs after each step followed by the last x: each as its value, then its slopes for the first argument.
        """
        if (steps, with_slopes) not in self._shooters:
            self._shooters[steps, with_slopes] = self._build(steps, with_slopes)
        return self._shooters[steps, with_slopes]

    def _variational(self, with_slopes: bool) -> tuple[dict[str, SX], Any]:
        """The scaled DAE of one step, with the equations of its slopes, and the function that reads its outputs."""
        own, count, signals = self.equations, self.states, len(self.signals)
        flow = casadi.Function("flow", [self.point, column(self._widths)], [own.ode, own.residuals, self._outputs])
        directions = with_slopes * (count + len(self.parameters))
        x, z = casadi.SX.sym("x", count, 1 + directions), casadi.SX.sym("z", self.algebraic, 1 + directions)
        clock, step, p = casadi.SX.sym("clock"), casadi.SX.sym("step", 3 + 2 * signals), column([self._p, self._given])
        # The integrator's time counts steps, and the last entry of a step is its number.
        passed, slope, unknowns = step[1] * (clock - step[-1]), step[2 + signals : -1, :], column([x[:, 0], z[:, 0]])
        point = [step[0] + passed, unknowns * self._scale, p, step[2 : 2 + signals, :] + passed * slope, slope]
        ode, residuals, outputs = flow(column(point), self._bands)
        parts = [step[1] * ode / self._scale[:count], residuals, outputs]
        if with_slopes:
            seeds = casadi.vertcat(x[:, 1:], z[:, 1:], casadi.SX.eye(directions)[count:, :])
            parts = [casadi.horzcat(f, _finite(casadi.jacobian(f, column([unknowns, self._p]))) @ seeds) for f in parts]
        states, algebraic = column([casadi.vec(x), clock]), casadi.vec(z)
        dae = {"x": states, "p": p, "u": step, "ode": column([casadi.vec(parts[0]), casadi.SX(1)])}
        dae |= {"z": algebraic, "alg": casadi.densify(casadi.vec(parts[1]))} if self.algebraic else {}
        return dae, casadi.Function("read", [states, algebraic, p, step], [casadi.densify(parts[2].T)])

    def _build(self, steps: int, with_slopes: bool) -> Any:
        (dae, read), count = self._variational(with_slopes), self.states
        options = {"abstol": _ACCURACY, "reltol": _ACCURACY, "max_num_steps": 3000, "show_eval_warnings": False}
        method, grid = "rosenbrock" if self._is_stiff else "erk", list(range(1, steps + 1))
        integrator = casadi.integrator("steps", method, dae, 0, grid, options)
        unknowns, guess = casadi.MX.sym("unknowns", count + len(self.parameters)), casadi.MX.sym("z", self.algebraic)
        given, table = casadi.MX.sym("given", len(self.given)), casadi.MX.sym("table", dae["u"].numel() - 1, steps)
        constants, counted = casadi.vertcat(unknowns[count:, :], given), casadi.vertcat(table, np.arange(steps)[None])
        directions, x_scale, z_scale = with_slopes * unknowns.numel(), self._scale[:count], self._scale[count:]
        first = casadi.vertcat(unknowns[:count, :] / x_scale, (np.eye(directions, count) / x_scale).ravel(), 0)
        first_z = casadi.vertcat(guess / z_scale, np.zeros(directions * self.algebraic))
        run = integrator(x0=first, z0=first_z, p=constants, u=counted)
        algebraic = run["zf"] if self.algebraic else casadi.MX(0, steps)
        last = casadi.diag(x_scale) @ casadi.reshape(run["xf"][:-1, -1], count, 1 + directions)
        found = casadi.horzcat(read.map(steps)(run["xf"], algebraic, constants, counted), casadi.densify(last.T))
        results = [algebraic[: self.algebraic, 0] * z_scale, found]
        return casadi.Function("shoot", [unknowns, guess, given, table], results)

    def start_conditions(self, started: list[Symbol], start: Snapshot) -> Any:
        """A function of (a point, the values at which `started` start) to the rows that fix z, x and the solved
        parameters, and their slopes for its arguments."""
        own, values = self.equations, [_Given() for _ in started]
        symbols = casadi.SX.sym("start", len(started))
        own.extend(dict(zip(values, casadi.vertsplit(symbols) if started else (), strict=True)))
        stated = own.lower(stated_rows(own, dict(zip(started, values, strict=True)), True))
        rows, widths = column([stated, own.lower(resting_rows(own, True, start))]), column(self._smoother.widths)
        rows, residuals = casadi.substitute([rows, own.residuals], [widths], [casadi.SX.ones(widths.numel()) * 1e-30])
        variables, solved = column([self.point, symbols]), self._p[self._p.numel() - len(self.solved) :, :]
        at = np.concatenate(
            [self.points_of(start)[0], [start[symbol] for symbol in started], np.full(widths.numel(), 1e-30)]
        )
        parts = rows[: stated.numel(), :], rows[stated.numel() :, :]
        rows = column([residuals, determining_rows(own, *parts, solved, column([]), column([variables, widths]), at)])
        return casadi.Function("start", [variables], [rows, casadi.densify(casadi.jacobian(rows, variables))])


def _finite(slopes: SX) -> SX:
    """The slope of sqrt(maximum(h, 0)) in an empty tank comes out as infinity times zero, and is zero."""
    values = entries(slopes)
    return casadi.SX(slopes.sparsity(), casadi.if_else(casadi.fabs(values) < casadi.inf, values, 0))


class _Given(Symbol):
    """A start value that the caller gives."""

    __slots__ = ()

    def __init__(self) -> None:
        super().__init__(HAS_PARAMETER)
