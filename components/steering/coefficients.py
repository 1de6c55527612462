"""The numbers of a Nomoto model: its steady turns, and its interpolation between conditions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .ship import NomotoShip

_PARAMETERS = ("gain", "t1", "t2", "t3", "nu1", "nu2", "stability", "rudder_offset")


class Terms(NamedTuple):
    """Nomoto's equation divided by K. In this form a ship passes smoothly from stable to unstable."""

    inertia: float  # T₁T₂/K
    lag: float  # (T₁ + T₂)/K
    linear: float  # ±1/K
    quadratic: float  # ν₁/K
    cubic: float  # ν₂/K
    lead: float  # T₃


@dataclass(frozen=True)
class Nomoto:
    """The coefficients of a `NomotoShip`, in SI."""

    gain: float
    t1: float
    t2: float = 0.0
    t3: float = 0.0
    nu1: float = 0.0
    nu2: float = 0.0
    course_stable: bool = True
    rudder_offset: float = 0.0

    @classmethod
    def from_terms(cls, terms: Terms, rudder_offset: float = 0.0) -> "Nomoto":
        """The model with these terms. Where T₁ and T₂ would be complex, they are made equal and keep their sum."""
        gain = 1 / abs(terms.linear)
        total, product = terms.lag * gain, terms.inertia * gain
        t1 = (total + math.sqrt(max(total**2 - 4 * product, 0))) / 2
        nu1, nu2 = terms.quadratic * gain, terms.cubic * gain
        return cls(gain, t1, min(product / t1, t1), terms.lead, nu1, nu2, terms.linear > 0, rudder_offset)

    @classmethod
    def from_parameters(cls, values: Mapping[str, float]) -> "Nomoto":
        """The model of a `NomotoShip` with these parameters, whose `stability` may be any number but 0."""
        gain, t1, t2, t3, nu1, nu2, stability, offset = (values[name] for name in _PARAMETERS)
        return cls.from_terms(
            Terms(t1 * t2 / gain, (t1 + t2) / gain, stability / gain, nu1 / gain, nu2 / gain, t3), offset
        )

    @classmethod
    def blend(cls, models: Sequence["Nomoto"], weights: Sequence[float]) -> "Nomoto":
        """The weighted mean of each coefficient, or of the terms if only some of the models are course-stable."""
        if len({model.course_stable for model in models}) > 1:
            # K and T₁ pass through infinity at neutral stability, so their means would mean nothing.
            terms = Terms(*np.average([model.terms for model in models], axis=0, weights=weights).tolist())
            offset = float(np.average([model.rudder_offset for model in models], weights=weights))
            least = 1e-9 * max(abs(model.terms.linear) for model in models)
            return cls.from_terms(terms._replace(linear=terms.linear or least), offset)
        gain, t1, t2, t3, nu1, nu2, _, offset = np.average(list(map(astuple, models)), axis=0, weights=weights).tolist()
        return cls(gain, t1, t2, t3, nu1, nu2, models[0].course_stable, offset)

    @property
    def stability(self) -> float:
        return 1.0 if self.course_stable else -1.0

    @property
    def terms(self) -> Terms:
        factors = (self.t1 * self.t2, self.t1 + self.t2, self.stability, self.nu1, self.nu2)
        inertia, lag, linear, quadratic, cubic = (factor / self.gain for factor in factors)
        return Terms(inertia, lag, linear, quadratic, cubic, self.t3)

    @property
    def parameters(self) -> dict[str, float]:
        """The values of a `NomotoShip`'s parameters, by name."""
        return {name: getattr(self, name) for name in _PARAMETERS}

    def ship(self, start_heading: float = 0.0) -> NomotoShip:
        """The component, on a straight course with its rudder at the offset."""
        return NomotoShip(
            first_order=self.t2 == 0, start_heading=start_heading, start_rudder=self.rudder_offset, **self.parameters
        )

    def holding_rudder(self, yaw_rate: ArrayLike) -> NDArray[np.float64]:
        """The steering diagram: the rudder angle at which a turn at this rate is steady."""
        rate = np.asarray(yaw_rate, float)
        damping = (self.stability + self.nu1 * abs(rate) + self.nu2 * rate**2) * rate
        return np.asarray(self.rudder_offset + damping / self.gain)

    def steady_rate(self, rudder: float) -> float:
        """The rate of the fastest steady turn to the rudder's side; NaN if the turn tightens without end."""
        helm = rudder - self.rudder_offset
        rate = _largest_root([self.nu2, self.nu1, self.stability, -self.gain * abs(helm)])
        is_stable = self.stability + 2 * self.nu1 * rate + 3 * self.nu2 * rate**2 > 0
        return math.copysign(rate, helm) if is_stable else math.nan

    @property
    def loop_width(self) -> float:
        """The range of rudder angles within which an unstable ship can turn steadily to either side."""
        if self.course_stable:
            return 0.0
        fold = _largest_root([3 * self.nu2, 2 * self.nu1, self.stability])
        return 2 * float(self.rudder_offset - self.holding_rudder(fold))

    @property
    def loop_height(self) -> float:
        """The difference between the two steady yaw rates of an unstable ship with its rudder at the offset."""
        return 0.0 if self.course_stable else 2 * self.steady_rate(self.rudder_offset)


def _largest_root(polynomial: list[float]) -> float:
    """The largest real root that is not negative, or NaN."""
    roots = [root.real for root in np.roots(polynomial) if root.imag == 0 and root.real >= 0]
    return float(max(roots, default=math.nan))
