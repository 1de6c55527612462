"""The names of units: everyday ones from a table, so that pint's slow start is paid only for rare ones."""

import functools
import math
from typing import Any, NamedTuple

Dimension = tuple[float, ...]

BASE_UNITS = ("kg", "m", "s", "A", "K", "mol", "cd")
_PINT_DIMENSIONS = ("[mass]", "[length]", "[time]", "[current]", "[temperature]", "[substance]", "[luminosity]")


class Unit(NamedTuple):
    """A unit's size in SI. Angles have no dimension, so `angle`, `turns` and `hertz` keep 2π from going astray."""

    factor: float
    dimension: Dimension
    angle: float = 0
    turns: bool = False
    hertz: bool = False
    offset: float = 0

    def times(self, other: "Unit", power: float) -> "Unit":
        return Unit(
            self.factor * other.factor**power,
            tuple(mine + power * theirs for mine, theirs in zip(self.dimension, other.dimension, strict=True)),
            self.angle + power * other.angle,
            self.turns or other.turns,
            self.hertz or other.hertz,
        )


def _unit(factor: float, kg: float = 0, m: float = 0, s: float = 0, ampere: float = 0, **marks: Any) -> Unit:
    return Unit(factor, (float(kg), float(m), float(s), float(ampere), 0.0, 0.0, 0.0), **marks)


ONE = _unit(1)

_PREFIXES = {"": 1, "G": 1e9, "M": 1e6, "k": 1e3, "m": 1e-3, "u": 1e-6, "μ": 1e-6, "n": 1e-9, "p": 1e-12}
_PREFIXED = {
    "N": _unit(1, 1, 1, -2),
    "Nm": _unit(1, 1, 2, -2),
    "Ns": _unit(1, 1, 1, -1),
    "Pa": _unit(1, 1, -1, -2),
    "J": _unit(1, 1, 2, -2),
    "W": _unit(1, 1, 2, -3),
    "Hz": _unit(1, s=-1, hertz=True),
    "A": _unit(1, ampere=1),
    "C": _unit(1, s=1, ampere=1),
    "V": _unit(1, 1, 2, -3, -1),
    "F": _unit(1, -1, -2, 4, 2),
    "S": _unit(1, -1, -2, 3, 2),
    "H": _unit(1, 1, 2, -2, -2),
    "ohm": _unit(1, 1, 2, -3, -2),
    "Ω": _unit(1, 1, 2, -3, -2),
}
_SPELLINGS = {
    "1": ONE,
    "% percent": _unit(0.01),
    "kg kilogram kilograms кг": _unit(1, kg=1),
    "g gram grams": _unit(1e-3, kg=1),
    "t te tonne tonnes metric_ton т": _unit(1e3, kg=1),
    "long_ton": _unit(1016.0469088, kg=1),
    "short_ton": _unit(907.18474, kg=1),
    "m metre metres meter meters м": _unit(1, m=1),
    "km kilometre kilometres kilometer kilometers км": _unit(1e3, m=1),
    "cm centimetre centimetres centimeter centimeters см": _unit(1e-2, m=1),
    "mm millimetre millimetres millimeter millimeters мм": _unit(1e-3, m=1),
    "ft foot feet": _unit(0.3048, m=1),
    "in inch inches": _unit(0.0254, m=1),
    "nmi NM nautical_mile": _unit(1852, m=1),
    "l L litre litres liter liters л": _unit(1e-3, m=3),
    "cbm": _unit(1, m=3),
    "s sec secs second seconds с сек": _unit(1, s=1),
    "ms millisecond milliseconds мс": _unit(1e-3, s=1),
    "min mins minute minutes мин": _unit(60, s=1),
    "h hr hrs hour hours ч": _unit(3600, s=1),
    "day days": _unit(86400, s=1),
    "kn kt kts knot knots уз": _unit(1852 / 3600, m=1, s=-1),
    "rad radian radians рад": _unit(1, angle=1),
    "deg degs degree degrees ° град": _unit(math.pi / 180, angle=1),
    "rev revolution revolutions turn turns": _unit(math.tau, angle=1, turns=True),
    "rpm": _unit(math.tau / 60, s=-1, angle=1, turns=True),
    "rps": _unit(math.tau, s=-1, angle=1, turns=True),
    "hertz cps": _PREFIXED["Hz"],
    "bar": _unit(1e5, 1, -1, -2),
    "tf": _unit(9806.65, 1, 1, -2),
    "kgf": _unit(9.80665, 1, 1, -2),
}

EVERYDAY: dict[str, Unit] = {
    **{name: Unit(1, tuple(float(name == base) for base in BASE_UNITS)) for name in BASE_UNITS},
    **{
        prefix + name: unit._replace(factor=scale)
        for name, unit in _PREFIXED.items()
        for prefix, scale in _PREFIXES.items()
    },
    **{name: unit for names, unit in _SPELLINGS.items() for name in names.split()},
}

_MEANINGS = {
    "ton tons": "1000, 1016 or 907 kg: write t, long_ton or short_ton",
    "mt Mt": "a metric ton or a multiple of it: write t",
    "nm": "a nautical mile, a nanometre or a newton metre: write nmi, nanometer or N*m",
    "mile miles mi": "a nautical or a statute mile: write nmi or km",
    "gal gallon gallons gpm": "in US or imperial gallons: write US_liquid_gallon or imperial_gallon",
    "hp": "735 or 746 W: write kW",
    "grad Grad": "a degree or a gon: write deg or gradian",
    "cycle cycles": "a count or an angle of 2π: write Hz or rev",
    "Mm Ms": "milli or mega: write mm, km, ms or s",
}
AMBIGUOUS = {name: meaning for names, meaning in _MEANINGS.items() for name in names.split()}


@functools.cache
def in_any_case(name: str) -> tuple[Unit, ...]:
    """The everyday units spelt like `name` but for letter case. A knot and a kilonewton are never exchanged."""
    if name.lower() == "kn":
        return (EVERYDAY[name],) if name in EVERYDAY else ()
    return tuple({unit: None for known, unit in EVERYDAY.items() if known.lower() == name.lower()})


@functools.cache
def from_pint(name: str) -> Unit | None:
    """A rarer unit. Pint is given one name, never an expression."""
    try:
        zero, one, two = (_registry().Quantity(value, name).to_base_units() for value in (0.0, 1.0, 2.0))
    except Exception:  # pint raises many unrelated types
        return None
    factor = one.magnitude - zero.magnitude
    if not math.isclose(two.magnitude - one.magnitude, factor):  # logarithmic, like the decibel
        return None
    exponents = tuple(float(one.dimensionality.get(base, 0)) for base in _PINT_DIMENSIONS)
    return Unit(factor, exponents, float(dict(one.unit_items()).get("radian", 0)), offset=zero.magnitude)


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
