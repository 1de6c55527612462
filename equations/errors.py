"""The error that says a model is wrong, and the source locations that it cites."""

import difflib
from collections.abc import Iterable
from typing import NamedTuple


class Source(NamedTuple):
    """Where something was written."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class ModelError(Exception):
    """The model is wrong. The first line names the component; then come `file:line`, the cause and a remedy."""


class SymbolError(ModelError, TypeError):
    """A symbol was used where Python needs a plain value."""


class UnknownNameError(ModelError, KeyError):
    """A name that the model does not have."""

    __str__ = Exception.__str__  # KeyError would print the message in quotes


def explain(headline: str, source: Source | None, *details: str) -> str:
    """Lay out an error message: the headline, then the place and the details, indented."""
    lines = [str(source), *details] if source else details
    return "\n  ".join([headline, *(line for line in lines if line)])


def suggestion(name: str, known: Iterable[str]) -> str:
    """A remedy for a misspelt name: the nearest known ones, or else a sample of them."""
    names = list(known)
    close = [other for other in names if other.lower() == name.lower() or other.endswith("." + name)][:3]
    close = close or difflib.get_close_matches(name, names, n=3)
    if close:
        return f"Did you mean {' or '.join(map(repr, close))}?"
    return f"Choose from {listing(names)}." if names else "There are none."


def listing(names: Iterable[str], most: int = 8) -> str:
    """Names joined by commas, cut short when there are many."""
    items = list(names)
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
