"""A ship's Nomoto coefficients from the logs of its trials, checked on runs that were not fitted."""

from .case import Case
from .study import run

__all__ = ["Case", "run"]
