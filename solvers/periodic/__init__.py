"""Periodic solutions of any model, their stability, and how they change with a parameter."""

from .branch import Bifurcation, Branch
from .orbit import Orbit
from .problems import continuation, periodic

__all__ = ["Bifurcation", "Branch", "Orbit", "continuation", "periodic"]
