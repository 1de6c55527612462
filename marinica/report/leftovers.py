"""Clear a report's folder of what an earlier run wrote, so that an old table never stands beside a new page."""

import contextlib
import hashlib
import json
from collections.abc import Collection
from pathlib import Path

from ..files import write_text

_RECORD = ".marinica-files.json"


def remove_leftovers(folder: Path, written: Collection[str], inputs: Collection[Path]) -> None:
    """Record the files just `written`, and remove those of the last record that nobody has changed or reads."""
    try:
        earlier = dict(json.loads((folder / _RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        earlier = {}
    for path in folder.iterdir():
        if path.name in earlier and path.name not in written and path.resolve() not in inputs:
            with contextlib.suppress(OSError):
                if path.is_file() and _digest(path) == earlier[path.name]:
                    path.unlink()
    write_text(folder / _RECORD, json.dumps({name: _digest(folder / name) for name in written}, indent=1))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
