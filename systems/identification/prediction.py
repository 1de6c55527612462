"""Free simulation of a run from its measured rudder, and its score."""

import functools
from dataclasses import dataclass

import numpy as np

from ...components.steering import Nomoto, NomotoShip
from ...solvers.errors import SolverError
from ...solvers.model import Model, build
from ...solvers.parameters import Array
from .trial import Trial

_OPENING = 0.05  # of a run


@dataclass(frozen=True)
class Prediction:
    """The simulated yaw rate and heading at a trial's times; NaN if the simulation ran away."""

    trial: Trial
    yaw_rate: Array
    heading: Array
    from_first_sample: bool


def model_of(ship: Nomoto) -> Model:
    """A model of the ship's order, whose parameters are still to be set."""
    return _model(ship.t2 == 0)


@functools.cache
def _model(first_order: bool) -> Model:
    return build(NomotoShip(first_order=first_order, gain=1, t1=1, t2=0 if first_order else 1))


def correlation(*predictions: Prediction) -> float:
    """Pearson's coefficient between the measured and the predicted yaw rates of these runs together."""
    measured = np.concatenate([prediction.trial.yaw_rate for prediction in predictions])
    with np.errstate(all="ignore"):
        return float(np.corrcoef(measured, np.concatenate([prediction.yaw_rate for prediction in predictions]))[0, 1])


def rms(*predictions: Prediction) -> float:
    errors = np.concatenate([prediction.yaw_rate - prediction.trial.yaw_rate for prediction in predictions])
    with np.errstate(over="ignore"):
        return float(np.sqrt(np.mean(errors**2)))


def first_sample_is_the_start(trial: Trial) -> bool:
    """Whether the run begins on a straight course, with a logged yaw rate that is not lost in noise."""
    is_clear = "yaw_rate" in trial.measured and trial.rate_noise < 0.01 * abs(trial.yaw_rate).max()
    return trial.starts_straight and is_clear


def start_of(ship: Nomoto, trial: Trial) -> dict[str, float]:
    """The parameters that start a run: from its first sample, or else fitted to its opening for this ship."""
    heading = trial.measured["heading"][0] if "heading" in trial.measured else 0.0
    start = {"start_heading": heading, "start_yaw_rate": trial.yaw_rate[0], "start_rudder": trial.rudder[0]}
    start["start_yaw_acceleration"] = 0.0
    if first_sample_is_the_start(trial):
        return start
    count = max(int(np.searchsorted(trial.time, _OPENING * trial.time[-1])), 10)
    size = abs(trial.yaw_rate).max()
    steps = {"start_yaw_rate": 1e-2 * size}
    if ship.t2 and not trial.starts_straight:
        steps["start_yaw_acceleration"] = 1e-2 * size / ship.t2
    signal = "yaw_rate" if "yaw_rate" in trial.measured else "heading"
    if signal == "heading":
        steps["start_heading"] = 1e-2
    # Over so short a time the response is nearly linear in the start, so one Gauss-Newton step is enough.
    base = _simulate(ship, trial, start, count)[signal]
    moved = [_simulate(ship, trial, start | {name: start[name] + step}, count) for name, step in steps.items()]
    effects = np.column_stack([run[signal] - base for run in moved])
    if not np.isfinite(effects).all():
        return start
    shares = np.linalg.lstsq(effects, trial.measured[signal][:count] - base)[0]
    return start | {name: start[name] + share * step for (name, step), share in zip(steps.items(), shares, strict=True)}


def predict(ship: Nomoto, trial: Trial) -> Prediction:
    run = _simulate(ship, trial, start_of(ship, trial), len(trial.time))
    return Prediction(trial, run["yaw_rate"], run["heading"], first_sample_is_the_start(trial))


def _simulate(ship: Nomoto, trial: Trial, start: dict[str, float], count: int) -> dict[str, Array]:
    time = trial.time[:count]
    try:
        result = model_of(ship).simulate(
            times=time, parameters=ship.parameters | start, inputs={"rudder": (time, trial.rudder[:count])}
        )
    except SolverError:
        return dict.fromkeys(("yaw_rate", "heading"), np.full(count, np.nan))
    return {name: result[name] for name in ("yaw_rate", "heading")}
