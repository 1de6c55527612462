"""A heavy-lift ship: stability with loads on the hooks, its modes, and the fastest safe way to make a lift."""

from .case import Case
from .model import compose
from .study import run

__all__ = ["Case", "compose", "run"]
