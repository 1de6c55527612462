"""A small barge to launch, with any keys changed."""

from marinica.systems import case_from

BARGE = {
    "ship": {"length": 48, "beam": 10, "depth": 4, "mass": 600e3, "lcg": 23, "kg": 2},
    "slipway": {"slope": "3 deg", "stern_to_water": 4, "length_in_water": 50},
    "airbags": {"diameter": 1.5, "spacing": 4.1, "pressure": 60e3, "wet_effects": False, "rolling_resistance": 0},
}


def barge(folder=".", **changes):
    sections = {name: BARGE.get(name, {}) | changes.get(name, {}) for name in BARGE | changes}
    kept = {name: {key: value for key, value in keys.items() if value is not None} for name, keys in sections.items()}
    return case_from({"system": "airbag_launch", **kept}, folder)
