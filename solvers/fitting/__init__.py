"""Estimate a model's parameters and start values from measured runs."""

from .front import fit
from .measurement import Measurement
from .report import Comparison, Fit

__all__ = ["Comparison", "Fit", "Measurement", "fit"]
