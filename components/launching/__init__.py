"""Launching a ship stern first: the slipway, airbags, the hull's buoyancy from Bonjean curves, and the winch."""

from .airbag import Airbag
from .contact import SlipwayContact
from .lines import Curve, Lines
from .slipway import Slipway
from .train import AirbagTrain
from .water import BonjeanBuoyancy, WaterResistance
from .winch import SteadyWinch, Winch

__all__ = [
    "Airbag",
    "AirbagTrain",
    "BonjeanBuoyancy",
    "Curve",
    "Lines",
    "Slipway",
    "SlipwayContact",
    "SteadyWinch",
    "WaterResistance",
    "Winch",
]
