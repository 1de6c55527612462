"""The sections that the steering, autopilot and berthing cases share, and the components that they describe."""

import dataclasses
import itertools
import math

import numpy as np

from ...case import CaseError, Section, option, quantity
from ...components import steering
from ...components.steering import Nomoto

_COEFFICIENTS = ("gain", "t1", "t2", "t3", "nu1", "nu2", "course_stable", "rudder_offset")


class Coefficients(Section):
    """T₁T₂ω'' + (T₁ + T₂)ω' ± ω + ν₁|ω|ω + ν₂ω³ = K(β + T₃β'), with the yaw rate ω in rad/s and the rudder β in rad."""

    gain: float | None = quantity("1/s", "K; positive for an unstable ship too", default=None, above=0)
    t1: float | None = quantity("s", "T₁; positive for an unstable ship too", default=None, above=0)
    t2: float = quantity("s", "T₂; 0 with t3 = 0 gives the first-order model", default=0, min=0)
    t3: float = quantity("s", "T₃", default=0, min=0)
    nu1: float = quantity("s", "ν₁, the quadratic damping", default=0)
    nu2: float = quantity("s^2", "ν₂, the cubic damping", default=0, min=0)
    course_stable: bool = option("Whether ω enters with +", default=True)
    rudder_offset: float = quantity(
        "rad", "Rudder angle that holds a straight course", default=0, min="-20 deg", max="20 deg"
    )

    def _stated(self) -> Nomoto:
        if self.gain is None or self.t1 is None:
            raise CaseError("gain" if self.gain is None else "t1", "missing")
        if self.t2 == 0 and self.t3 > 0:
            raise CaseError("t2", "must be above 0 when t3 is. For the first-order model, give t1 = T₁ + T₂ - T₃ alone")
        if self.nu1 < 0 and self.nu2 == 0:
            raise CaseError("nu1", "is negative and nu2 is 0, so a hard turn would tighten without end")
        return Nomoto(**{name: getattr(self, name) for name in _COEFFICIENTS})


class Condition(Coefficients):
    """The ship's coefficients at one loading and speed."""

    speed: float | None = quantity("m/s", "Speed through the water", default=None, above=0)
    loading: float | None = quantity("1", "Loading, such as 0 in ballast and 1 when full", default=None)

    def check(self) -> None:
        self._stated()


class Particulars(Section):
    """The ship's speed and size."""

    speed: float | None = quantity("m/s", "Speed through the water", default=None, above=0)
    length: float | None = quantity("m", "Length between perpendiculars, for the IMO limits", default=None, above=0)
    scale: float = quantity("1", "Full-scale length over this length, for a model", default=1, min=1)
    pivot: float = quantity("m", "Pivot point ahead of midships, which gives the drift in a turn", default=0)
    beam: float | None = quantity("m", "Beam, for the rule of thumb on stability", default=None, above=0)
    draft: float | None = quantity("m", "Draft, likewise", default=None, above=0)
    block_coefficient: float | None = quantity("1", "Block coefficient, likewise", default=None, above=0, max=1)


class Ship(Particulars, Coefficients):
    """The ship: its Nomoto coefficients, or a table of them over loading and speed."""

    loading: float | None = quantity("1", "Loading, such as 0 in ballast and 1 when full", default=None)
    conditions: list[Condition] = option(
        "Coefficients at each pair of a grid of loadings and speeds, in place of the ship's own", default=[]
    )
    linear: bool = option("Whether to leave out ν₁ and ν₂", default=False)

    def check(self) -> None:
        if self.conditions and (own := [name for name in _COEFFICIENTS if name in self.model_fields_set]):
            raise CaseError(own[0], "the coefficients come from ship.conditions. Give one of the two")
        self.coefficients()

    def coefficients(self) -> Nomoto:
        """The coefficients at this ship's loading and speed."""
        model = self._interpolated() if self.conditions else self._stated()
        return dataclasses.replace(model, nu1=0, nu2=0) if self.linear else model

    def known_speed(self) -> float:
        if self.speed is None:
            raise CaseError("ship.speed", "missing. The track depends on it")
        return self.speed

    def track(self, current: "Current | None" = None, north: float = 0.0, east: float = 0.0) -> steering.Track:
        speed, towards = (current.speed, current.towards) if current else (0.0, 0.0)
        return steering.Track(
            speed=self.known_speed(),
            pivot=self.pivot,
            current_speed=speed,
            current_towards=towards,
            start_north=north,
            start_east=east,
        )

    def _interpolated(self) -> Nomoto:
        loadings, speeds = self._weights("loading"), self._weights("speed")
        rows = {(row.loading, row.speed): row for row in self.conditions}
        if len(rows) < len(self.conditions):
            raise CaseError("conditions", "two rows have the same loading and speed")
        corners = list(itertools.product(loadings, speeds))
        for loading, speed in corners:
            if (loading, speed) not in rows:
                raise CaseError("conditions", f"the grid has no row for loading {loading:g} at {speed:g} m/s")
        weights = [loadings[loading] * speeds[speed] for loading, speed in corners]
        return Nomoto.blend([rows[corner]._stated() for corner in corners], weights)

    def _weights(self, axis: str) -> dict[float | None, float]:
        """The one or two values of the table that enclose the ship's own, each with its weight."""
        given, own = {getattr(row, axis) for row in self.conditions}, getattr(self, axis)
        if None in given and len(given) > 1:
            raise CaseError("conditions", f"give the {axis} in every row or in none")
        if None in given or (own is None and len(given) == 1):
            return {given.pop(): 1.0}
        if own is None:
            raise CaseError(axis, "missing. It chooses the coefficients from ship.conditions")
        grid = sorted(given)
        if not grid[0] <= own <= grid[-1] and not any(math.isclose(own, end) for end in grid):
            raise CaseError(axis, f"{own:g} lies outside ship.conditions, which run from {grid[0]:g} to {grid[-1]:g}")
        weights = [float(np.interp(own, grid, unit)) for unit in np.eye(len(grid))]
        return {value: weight for value, weight in zip(grid, weights, strict=True) if weight > 1e-9}


class Rudder(Section):
    """The rudder: its rate is (order - angle) / time_constant, limited to max_rate."""

    max_angle: float = quantity("rad", "Largest angle", default="35 deg", above=0, max="90 deg")
    max_rate: float = quantity("rad/s", "Largest rate", default="2.33 deg/s", above=0)
    time_constant: float = quantity("s", "Lag", default=1, above=0)

    def component(self, start_angle: float) -> steering.Rudder:
        return steering.Rudder(
            max_angle=self.max_angle, max_rate=self.max_rate, time_constant=self.time_constant, start_angle=start_angle
        )


class Current(Section):
    """A steady, uniform current."""

    speed: float = quantity("m/s", "Speed of the current", default=0, min=0)
    towards: float = quantity("rad", "Direction in which it sets, clockwise from north", default=0)
