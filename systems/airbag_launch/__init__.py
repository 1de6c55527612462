"""A ship launched on airbags: the loads along the whole run, and the choice of bags."""

from .case import Case
from .study import compose, run

__all__ = ["Case", "compose", "run"]
