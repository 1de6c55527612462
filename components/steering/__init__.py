"""Steering: the ship, its rudder and gear, the compass, the wind and guidance."""

from .coefficients import Nomoto
from .compass import Gyrocompass, KruizCompass, VegaCompass
from .compass_rolling import IrregularRolling, Rolling
from .gear import ServoGear
from .guidance import Guidance, Sight
from .planner import TurnPlanner
from .rudder import Rudder, Zigzag
from .ship import NomotoShip, Track
from .wind import Wind

__all__ = [
    "Guidance",
    "Gyrocompass",
    "IrregularRolling",
    "KruizCompass",
    "Nomoto",
    "NomotoShip",
    "Rolling",
    "Rudder",
    "ServoGear",
    "Sight",
    "Track",
    "TurnPlanner",
    "VegaCompass",
    "Wind",
    "Zigzag",
]
