"""The reduced model as a CasADi DAE, exact or smoothed."""

from .export import CasadiModel, to_casadi

__all__ = ["CasadiModel", "to_casadi"]
