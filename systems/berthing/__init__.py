"""The approach to a berth through a current, under three guidance laws and in the least time."""

from .case import Case
from .study import compose, run

__all__ = ["Case", "compose", "run"]
