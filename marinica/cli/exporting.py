"""`marinica export`: the model of a case, written for another tool."""

import json
from collections.abc import Callable
from pathlib import Path

import casadi

from ..case import Case
from ..files import InputError, atomic_path, write_text
from ..outcome import plain
from ..solvers.model import Model, build
from ..systems import find_system

_CASADI_FACTS = ("states", "algebraic", "parameters", "inputs", "x0", "z0", "p0", "u0")


def _write_casadi(model: Model, path: Path) -> None:
    """The DAE in the form that `casadi.integrator` takes, and beside it the names and start values."""
    exported = model.to_casadi()
    unused = dict.fromkeys(casadi.dyn_out(), casadi.SX(0, 1))  # an integrator wants columns, even empty ones
    function = casadi.Function("dae", unused | exported.dae, casadi.dyn_in(), casadi.dyn_out())
    with atomic_path(path) as temporary:
        function.save(str(temporary))
    facts = {name: plain(getattr(exported, name)) for name in _CASADI_FACTS}
    write_text(f"{path}.json", json.dumps({"format": "marinica-dae", "version": 1, **facts}, indent=1))


_WRITERS: dict[str, Callable[[Model, Path], object]] = {
    ".mo": lambda model, path: write_text(path, model.to_modelica()),
    ".fmu": lambda model, path: model.to_fmu(path),
    ".casadi": _write_casadi,
    ".tex": lambda model, path: write_text(path, model.to_latex()),
    **dict.fromkeys([".svg", ".png", ".pdf"], lambda model, path: model.diagram(path)),
}


def export_case(case: Case, path: Path) -> None:
    write = _WRITERS.get(path.suffix.lower())
    if write is None:
        raise InputError(f"{path}: the suffix chooses the format, and must be one of {', '.join(_WRITERS)}")
    compose = getattr(find_system(case.system), "compose", None)
    if compose is None:
        raise InputError(f"the system {case.system} composes no model, so there is nothing to export")
    composed = compose(case)
    write(composed if isinstance(composed, Model) else build(composed), path)
