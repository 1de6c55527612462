"""What holds a floating body in its place: anchor chains, lines and fenders."""

from .alongside import Fender, Line
from .catenary import Catenary
from .laws import ChainStiffness, HarmonicLoad

__all__ = ["Catenary", "ChainStiffness", "Fender", "HarmonicLoad", "Line"]
