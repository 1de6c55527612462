"""What is measured on the composed compass: its settled errors, its settling, and its error under rolling."""

import math
from typing import NamedTuple

import numpy as np

from ...case import CaseError
from ...solvers.model import Model
from ...solvers.parameters import Array
from . import closed_forms
from .case import Case
from .course import SteadyCourse, steady_course

ERROR = "compass.error"
LONGEST_ROLLING = 48 * 3600.0
# A compass at rest, upright and rightly corrected has no error. Each cause is added to this alone.
_FAULTLESS = {
    **dict.fromkeys(("speed", "current_speed", "heel", "trim"), 0.0),
    **dict.fromkeys(("compass.speed_correction", "compass.latitude_correction"), 1.0),
}


class Cause(NamedTuple):
    """One cause of error, alone."""

    name: str
    modelled: float
    estimated: float
    acts: bool = True


class Record(NamedTuple):
    """The error over time."""

    time: Array
    error: Array

    @property
    def tail(self) -> Array:
        return self.error[len(self.error) // 2 :]


class CalmTrials:
    """The compass in calm water."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._course = steady_course(case, settled=True, rolling=False)
        self._model = Model(self._course)
        self.settled = self._model.initial_state()
        self.error: float = self.settled[ERROR]
        self.slowest = max(self._model.linearize(self.settled).poles, key=lambda pole: pole.real)
        if self.slowest.real >= 0:
            raise CaseError(
                "compass.damping_gain",
                "is too small for the compass to settle. It must exceed sensor_lag × azimuth_gain × Ω cos(latitude)",
            )
        self.time_constant = -1 / float(self.slowest.real)

    def alone(self, **changes: float) -> dict[str, float]:
        """The parameters under which only the given ones cause an error."""
        return _FAULTLESS | {"compass.entered_latitude": self.case.ship.latitude} | changes

    def causes(self) -> dict[str, Cause]:
        ship, current, settings = self.case.ship, self.case.current, self.case.compass
        entered = self.settled["compass.entered_latitude"]

        def modelled(changes: dict[str, float]) -> float:
            return float(self._model.initial_state(parameters=self.alone(**changes))[ERROR])

        return {
            "speed": Cause(
                "Speed, uncorrected",
                modelled({"speed": ship.speed, "compass.speed_correction": 0}),
                closed_forms.speed_error(self._course.compass, self.settled, ship.speed, ship.heading),
                not settings.speed_correction,
            ),
            "latitude": Cause(
                "Latitude, uncorrected",
                modelled({"compass.latitude_correction": 0}),
                closed_forms.latitude_error(self._course.compass, self.settled, 0),
                not settings.latitude_correction,
            ),
            "entered_latitude": Cause(
                "Latitude wrongly entered",
                modelled({"compass.entered_latitude": entered}),
                closed_forms.latitude_error(self._course.compass, self.settled, entered),
                settings.latitude_correction,
            ),
            "current": Cause(
                "Unknown current",
                modelled({"current_speed": current.speed}),
                closed_forms.speed_error(self._course.compass, self.settled, current.speed, current.towards),
            ),
            "gimbal": Cause(
                "Heel and trim",
                modelled({"heel": ship.heel, "trim": ship.trim}),
                closed_forms.gimbal_error(ship.heading, ship.heel, ship.trim),
            ),
        }

    def settling(self) -> tuple[Record, float]:
        """The run from being switched on, and the time after which it stays within the band."""
        band = self.case.trials.settling_band
        way = abs(self.case.trials.start_deviation) + abs(self.error) + band
        model = Model(steady_course(self.case, settled=False, rolling=False))
        result = model.simulate(self.time_constant * (math.log(way / band) + 4), points=4001)
        record = Record(result.time, result[ERROR])
        beyond = abs(record.error - self.error) - band
        if not (beyond > 0).any():
            return record, 0.0
        last = np.flatnonzero(beyond > 0)[-1]
        if last == len(beyond) - 1:
            return record, math.nan
        return record, float(np.interp(0, -beyond[last : last + 2], record.time[last : last + 2]))

    def directional(self) -> Record:
        """The run from the moment at which the settled compass loses its tilt signal."""
        result = self._model.simulate(self.case.trials.directional_time, parameters={"seeking": 0})
        return Record(result.time, result[ERROR])


class RollingTrials:
    """The settled compass once the ship begins to roll. The second half of a run counts as steady."""

    def __init__(self, calm: CalmTrials, period: float) -> None:
        self._calm = calm
        course: SteadyCourse = steady_course(calm.case, settled=True, rolling=True)
        assert course.rolling is not None
        self._model = Model(course)
        self.peak = closed_forms.intercardinal_peak(course.compass, course.rolling, self._model.initial_state())
        self.duration = min(max(12 * calm.time_constant, 400 * period), LONGEST_ROLLING)
        # Samples a golden section of the period apart meet every phase of the roll evenly.
        self._times = np.arange(0, self.duration, period * (1 + math.sqrt(5)) / 2)

    def run(self, parameters: dict[str, float] | None = None) -> Record:
        result = self._model.simulate(times=self._times, parameters=parameters, rtol=1e-4, atol=1e-7)
        return Record(result.time, result[ERROR])

    def intercardinal(self, heading: float) -> Cause:
        modelled = float(self.run(self._calm.alone(heading=heading)).tail.mean())
        return Cause("Rolling", modelled, self.peak * math.sin(2 * heading))
