"""Incompressible water in pumps, pipes, valves and tanks."""

from .pipes import CheckValve, Pipe, Valve
from .ports import FluidPort, TwoPort
from .pumps import BasePump, CentrifugalPump, Pump
from .regulators import FlowRegulator, PilotPort, PumpLine, Unloader
from .sea import Sea
from .tanks import BallastTank, OpenSea

__all__ = [
    "BallastTank",
    "BasePump",
    "CentrifugalPump",
    "CheckValve",
    "FlowRegulator",
    "FluidPort",
    "OpenSea",
    "PilotPort",
    "Pipe",
    "Pump",
    "PumpLine",
    "Sea",
    "TwoPort",
    "Unloader",
    "Valve",
]
