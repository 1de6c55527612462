"""Floating bodies in six degrees of freedom. Each part states its energies; connecting them gives the equations."""

from .blocks import Blocks, Centring
from .box import Box, TwinBox
from .box_buoyancy import BoxBuoyancy
from .damping import Damping
from .flows import Current, Wind
from .guide import Guide
from .lagrange import Attachment, Force, Mechanism
from .liquid import TankLiquid
from .masses import AddedMass, MovingMass, PointMass, RigidBody
from .ports import COORDINATES, BodyPort, Port
from .resistance import HeaveDrag, WallFriction
from .wall_sided import WallSidedBuoyancy
from .wave_loads import BoxWaveLoad, TabulatedWaveLoad, WaveLoad
from .waves import Harmonic, IrregularWaves, RegularWaves, Waves

__all__ = [
    "COORDINATES",
    "AddedMass",
    "Attachment",
    "Blocks",
    "BodyPort",
    "Box",
    "BoxBuoyancy",
    "BoxWaveLoad",
    "Centring",
    "Current",
    "Damping",
    "Force",
    "Guide",
    "Harmonic",
    "HeaveDrag",
    "IrregularWaves",
    "Mechanism",
    "MovingMass",
    "PointMass",
    "Port",
    "RegularWaves",
    "RigidBody",
    "TabulatedWaveLoad",
    "TankLiquid",
    "TwinBox",
    "WallFriction",
    "WallSidedBuoyancy",
    "WaveLoad",
    "Waves",
    "Wind",
]
