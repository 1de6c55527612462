"""Closed forms for a ship that takes up any heading at once. `bearing` is that of the ship, seen from the berth."""

import math

from .case import Case


def pursuit_time(case: Case, bearing: float) -> float:
    """The time to the berth itself with the bow always on it."""
    speed, (along, _) = case.ship.known_speed(), _current(case, bearing)
    return case.approach.distance * (speed - along) / (speed**2 - case.current.speed**2)


def straight_time(case: Case, bearing: float) -> float:
    """The least time to the arrival radius, on one heading: the root of |distance - current·t| = speed·t + radius."""
    speed, (along, _) = case.ship.known_speed(), _current(case, bearing)
    distance, radius = case.approach.distance, case.approach.arrival_radius
    half, excess = distance * along + radius * speed, speed**2 - case.current.speed**2
    return (math.sqrt(half**2 + excess * (distance**2 - radius**2)) - half) / excess


def crab_angle(case: Case, bearing: float) -> float:
    """The lead that keeps the ship on its first line of sight."""
    return -math.asin(_current(case, bearing)[1] / case.ship.known_speed())


def _current(case: Case, bearing: float) -> tuple[float, float]:
    """The current along the first line of sight, and to starboard of it."""
    angle = case.current.towards - (bearing + math.pi)
    return case.current.speed * math.cos(angle), case.current.speed * math.sin(angle)
