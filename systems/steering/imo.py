"""The manoeuvring standards of IMO resolution MSC.137(76)."""

import math

from .sections import Ship

ADVANCE, TACTICAL_DIAMETER, INITIAL_TURNING = 4.5, 5.0, 2.5  # ship lengths


def is_angle(angle: float, degrees: float) -> bool:
    return math.isclose(abs(math.degrees(angle)), degrees, abs_tol=0.05)


def length_over_speed(ship: Ship) -> float | None:
    """L/V in seconds at full scale, by Froude's law."""
    return ship.length / ship.speed * math.sqrt(ship.scale) if ship.length and ship.speed else None


def overshoot_limits(ship: Ship, angle: float, switch_angle: float) -> tuple[float | None, float | None]:
    """The largest first and second overshoot in degrees, where the standards give one."""
    if is_angle(angle, 20) and is_angle(switch_angle, 20):
        return 25.0, None
    time = length_over_speed(ship)
    if is_angle(angle, 10) and is_angle(switch_angle, 10) and time is not None:
        return min(max(5 + 0.5 * time, 10), 20), min(max(17.5 + 0.75 * time, 25), 40)
    return None, None
