"""Signal blocks: sources, linear blocks, a controller and nonlinearities."""

from .blocks import Block, Source
from .linear import FirstOrder, Gain, Integrator, LeadLag, SecondOrder, Sum, TransferFunction
from .nonlinear import (
    Backlash,
    DeadZone,
    LookupTable,
    Nonlinearity,
    RateLimit,
    Relay,
    Saturation,
    StockTorque,
    ThreePositionRelay,
)
from .pid import PID
from .sources import Constant, Ramp, Sine, Step, TimeTable

__all__ = [
    "PID",
    "Backlash",
    "Block",
    "Constant",
    "DeadZone",
    "FirstOrder",
    "Gain",
    "Integrator",
    "LeadLag",
    "LookupTable",
    "Nonlinearity",
    "Ramp",
    "RateLimit",
    "Relay",
    "Saturation",
    "SecondOrder",
    "Sine",
    "Source",
    "Step",
    "StockTorque",
    "Sum",
    "ThreePositionRelay",
    "TimeTable",
    "TransferFunction",
]
