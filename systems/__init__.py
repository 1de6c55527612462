"""Ready models composed of components, each with its case schema, studies and plots.

A system is a folder here. It offers `Case`, `run(case)` and, if it composes one model, `compose(case)`, and keeps
commented examples in `cases/`. It is imported only when a case names it.
"""

import importlib
import os
from collections.abc import Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from ..case import Case, CaseError
from ..case.reading import read_document, validate, with_changes
from ..equations.errors import suggestion
from ..outcome import Outcome

__all__ = ["load_case", "run_case"]

_FOLDER = Path(__file__).parent


def load_case(path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Case:
    """Read and validate a case file. `changes` replaces values by key, as in {"ship.mass": "2500 t"}."""
    return case_from(with_changes(read_document(path), changes or {}), Path(path).parent)


def run_case(case: Case) -> Outcome:
    """Run a case with the system that it names."""
    outcome: Outcome = find_system(case.system).run(case)
    return outcome


def case_from(document: Mapping[str, Any], folder: Path) -> Case:
    """Validate the content of a case file whose paths are relative to `folder`."""
    return validate(schema_of(document), document, folder)


def schema_of(document: Mapping[str, Any]) -> type[Case]:
    if "system" not in document:
        names = ", ".join(system_names())
        raise CaseError("system", f'missing. Begin the case with system = "NAME", where NAME is one of {names}.')
    schema: type[Case] = find_system(document["system"]).Case
    return schema


def system_names() -> list[str]:
    return sorted(file.parent.name for file in _FOLDER.glob("*/__init__.py"))


def find_system(name: object) -> ModuleType:
    if name not in system_names():
        raise CaseError("system", f"there is no system {name!r}. {suggestion(str(name), system_names())}")
    return importlib.import_module(f"{__name__}.{name}")


def example_cases() -> dict[str, Path]:
    """The case files that ship with the systems, by name."""
    return {file.stem: file for file in sorted(_FOLDER.glob("*/cases/*.toml"))}
