"""Acausal modelling, simulation and optimal control, with a marine component library."""

import importlib
import os
from typing import TYPE_CHECKING, Any

# Python started in a checkout finds this folder before any installed copy, and there the subpackages lie beside it.
if not os.path.isdir(os.path.join(__path__[0], "equations")):
    __path__.append(os.path.dirname(__path__[0]))

from .equations import (
    Component,
    Connector,
    Discrete,
    Equations,
    Expr,
    Flow,
    Input,
    Matrix,
    ModelError,
    Output,
    Parameter,
    Potential,
    Value,
    Variable,
    Vector,
    VectorParameter,
    acos,
    asin,
    asinh,
    atan,
    atan2,
    clip,
    connect,
    cos,
    cosh,
    der,
    exp,
    gradient,
    initial,
    interpolate,
    log,
    maximum,
    minimum,
    no_event,
    outer,
    part,
    pre,
    reinit,
    require,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
    terminate,
    time,
    time_table,
    total,
    unknown,
    when,
    where,
)
from .solvers.errors import SolverError

if TYPE_CHECKING:
    from .equations.sympy_bridge import from_sympy
    from .solvers.fitting import Measurement, fit
    from .solvers.model import Model, build
    from .solvers.optimal import InfeasibleError, OptimalControl
    from .solvers.result import Event, Result, Snapshot

__all__ = [
    "Component",
    "Connector",
    "Discrete",
    "Equations",
    "Event",
    "Expr",
    "Flow",
    "InfeasibleError",
    "Input",
    "Matrix",
    "Measurement",
    "Model",
    "ModelError",
    "OptimalControl",
    "Output",
    "Parameter",
    "Potential",
    "Result",
    "Snapshot",
    "SolverError",
    "Value",
    "Variable",
    "Vector",
    "VectorParameter",
    "acos",
    "asin",
    "asinh",
    "atan",
    "atan2",
    "build",
    "clip",
    "connect",
    "cos",
    "cosh",
    "der",
    "exp",
    "fit",
    "from_sympy",
    "gradient",
    "initial",
    "interpolate",
    "log",
    "maximum",
    "minimum",
    "no_event",
    "outer",
    "part",
    "pre",
    "reinit",
    "require",
    "sign",
    "sin",
    "sinh",
    "sqrt",
    "tan",
    "tanh",
    "terminate",
    "time",
    "time_table",
    "total",
    "unknown",
    "when",
    "where",
]

# These load on first use, to keep `import marinica` quick.
_DEFERRED = {
    **dict.fromkeys(("Model", "build"), ".solvers.model"),
    **dict.fromkeys(("Event", "Result", "Snapshot"), ".solvers.result"),
    **dict.fromkeys(("InfeasibleError", "OptimalControl"), ".solvers.optimal"),
    **dict.fromkeys(("Measurement", "fit"), ".solvers.fitting"),
    "from_sympy": ".equations.sympy_bridge",
}


def __getattr__(name: str) -> Any:
    if name not in _DEFERRED:
        raise AttributeError(f"marinica has no {name!r}.")
    return getattr(importlib.import_module(_DEFERRED[name], __name__), name)


def __dir__() -> list[str]:
    return list(__all__)
