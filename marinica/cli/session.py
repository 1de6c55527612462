"""What the subcommands share: opening a case with its `--set` changes, and keeping standard output clean."""

import contextlib
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..files import InputError

if TYPE_CHECKING:
    from ..case import Case


class OpenCase(NamedTuple):
    """The content of a case file, with the changes of the command line."""

    path: Path
    document: dict[str, Any]

    def validated(self, changes: Mapping[str, Any] | None = None) -> "Case":
        from ..case.reading import with_changes
        from ..systems import case_from

        return case_from(with_changes(self.document, changes or {}), self.path.parent)


@contextlib.contextmanager
def open_case(path: Path, settings: list[str] | None) -> Iterator[OpenCase]:
    """Read a case. An error about one of its keys, raised within the block, gains the file's name."""
    from ..case import CaseError
    from ..case.reading import parse_value, read_document, with_changes

    changes = {key: parse_value(text) for key, text in assignments("--set", settings or []).items()}
    try:
        yield OpenCase(path, with_changes(read_document(path), changes))
    except CaseError as error:
        raise InputError(f"{path}: {error}") from error


def assignments(flag: str, texts: list[str]) -> dict[str, str]:
    """The text given for each key in options of the form KEY=VALUE."""
    found: dict[str, str] = {}
    for text in texts:
        key, _, value = (part.strip() for part in text.partition("="))
        if not key or not value:
            raise InputError(f'{flag} {text}: write KEY=VALUE, in quotes if it has spaces: {flag} "ship.mass=2500 t"')
        if key in found:
            raise InputError(f"{flag} gives {key} twice")
        found[key] = value
    return found


@contextlib.contextmanager
def chatter_to_stderr() -> Iterator[None]:
    """Send all that is printed, by native libraries too, to standard error."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
