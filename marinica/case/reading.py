"""Reading a case file: TOML to a document, changes by key, and validation with messages that name the key."""

import copy
import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import pydantic
from pydantic_core import ErrorDetails

from ..files import InputError, limits, read_text
from .errors import CaseError, key_path
from .schema import FORMAT_VERSION, Case

CaseType = TypeVar("CaseType", bound=Case)

_KEY = re.compile(r"[\w-]+(\[\d{1,9}\])*(\.[\w-]+(\[\d{1,9}\])*)*")
_MOST_PROBLEMS = 6
_DEEPEST_NESTING = 20
_EXPECTED = {
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "a text in quotes",
    "path": "a file name in quotes",
    "list": "a list in [brackets]",
    "tuple": "a list in [brackets]",
    "model": "a section of keys",
}
_REMEDIES = (
    (r"[“”„‘’«»]", 'Use straight quotes: "3000 t".'),
    (r"=\s*[-+]?\d+,\d+\s*(#|$)", "Write a decimal point, not a comma, and no separator between thousands."),
    (r"=\s*[-+]?\.\d", "Write a zero before the decimal point."),
    (r"=\s*[-+]?[\d.]+\s*[^\d\s.#,]", 'Put a quantity with its unit in quotes: "3000 t".'),
    (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in small letters."),
    (r'"[^"]*\\', "Write a path with forward slashes, or in 'single quotes'."),
    (r"=\s*[^\W\d]", "Put a text in quotes."),
)


def read_document(path: str | os.PathLike[str]) -> dict[str, Any]:
    """The content of a case file, not yet validated."""
    text = read_text(path, limits.CASE_BYTES).replace("\xa0", " ")
    try:
        return _parse(text)
    except ValueError as error:
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        if not place:
            raise InputError(f"{path}: not a valid case file: {error}") from None
        line = text.split("\n")[int(place[1]) - 1].strip()[:200]
        remedy = next((remedy for pattern, remedy in _REMEDIES if re.search(pattern, line)), "")
        cause = str(error).replace(place[0], "")
        raise InputError(f"{path}, line {place[1]}: not valid TOML: {cause}\n  {line}\n  {remedy}".rstrip()) from None


def parse_value(text: str) -> Any:
    """A value typed on the command line: TOML if it is that, and otherwise the text itself, such as 3000 t."""
    try:
        return _parse(f"value = {text}")["value"]
    except ValueError:
        return text.strip()


def with_changes(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of a document with new values at dotted keys. Missing sections are added."""
    changed = copy.deepcopy(dict(document))
    for key, value in changes.items():
        steps = key_steps(key)
        holder: Any = changed
        for depth, step in enumerate(steps):
            _check_step(holder, step, key, key_path(steps[:depth]))
            if depth == len(steps) - 1:
                holder[step] = value
            else:
                holder = holder[step] if isinstance(step, int) else holder.setdefault(step, {})
    return changed


def key_steps(key: str) -> list[str | int]:
    """The names and list positions along a dotted key."""
    if not _KEY.fullmatch(key):
        raise CaseError(key, "this is not a key. Write it like ship.mass or cranes[0].rope.")
    return [int(index) if index else name for index, name in re.findall(r"\[(\d+)\]|([\w-]+)", key)]


def validate(schema: type[CaseType], document: Mapping[str, Any], folder: Path) -> CaseType:
    """The case that a document describes, or a `CaseError` that lists what is wrong with it."""
    version = document.get("format", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise CaseError("format", f"version {version} needs a newer marinica; this one reads version {FORMAT_VERSION}")
    try:
        return schema.model_validate(document, context={"folder": folder})
    except pydantic.ValidationError as error:
        problems = {problem.key: problem for problem in (_problem(details, document) for details in error.errors())}
        first, *others = problems.values()
        lines = [first.cause, *map(str, others[: _MOST_PROBLEMS - 1])]
        if len(problems) > _MOST_PROBLEMS:
            lines.append(f"and {len(problems) - _MOST_PROBLEMS} more")
        raise CaseError(first.key, "\n  ".join(lines)) from None


def _parse(text: str) -> dict[str, Any]:
    # The parser's time grows with the square of a dotted key's length.
    if re.search(rf"(?m)^(?:[^.=#\n,]*+\.){{{_DEEPEST_NESTING}}}", text):
        raise ValueError("its keys nest too deeply")
    try:
        level: list[Any] = [document := tomllib.loads(text)]
    except RecursionError:
        raise ValueError("its lists nest too deeply") from None
    for _ in range(_DEEPEST_NESTING):
        holders = [item.values() if isinstance(item, dict) else item for item in level if isinstance(item, dict | list)]
        level = [item for holder in holders for item in holder]
    if level:
        raise ValueError("its lists nest too deeply")
    return document


def _check_step(holder: Any, step: str | int, key: str, parent: str) -> None:
    if isinstance(step, int):
        if not isinstance(holder, list):
            raise CaseError(key, f"the case gives no list {parent}")
        if step >= len(holder):
            raise CaseError(key, f"{parent} has {len(holder)} items, counted from 0")
    elif isinstance(holder, list):
        raise CaseError(key, f"{parent} is a list: name one item, as in {parent}[0].{step}")
    elif not isinstance(holder, dict):
        raise CaseError(key, f"{parent} is a value, not a section")


def _problem(details: ErrorDetails, document: Mapping[str, Any]) -> CaseError:
    kind, context, given = details["type"], details.get("ctx", {}), details["input"]
    steps = _steps_in(document, details["loc"], missing=kind == "missing")
    key = key_path(steps)
    if isinstance(cause := context.get("error"), CaseError):
        return CaseError(key + cause.key if cause.key.startswith("[") else key_path([key, cause.key]), cause.cause)
    if cause is not None:
        return CaseError(key, str(cause))
    if kind == "missing":
        return CaseError(key, "missing, and it has no default")
    if kind == "list_type" and isinstance(given, dict):
        return CaseError(key, f"this is a list of sections: head each one [[{key}]]")
    if kind == "too_long":
        return CaseError(key, f"takes {context['max_length']} values, not {context['actual_length']}")
    expected = context.get("expected") or _EXPECTED.get(kind.split("_")[0])
    return CaseError(key, f"expected {expected}, not {given!r:.60}" if expected else details["msg"])


def _steps_in(document: Any, location: tuple[str | int, ...], missing: bool) -> list[str | int]:
    """A location without the names that pydantic adds for the members of a union."""
    steps, value = [], document
    for depth, step in enumerate(location, start=1):
        if step in value if isinstance(value, dict) else isinstance(value, list) and step in range(len(value)):
            steps.append(step)
            value = value[step]
        elif (missing and depth == len(location)) or (isinstance(value, dict) and str(step).islower()):
            steps.append(step)
            value = {}
    return steps
