"""First-order wave forces on a body that stays near the earth's origin, heading along x."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...equations import Expr, ModelError, Parameter, Vector, cos, der, exp, interpolate, outer, part, sin, sqrt
from ..hydraulics import Sea
from .lagrange import Attachment, Force
from .waves import Waves


class WaveLoad(Attachment):
    """The sum of what each harmonic of the enclosing waves exerts."""

    waves = outer(Waves)

    def excitation(self, frequency: Expr) -> tuple[Vector, Vector]:
        """The six generalised forces of a wave cos(ωt) of unit amplitude: the factors of cos(ωt) and of sin(ωt)."""
        raise NotImplementedError

    @part
    def force(self) -> Vector:
        force = Vector([0] * 6)
        for wave in self.waves.harmonics():
            (with_crest, after_crest), angle = self.excitation(wave.frequency), wave.angle
            force += with_crest * wave.amplitude * cos(angle) + after_crest * wave.amplitude * sin(angle)
        return force

    def forces(self) -> Iterable[Force]:
        yield Force(self.force, der(self.port.q))


class BoxWaveLoad(WaveLoad):
    """The pressure of the undisturbed wave on a box (Froude-Krylov), whose origin is the centre of its bottom.

    It leaves out diffraction, so it holds for waves that are several times longer than the box is broad.
    """

    length: Parameter = Parameter("m", "Length", min=0)
    breadth: Parameter = Parameter("m", "Breadth", min=0)
    draft: Parameter = Parameter("m", "Draft", min=0)
    sea = outer(Sea)

    def excitation(self, frequency: Expr) -> tuple[Vector, Vector]:
        k = self.waves.wave_number(frequency)
        kx, ky = k * cos(self.waves.direction), k * sin(self.waves.direction)
        (x0, x1), (y0, y1) = _integrals(kx, self.length), _integrals(ky, self.breadth)
        decay = exp(-k * self.draft)
        z0 = (1 - decay) / k
        z1 = (self.draft - z0) / k
        with_crest = Vector([0, 0, x0 * y0 * decay, 0, 0, z0 * (ky * x1 * y0 - kx * y1 * x0)])
        heeling, trimming = x0 * (y1 * decay + ky * y0 * z1), -y0 * (x1 * decay + kx * x0 * z1)
        after_crest = Vector([-kx * x0 * y0 * z0, -ky * x0 * y0 * z0, 0, heeling, trimming, 0])
        weight = self.sea.density * self.sea.gravity
        return with_crest * weight, after_crest * weight


class TabulatedWaveLoad(WaveLoad):
    """Forces from a diffraction program, for the waves' direction. Beyond the table, its end rows hold.

    Each row of `table` has six complex numbers F in SI: a wave cos(ωt) of unit amplitude exerts Re(F·exp(iωt)).
    """

    frequencies: Sequence[float]
    table: Sequence[Sequence[complex]]

    def excitation(self, frequency: Expr) -> tuple[Vector, Vector]:
        table = np.asarray(self.table, dtype=complex)
        if table.shape != (len(self.frequencies), 6):
            raise ModelError(f"{self!r} needs six forces for each frequency, but the table's shape is {table.shape}.")
        with_crest, after_crest = (
            Vector(interpolate(frequency, self.frequencies, column) for column in columns)
            for columns in (table.real.T, -table.imag.T)
        )
        return with_crest, after_crest


def _integrals(wave_number: Expr, size: Expr) -> tuple[Expr, Expr]:
    """The integrals of cos(ks) and of s·sin(ks) over a size centred on s = 0."""
    half = wave_number * size / 2
    guarded = sqrt(half * half + 1e-8)
    return size * sin(guarded) / guarded, size * size * half * (sin(guarded) - guarded * cos(guarded)) / guarded**3 / 2
