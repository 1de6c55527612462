"""Walking over a case and its schema: the values that were used, and the declaration of a key."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pydantic.fields import FieldInfo

from ..equations.errors import suggestion
from .errors import CaseError, key_path
from .keys import keys_of, rule_of
from .reading import key_steps
from .schema import Section, leaf_types


class Entry(NamedTuple):
    """One value of a case: in SI, and as it was written in the file or in the default."""

    section: str
    name: str
    value: Any
    unit: str | tuple[str, ...] | None
    written: Any
    is_default: bool
    description: str

    @property
    def key(self) -> str:
        return key_path([self.section, self.name])


def entries(section: Section, written: Mapping[str, Any] | None = None, path: str = "") -> list[Entry]:
    """Every value that a case holds, defaults included. A section's own values come before its subsections."""
    own, nested = [], []
    for attribute, field in type(section).model_fields.items():
        name = field.alias or attribute
        value, key = getattr(section, attribute), key_path([path, name])
        is_default = attribute not in section.model_fields_set
        text = field.default if is_default else (written or {}).get(name)
        if isinstance(value, Section):
            inner = entries(value, text if isinstance(text, dict) else None, key)
        elif isinstance(value, list | tuple) and value and all(isinstance(item, Section) for item in value):
            texts = text if isinstance(text, list) and len(text) == len(value) else [None] * len(value)
            inner = [
                entry
                for index, item in enumerate(value)
                for entry in entries(item, texts[index] if isinstance(texts[index], dict) else None, f"{key}[{index}]")
            ]
        else:
            if not (sections_of(field) and is_default):
                own.append(Entry(path, name, value, rule_of(field).unit, text, is_default, field.description or ""))
            continue
        nested += [entry._replace(is_default=entry.is_default or is_default) for entry in inner]
    return own + nested


def input_files(case: Section) -> list[Path]:
    """The files that a case names."""
    return list(dict.fromkeys(path for entry in entries(case) for path in _paths(entry.value)))


def sections_of(field: FieldInfo) -> list[type[Section]]:
    """The sections that a key may hold."""
    return [kind for kind in leaf_types(field.annotation) if isinstance(kind, type) and issubclass(kind, Section)]


def declaration(schema: type[Section], key: str) -> FieldInfo:
    """The field that a dotted key belongs to."""
    sections = [schema]
    for name in (step for step in key_steps(key) if isinstance(step, str)):
        fields = {known: field for section in sections for known, field in keys_of(section).items()}
        if name not in fields:
            raise CaseError(key, f"unknown key. {suggestion(name, fields)}")
        sections = sections_of(field := fields[name])
    return field


def _paths(value: Any) -> Iterator[Path]:
    if isinstance(value, Path):
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _paths(item)
