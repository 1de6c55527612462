"""`mr.fit`: estimate parameters and start values from measured runs."""

from collections.abc import Iterable

import numpy as np

from ...equations.errors import ModelError
from ...equations.variables import to_number
from ..model import Model
from ..parameters import Assignments
from .estimates import Wanted, read_estimates
from .fitter import Fitter
from .measurement import Measurement, Record, columns_of
from .objective import Objective
from .report import Comparison, Fit, label_in
from .uncertainty import assess, persistence


def fit(
    model: Model,
    runs: Measurement | Iterable[Measurement],
    estimate: Wanted = (),
    *,
    starts: Wanted = (),
    parameters: Assignments | None = None,
    noise: Assignments | None = None,
    segments: int | None = None,
) -> Fit:
    """The values with which the model best follows the runs, by weighted least squares; or a `SolverError`.

    `estimate` names the parameters that the runs share, and `starts` the start values and parameters that each has for
    itself. Either is a list, or a dict that gives a guess or `(guess, low, high)`. `parameters` sets others. `noise`
    gives standard deviations of outputs; the rest are estimated. `segments` is the number into which each run is cut.
    """
    if not isinstance(model, Model):
        raise ModelError(f"mr.fit needs a built model, not {model!r}. Pass mr.build(component).")
    if segments is not None and not (isinstance(segments, int) and segments >= 1):
        raise ValueError(f"segments must be a whole number from 1, not {segments}.")
    reduced = model._reduced
    given = [runs] if isinstance(runs, Measurement) else list(runs)
    records = [Record(reduced, run, f"run {number}") for number, run in enumerate(given, start=1)]
    shared = read_estimates(reduced, estimate, per_run=False)
    each = sorted(read_estimates(reduced, starts, per_run=True), key=lambda wanted: not wanted.is_parameter)
    names = [wanted.symbol.name for wanted in (*shared, *each)]
    if not records or not names:
        raise ValueError("A fit needs at least one run, and something to estimate.")
    if len(set(names)) < len(names):
        raise ValueError(f"{max(names, key=names.count)} is to be estimated twice.")
    samples, unknowns = sum(np.isfinite(r.values).sum() for r in records), len(shared) + len(each) * len(records)
    if samples <= unknowns:
        raise ValueError(f"{samples} measured values cannot determine {unknowns} estimates and their errors.")
    fitter = Fitter(model, records, shared, each, model._simulator.table.overrides(parameters))
    levels = {}
    for name, (output, level) in columns_of(reduced, noise or {}).items():
        spec = getattr(output, "spec", None)
        levels[name] = to_number(level if isinstance(level, str) else float(level), spec and spec.unit)
        if name not in fitter.outputs or not 0 < levels[name] < np.inf:
            raise ValueError(f"noise needs a positive number for an output that was measured, unlike {name}: {level}.")
    return _report(fitter, fitter.solve(levels, segments))


def _report(fitter: Fitter, objective: Objective) -> Fit:
    records, shared, outputs = fitter.records, len(fitter.shared), list(fitter.outputs)
    values, comparisons, errors = fitter.point[: objective.estimates], [], []
    for record, predicted in zip(records, objective.predictions(fitter.point), strict=True):
        measured = dict(zip(record.outputs, record.values.T, strict=True))
        own = {name: predicted[:, outputs.index(name)] for name in measured}
        comparisons.append(Comparison(record.name, record.time, measured, own))
        weights = dict(zip(outputs, np.sqrt(record.weight) / objective.noise, strict=True))
        errors += [weights[name] * (own[name] - y)[np.isfinite(y)] for name, y in measured.items()]
    low, high = fitter.bounds.T
    is_free = ~np.isclose(values, low, 1e-12, 0) & ~np.isclose(values, high, 1e-12, 0)
    variance = sum(series @ series for series in errors) / (sum(map(len, errors)) - is_free.sum()) * persistence(errors)
    sizes = np.where(np.arange(len(values)) < shared, np.abs(values), np.inf)  # a start at 0 is not a vague one
    found = assess(objective.linearised(fitter.point).slopes, sizes, is_free, variance)

    names = [estimate.symbol.name for estimate in fitter.shared]
    own_names = [estimate.symbol.name for estimate in fitter.each]
    labels = [*names, *(label_in(record.name, name) for record in records for name in own_names)]
    deviations = np.sqrt(found.covariance.diagonal())
    common = [dict(zip(names, each[:shared].tolist(), strict=True)) for each in (values, deviations)]
    by_run = [
        [dict(zip(own_names, row, strict=True)) for row in each[shared:].reshape(len(records), -1).tolist()]
        for each in (values, deviations)
    ]
    return Fit(
        common[0],
        common[1],
        found.covariance[:shared, :shared],
        by_run[0],
        by_run[1],
        [label for label, free in zip(labels, is_free, strict=True) if not free],
        [tuple(labels[member] for member in group) for group in found.groups],
        comparisons,
        _model=fitter.model,
        _fixed=fitter.fixed,
    )
