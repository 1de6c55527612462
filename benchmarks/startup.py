"""The time of an import, in a new interpreter."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator

from .table import Line
from .timing import Timing

_SCRIPT = "import time; began = time.process_time(); {}; print(time.process_time() - began)"


def seconds(what: str, folder: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", _SCRIPT.format(what)], cwd=folder))


def import_time() -> Iterator[Line]:
    statements = ("import marinica", "from marinica import build", "import casadi")
    with tempfile.TemporaryDirectory() as folder:
        rounds = [[seconds(statement, folder) for statement in statements] for _ in range(9)]
    package, with_solvers, theirs = map(min, zip(*rounds, strict=True))
    peer = Timing("`import casadi`", theirs)
    yield Line("`import marinica`", Timing("", package), peer, at_most=1.5)
    yield Line("The same with the compiler and the simulator, which load on first use", Timing("", with_solvers), peer)
