"""A gyrocompass on a steady course: its settling and its errors."""

from .case import Case
from .course import compose
from .study import run

__all__ = ["Case", "compose", "run"]
