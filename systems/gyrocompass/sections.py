"""The compass and the rolling, as any case describes them."""

from typing import Literal

from ...case import Section, option, quantity
from ...components import steering

_INSTRUMENTS = {"kruiz": steering.KruizCompass, "vega": steering.VegaCompass}
_OWN = ("azimuth_gain", "damping_gain", "sensor_lag", "gimbal_frequency", "gimbal_damping", "entered_latitude")


class Compass(Section):
    """The instrument, its corrections, and any of its constants that differ from those of its type."""

    type: Literal["kruiz", "vega"] = option("The instrument", default="kruiz")
    speed_correction: bool = option("Whether it is corrected for the logged speed", default=True)
    latitude_correction: bool = option("Whether it is corrected for the latitude", default=True)
    entered_latitude: float | None = quantity(
        "rad", "Latitude set on it; the true one if left out", default=None, min="-85 deg", max="85 deg"
    )
    azimuth_gain: float | None = quantity("1/s", "k_x", default=None, above=0)
    damping_gain: float | None = quantity("1/s", "k_z", default=None, above=0)
    sensor_lag: float | None = quantity("s", "T, the lag of the tilt sensor", default=None, above=0)
    gimbal_frequency: float | None = quantity("rad/s", "ν, the gimbal's natural frequency", default=None, above=0)
    gimbal_damping: float | None = quantity("1", "d, the gimbal's damping ratio", default=None, above=0)

    def component(self, latitude: float, start_deviation: float | None = None) -> steering.Gyrocompass:
        """The compass, which starts settled unless a deviation is given."""
        return _INSTRUMENTS[self.type](
            latitude=latitude,
            speed_correction=self.speed_correction,
            latitude_correction=self.latitude_correction,
            settled=start_deviation is None,
            start_deviation=start_deviation or 0,
            **{name: value for name in _OWN if (value := getattr(self, name)) is not None},
        )


class Rolling(Section):
    """The ship's rolling."""

    amplitude: float = quantity("rad", "Amplitude; √2 times the RMS angle if irregular", min=0, max="30 deg")
    period: float = quantity("s", "Period", min=2)
    height: float = quantity("m", "Height of the compass above the centre of mass", default=5)
    irregular: bool = option("Whether amplitude and frequency are Gaussian", default=False)
    spread: float = quantity(
        "1", "Standard deviation of the frequency over its mean, if irregular", default=0.15, min=0.01, max=0.3
    )
    seed: int = option("Chooses the irregular record", default=0, min=0)

    def component(self) -> steering.Rolling:
        if self.irregular:
            return steering.IrregularRolling(
                amplitude=self.amplitude, period=self.period, height=self.height, spread=self.spread, seed=self.seed
            )
        return steering.Rolling(amplitude=self.amplitude, period=self.period, height=self.height)
