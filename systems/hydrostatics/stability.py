"""The whole righting-lever curve of a condition, its landmarks and the criteria that it must meet."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...components.hulls import Hull, RightingLevers, righting_levers
from ...components.hulls.triangles import Array
from ...outcome import Check
from .case import Limits

_STEP = math.radians(2.5)
_THIRTY, _FORTY = math.radians(30), math.radians(40)


@dataclass(frozen=True)
class Stability:
    """The levers towards one side, with heels and levers counted positive to that side."""

    side: int
    """1 for starboard and -1 for port: the side to which the ship lists, if any."""
    curve: RightingLevers
    flooding_angle: float

    @classmethod
    def of(cls, hull: Hull, volume: float, centre: Array, free_trim: bool, flooding_angle: float | None) -> "Stability":
        def levers(heels: Array) -> RightingLevers:
            return righting_levers(hull, volume, tuple(centre), heels, free_trim=free_trim)

        side = -1 if levers(np.zeros(1)).levers[0] > 1e-6 * hull.beam else 1
        flooding = flooding_angle or math.pi
        heels = np.union1d(_STEP * np.arange(37), [min(flooding, math.pi / 2)])
        coarse = side * levers(side * heels).levers
        # Look closely at the largest lever and wherever the lever changes sign.
        peak = int(coarse.argmax())
        spans = [index for index, (a, b) in enumerate(pairwise(coarse)) if a * b < 0 or peak in (index, index + 1)]
        heels = np.unique(np.concatenate([heels, *(np.linspace(heels[at], heels[at + 1], 11) for at in spans)]))
        return cls(side, levers(side * heels), flooding)

    @property
    def heels(self) -> Array:
        return self.side * self.curve.heels

    @property
    def levers(self) -> Array:
        return self.side * self.curve.levers

    def heel_at_rest(self) -> float | None:
        """Upright, or the list or the loll; None if the ship capsizes."""
        righting = np.flatnonzero(self.levers[1:] > 0) + 1
        return self._zero_before(int(righting[0])) if len(righting) else None

    def vanishing_heel(self) -> float | None:
        """Where the lever turns negative after its peak; None if that lies beyond 90° or there is no peak."""
        upsetting = np.flatnonzero((self.levers < 0) & (self.heels > self.heels[self.levers.argmax()]))
        return self._zero_before(int(upsetting[0])) if len(upsetting) and self.heel_at_rest() is not None else None

    def checks(self, limits: Limits) -> list[Check]:
        end = min(_FORTY, self.flooding_angle)
        to_30, to_end = np.interp([min(_THIRTY, end), end], self.heels, self.curve.areas).tolist()
        dry = self.heels <= self.flooding_angle + 1e-9
        late = self.levers[dry & (self.heels >= _THIRTY - 1e-9)]
        peak = math.degrees(self.heels[dry][self.levers[dry].argmax()])
        until = f"to {math.degrees(end):.3g}°"
        return [
            Check("Area under the levers to 30°", to_30, "at least", limits.area_to_30, "m·rad"),
            Check("Area under the levers to 40°", to_end, "at least", limits.area_to_40, "m·rad", until),
            Check("Area from 30° to 40°", to_end - to_30, "at least", limits.area_30_to_40, "m·rad", until),
            Check("Lever at 30° or more", float(late.max()) if len(late) else 0, "at least", limits.lever_from_30, "m"),
            Check("Heel of the largest lever", peak, "at least", math.degrees(limits.heel_of_largest_lever), "deg"),
        ]

    def _zero_before(self, index: int) -> float:
        (early, late), (before, after) = self.heels[index - 1 : index + 1], self.levers[index - 1 : index + 1]
        return float(max(early + (late - early) * before / (before - after), early))
