"""Set up the least-squares problem of a fit, and solve it while the gaps between segments close."""

from contextlib import suppress

import numpy as np

from ...equations.errors import ModelError
from ...equations.symbols import Symbol
from ..dae.equations import consistent_start
from ..dae.smoothing import largest
from ..errors import SolverError
from ..model import Model
from ..parameters import Array
from ..result import Snapshot
from ..simulation.seeds import signed_symbol
from ..simulation.simulator import Setup
from .estimates import Estimate
from .marquardt import minimise
from .measurement import Record
from .objective import Objective
from .plant import Plant
from .shooting import Shooting, ShotError

_SEGMENTS, _SAMPLES_A_SEGMENT, _MOST_SEGMENTS = 24, 8, 96
_STIFFNESSES = (1.0, 30.0, 1e3, 3e4, 1e6)  # of the gaps, relative to the data that each node has to fit
_NEAR = 0.3  # the RMS error of a good guess, in standard deviations of the data
_CLOSED = 1e-5  # the gaps' share of the sum of squares


class Fitter:
    """`point` starts with the shared estimates, followed by those of each run in turn."""

    def __init__(
        self,
        model: Model,
        records: list[Record],
        shared: list[Estimate],
        each: list[Estimate],
        fixed: dict[Symbol, float],
    ) -> None:
        self.model, self.records, self.shared, self.each, self.fixed = model, records, shared, each, fixed
        self.outputs = {name: output for record in records for name, output in record.outputs.items()}
        varied = [estimate.symbol for estimate in (*shared, *each) if estimate.is_parameter]
        given = list({symbol: None for record in records for symbol in record.parameters if symbol not in set(varied)})
        self._check_given(given)
        self._starts = [self._guessed_start(record) for record in records]
        self.plant = Plant(model, self._starts[0], varied, given, fixed, list(self.outputs.values()))
        guesses = [self._starts[0][estimate.symbol] for estimate in shared]
        guesses += [start[estimate.symbol] for start in self._starts for estimate in each]
        self.bounds = np.array([(estimate.low, estimate.high) for estimate in [*shared, *each * len(records)]])
        self.point = np.clip(guesses, *self.bounds.T)
        numbers = np.arange(len(self.point))
        self._own = [np.append(numbers[: len(shared)], own) for own in numbers[len(shared) :].reshape(len(records), -1)]

    def _check_given(self, given: list[Symbol]) -> None:
        for symbol in given:
            is_everywhere = all(symbol in record.parameters for record in self.records)
            if symbol in self.model._reduced.bindings and symbol not in self.fixed and not is_everywhere:
                raise ModelError(f"{symbol.name} follows other parameters, so give it for every run or for none.")

    def _guessed_start(self, record: Record) -> Snapshot:
        parameters, start = self.fixed | record.parameters, dict(record.start)
        for estimate in self.shared:
            parameters |= {} if estimate.guess is None else {estimate.symbol: estimate.guess}
        for estimate in self.each:
            values = parameters if estimate.is_parameter else start
            first = [
                y[np.isfinite(y)][0]
                for e, y in zip(record.outputs.values(), record.values.T, strict=True)
                if e is estimate.symbol
            ]
            guesses = first if estimate.guess is None else [estimate.guess]
            if guesses and estimate.symbol not in (record.parameters if estimate.is_parameter else record.start):
                values[estimate.symbol] = guesses[0]
        setup = Setup(parameters, record.inputs, start, None, record.time[0])
        return consistent_start(self.model._simulator, setup)

    def solve(self, noise: dict[str, float], segments: int | None) -> Objective:
        """Leaves the optimum in `point`."""
        first = self.point
        try:
            runs, measured = self._runs()
            # A guess that follows the data all the way needs no cuts, and loose gaps would only lead it astray.
            if segments is None:
                with suppress(ShotError, SolverError):
                    objective = self._objective(runs, measured, 1)
                    errors = np.vstack(objective.predictions(first)) - np.vstack(measured)
                    if (np.nanmean(errors**2, axis=0) < _NEAR**2 * np.nanvar(np.vstack(measured), axis=0)).all():
                        return self._close_gaps(objective, noise)
                self.point = first
                with suppress(ShotError, SolverError):
                    return self._close_gaps(self._objective(runs, measured, None), noise)
            self.point = first
            return self._close_gaps(self._objective(runs, measured, segments or _MOST_SEGMENTS), noise)
        except ShotError as error:
            remedy = "Start from better guesses, bound the parameters, or raise segments=."
            raise SolverError(f"{self.model.component!r}: the fit failed: {error}.\n  {remedy}") from None

    def _runs(self) -> tuple[list[Shooting], list[Array]]:
        """Each run, and its values with a column for every output."""
        plant, names = self.plant, list(self.outputs)
        estimated = [estimate.symbol for estimate in self.each if not estimate.is_parameter]
        measured = [np.full((len(record.time), len(names)), np.nan) for record in self.records]
        for table, record in zip(measured, self.records, strict=True):
            table[:, [names.index(name) for name in record.outputs]] = record.values
        direct = [self._measured_states(table) for table in measured]
        points = np.vstack([plant.points_of(start) for start in self._starts for _ in range(10)])
        for number, states in enumerate(direct):
            for state, values in states.items():
                points[10 * number : 10 * number + 10, 1 + state] = np.nanquantile(values, np.linspace(0, 1, 10))
        own, symbols = plant.equations, [*plant.equations.states, *plant.equations.algebraic]
        self._scale = np.maximum(np.nan_to_num(own.nominal(symbols), nan=1e-2), largest(points)[1 : 1 + len(symbols)])
        plant.prepare(points, self._scale, float(np.median(np.concatenate([np.diff(r.time) for r in self.records]))))
        runs = [
            Shooting(plant, record, start, estimated, len(names))
            for record, start in zip(self.records, self._starts, strict=True)
        ]
        return runs, measured

    def _objective(self, runs: list[Shooting], measured: list[Array], segments: int | None) -> Objective:
        nodes = []
        for run, own, table in zip(runs, self._own, measured, strict=True):
            run.cut(segments or max(min(_SEGMENTS, len(table) // _SAMPLES_A_SEGMENT), 1))
            nodes.append(run.seeded(self.point[own], self._measured_states(table)).ravel())
        self.point = np.concatenate([self.point, *nodes])
        return Objective(runs, self._own, measured, self.bounds, self.plant.states)

    def _measured_states(self, table: Array) -> dict[int, Array]:
        """The values of the states that are outputs themselves."""
        model, found = self.model._reduced, dict[int, Array]()
        for output, values in zip(model.express_all(self.outputs.values()), table.T, strict=True):
            symbol, sign = signed_symbol(output)
            if np.isfinite(values).any():
                found |= {number: sign * values for number, state in enumerate(model.states) if state is symbol}
        return found

    def _close_gaps(self, objective: Objective, noise: dict[str, float]) -> Objective:
        """Loose gaps let each segment follow the data even from a poor guess; then they are stiffened by degrees."""
        known, stacked = np.array([noise.get(name, np.nan) for name in self.outputs]), np.vstack(objective.measured)
        spread = np.nanstd(stacked, axis=0)
        spread = np.where(spread > 0, spread, np.maximum(largest(stacked), 1.0))
        objective.noise = np.where(np.isnan(known).any(), spread, known)
        for stiffness in _STIFFNESSES:
            sizes = np.maximum(objective.node_sizes(self.point), 1e-3 * self._scale[: self.plant.states])
            felt = objective.influence(self.point) * sizes
            objective.gap_weights = stiffness * np.maximum(felt, 1e-3 * felt.max(initial=1e-6)) / sizes
            self.point, _ = minimise(objective.squares(), self.point, 1e-3, 40)
            is_closed = objective.gaps(self.point) < _CLOSED
            self._reweigh(objective, known, spread)
            if is_closed:
                break
        for _ in range(4):
            self.point, converged = minimise(objective.squares(), self.point, max(1e-3 / stacked.size, 1e-7), 150)
            if not converged or self._reweigh(objective, known, spread) < 1.02:
                break
        if not converged or objective.gaps(self.point) > 100 * _CLOSED:
            values = ", ".join(
                f"{each.symbol.name} = {value:.4g}" for each, value in zip(self.shared, self.point, strict=False)
            )
            cause = (
                "the segments of a run do not join" if converged else "it was still moving at the limit of iterations"
            )
            raise SolverError(
                f"{self.model.component!r}: the fit did not converge: {cause}. It ended at {values}.\n"
                "  Start from better guesses, bound the parameters, or estimate fewer of them."
            )
        return objective

    def _reweigh(self, objective: Objective, known: Array, spread: Array) -> float:
        """Take each unknown noise from the errors, which gives the likelihood's maximum. Gives the largest factor by
        which two outputs changed against each other."""
        errors = np.vstack(objective.predictions(self.point)) - np.vstack(objective.measured)
        weights = np.concatenate([np.full(len(record.time), record.weight) for record in self.records])[:, None]
        seen = np.sqrt(np.nansum(weights * errors**2, axis=0) / (weights * np.isfinite(errors)).sum(axis=0))
        noise = np.where(np.isnan(known), np.maximum(seen, 1e-5 * spread), known)
        change, objective.noise = objective.noise / noise, noise
        objective.gap_weights = objective.gap_weights * change.max()
        return float(change.max() / change.min())
