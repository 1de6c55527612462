"""Units: the dimension of a declared unit, and quantities such as "3000 t" in SI."""

import functools
import math
import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pint

Dimension = tuple[float, ...]

BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd")
DIMENSIONLESS: Dimension = (0.0,) * len(BASE_UNITS)
SECOND: Dimension = (0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0)

# Declarations nearly always use these, and reading them here keeps pint's start-up out of a build.
_DERIVED = {
    "1": "",
    "rad": "",
    "Hz": "1/s",
    "N": "kg*m/s^2",
    "Pa": "N/m^2",
    "J": "N*m",
    "W": "J/s",
    "C": "A*s",
    "V": "W/A",
    "F": "C/V",
    "ohm": "V/A",
    "S": "A/V",
    "H": "V*s/A",
}
_FACTOR = re.compile(r"([*/]?)([A-Za-z]+|1)(?:\^(-?\d+))?")
_QUANTITY = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*")
_PINT_DIMENSIONS = ("[mass]", "[length]", "[time]", "[current]", "[temperature]", "[substance]", "[luminosity]")


class UnitError(ValueError):
    """A unit or quantity that cannot be read, or that has the wrong dimension."""


@functools.cache
def dimension(unit: str) -> Dimension:
    """The exponents of the base units in a declared unit, which must be coherent SI."""
    known = _common_dimension(unit)
    if known is not None:
        return known
    one = _registry().Quantity(1.0, _parse(unit)).to_base_units()
    exponents = tuple(float(one.dimensionality.get(name, 0)) for name in _PINT_DIMENSIONS)
    if not math.isclose(one.magnitude, 1):
        raise UnitError(f"{unit!r} is not an SI unit, and values are SI: declare {unit_text(exponents)!r} instead")
    return exponents


def unit_text(exponents: Dimension) -> str:
    """A dimension written in base units."""
    powers = list(zip(BASE_UNITS, exponents, strict=True))
    above = [name if power == 1 else f"{name}^{power:g}" for name, power in powers if power > 0]
    below = [name if power == -1 else f"{name}^{-power:g}" for name, power in powers if power < 0]
    return "/".join(["*".join(above) or "1", *below])


def to_si(text: str, unit: str | None) -> float:
    """The value of a quantity such as "1800 m^3/h" in `unit`, or in base units if that is None."""
    match = _QUANTITY.fullmatch(text)
    if not match:
        raise UnitError(f"{text!r} is not a number with a unit, such as '3000 t'")
    if not match[2] or match[2] == unit:
        return float(match[1])
    given = _registry().Quantity(float(match[1]), _parse(match[2]))
    if unit is None:
        return float(given.to_base_units().magnitude)
    if not given.is_compatible_with(_parse(unit)):
        raise UnitError(f"{text!r} cannot be converted to {unit}")
    return float(given.to(_parse(unit)).magnitude)


def _common_dimension(unit: str) -> Dimension | None:
    total, position = DIMENSIONLESS, 0
    while position < len(unit):
        match = _FACTOR.match(unit, position)
        if not match or not (match[2] in BASE_UNITS or match[2] in _DERIVED):
            return None
        name, position = match[2], match.end()
        factor = dimension(_DERIVED[name]) if name in _DERIVED else [float(name == base) for base in BASE_UNITS]
        power = int(match[3] or 1) * (-1 if match[1] == "/" else 1)
        total = tuple(have + power * more for have, more in zip(total, factor, strict=True))
    return total


@functools.cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    return pint.UnitRegistry()


def _parse(unit: str) -> Any:
    try:
        return _registry().parse_units(unit)
    except Exception as error:  # pint's parser raises many unrelated types
        raise UnitError(f"{unit!r} is not a known unit") from error
