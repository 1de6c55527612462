"""A ship's standard manoeuvres from its Nomoto model, judged against the IMO limits."""

from .case import Case
from .study import compose, run

__all__ = ["Case", "compose", "run"]
