"""How numbers, results, inputs and the verdict are put into words, in the terminal and on the page alike."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..case.listing import Entry
from ..outcome import Check, Outcome, plain

_UNIT_OF_SUFFIX = {
    **{name: name for name in ("m", "mm", "km", "s", "min", "h", "kg", "t", "rad", "deg", "bar", "rpm")},
    **{name.lower(): name for name in ("N", "kN", "MN", "Pa", "kPa", "MPa", "Hz", "V", "W", "kW", "J", "kJ", "MJ")},
    "m2": "m²",
    "m3": "m³",
    "m4": "m⁴",
    "s2": "s²",
    "kg_m2": "kg·m²",
    "kg_m3": "kg/m³",
    "t_cm": "t/cm",
    "nm": "N·m",
    "knm": "kN·m",
    "mnm": "MN·m",
    "t_m": "t·m",
    "m_rad": "m·rad",
    "m_deg": "m·deg",
    "kn_s": "kN/s",
    "per_s2": "1/s²",
    "nm_rad": "N·m/rad",
    "n_m": "N/m",
    "kn_m": "kN/m",
    "n_m3": "N/m³",
    "n_s_m": "N·s/m",
    "m3_s": "m³/s",
    "m3_h": "m³/h",
    "m_s": "m/s",
    "mm_s": "mm/s",
    "m_s2": "m/s²",
    "m_min": "m/min",
    "knots": "knots",
    "per_s": "1/s",
    "deg_s": "deg/s",
    "deg_s2": "deg/s²",
    "deg_min": "deg/min",
    "rad_s": "rad/s",
    "rad_s2": "rad/s²",
    "percent": "%",
    "db": "dB",
    "kwh": "kWh",
}
_UNIT_OF_SUFFIX |= {
    "_per_".join(suffix.rsplit("_", 1)): unit for suffix, unit in _UNIT_OF_SUFFIX.items() if "/" in unit
}
_CAPITALS = {"gm", "gz", "kg", "kb", "km", "bm", "gml", "gmt", "bml", "bmt", "kml", "kmt", "lcb", "lcf", "lcg", "vcb"}
_CAPITALS |= {"tcb", "tcg", "tpc", "mct", "rms", "imo", "pid", "t1", "t2", "t3"}
_LONGEST_RESULT = 120
_ROUND_OFF = 1e-13
_SUPERSCRIPTS = {"^2": "²", "^3": "³", "^4": "⁴", "*": "·"}


def number_text(number: float, digits: int = 4) -> str:
    """A number to so many significant digits, with all of its whole part up to a thousand million."""
    if not math.isfinite(number):
        return "–"
    if digits <= 4 and abs(number) < _ROUND_OFF:
        return "0"
    if 10**digits - 0.5 <= abs(number) < 1e9:
        return f"{number:,.0f}".replace(",", " ")
    return f"{number or 0:.{digits}g}"


def value_text(value: Any, digits: int = 4) -> str:
    value = plain(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return number_text(value, digits)
    if isinstance(value, Mapping):
        return "; ".join(f"{key}: {value_text(item, digits)}" for key, item in value.items())
    if isinstance(value, list):
        items = [f"({value_text(item, digits)})" if isinstance(item, list | dict) else item for item in value]
        return ", ".join(value_text(item, digits) for item in items) or "none"
    return "–" if value is None else str(value)


def brief_results(outcome: Outcome) -> list[str]:
    """The keys of the results that fit on a line or two, the headline first."""
    brief = [key for key, value in outcome.results.items() if len(value_text(value)) <= _LONGEST_RESULT]
    return list(dict.fromkeys([*(key for key in outcome.headline if key in outcome.results), *brief]))


def result_row(key: str, value: Any) -> tuple[str, str, str]:
    """The label, the value and the unit of a result: "least_gm_m" is "Least GM", in m."""
    words = key.split("_")
    cut = next((cut for cut in range(1, len(words)) if "_".join(words[cut:]) in _UNIT_OF_SUFFIX), len(words))
    label = " ".join(word.upper() if word in _CAPITALS else word for word in words[:cut])
    unit = "" if plain(value) in (None, []) else _UNIT_OF_SUFFIX.get("_".join(words[cut:]), "")
    return label[:1].upper() + label[1:], value_text(value), unit


def check_row(check: Check) -> tuple[str, str, str, str, str]:
    """Pass or fail, the name, the worst value, the limit and the place."""
    # A value that fails narrowly must not be rounded into its limit.
    apart = (digits for digits in range(4, 17) if number_text(check.worst, digits) != number_text(check.limit, digits))
    digits = 4 if check.passed else next(apart, 17)
    worst, limit = (f"{number_text(number, digits)} {check.unit}".strip() for number in (check.worst, check.limit))
    return "pass" if check.passed else "FAIL", check.name, worst, f"{check.relation} {limit}", check.where


def verdict(checks: Sequence[Check]) -> str:
    failed = sum(not check.passed for check in checks)
    if len(checks) < 2:
        return "No limits were checked" if not checks else "The limit is not met" if failed else "The limit is met"
    if failed:
        return f"{failed} of {len(checks)} limits {'is' if failed == 1 else 'are'} not met"
    return "Both limits are met" if len(checks) == 2 else f"All {len(checks)} limits are met"


def entry_text(entry: Entry) -> str:
    """An input as it was written and, where that was in other units, as it was understood."""
    if entry.value is None:
        return "not given"
    if not entry.unit:
        if isinstance(entry.value, bool):
            return str(entry.value).lower()
        return value_text(entry.value if entry.written is None else entry.written, 9)
    unit = f"({', '.join(entry.unit)})" if isinstance(entry.unit, tuple) else "" if entry.unit == "1" else entry.unit
    for plain_form, typeset in _SUPERSCRIPTS.items():
        unit = unit.replace(plain_form, typeset)
    if isinstance(entry.value, str) or entry.value == []:
        return value_text(entry.value)
    understood = f"{value_text(entry.value, 6)} {unit}".strip()
    written = value_text(entry.written, 6)
    same = entry.written is None or written in (understood, value_text(entry.value, 6))
    return understood if same else f"{written} = {understood}"
