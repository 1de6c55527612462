"""Incompressible water in pumps, pipes, valves and tanks."""

from .ports import FluidPort, TwoPort
from .sea import Sea

__all__ = ["FluidPort", "Sea", "TwoPort"]
