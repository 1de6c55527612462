"""Cranes, ropes and loads on the vessel core, with what a ship needs to lift at a quay."""

from .alongside import Alongside
from .anti_heeling import AntiHeeling
from .crane import Crane
from .eye import Eye
from .loads import PointLoad, Pull, RigidLoad
from .oscillator import Oscillator
from .ropes import ElasticRope, RigidRope, Rope
from .support import Support

__all__ = [
    "Alongside",
    "AntiHeeling",
    "Crane",
    "ElasticRope",
    "Eye",
    "Oscillator",
    "PointLoad",
    "Pull",
    "RigidLoad",
    "RigidRope",
    "Rope",
    "Support",
]
