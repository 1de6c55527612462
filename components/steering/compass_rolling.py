"""Rolling as a compass feels it."""

import math
from statistics import NormalDist

import numpy as np

from ... import equations as mr
from ...equations import Expr

_FARTHEST = 3.0  # standard deviations


class Rolling(mr.Component):
    """Regular rolling through small angles, and the acceleration that it gives a point above the centre of mass."""

    amplitude: mr.Parameter = mr.Parameter("rad", "Amplitude, or √2 times the RMS angle", min=0)
    period: mr.Parameter = mr.Parameter("s", "Period, or that of the mean frequency", min=0)
    height: mr.Parameter = mr.Parameter("m", "Height of the point above the centre of mass", default=5)
    angle = mr.Output("rad", "Roll, starboard down")
    acceleration = mr.Output("m/s^2", "Acceleration of the point to starboard")

    def harmonics(self) -> list[tuple[Expr, Expr]]:
        """The amplitude and the angular frequency of each cosine."""
        return [(self.amplitude, 2 * math.pi / self.period)]

    def equations(self) -> mr.Equations:
        # Cosines start at rest. A start at speed would be a jolt that a gyrocompass remembers for an hour.
        waves = [(amplitude * mr.cos(frequency * mr.time), frequency) for amplitude, frequency in self.harmonics()]
        yield self.angle == mr.total(wave for wave, _ in waves)
        yield self.acceleration == -self.height * mr.total(wave * frequency**2 for wave, frequency in waves)


class IrregularRolling(Rolling):
    """A sum of `count` rolls with Gaussian amplitudes and frequencies. The same seed gives the same record."""

    spread: mr.Parameter = mr.Parameter(
        "1", "Standard deviation of the frequency over its mean", default=0.15, min=0.01, max=0.3
    )
    count: int = 16
    seed: int = 0

    def harmonics(self) -> list[tuple[Expr, Expr]]:
        if self.count < 1 or self.seed < 0:
            raise mr.ModelError(f"{self!r} needs a count of 1 or more, and a seed of 0 or more.")
        random = np.random.default_rng(self.seed)
        weights = random.normal(size=self.count)
        # One frequency from each of `count` equally likely bands, so that few of them cover the spectrum.
        shares = (np.arange(self.count) + random.uniform(0.1, 0.9, self.count)) / self.count
        offsets = np.clip([NormalDist().inv_cdf(share) for share in shares], -_FARTHEST, _FARTHEST)
        return [
            (self.amplitude * weight, 2 * math.pi / self.period * (1 + self.spread * offset))
            for weight, offset in zip((weights / np.linalg.norm(weights)).tolist(), offsets.tolist(), strict=True)
        ]
