"""A floating dock that sinks or rises, with or without a ship."""

from .assembly import compose
from .case import Case
from .hull import DockHull
from .model import Dock, FloatingDock, ManualDock
from .plant import BallastPlant, Fault
from .ship import DockedShip
from .study import run
from .tanks import IdealBallast

__all__ = [
    "BallastPlant",
    "Case",
    "Dock",
    "DockHull",
    "DockedShip",
    "Fault",
    "FloatingDock",
    "IdealBallast",
    "ManualDock",
    "compose",
    "run",
]
