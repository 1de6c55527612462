"""A dock on anchor chains: free and forced heave, with every branch of its response, and the loads on the chains."""

from .case import Case
from .composition import compose
from .study import run

__all__ = ["Case", "compose", "run"]
