"""Steering: the ship, its rudder and gear, the compass, the wind and guidance."""

from .coefficients import Nomoto
from .guidance import Guidance, Sight
from .rudder import Rudder, Zigzag
from .ship import NomotoShip, Track
from .wind import Wind

__all__ = ["Guidance", "Nomoto", "NomotoShip", "Rudder", "Sight", "Track", "Wind", "Zigzag"]
