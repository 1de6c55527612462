import math
import subprocess
import sys

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from marinica.equations.unit_names import EVERYDAY
from marinica.equations.units import UnitError, dimension, to_si, unit_text


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        *[(f"3000{name}", "kg", 3e6) for name in (" t", "t", " tonnes", " Tonnes", " T", " metric tons", "\xa0т")],
        *[(f"1800 {name}", "m^3/s", 0.5) for name in ("m3/h", "m³/h", "m^3/h", "m**3 / hr", "M3/H", "m3 per hour")],
        *[(f"180{name}", "rad", math.pi) for name in ("°", " °", "º", " deg", " DEG", " degrees")],
        *[(f"3600 {name}", "m/s", 1852) for name in ("kn", "knots", "kt", "kts")],
        *[(f"4 {name}", "N*s/m", 4000) for name in ("kN s/m", "kN·s/m", "kNs/m", "kN.s.m-1", "t/s", "kN s m⁻¹")],
        *[(f"{number} t", "kg", 1234500) for number in ("1234,5", "1 234,5", "1,234.5", "1.234,5", "1'234.5")],
        ("0,125 m", "m", 0.125),
        ("−.5e1 m", "m", -5),
        ("1.025 t/m3", "kg/m^3", 1025),
        ("0.12 1/s", "1/s", 0.12),
        ("6/min", "1/s", 0.1),
        ("60 rpm", "rad/s", math.tau),
        ("2 kHz", "Hz", 2000),
        ("80 KPA", "Pa", 8e4),
        ("1 mPa", "Pa", 1e-3),
        ("5 %", "1", 0.05),
        ("1 kN*m/deg", "N*m/rad", 180e3 / math.pi),
        ("20 degC", "K", 293.15),
        ("2 kJ/(kg*degC)", "J/(kg*K)", 2000),
        ("1 psi", "Pa", 6894.757293),
        ("2 km", None, 2000),
    ],
)
def test_everyday_spellings(text, unit, value):
    assert to_si(text, unit) == pytest.approx(value, rel=1e-9)


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("3000 ton", "kg", "ambiguous"),
        ("3000 TONS", "kg", "ambiguous"),
        ("3000 MT", "kg", "ambiguous"),
        ("3 nm", "m", "ambiguous"),
        ("3,000 t", "kg", "ambiguous"),
        ("12 kN", "m/s", "kn is a knot"),
        ("12 kn", "N", "kn is a knot"),
        ("12 KN", "N", "kn is a knot"),
        ("1 mpa", "Pa", "not a known unit"),
        ("1 Hz", "rad/s", "2π"),
        ("1 rad/s", "Hz", "2π"),
        ("60 rpm", "1/s", "2π"),
        ("60 rpm", None, "turns or radians"),
        ("60 1/min", "rad/s", "no angle"),
        ("5 %", "rad", "no angle"),
        ("3 m", "kg", "wrong dimension"),
        ("nan", "m", "not a number"),
        ("1e999 m", "m", "finite"),
        ("10³ kg", "kg", "not a unit"),
        ("1.2.3 m", "m", "not a unit"),
        ("1 000.000.5 m", "m", "not a number"),
        ("1 m**9**9**9", "m", "not a unit"),
        ("1 km^999", "m", "too large"),
        ("1 __import__('os')", "m", "not a unit"),
        ("1 " + "(" * 500, "m", "too long"),
        ("3 dB", "1", "not a known unit"),
    ],
)
def test_doubtful_quantities_are_refused(text, unit, cause):
    with pytest.raises(UnitError, match=cause):
        to_si(text, unit)


def test_the_table_of_everyday_units_agrees_with_pint():
    registry = pint.UnitRegistry()
    means_something_else_to_pint = ("Nm", "Ns", "NM", "mins", "cps", "kts", "cbm")
    names = [name for name in EVERYDAY if name.isalpha() and not name.endswith(means_something_else_to_pint)]
    shared = [name for name in names if name in registry]
    assert len(shared) > 150
    for name in shared:
        ours = registry.Quantity(EVERYDAY[name].factor, unit_text(EVERYDAY[name].dimension))
        assert registry.Quantity(1, name).to(ours.units).magnitude == pytest.approx(ours.magnitude), name


def test_declared_units_must_be_si():
    assert unit_text(dimension("N*m/(rad/s)")) == "kg*m^2/s"
    assert dimension("m^(1/2)") == dimension("m^0.5")
    with pytest.raises(UnitError, match="declare 'rad/s'"):
        dimension("deg/s")


@settings(max_examples=300)
@given(st.text("0123456789.,' ^*/()-+emkgtsN°³", max_size=14))
def test_any_text_gives_a_number_or_a_unit_error(text):
    try:
        value = to_si(text, "m")
    except UnitError:
        return
    assert math.isfinite(value)


def test_everyday_units_do_not_load_pint():
    code = (
        "import sys; from marinica.equations.units import to_si; to_si('6 m³/h', 'm^3/s'); print('pint' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
