"""Righting arms to large heels, from the geometry of the hull or of an equivalent box."""

import math
from typing import NamedTuple

import numpy as np

from ...case import CaseError
from ...components.hulls import HullError, box_hull, float_at
from ...solvers.parameters import Array
from ..hydrostatics.stability import Stability
from . import formulas
from .layout import Layout

LEAST_AREAS = {"exposed": 4.57, "protected": 3.05}  # m·deg, 46 CFR 173.020
_LAST_HEEL = math.radians(40)


class Arms(NamedTuple):
    """Heels count towards the side to which the ship lists."""

    curve: Stability
    own_km: float  # of the geometry, before G was moved to give the stated GM

    def area_range(self) -> tuple[float, float]:
        """From rest to the least of the largest arm's heel, the flooding angle and 40°."""
        curve = self.curve
        end = min(curve.heels[curve.levers.argmax()], curve.flooding_angle, _LAST_HEEL)
        rest = curve.heel_at_rest()
        return float(end if rest is None else min(rest, end)), float(end)

    def area(self) -> float:
        """In m·deg."""
        return math.degrees(np.ptp(self._energy(np.array(self.area_range()))))

    def turning_heel(self, start: float) -> float | None:
        """The furthest heel of an undamped roll from rest at the heel `start`; None if the ship capsizes."""
        rest, side = self.curve.heel_at_rest(), self.curve.side
        if rest is None:
            return None
        # The curve is known on one side only. The hull is symmetric, so the other differs by the heeling arm alone.
        begin = side * start
        level = self._energy(np.array(abs(begin))) + 2 * self.curve.levers[0] * math.sin(min(begin, 0))
        heels = np.linspace(rest, self.curve.vanishing_heel() or math.pi / 2, 2001)
        energies = np.maximum.accumulate(self._energy(heels))
        return float(side * np.interp(level, energies, heels)) if level <= energies[-1] else None

    def _energy(self, heels: Array) -> Array:
        from scipy.interpolate import CubicHermiteSpline

        curve = self.curve
        distinct = np.diff(curve.heels, prepend=-1) > 1e-9
        spline = CubicHermiteSpline(curve.heels[distinct], curve.curve.areas[distinct], curve.levers[distinct])
        return np.asarray(spline(heels))


def righting_arms(layout: Layout, pose: Array, lost: bool = False) -> Arms:
    """With the loads at the tips, or just `lost`, and the counter-ballast for them in."""
    ship, borne, transfer = layout.ship, float(not lost), float(layout.counter_ballast(pose))
    mass, sinkage = ship.displacement + borne * layout.loads.sum(), borne * layout.sinkage
    gm = formulas.loaded_gm(layout, layout.tips(pose)[:, 2], transfer, borne)
    moment = layout.unbalanced(pose) - layout.moment(pose) + layout.moment(pose, not lost)
    volume, hull = mass / layout.density, layout.hull
    if hull is None:  # the same beam, freeboard and BM give the same arms while the sides are wall-sided
        draft = ship.beam**2 * volume / (12 * (ship.kg + layout.gm - layout.kb) * layout.volume)
        hull = box_hull(volume / (ship.beam * draft), ship.beam, draft + layout.depth - ship.draft - sinkage)
    try:
        upright = float_at(hull, volume, 0, 0)
        centre = np.array([upright.centre[0], moment / mass, upright.km - gm])
        return Arms(Stability.of(hull, volume, centre, layout.hull is not None, ship.flooding_angle), upright.km)
    except HullError as error:
        raise CaseError("ship.hull", str(error).rstrip(".")) from error


def wall_sided_limit(layout: Layout, loaded: bool) -> float:
    """The heel at which the deck edge goes under or the bilge comes out."""
    draft = layout.ship.draft + loaded * layout.sinkage
    return math.atan(2 * min(layout.depth - draft, draft) / layout.ship.beam)


def deck_edge(layout: Layout) -> float:
    """The heel at which it goes under, without the loads."""
    return math.atan(2 * (layout.depth - layout.ship.draft) / layout.ship.beam)
