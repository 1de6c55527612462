"""Long-crested waves on deep water."""

import math
from typing import NamedTuple

import numpy as np

from ...equations import Component, Expr, ModelError, Parameter, Value, cos, outer, part, sin, sqrt, time, total
from ..hydraulics import Sea

# The band of a spectrum that is kept, in peak frequencies. It holds 98.5% of the energy or more.
LOWEST, HIGHEST = 0.6, 3.0


class Harmonic(NamedTuple):
    """One wave, whose height at the earth's origin is amplitude·cos(frequency·t + phase)."""

    amplitude: Expr
    frequency: Expr
    phase: Value

    @property
    def angle(self) -> Expr:
        return self.frequency * time + self.phase


class Waves(Component):
    """A sum of harmonics that travel one way. Wave loads find it with `outer(Waves)`."""

    direction: Parameter = Parameter("rad", "Where the waves travel to, from earth x towards earth y", default=0)
    sea = outer(Sea)

    def harmonics(self) -> list[Harmonic]:
        raise NotImplementedError

    def wave_number(self, frequency: Expr) -> Expr:
        return frequency * frequency / self.sea.gravity

    def elevation(self, x: Value = 0.0, y: Value = 0.0) -> Expr:
        """The height of the surface at a place in earth axes."""
        along = cos(self.direction) * x + sin(self.direction) * y
        return total(
            wave.amplitude * cos(wave.angle - self.wave_number(wave.frequency) * along) for wave in self.harmonics()
        )


class RegularWaves(Waves):
    """One sine wave."""

    height: Parameter = Parameter("m", "From trough to crest", min=0)
    period: Parameter = Parameter("s", "Period", min=0)
    phase: Parameter = Parameter("rad", "Phase; 0 has a crest at the origin at the start", default=0)

    def harmonics(self) -> list[Harmonic]:
        return [Harmonic(self.height / 2, 2 * math.pi / self.period, self.phase)]


class IrregularWaves(Waves):
    """A JONSWAP sea, scaled to its significant height. The same seed gives the same sea.

    Each of `count` equal bands has one harmonic, at a random place in it, so the record never repeats.
    """

    significant_height: Parameter = Parameter("m", "Four times the surface's standard deviation", min=0)
    peak_period: Parameter = Parameter("s", "Period at the spectrum's peak", min=0)
    peakedness: Parameter = Parameter("1", "γ; 1 gives the Pierson-Moskowitz spectrum", default=3.3, min=1)
    count: int = 60
    seed: int = 0

    @part
    def _spectrum(self) -> list[Harmonic]:
        if self.count < 1 or self.seed < 0:
            raise ModelError(f"{self!r} needs a count of 1 or more, and a seed of 0 or more.")
        places, phases = np.random.default_rng(self.seed).random((2, self.count))
        ratios = LOWEST + (HIGHEST - LOWEST) * (np.arange(self.count) + places) / self.count
        peaks = np.exp(-(((ratios - 1) / np.where(ratios < 1, 0.07, 0.09)) ** 2) / 2)
        energies = [r**-5 * math.exp(-1.25 * r**-4) * self.peakedness**p for r, p in zip(ratios, peaks, strict=True)]
        scale, peak = self.significant_height / sqrt(8 * total(energies)), 2 * math.pi / self.peak_period
        return [
            Harmonic(scale * sqrt(energy), peak * ratio, 2 * math.pi * phase)
            for energy, ratio, phase in zip(energies, ratios, phases, strict=True)
        ]

    def harmonics(self) -> list[Harmonic]:
        return self._spectrum
