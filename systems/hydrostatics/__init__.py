"""A hull's hydrostatic table, Bonjean curves and righting levers."""

from .case import Case
from .shape import HullShape
from .study import run

__all__ = ["Case", "HullShape", "run"]
