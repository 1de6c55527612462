"""Models written for other tools: flat Modelica, and FMI 3 units."""

from .fmu import to_fmu
from .modelica import to_modelica

__all__ = ["to_fmu", "to_modelica"]
