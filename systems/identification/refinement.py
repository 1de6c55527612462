"""From the first estimates to the model that best reproduces the runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...components.steering import Nomoto
from ...files import InputError
from ...solvers.errors import SolverError
from ...solvers.fitting import Fit, Measurement, fit
from ...solvers.model import Model
from ...solvers.parameters import Array
from .estimates import first_estimates
from .prediction import predict, rms, start_of
from .trial import Trial

_STARTS_TO_TRY = 2


@dataclass(frozen=True)
class Identified:
    """The first estimate, and the ship that the fit made of it."""

    first: Nomoto
    used_diagram: bool
    ship: Nomoto
    fit: Fit


def identify(model: Model, trials: Sequence[Trial], diagram: Array | None) -> Identified:
    def misfit(ship: Nomoto) -> float:
        error = float(np.mean([rms(predict(model, ship, trial)) ** 2 for trial in trials]))
        return error if math.isfinite(error) else math.inf

    candidates = [(first, False) for first in sorted(first_estimates(trials, None), key=misfit)]
    if diagram is not None:
        candidates[:0] = [(first, True) for first in sorted(first_estimates(trials, diagram), key=misfit)[:1]]
    if not candidates:
        raise InputError(
            "the yaw rate in the fitted logs does not answer the rudder as a ship's does: check the columns"
        )
    failure = SolverError("")
    # A good first estimate needs no shooting segments. They are slower, so they are kept for the last try.
    for (first, used_diagram), segments in [*((one, 1) for one in candidates[:_STARTS_TO_TRY]), (candidates[0], None)]:
        try:
            return Identified(first, used_diagram, *_refined(model, trials, first, segments))
        except SolverError as error:
            failure = error
    raise SolverError(f"No ship could be fitted to these logs. Zigzags at two rudder angles serve best. {failure}")


def _refined(model: Model, trials: Sequence[Trial], first: Nomoto, segments: int | None) -> tuple[Nomoto, Fit]:
    """Fit the runs as they will be scored. If little but noise remains, go on with the raw signals and free starts.

    That is the best use of noisy logs, but with a real ship it would absorb what the model cannot describe. Until the
    last fit K is held and the factor of ω is free, which lets the ship pass through neutral stability.
    """
    ship, found = _fit(model, trials, first, "gain", False, segments)
    raw = all(
        run.rms["yaw_rate"] < 2 * trial.rate_noise + 0.01 * np.std(trial.yaw_rate)
        for run, trial in zip(found.runs, trials, strict=True)
    )
    if raw:
        ship, _ = _fit(model, trials, ship, "gain", raw, segments)
    return _fit(model, trials, ship, "stability", raw, segments)


def _fit(
    model: Model, trials: Sequence[Trial], ship: Nomoto, held: str, raw: bool, segments: int | None
) -> tuple[Nomoto, Fit]:
    runs = [_measurement(model, ship, trial, raw, trials) for trial in trials]
    starts = ["yaw_rate", "momentum"] if raw or not all(trial.starts_straight for trial in trials) else []
    if any("heading" in run.outputs for run in runs):
        starts.append("heading")
    shortest = min(float(np.median(np.diff(trial.time))) for trial in trials) / 2
    bounds = dict.fromkeys(("t3", "nu1", "nu2"), (0.0, math.inf)) | dict.fromkeys(("t1", "t2"), (shortest, math.inf))
    bounds |= {"gain": (1e-3 * ship.gain, math.inf), "stability": (-math.inf, math.inf)}
    bounds |= {"rudder_offset": (-math.radians(20), math.radians(20))}
    values = {name: float(np.clip(value, *bounds[name])) for name, value in ship.parameters.items()}
    estimate = {name: (value, *bounds[name]) for name, value in values.items() if name != held}
    found = fit(model, runs, estimate, starts=starts, parameters={held: values[held]}, segments=segments)
    return Nomoto.from_parameters(values | found.parameters), found


def _measurement(model: Model, ship: Nomoto, trial: Trial, raw: bool, trials: Sequence[Trial]) -> Measurement:
    """With `raw`, a run that logged no yaw rate is compared by its heading."""
    by_heading = raw and "yaw_rate" not in trial.measured
    start = start_of(model, ship, trial)
    return Measurement(
        trial.time,
        outputs={"heading": trial.measured["heading"]} if by_heading else {"yaw_rate": trial.yaw_rate},
        inputs={"rudder": trial.rudder},
        parameters=start,
        name=trial.name,
        # What a model misses is the same from sample to sample, so a long run is worth no more than a short one.
        weight=1.0 if raw else float(np.mean([len(other.time) for other in trials])) / len(trial.time),
    )
