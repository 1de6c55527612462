"""Floating bodies in six degrees of freedom. Each part states its energies; connecting them gives the equations."""

from .box import Box
from .damping import Damping
from .guide import Guide
from .lagrange import Attachment, Force, Mechanism
from .liquid import TankLiquid
from .masses import AddedMass, MovingMass, PointMass, RigidBody
from .ports import COORDINATES, BodyPort, Port
from .wall_sided import WallSidedBuoyancy

__all__ = [
    "COORDINATES",
    "AddedMass",
    "Attachment",
    "BodyPort",
    "Box",
    "Damping",
    "Force",
    "Guide",
    "Mechanism",
    "MovingMass",
    "PointMass",
    "Port",
    "RigidBody",
    "TankLiquid",
    "WallSidedBuoyancy",
]
