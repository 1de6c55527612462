"""From the first estimates to the model that best reproduces the runs."""

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...components.steering import Nomoto
from ...solvers.errors import SolverError
from ...solvers.fitting import Fit, Measurement, fit
from ...solvers.parameters import Array
from .estimates import first_estimates
from .prediction import model_of, predict, rms, start_of
from .trial import Trial, noise

_STARTS_TO_TRY = 2
_EXACT = 2e-3  # a misfit of the yaw rate, over its spread, that the straight lines between samples can cause


@dataclass(frozen=True)
class Identified:
    """The first estimate, and the ship that the fit made of it. `raw` says that the raw signals were fitted."""

    first: Nomoto
    used_diagram: bool
    ship: Nomoto
    fit: Fit
    raw: bool


def identify(trials: Sequence[Trial], diagram: Array | None) -> Identified:
    """The ship of second order, or of first if the runs show nothing of T₂ and T₃.

    A lag and a lead that cancel can have any size and even be unstable, so they must not be reported as found.
    """
    simple = None
    with contextlib.suppress(SolverError):
        simple = _identified(trials, diagram, first_order=True)
        if simple.raw and (_is_white(simple.fit) or _misfit(simple.ship, trials) < _EXACT):
            return simple
    try:
        full = _identified(trials, diagram, first_order=False)
    except SolverError:
        if simple is None or not simple.raw:
            raise
        return simple
    if simple is None or simple.raw != full.raw:
        return simple if simple and simple.raw else full
    if simple.raw and any(math.isclose(full.ship.t3, lag, rel_tol=0.1) for lag in (full.ship.t1, full.ship.t2)):
        return simple
    is_resolved = full.fit.standard_errors["t2"] < 0.3 * full.fit.parameters["t2"]
    return full if is_resolved or _total_error(full.fit) < 0.97 * _total_error(simple.fit) else simple


def _misfit(ship: Nomoto, trials: Sequence[Trial]) -> float:
    error = float(np.mean([rms(predict(ship, trial)) / np.std(trial.yaw_rate) for trial in trials]))
    return error if math.isfinite(error) else math.inf


def _total_error(found: Fit) -> float:
    """The geometric mean of the runs' RMS errors."""
    return float(np.exp(np.mean(np.log([error for run in found.runs for error in run.rms.values()]))))


def _is_white(found: Fit) -> bool:
    """Whether the errors' means over long blocks are as small as those of noise, by a chi-squared test."""
    squares = []
    for run in found.runs:
        for name, measured in run.measured.items():
            error = run.predicted[name] - measured
            blocks = np.array_split(error / error.std(), math.isqrt(len(error)))
            squares += [block.sum() ** 2 / len(block) for block in blocks]
    return bool(np.mean(squares) < 1 + 3 * math.sqrt(2 / len(squares)))


def _identified(trials: Sequence[Trial], diagram: Array | None, first_order: bool) -> Identified:
    def ranked(known: Array | None) -> list[tuple[Nomoto, bool]]:
        estimates = sorted(first_estimates(trials, known, first_order), key=lambda ship: _misfit(ship, trials))
        return [(first, known is not None) for first in estimates]

    candidates = [*([] if diagram is None else ranked(diagram)[:1]), *ranked(None)]
    # A good first estimate needs no shooting segments. They are slower, so they are kept for a last try.
    tries: list[tuple[tuple[Nomoto, bool], int | None]] = [(one, 1) for one in candidates[:_STARTS_TO_TRY]]
    tries += [] if first_order else [(one, None) for one in candidates[:1]]
    cause = "The yaw rate does not answer the rudder as a ship's does: check the columns."
    for (first, used_diagram), segments in tries:
        try:
            return Identified(first, used_diagram, *_refined(trials, first, segments))
        except SolverError as error:
            cause = str(error).splitlines()[0]
    raise SolverError(f"No ship could be fitted to these logs. Zigzags at two rudder angles serve best.\n  {cause}")


def _refined(trials: Sequence[Trial], first: Nomoto, segments: int | None) -> tuple[Nomoto, Fit, bool]:
    """Fit the runs as they will be scored. If little but noise remains, go on with the raw signals and free starts.

    That is the best use of noisy logs, but with a real ship it would absorb what the model cannot describe. Until the
    last fit K is held and the factor of ω is free, which lets the ship pass through neutral stability.
    """
    ship, found = _fit(trials, first, "gain", False, segments)
    raw = all(
        run.rms["yaw_rate"] < 3 * trial.rate_noise + 0.01 * np.std(trial.yaw_rate)
        for run, trial in zip(found.runs, trials, strict=True)
    )
    if raw:
        polished, found = _fit(trials, ship, "gain", raw, segments)
        raw = all(
            run.rms["heading"] < 3 * noise(trial.time, run.measured["heading"]) + 1e-3 * np.std(run.measured["heading"])
            for run, trial in zip(found.runs, trials, strict=True)
            if "heading" in run.rms
        )
        ship = polished if raw else ship
    return *_fit(trials, ship, "stability", raw, segments), raw


def _fit(trials: Sequence[Trial], ship: Nomoto, held: str, raw: bool, segments: int | None) -> tuple[Nomoto, Fit]:
    runs = [_measurement(ship, trial, raw, trials) for trial in trials]
    starts = []
    if raw or not all(trial.starts_straight for trial in trials):
        starts = ["yaw_rate", "momentum"] if ship.t2 else ["yaw_rate"]
    if any("heading" in run.outputs for run in runs):
        starts.append("heading")
    shortest = min(float(np.median(np.diff(trial.time))) for trial in trials) / 2
    bounds = {
        "gain": (1e-3 * ship.gain, math.inf),
        "stability": (-math.inf, math.inf),
        "t1": (shortest, math.inf),
        "nu1": (0.0, math.inf),
        "nu2": (0.0, math.inf),
        "rudder_offset": (-math.radians(20), math.radians(20)),
    }
    if ship.t2:
        bounds |= {"t2": (shortest, math.inf), "t3": (0.0, max(trial.time[-1] for trial in trials))}
    del bounds[held]
    values = ship.parameters
    estimate = {name: (float(np.clip(values[name], *ends)), *ends) for name, ends in bounds.items()}
    fixed = {name: value for name, value in values.items() if name not in bounds}
    found = fit(model_of(ship), runs, estimate, starts=starts, parameters=fixed, segments=segments)
    return Nomoto.from_parameters(fixed | found.parameters), found


def _measurement(ship: Nomoto, trial: Trial, raw: bool, trials: Sequence[Trial]) -> Measurement:
    """With `raw`, a run that logged no yaw rate is compared by its heading."""
    by_heading = raw and "yaw_rate" not in trial.measured
    return Measurement(
        trial.time,
        outputs={"heading": trial.measured["heading"]} if by_heading else {"yaw_rate": trial.yaw_rate},
        inputs={"rudder": trial.rudder},
        parameters=start_of(ship, trial),
        name=trial.name,
        # What a model misses is the same from sample to sample, so a long run is worth no more than a short one.
        weight=1.0 if raw else float(np.mean([len(other.time) for other in trials])) / len(trial.time),
    )
