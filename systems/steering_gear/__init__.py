"""A servo steering gear: its self-oscillation and its rate."""

from .case import Case
from .goldfarb import HarmonicBalance, LimitCycle
from .study import compose, run

__all__ = ["Case", "HarmonicBalance", "LimitCycle", "compose", "run"]
