"""Units: the dimension of a declared unit, and quantities such as "3000 t" in SI."""

import functools
import itertools
import math
import re
import unicodedata
from collections.abc import Iterable

from .unit_names import AMBIGUOUS, BASE_UNITS, EVERYDAY, ONE, Dimension, Unit, from_pint, in_any_case

__all__ = [
    "AMBIGUOUS_NUMBER",
    "BASE_UNITS",
    "DIMENSIONLESS",
    "GROUPED_NUMBER",
    "SECOND",
    "Dimension",
    "UnitError",
    "conversion",
    "dimension",
    "is_everyday_unit",
    "to_si",
    "unit_text",
]

DIMENSIONLESS: Dimension = ONE.dimension
SECOND: Dimension = EVERYDAY["s"].dimension

Factors = list[tuple[str, float]]

# 1,234 may be a little over one or over a thousand; 1,234.5 and 1.234.567 can be read only one way.
AMBIGUOUS_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
GROUPED_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")

_LONGEST_TEXT = 100
_MOST_RECASED_FACTORS = 4
_QUANTITY = re.compile(r"([-+]?(?:\d{1,3}(?:[ ',.]\d{3})+(?!\d)|\d+|(?=[.,]\d))(?:[.,]\d*)?)([eE][-+]?\d+)?\s*(.*)")
_POWER = r"(?:\s*\^\s*(?P<power>[-+]?\d+(?:\.\d+)?|\([-+]?\d+(?:\.\d+)?(?:/[1-9]\d*)?\))|(?P<digit>-?[1-9](?!\d)))?"
_FACTOR = re.compile(rf"\s*(?P<sign>[*/.]|-(?=\w))?\s*(?:(?P<open>\()|(?P<name>°?[^\W\d]+|[°%)]|1(?![\d.])){_POWER})")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "’": "'"})


class UnitError(ValueError):
    """A unit or quantity that cannot be read, or that has the wrong dimension."""


@functools.cache
def dimension(unit: str) -> Dimension:
    """The exponents of the base units in a declared unit, which must be coherent SI."""
    known = _exact(unit)
    if not math.isclose(known.factor, 1) or known.offset:
        instead = unit_text(known.dimension)
        instead = "rad" + instead[1:] if known.angle == 1 and instead.startswith("1") else instead
        raise UnitError(f"{unit!r} is not an SI unit, and values are SI: declare {instead!r} instead")
    return known.dimension


def unit_text(exponents: Dimension) -> str:
    """A dimension written in base units."""
    powers = list(zip(BASE_UNITS, exponents, strict=True))
    above = [name if power == 1 else f"{name}^{power:g}" for name, power in powers if power > 0]
    below = [name if power == -1 else f"{name}^{-power:g}" for name, power in powers if power < 0]
    return "/".join(["*".join(above) or "1", *below])


def to_si(text: str, unit: str | None) -> float:
    """The value of a quantity such as "1800 m^3/h" in `unit`, or in base units if that is None."""
    match = _QUANTITY.fullmatch(_tidy(text))
    if not match:
        raise UnitError(f"{text!r} is not a number with a unit, such as '3000 t'")
    factor, offset = conversion(match[3], unit) if match[3] else (1.0, 0.0)
    value = float(_with_decimal_point(match[1]) + (match[2] or "")) * factor + offset
    if not math.isfinite(value):
        raise UnitError(f"{text!r} is not a finite number")
    return value


def conversion(given: str, unit: str | None) -> tuple[float, float]:
    """The factor and the offset that take a number in the unit `given` to `unit`, or to base units if that is None."""
    if unit is None:
        source = _exact(given)
        if source.turns:
            raise UnitError(f"{given!r} may count turns or radians here: declare the unit, such as 'rad/s'")
        return source.factor, source.offset
    target = _exact(unit)
    source = _reading(given, target.dimension)
    if source.dimension != target.dimension:
        knots = "kn" in (name.lower() for name, _ in _factors(given))
        hint = ": kn is a knot, kN a kilonewton" if knots else ""
        raise UnitError(f"{given!r} has the wrong dimension and cannot be converted to {unit}{hint}")
    if (source.hertz and target.angle) or (source.angle and target.hertz) or (source.turns and not target.angle):
        raise UnitError(
            f"{given!r} is not converted to {unit}, since cycles and radians differ by 2π: give it in {unit}"
        )
    if target.angle > 0 and not source.angle and source.factor != 1:
        raise UnitError(f"{given!r} names no angle, so it cannot be converted to {unit}: use deg, rad or rev")
    if source.angle and target == ONE:
        raise UnitError(f"{given!r} is an angle, and a pure number is wanted")
    return source.factor / target.factor, (source.offset - target.offset) / target.factor


def is_everyday_unit(text: str) -> bool:
    """Whether a text is made of common unit names, in any letter case."""
    try:
        names = [name for name, _ in _factors(text)]
    except UnitError:
        return False
    return any(name != "1" for name in names) and all(in_any_case(name) or name.lower() in AMBIGUOUS for name in names)


def _tidy(text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        raise UnitError(f"{text[:20]!r}... is too long for a quantity or a unit")
    # Superscripts are marked before they are flattened, so that 10³ cannot turn into 103.
    marked = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text.replace("º", "°").replace("˚", "°"))
    return " ".join(unicodedata.normalize("NFKC", marked).translate(_TYPOGRAPHY).split())


def _with_decimal_point(number: str) -> str:
    digits = number.replace(" ", "").replace("'", "")
    if "," in digits and AMBIGUOUS_NUMBER.fullmatch(digits):
        raise UnitError(f"{number!r} is ambiguous: write {digits.replace(',', '')} or {digits.replace(',', '.')}")
    marks = re.findall("[.,]", digits)
    if len(marks) > 1:
        if not GROUPED_NUMBER.fullmatch(digits):
            raise UnitError(f"{number!r} is not a number")
        digits = digits.replace(marks[0], "")
    return digits.replace(",", ".")


def _factors(unit: str) -> Factors:
    """The names in a unit with their powers: "kg/(m*s^2)" gives kg 1, m -1 and s -2."""
    text = re.sub(r"\bper ", "/", _tidy(unit).replace("**", "^"))
    text = re.sub(r"(?i)\b(metric|long|short|nautical) (ton|mile)(?:ne)?s?\b", r"\1_\2", text)
    groups: list[tuple[int, Factors]] = [(1, [])]
    position = 0
    while match := _FACTOR.match(text, position):
        position, sign = match.end(), -1 if match["sign"] == "/" else 1
        above, _, below = (match["power"] or match["digit"] or "1").strip("()").partition("/")
        power = float(above) / float(below or 1)
        if match["open"]:
            groups.append((sign, []))
        elif match["name"] != ")":
            groups[-1][1].append((match["name"], sign * power))
        elif len(groups) > 1:
            sign, inner = groups.pop()
            groups[-1][1].extend((name, sign * power * inner_power) for name, inner_power in inner)
        else:
            groups.clear()
            break
    if position < len(text) or len(groups) != 1:
        raise UnitError(f"{unit!r} is not a unit. Write one like kg/m^3 or N*s/m")
    return groups[0][1]


@functools.lru_cache(maxsize=1024)
def _exact(unit: str) -> Unit:
    factors = _factors(unit)
    return _product([_named(name) for name, _ in factors], factors)


def _named(name: str) -> Unit:
    if name not in EVERYDAY and (meaning := AMBIGUOUS.get(name) or AMBIGUOUS.get(name.lower())):
        raise UnitError(f"{name!r} is ambiguous, it may be {meaning}")
    known = EVERYDAY.get(name) or (None if name.lower() == "kn" else from_pint(name))
    if known is None:
        hint = ": kn is a knot, kN a kilonewton" if name.lower() == "kn" else ""
        raise UnitError(f"{name!r} is not a known unit{hint}")
    return known


def _product(units: Iterable[Unit], factors: Factors) -> Unit:
    total = ONE
    for unit, (name, power) in zip(units, factors, strict=True):
        if len(factors) == 1 and power == 1:
            return unit  # only a unit that stands alone keeps its offset: 20 degC, but J/degC
        try:
            total = total.times(unit, power)
        except OverflowError:
            raise UnitError(f"the power of {name!r} is too large") from None
    return total


@functools.lru_cache(maxsize=1024)
def _reading(given: str, wanted: Dimension) -> Unit:
    """The unit as written or, if only one change of letter case gives the wanted dimension, that one."""
    factors = _factors(given)
    names = [name for name, _ in factors]
    if all(name in EVERYDAY for name in names) and _exact(given).dimension == wanted:
        return _exact(given)
    if len(names) <= _MOST_RECASED_FACTORS and not any(name in AMBIGUOUS for name in names):
        readings = {_product(units, factors) for units in itertools.product(*map(in_any_case, names))}
        fitting = [reading for reading in readings if reading.dimension == wanted]
        if len(fitting) == 1:
            return fitting[0]
    return _exact(given)
