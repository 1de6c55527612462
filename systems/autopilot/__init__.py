"""Ship, steering gear, gyrocompass and PID in one loop, keeping and changing course under disturbances."""

from .case import Case
from .loop import compose
from .study import run

__all__ = ["Case", "compose", "run"]
