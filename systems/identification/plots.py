"""A run beside its prediction."""

from typing import TYPE_CHECKING

import numpy as np

from ...outcome import Picture, Table
from .prediction import Prediction, correlation, rms

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def comparison(role: str, prediction: Prediction) -> Picture:
    trial = prediction.trial

    def draw(figure: "Figure") -> None:
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        source = "Measured" if "yaw_rate" in trial.measured else "From the heading"
        upper.plot(trial.time, np.degrees(trial.yaw_rate), color="0.6", label=source)
        upper.plot(trial.time, np.degrees(prediction.yaw_rate), color="C0", label="Model")
        lower.plot(trial.time, np.degrees(trial.rudder), color="C1", label="Rudder")
        upper.set_ylabel("Yaw rate [deg/s]")
        lower.set(xlabel="Time [s]", ylabel="Rudder [deg]")
        upper.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.1)
        upper.grid(True)
        lower.grid(True)

    caption = f"Correlation {correlation(prediction):.4f}, RMS error {np.degrees(rms(prediction)):.3g} deg/s."
    return Picture(f"{role}: {trial.name}", draw, caption, (6.4, 4.0))


def series(role: str, prediction: Prediction) -> Table:
    trial = prediction.trial
    angles = {
        "rudder [deg]": trial.rudder,
        "yaw rate [deg/s]": trial.yaw_rate,
        "model's yaw rate [deg/s]": prediction.yaw_rate,
    }
    if "heading" in trial.measured:
        angles |= {"heading [deg]": trial.measured["heading"], "model's heading [deg]": prediction.heading}
    return Table(f"{role} {trial.name}", {"time [s]": trial.time} | {k: np.degrees(v) for k, v in angles.items()})
