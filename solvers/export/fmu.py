"""A model as a Functional Mock-up Unit of FMI 3.

CasADi's own exporter leaves algebraic equations to the importer. This unit solves them and its start by itself, keeps
constraints from drifting, and iterates events as the simulator does.
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import sys
import uuid
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING

from ...equations.symbols import TimeTable
from ...files import atomic_path
from ..errors import SolverError
from ..stepping.compiler import shared_library
from .fmu_description import build_description, model_description
from .fmu_point import Point
from .fmu_source import c_source
from .refusals import check_expressible
from .start import SquareStart

if TYPE_CHECKING:
    from ..model import Model

_MACHINES = {"amd64": "x86_64", "arm64": "aarch64", "i386": "x86", "i686": "x86"}
_SYSTEMS = {"win32": ("windows", "dll"), "darwin": ("darwin", "dylib")}


def to_fmu(model: Model, path: str | os.PathLike[str]) -> Path:
    """Write the model as an FMI 3 unit, with its C source and a binary for this machine. It needs a C compiler."""
    reduced = model._reduced
    check_expressible(reduced, {s: (s.times, s.values) for s in reduced.signals if isinstance(s, TimeTable)}, "an FMU")
    point = Point(reduced, SquareStart(model))
    identifier = re.sub(r"\W|^(?=\d)", "_", type(reduced.written.root).__name__, flags=re.ASCII)
    source = c_source(point)
    token = str(uuid.UUID(bytes=hashlib.sha256(source.encode()).digest()[:16]))
    source = f'#define TOKEN "{token}"\n{source}'
    binary = shared_library(source, "-O1", lambda library: Path(library).read_bytes())
    if binary is None:
        raise SolverError(
            f"{reduced.written.root!r}: an FMU needs a working C compiler. Install one, or name it in CC."
        )
    machine, (system, suffix) = platform.machine().lower(), _SYSTEMS.get(sys.platform, ("linux", "so"))
    files = {
        "modelDescription.xml": model_description(point, identifier, token),
        "sources/buildDescription.xml": build_description(identifier, "model.c"),
        "sources/model.c": source.encode(),
        f"binaries/{_MACHINES.get(machine, machine)}-{system}/{identifier}.{suffix}": binary,
    }
    with atomic_path(path) as temporary, zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return Path(path)
