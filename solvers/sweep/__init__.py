"""Sweeps: many runs over a grid or random samples, on any executor, into one table."""

from .models import sweep

__all__ = ["sweep"]
