"""The time of an import, in a new interpreter."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator

from .table import Line
from .timing import Timing

_SCRIPT = "import time; began = time.process_time(); from {}; print(time.process_time() - began)"


def seconds(what: str, folder: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", _SCRIPT.format(what)], cwd=folder))


def import_time() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        pairs = [(seconds("marinica import build", folder), seconds("casadi import SX", folder)) for _ in range(9)]
    ours, theirs = map(min, zip(*pairs, strict=True))
    yield Line("`import marinica`", Timing("", ours), Timing("`import casadi`", theirs), at_most=1.5)
