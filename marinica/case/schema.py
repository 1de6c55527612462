"""The base of every system's case schema."""

import typing
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

import pydantic

from ..equations.errors import suggestion
from .errors import CaseError
from .keys import keys_of, option, quantity, rule_of

FORMAT_VERSION = 1


class Section(pydantic.BaseModel):
    """A table of a case file. Its values are in SI once it is read."""

    model_config = pydantic.ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True, defer_build=True
    )

    def check(self) -> None:
        """Raise `CaseError` if the keys contradict each other. The key it names is relative to this section."""

    def model_post_init(self, context: Any, /) -> None:
        self.check()

    @pydantic.model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in keys_of(cls):
                raise CaseError(key, f"unknown key. {suggestion(key, keys_of(cls))}")
        return given

    @pydantic.field_validator("*", mode="before")
    @classmethod
    def _read_value(cls, value: Any, info: pydantic.ValidationInfo) -> Any:
        field = cls.model_fields[str(info.field_name)]
        items = value if isinstance(value, list | tuple) else [value]
        if bool not in leaf_types(field.annotation) and _holds_boolean(items):
            raise CaseError("", "cannot be true or false")
        return rule_of(field).read(value)


class Water(Section):
    """The water that the vessel floats in."""

    density: float = quantity("kg/m^3", "Density of the water", default=1025, min="500 kg/m^3", max="2000 kg/m^3")
    gravity: float = quantity("m/s^2", "Acceleration of gravity", default=9.80665, above=0)


class Case(Section):
    """The keys that every case has."""

    system: str = option("The system that runs the case")
    format: int = option("Version of the case format", default=FORMAT_VERSION, min=1)
    title: str = option("Heading of the report", default="")


def leaf_types(annotation: Any) -> Iterator[Any]:
    """The types in an annotation, looking through unions, lists and tuples. A `Literal` is given whole."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is None or origin is Literal:
        yield annotation
    else:
        for argument in arguments[:1] if origin is Annotated else arguments:
            yield from leaf_types(argument)


def _holds_boolean(items: list[Any] | tuple[Any, ...]) -> bool:
    return any(_holds_boolean(item) if isinstance(item, list | tuple) else isinstance(item, bool) for item in items)


def _locate(path: Path, info: pydantic.ValidationInfo) -> Path:
    folder = Path((info.context or {}).get("folder", ""))
    # A case written on Windows separates its folders with backslashes.
    for candidate in (folder / path, folder / str(path).replace("\\", "/")):
        if candidate.is_file():
            return candidate.absolute()
    raise CaseError("", f"there is no file {folder / path} (a path is relative to the case file)")


ExistingFile = Annotated[Path, pydantic.AfterValidator(_locate)]
