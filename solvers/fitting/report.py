"""What a fit gives."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import SolverError
from ..model import Model
from ..parameters import Array, Assignments, targets
from .measurement import Measurement, Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(eq=False, repr=False)
class Comparison:
    """A run's measured and predicted outputs by name."""

    name: str
    time: Array
    measured: dict[str, Array]
    predicted: dict[str, Array]

    @property
    def correlation(self) -> dict[str, float]:
        return _correlations([self])

    @property
    def rms(self) -> dict[str, float]:
        """The root mean square of each output's error."""
        return _rms([self])

    def __repr__(self) -> str:
        return f"<Comparison with {self.name}: {'; '.join(_scores([self]))}>"


@dataclass(eq=False, repr=False)
class Fit:
    """`covariance` is in the order of `parameters`. A standard error is infinite for a value that the data do not
    determine, and NaN for one in `at_bounds`. `indistinguishable` lists the groups whose members stand in for each
    other; a group of one has no effect on the outputs. `starts` and `start_errors` hold one dict for each run."""

    parameters: dict[str, float]
    standard_errors: dict[str, float]
    covariance: Array
    starts: list[dict[str, float]]
    start_errors: list[dict[str, float]]
    at_bounds: list[str]
    indistinguishable: list[tuple[str, ...]]
    runs: list[Comparison]
    _model: Model = field(kw_only=True)
    _fixed: Assignments = field(kw_only=True)

    @property
    def correlation(self) -> dict[str, float]:
        """Between each output's measured and predicted values, over all runs."""
        return _correlations(self.runs)

    @property
    def rms(self) -> dict[str, float]:
        """The root mean square of each output's error, over all runs."""
        return _rms(self.runs)

    def score(self, run: Measurement) -> Comparison:
        """Compare another run with a free simulation of the fitted model, from that run's `start`."""
        model = self._model._reduced
        record = Record(model, run, "the run")
        parameters = dict(targets(model, self._fixed)) | record.parameters | dict(targets(model, self.parameters))
        given: dict[str, Any] = {"parameters": parameters, "inputs": record.inputs, "start": record.start}
        result = self._model.simulate(times=record.time, start_time=record.time[0], rtol=1e-8, atol=1e-10, **given)
        if result.termination is not None:
            raise SolverError(f"{record.name}: the model stops at {result.time[-1]:g} s: {result.termination}")
        predicted = {name: result[output] for name, output in record.outputs.items()}
        return Comparison(record.name, record.time, dict(zip(record.outputs, record.values.T, strict=True)), predicted)

    def plot(self) -> Figure:
        """The measured and the predicted outputs, with a row for each output and a column for each run."""
        from matplotlib import pyplot

        names = list(self.rms)
        shape, size = (len(names), len(self.runs)), (1 + 4.5 * len(self.runs), 0.8 + 2.4 * len(names))
        figure, panels = pyplot.subplots(*shape, sharex="col", squeeze=False, figsize=size, layout="constrained")
        for run, column in zip(self.runs, panels.T, strict=True):
            column[0].set_title(run.name)
            column[-1].set_xlabel("time [s]")
            for name, panel in zip(names, column, strict=True):
                panel.grid(alpha=0.3)
                if name in run.measured:
                    panel.plot(run.time, run.measured[name], ".", markersize=3, color="0.6", label="measured")
                    panel.plot(run.time, run.predicted[name], label="fitted")
        for name, panel in zip(names, panels[:, 0], strict=True):
            declared = self._model._reduced.names.get(name)
            panel.set_ylabel(f"{name} [{declared.spec.unit}]" if declared is not None and declared.spec.unit else name)
        panels[0, 0].legend(frameon=False)
        return figure

    def __repr__(self) -> str:
        values = [(name, value, self.standard_errors[name]) for name, value in self.parameters.items()]
        for run, starts, errors in zip(self.runs, self.starts, self.start_errors, strict=True):
            values += [(label_in(run.name, name), value, errors[name]) for name, value in starts.items()]
        width = max(len(name) for name, _, _ in values)
        lines = [f"Fit of {self._model.component!r} to {len(self.runs)} run{'s' * (len(self.runs) > 1)}"]
        for name, value, error in values:
            note = (
                "at its bound" if name in self.at_bounds else "not determined" if np.isinf(error) else f"± {error:.2g}"
            )
            lines.append(f"  {name:<{width}}  {value:<12.6g} {note}")
        lines += [f"  {score}" for score in _scores(self.runs)]
        for group in self.indistinguishable:
            lines.append(
                f"  The data cannot tell apart: {', '.join(group)}" if group[1:] else f"  No effect: {group[0]}"
            )
        return "\n".join(lines)


def label_in(run: str, name: str) -> str:
    return f"{name} ({run})"


def _pairs(runs: list[Comparison]) -> dict[str, Array]:
    """The measured and the predicted values of each output, where it was measured."""
    names = dict.fromkeys(name for run in runs for name in run.measured)
    stacked = {
        name: np.hstack([[run.measured[name], run.predicted[name]] for run in runs if name in run.measured])
        for name in names
    }
    return {name: pair[:, np.isfinite(pair[0])] for name, pair in stacked.items()}


def _correlations(runs: list[Comparison]) -> dict[str, float]:
    return {
        name: float(np.ravel(np.corrcoef(pair))[1]) if np.ptp(pair, axis=1).all() else np.nan
        for name, pair in _pairs(runs).items()
    }


def _rms(runs: list[Comparison]) -> dict[str, float]:
    return {name: float(np.sqrt(np.mean((pair[0] - pair[1]) ** 2))) for name, pair in _pairs(runs).items()}


def _scores(runs: list[Comparison]) -> list[str]:
    rms = _rms(runs)
    return [
        f"{name}: correlation {value:.5f}, RMS error {rms[name]:.3g}" for name, value in _correlations(runs).items()
    ]
