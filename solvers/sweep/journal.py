"""The stored form of a sweep: JSON Lines, a header and then one line for each run as it finishes."""

import contextlib
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

from ...files import InputError
from .points import Point
from .rows import Row

_FORMAT = "marinica-sweep"
_VERSION = 1


def point_key(point: Point) -> str:
    return json.dumps(point, sort_keys=True)


class Journal:
    """The finished runs of one study. Lines are only ever added, so a crash can tear at most the last one."""

    def __init__(self, file: IO[bytes], path: Path, study: str, restart: bool) -> None:
        self._file = file
        self.rows: dict[str, Row] = {}
        file.seek(0)
        header = file.readline()
        stored_study = _study_of(header, path) if header else None
        if restart or not header:
            file.truncate(0)
            self._append([{"format": _FORMAT, "version": _VERSION, "study": study}])
            return
        if stored_study != study:
            raise stale(path)
        line = header
        for line in file:
            with contextlib.suppress(ValueError, KeyError, TypeError):  # a torn line's run is simply done again
                record = json.loads(line)
                if not record["error"]:  # a failure may have been the machine's, so it is tried again
                    self.rows[point_key(record["point"])] = Row(record["point"], record["results"])
        if not line.endswith(b"\n"):
            file.write(b"\n")

    def add(self, rows: Iterable[Row]) -> None:
        self._append({"point": row.point, "results": row.results, "error": row.error} for row in rows)

    def _append(self, records: Iterable[object]) -> None:
        self._file.write("".join(json.dumps(record) + "\n" for record in records).encode())
        self._file.flush()


@contextlib.contextmanager
def open_journal(store: str | os.PathLike[str], study: str, restart: bool) -> Iterator[Journal]:
    """Open or create the store of the study with this fingerprint."""
    path = Path(store)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+b") as file:
        yield Journal(file, path, study, restart)


def stale(path: object) -> InputError:
    return InputError(
        f"{path} holds the runs of another study: the model, its settings or what is measured have changed.\n"
        "  Choose another file, or restart to discard those runs."
    )


def _study_of(header: bytes, path: Path) -> object:
    try:
        fields = json.loads(header)
    except ValueError:
        fields = None
    if not isinstance(fields, dict) or fields.get("format") != _FORMAT:
        raise InputError(f"{path} exists and is not the store of a sweep: choose another file")
    if fields.get("version") != _VERSION:
        raise InputError(f"{path} has version {fields.get('version')} of the format; this marinica reads {_VERSION}")
    return fields.get("study")
