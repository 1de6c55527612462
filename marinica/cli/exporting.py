"""`marinica export`: the model of a case, written for another tool."""

from collections.abc import Callable
from pathlib import Path

from ..case import Case
from ..files import InputError, atomic_path, write_text
from ..solvers.model import Model, build
from ..systems import find_system


def _write_casadi(model: Model, path: Path) -> None:
    with atomic_path(path) as temporary:
        model.to_casadi().save(temporary)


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
