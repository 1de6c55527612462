"""A problem lowered to CasADi: what holds at each point in time, and what holds between the ends of the phases."""

from collections.abc import Iterable
from dataclasses import replace

import casadi
import numpy as np

from ...equations.errors import ModelError, explain
from ...equations.expressions import ZERO, Expr, constant
from ...equations.symbols import Symbol, TimeTable
from ...equations.traversal import symbols_in
from ...equations.variables import Declared
from ..dae.equations import Equations, consistent_start, resting_value
from ..dae.smoothing import Smoother, Spans
from ..dae.stage import Stage
from ..dae.start import determining_rows, resting_rows, stated_rows
from ..lowering import SX, column, fresh_symbols
from ..parameters import Array
from ..result import Snapshot
from ..simulation.signals import input_tables
from ..simulation.simulator import Setup
from .ceilings import Ceilings
from .conditions import Splitter
from .limits import all_limits, constant_values, pieces_of
from .mesh import Slots, width_of
from .resolving import Resolver
from .statement import Statement, Term


class Formulation:
    """Four stages, whose outputs are:

    dynamics: the states' rates per length of the phase, their shifts towards the invariants, the residuals, the
        invariants, and the margins of the path pieces
    margins: those margins alone
    costs: the integrands, per length of the phase
    ends: the objective, the margins of the other pieces, the rows that define `lifted`, the start's rows, and the
        residuals and the invariants at each end of each phase
    The data are the widths of the smoothing bands, then the scales of the states.
    """

    def __init__(self, statement: Statement) -> None:
        self.statement, self.model = statement, statement.model._reduced
        self.start, self.resolve = _guessed_start(statement), Resolver(self.model)
        self.limits = all_limits(statement, self.start)
        self.objective = ZERO if statement.objective is None else self.resolve(statement.objective)
        value = constant_values(statement, self.start)
        self.ceilings = Ceilings(self.objective, statement.sense, value, range(len(statement.phases)))
        split = Splitter(self.model.definitions, value)
        pieces = list(pieces_of(statement, [*self.limits, *self.ceilings.limits], split, self.resolve))
        self.path_pieces = [piece for piece in pieces if piece.is_path]
        self.end_pieces = [piece for piece in pieces if not piece.is_path]
        self.pieces = [*self.path_pieces, *self.end_pieces]
        self.terms, inner = _terms([self.ceilings.objective, *(piece.margin for piece in pieces)])
        inner += [piece.margin for piece in self.path_pieces]
        self._lower_model(inner)
        self._lower_problem(inner)

    def _lower_model(self, inner: list[Expr]) -> None:
        statement, model, simulator = self.statement, self.model, self.statement.model._simulator
        used = [*symbols_in(*inner), *model.signals]
        self.tables = input_tables(model, statement.inputs, dict.fromkeys(statement.controls, 0.0))
        self.tables = {signal: table for signal, table in self.tables.items() if signal not in set(statement.controls)}
        self.tables |= {s.base: (s.base.times, s.base.values) for s in used if isinstance(s.base, TimeTable)}
        # A control of which two derivatives are limited becomes a state, and its rate the straight lines.
        orders = [max(s.order for s in used if s.base is control) for control in statement.controls]
        _refuse_second_derivatives(statement)
        pairs = list(zip(statement.controls, orders, strict=True))
        self.chained = [control.differentiated(n) for control, order in pairs for n in range(order - 1)]
        self.controls = [control.differentiated(max(order - 1, 0)) for control, order in pairs]
        self.controls += self.ceilings.controls
        orders += [0] * len(self.ceilings.controls)
        self._steady = np.array(orders, int) > 0
        self.solved = [] if isinstance(statement.start, Snapshot) else list(simulator.table.solved)
        self.constants = [*(each.symbol for each in (*statement.durations, *statement.unknowns)), *self.solved]
        self.constants += self.ceilings.constants

        self._leaves: dict[Symbol, SX] = {}
        self._t, self._duration = casadi.SX.sym("t"), casadi.SX.sym("duration")
        self._chain = fresh_symbols("chain", self.chained, self._leaves)
        self._u, self._rate = fresh_symbols("u", self.controls, self._leaves), casadi.SX.sym("rate", len(orders))
        self._leaves |= {u.derivative: self._rate[i] / self._duration for i, u in enumerate(self.controls)}
        fresh_symbols("q", [*self.constants, *self.terms], self._leaves)
        self._smoother = Smoother(self._is_of_time_alone)
        arguments = self._t, self._leaves, statement.parameters, self.tables, self._smoother.operations
        self.equations = Equations(simulator, self.start, *arguments)
        self.states = [*model.states, *self.chained]

    def _is_of_time_alone(self, argument: SX) -> bool:
        """Such a switch needs no smoothing if the times are fixed: the mesh gets an edge there."""
        if not self.statement.has_fixed_times:
            return False
        return all(casadi.is_equal(symbol, self._t) for symbol in casadi.symvar(argument))

    def _lower_problem(self, inner: list[Expr]) -> None:
        own, smoother, leaves = self.equations, self._smoother, self._leaves
        values, margins = own.lower(t.expression for t in self.terms), own.lower(p.margin for p in self.path_pieces)
        stated, resting = self._start_rows()
        switches = len(smoother.widths)
        outer = own.lower(
            [self.statement.sense * self.ceilings.objective, *(piece.margin for piece in self.end_pieces)]
        )

        # A term that the path reads, or an integral that enters other than linearly, is an unknown with an equation.
        nested = set(symbols_in(*inner))
        self.lifted = [
            term
            for term in self.terms
            if term in nested or (term.kind == "integral" and not casadi.jacobian(outer, leaves[term]).is_constant())
        ]
        self.constants += self.lifted
        x, drift = column([own.x, self._chain]), casadi.SX.sym("drift", own.invariants.numel())
        groups = [x, own.z, drift, self._u, self._rate, column([leaves[symbol] for symbol in self.constants])]
        edges = np.cumsum([2, *(group.numel() for group in groups)]).tolist()
        self.slots = Slots(self._steady, self.statement.start_time, *map(slice, edges, edges[1:]))
        point, scale = column([self._t, self._duration, *groups]), casadi.SX.sym("scale", x.numel())
        data = column([*smoother.widths, scale])
        self.active = np.arange(self.slots.size)
        if self.statement.has_fixed_times:
            self.active = np.setdiff1d(self.active, [0, 1, *(edges[-2] + np.arange(len(self.statement.phases)))])

        rates = self._duration * column([own.ode, *(leaves[state.derivative] for state in self.chained)])
        shifts = column([scale**2 * (casadi.jacobian(own.invariants, x).T @ drift)] if drift.numel() else [])
        outputs = [rates, shifts, own.residuals, own.invariants, margins]
        edges = np.cumsum([0, *(output.numel() for output in outputs)]).tolist()
        self.rates, self.shifts, self.residuals, self.invariants, self.path_margins = map(slice, edges, edges[1:])
        self.dynamics = Stage("dynamics", point, data, column(outputs), self.active)
        self.margins = Stage("margins", point, data, margins, self.active)
        self.integrals = [term for term in self.terms if term.kind == "integral"]
        integrands = column([values[i] for i, term in enumerate(self.terms) if term.kind == "integral"])
        self.costs = Stage("costs", point, data, self._duration * integrands, self.active)
        self.flow = casadi.Function("flow", [point, data], [rates, own.residuals, self._duration * integrands])
        self.clock = casadi.Function("clock", [self._t], [column(smoother.exact)])
        self.point, self.data = point, data
        self.sharp = np.full(data.numel(), 1e-30)  # data with no smoothing
        self.point_spans = Spans(smoother.arguments[:switches], point, smoother.widths)
        start = self._determining(stated, resting)
        self._lower_ends(values, outer, start, smoother.arguments[switches:])

    def _start_rows(self) -> tuple[SX, SX]:
        statement, own = self.statement, self.equations
        start, declared = statement.start, not isinstance(statement.start, Snapshot)
        given: dict[Symbol, Expr] = {u.starts: u.symbol for u in statement.unknowns if u.starts is not None}
        if not isinstance(start, Snapshot):
            given |= {symbol: constant(value) for symbol, value in start.items() if symbol not in given}
        return own.lower(stated_rows(own, given, declared)), own.lower(resting_rows(own, declared, self.start))

    def _determining(self, stated: SX, resting: SX) -> SX:
        """The rows that fix the start: plain values, unless it moves with the controls or the unknowns."""
        own, leaves, unknowns = self.equations, self._leaves, self.statement.unknowns
        free = column([self._chain, self._u, self._rate, *(leaves[u.symbol] for u in unknowns if not u.is_argument)])
        moving = column([free, *(leaves[u.symbol] for u in unknowns if u.is_argument)])
        solved, rows = column([leaves[symbol] for symbol in self.solved]), column([stated, resting])
        if own.z.numel() and casadi.depends_on(rows, own.z):
            rows = column([rows, own.residuals])
        if not moving.numel() or not casadi.depends_on(rows, moving):
            return column([own.x, solved]) - own.at_start([*own.states, *self.solved])
        values = np.concatenate([self.start_point(), self.sharp])
        return determining_rows(own, stated, resting, solved, free, column([self.point, self.data]), values)

    def _lower_ends(self, values: SX, outer: SX, start: SX, switches: list[SX]) -> None:
        """The variables are those of the start and the end of each phase in turn."""
        own, slots, leaves = self.equations, self.slots, self._leaves
        points = [self.point, *(casadi.SX.sym("end", slots.size) for _ in range(2 * len(self.statement.phases) - 1))]
        variables = column(points)
        outputs = [values, own.residuals, own.invariants]
        at = casadi.Function("at", [self.point, self.data], outputs)
        read = [outputs]
        for number in range(1, len(points)):
            point = casadi.SX(points[number])
            point[slots.constants, :] = self.point[slots.constants, :]
            point[slots.x, :] = points[number - 1 + number % 2][slots.x, :]  # a phase starts where the last one ended
            read.append(at(point, self.data))
        meanings: dict[Symbol, SX] = {term: casadi.SX(0) for term in self.integrals}
        for position, term in enumerate(self.terms):
            if term.kind != "integral":
                end = 2 * term.phases[0] if term.kind == "initial" else 2 * term.phases[-1] + 1
                meanings[term] = read[end][0][position]
        lifted = set(self.lifted)
        direct = [term for term in self.terms if term not in lifted]
        old, new = column([leaves[term] for term in direct]), column([meanings[term] for term in direct])
        # How much of each integral goes into the objective, the pieces and the rows of the lifted terms.
        self.shares = np.zeros((outer.numel() + len(lifted), len(self.integrals)))
        for position, term in enumerate(self.integrals):
            if term in lifted:
                self.shares[outer.numel() :, position] = [term is other for other in self.lifted]
            else:
                self.shares[: outer.numel(), position] = casadi.evalf(casadi.jacobian(outer, leaves[term])).full()[:, 0]
        outer, arguments = casadi.substitute([outer, column(switches)], [old], [new])
        definitions = column([meanings[term] - leaves[term] for term in self.lifted])
        parts = [outer, definitions, start, *(column([each[kind] for each in read]) for kind in (1, 2))]
        edges = np.cumsum([0, *(part.numel() for part in parts)])
        self.end_margins, self.start_rows = np.arange(1, edges[1]), np.arange(edges[2], edges[3])
        self.lifted_rows = np.arange(edges[1], edges[2])
        self.end_residuals = np.arange(edges[3], edges[4]).reshape(len(points), width_of(slots.z))
        self.end_invariants = np.arange(edges[4], edges[5]).reshape(len(points), width_of(slots.drift))
        active = (slots.size * np.arange(len(points))[:, None] + self.active).ravel()
        self.ends = Stage("ends", variables, self.data, column(parts), active)
        self.end_spans = Spans(casadi.vertsplit(arguments) if switches else [], variables, self._smoother.widths)

    def lower_exactly(self, expressions: Iterable[Expr]) -> SX:
        """Further expressions of one point, with no smoothing."""
        values = self.equations.lower(map(self.resolve, expressions))
        widths = column(self._smoother.widths)
        return casadi.substitute(values, widths, casadi.SX(np.full(widths.numel(), 1e-300)))

    def start_point(self) -> Array:
        """The variables at the model's start, with the controls and the unknowns at their guesses."""
        statement, own, slots, point = self.statement, self.equations, self.slots, np.zeros(self.slots.size)
        controls = self.controls[: len(statement.controls)]
        for slot, symbols in ((slots.x, self.states), (slots.z, own.algebraic), (slots.u, controls)):
            point[slot][: len(symbols)] = own.at_start(symbols)
        guesses = [each.guess or 0.0 for each in (*statement.durations, *statement.unknowns)]
        point[slots.constants][: len(guesses) + len(self.solved)] = [*guesses, *own.at_start(self.solved)]
        point[:2] = statement.start_time, guesses[0]
        return point


def _guessed_start(statement: Statement) -> Snapshot:
    """The model's start with every unknown at its guess. An unknown without a guess takes its value from there."""
    simulator, start = statement.model._simulator, statement.start
    guessed = [unknown for unknown in statement.unknowns if unknown.guess is not None]
    parameters = statement.parameters | {u.symbol: u.guess for u in guessed if isinstance(u.symbol, Declared)}
    inputs = dict(statement.inputs)
    if not isinstance(start, Snapshot):
        start = start | {u.starts: u.guess or 0.0 for u in guessed if u.starts is not None}
        free = simulator.model.flat.inputs
        inputs = {signal: resting_value(simulator, signal, parameters) for signal in free} | inputs
    snapshot = consistent_start(simulator, Setup(parameters, inputs, start, None, statement.start_time))
    found = [
        each
        if each.guess is not None
        else replace(each, guess=snapshot[each.starts if each.starts is not None else each.symbol])
        for each in statement.unknowns
    ]
    statement.unknowns = [replace(each, guess=min(max(each.guess or 0.0, each.low), each.high)) for each in found]
    return snapshot


def _terms(expressions: list[Expr]) -> tuple[list[Term], list[Expr]]:
    """The integrals and the values at the ends that the expressions hold at any depth, and what is inside them."""
    found: dict[Term, None] = {}
    while expressions:
        held = [s for s in symbols_in(*expressions) if isinstance(s, Term) and s.phases and s not in found]
        found |= dict.fromkeys(held)
        expressions = [term.expression for term in held]
    return list(found), [term.expression for term in found]


def _refuse_second_derivatives(statement: Statement) -> None:
    model, controls = statement.model._reduced, set(statement.controls)
    for signal in model.signals:
        if signal.order > 1 and signal.base in controls and isinstance(signal.base, Declared):
            raise ModelError(
                explain(
                    f"{model.written.root!r}: the equations need {signal.name}, but a control has corners.",
                    signal.base.spec.source,
                    f"Make the rate of {signal.base.name} the input, and integrate it in the model.",
                )
            )
