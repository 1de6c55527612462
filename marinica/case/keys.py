"""Declaring the keys of a case, and reading their values into SI."""

import contextlib
import math
import operator
from dataclasses import dataclass
from typing import Any

import pydantic
from pydantic.fields import FieldInfo

from ..equations.units import UnitError, to_si
from ..files.limits import LIST_ITEMS, Limit
from .errors import CaseError

Bound = float | str | None

_RELATIONS = {"above": operator.gt, "at least": operator.ge, "at most": operator.le, "below": operator.lt}


@dataclass(frozen=True)
class Rule:
    """What a key accepts. It holds for each number in the key's value, however the lists nest."""

    unit: str | tuple[str, ...] | None = None
    bounds: tuple[tuple[str, float | str], ...] = ()
    limit: Limit = LIST_ITEMS

    def read(self, value: Any) -> Any:
        """The value with every quantity in SI."""
        if isinstance(self.unit, tuple) and not _holds_lists(value):
            if value is None or value == []:
                return value
            if not isinstance(value, list | tuple) or len(value) != len(self.unit):
                raise CaseError("", f"expected {len(self.unit)} values, in {' and '.join(self.unit)}")
            return [Rule(unit, self.bounds)._item(index, value[index]) for index, unit in enumerate(self.unit)]
        if isinstance(value, list | tuple):
            if len(value) > self.limit.most:
                raise CaseError("", self.limit.complaint(len(value)))
            return [self._item(index, item) for index, item in enumerate(value)]
        if isinstance(self.unit, str) and isinstance(value, int | float | str):
            return self._bounded(_in_si(value, self.unit), value)
        if self.bounds and isinstance(value, int | float | str):
            with contextlib.suppress(UnitError):  # what is not a number is refused for its type
                self._bounded(to_si(value, "1") if isinstance(value, str) else value, value)
        return value

    def range_text(self) -> str:
        return " and ".join(f"{relation} {bound}" for relation, bound in self.bounds)

    def _item(self, index: int, item: Any) -> Any:
        try:
            return self.read(item)
        except CaseError as error:
            raise CaseError(f"[{index}]{error.key}", error.cause) from None

    def _bounded(self, number: float, written: object) -> float:
        unit = self.unit if isinstance(self.unit, str) else None
        for relation, bound in self.bounds:
            if not _RELATIONS[relation](number, to_si(bound, unit) if isinstance(bound, str) else bound):
                bare = unit not in (None, "1") and isinstance(bound, str) and not isinstance(written, str)
                hint = f" (a bare number is in {unit})" if bare else ""
                raise CaseError("", f"must be {self.range_text()}, not {written}{hint}")
        return number


def quantity(
    unit: str | tuple[str, ...],
    description: str,
    *,
    default: Any = ...,
    above: Bound = None,
    min: Bound = None,
    max: Bound = None,
    below: Bound = None,
    limit: Limit = LIST_ITEMS,
) -> Any:
    """A key that holds a number in the SI `unit`, or lists of them. A tuple of units describes a row of a list."""
    return _field(description, default, Rule(unit, _bounds(above, min, max, below), limit))


def option(
    description: str,
    *,
    default: Any = ...,
    min: int | None = None,
    max: int | None = None,
    limit: Limit = LIST_ITEMS,
    key: str | None = None,
) -> Any:
    """A key that holds anything but a quantity: a count, a switch, a choice, a text, a file or a section.

    `key` is its name in the file, if the attribute cannot have that name.
    """
    return _field(description, default, Rule(None, _bounds(None, min, max, None), limit), key)


def keys_of(section: type[pydantic.BaseModel]) -> dict[str, FieldInfo]:
    """A section's fields by their names in the file."""
    return {field.alias or name: field for name, field in section.model_fields.items()}


def rule_of(field: FieldInfo) -> Rule:
    return next((item for item in field.metadata if isinstance(item, Rule)), Rule())


def _field(description: str, default: Any, rule: Rule, key: str | None = None) -> Any:
    field = pydantic.Field(default, description=description, alias=key)
    field.metadata.append(rule)
    return field


def _bounds(*bounds: Bound) -> tuple[tuple[str, float | str], ...]:
    return tuple((relation, bound) for relation, bound in zip(_RELATIONS, bounds, strict=True) if bound is not None)


def _holds_lists(value: Any) -> bool:
    return isinstance(value, list | tuple) and any(isinstance(item, list | tuple) for item in value)


def _in_si(value: float | str, unit: str) -> float:
    try:
        number = to_si(value, unit) if isinstance(value, str) else float(value)
    except (ValueError, OverflowError) as error:
        raise CaseError("", str(error)) from None
    if not math.isfinite(number):
        raise CaseError("", f"must be a finite number, not {value}")
    bare = not any(character.isalpha() or character == "°" for character in str(value))
    if unit == "rad" and bare and abs(number) > math.tau + 1e-3:
        raise CaseError("", f'a bare angle is in radians, and {value} is more than a full turn: write "{value} deg"')
    return number
