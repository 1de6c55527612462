"""Heavy-lift cases for the tests."""

from pathlib import Path

from marinica.systems import case_from

G = 9.80665
SHIP = {"length": 130, "beam": 23, "draft": 7, "displacement": 15e6, "waterplane_area": 2500, "kg": 8, "gm": 2.2}
SHIP |= {"roll_gyradius": 9.2, "sway_added_mass": 9e6, "depth": 11.5}
CRANE = {"base": [0, 0], "outreach": 18, "slew": "90 deg", "tip_height": 38, "rope": 20, "load": 1e5}
PAIR = [
    {"base": [20, 8], "outreach": 10, "load": 6e4, "boom_mass": 2e4},
    {"base": [-20, 8], "outreach": 10, "load": 4e4, "boom_mass": 3e4, "tip_height": 36, "rope": 17},
]
TANKS = {"tank_distance": 19, "pump_flow": 0.5}


def lift_case(cranes=({},), ship=None, folder=Path(), **sections):
    document = {"system": "heavy_lift", "ship": SHIP | (ship or {}), "cranes": [CRANE | each for each in cranes]}
    return case_from(document | sections, folder)
