"""How a hull floats with a given displacement and centre of gravity, and its righting levers."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from .hull import Hull, HullError
from .immersion import Immersion, earth_axes, heights_above_keel, immerse_to_level
from .triangles import Array

State = TypeVar("State")
_STEEPEST_TRIM = math.radians(80)


@dataclass(frozen=True, eq=False)
class RightingLevers:
    """A righting-lever curve at constant displacement. Angles are in radians."""

    heels: Array
    levers: Array
    """GZ in metres: positive when weight and buoyancy turn the hull to port, against a positive heel."""
    areas: Array
    """The area under the curve from upright, in metre-radians: exact, from the rise of G above B."""
    trims: Array
    immersions: tuple[Immersion, ...]


def float_at(
    hull: Hull, volume: float, heel: float = 0.0, trim: float = 0.0, near: Immersion | None = None
) -> Immersion:
    """The immersion that displaces `volume` with heel and trim held. A similar one, `near`, shortens the search."""
    if not 0 < volume <= hull.volume * (1 + 1e-9):
        raise HullError(
            f"{hull.name} cannot displace {volume:.6g} m³: up to its deck it holds {hull.volume:.6g} m³."
            + (" Its top is open, so give it a depth to continue its sides." if hull.open_top else "")
        )
    up = earth_axes(heel, trim)[2]
    heights = heights_above_keel(hull, up)
    low, high = float(heights.min()), float(heights.max())
    guess = float((near.waterplane_centre - hull._centre) @ up) if near else low + (high - low) * volume / hull.volume

    def excess(level: float) -> tuple[float, float, Immersion]:
        immersion = immerse_to_level(hull, level, heel, trim)
        return immersion.volume - volume, immersion.waterplane_area, immersion

    return _rising_root(excess, guess, low, high, tolerance=1e-11 * volume, stride=high - low)[1]


def float_with_free_trim(
    hull: Hull, volume: float, gravity_centre: Sequence[float], heel: float = 0.0, near: Immersion | None = None
) -> Immersion:
    """The immersion at a held heel, trimmed until the buoyancy is neither ahead of nor abaft the centre of gravity."""
    latest = near

    def lead(trim: float) -> tuple[float, float, Immersion]:
        nonlocal latest
        latest = float_at(hull, volume, heel, trim, latest)
        ahead, _, above = earth_axes(heel, trim) @ (latest.centre - gravity_centre)
        return ahead, above + latest.longitudinal_inertia / volume, latest

    start = near.trim if near else 0.0
    miss, found = _rising_root(lead, start, -_STEEPEST_TRIM, _STEEPEST_TRIM, tolerance=1e-9 * hull.length, stride=0.1)
    if abs(miss) > 1e-6 * hull.length:
        raise HullError(
            f"{hull.name} finds no trim to float at with {math.degrees(heel):.4g}° of heel: it goes down by the "
            f"{'bow' if miss < 0 else 'stern'}. Its centre of gravity is at x = {gravity_centre[0]:.6g} m, and it runs "
            f"from x = {hull.stern:.6g} to {hull.bow:.6g} m."
        )
    return found


def righting_levers(
    hull: Hull, volume: float, gravity_centre: Sequence[float], heels: Iterable[float], *, free_trim: bool = True
) -> RightingLevers:
    """GZ at each heel, for a displaced `volume` and a centre of gravity (x, y, z) in the hull's axes.

    The hull trims freely at each heel, or else keeps its upright trim. All of it, the deck too, counts as watertight.
    """
    angles = np.array(list(heels), dtype=float)
    if volume >= hull.volume * (1 - 1e-9) and hull.open_top:
        raise HullError(
            f"{hull.name} ends at this waterline, so its shape is unknown at any heel. Give it a depth to continue "
            "its sides upward, or use a hull that reaches the deck."
        )
    upright = float_with_free_trim(hull, volume, gravity_centre)
    found: dict[float, Immersion] = {0.0: upright}
    for side in (1, -1):  # outward from upright, so that each heel starts from its neighbour
        last = upright
        for heel in sorted({float(angle) for angle in angles if angle * side > 0}, key=abs):
            last = found[heel] = (
                float_with_free_trim(hull, volume, gravity_centre, heel, last)
                if free_trim
                else float_at(hull, volume, heel, upright.trim, last)
            )
    immersions = tuple(found[float(heel)] for heel in angles)
    offsets = np.array([earth_axes(at.heel, at.trim) @ (gravity_centre - at.centre) for at in (upright, *immersions)])
    trims = np.array([at.trim for at in immersions])
    return RightingLevers(angles, offsets[1:, 1], offsets[1:, 2] - offsets[0, 2], trims, immersions)


def _rising_root(
    function: Callable[[float], tuple[float, float, State]],
    start: float,
    low: float,
    high: float,
    *,
    tolerance: float,
    stride: float,
) -> tuple[float, State]:
    """Newton's method inside a shrinking bracket, for a function that gives its value, its slope and a by-product.

    It walks downhill by at most `stride`, so it stops at the nearest stable balance. Gives the last value too.
    """
    at = min(max(start, low), high)
    for attempt in range(120):
        value, slope, state = function(at)
        low, high = (at, high) if value < 0 else (low, at)
        if abs(value) <= tolerance or high - low <= 1e-14 * stride:
            break
        step = -value / slope if slope > 0 else -math.copysign(stride, value)
        at += min(max(step, -stride), stride)
        if not low < at < high or attempt > 40:
            at = (low + high) / 2
    return value, state
