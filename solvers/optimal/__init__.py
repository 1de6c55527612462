"""Optimal control of any model, by direct collocation."""

from .export import CasadiProblem
from .failures import InfeasibleError
from .problem import OptimalControl, Phase
from .replay import Replay
from .solution import Solution

__all__ = ["CasadiProblem", "InfeasibleError", "OptimalControl", "Phase", "Replay", "Solution"]
