"""A model's equations as SymPy expressions and as LaTeX."""

from .latex import notebook_latex, to_latex
from .symbolic_model import SymbolicModel, SymbolicWhen, to_sympy

__all__ = ["SymbolicModel", "SymbolicWhen", "notebook_latex", "to_latex", "to_sympy"]
