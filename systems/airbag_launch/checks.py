"""The limits of a launch, and what there is to say when the hull comes down."""

import numpy as np

from ...components.hulls.triangles import Array
from ...outcome import Check
from .case import Case
from .record import Record

AT_TRAVEL = "at {:.1f} m of travel"


def bag_checks(record: Record, case: Case, suffix: str = "") -> list[Check]:
    travel, limits, bags = record.travel, case.limits, case.airbags
    clearance = record.clearances.min(axis=1)
    checks = [
        Check.over(
            f"Working height{suffix}", record.working_height, "at least", limits.working_height, "m", travel, AT_TRAVEL
        ),
        Check.over(f"Hull's clearance{suffix}", clearance, "at least", limits.clearance, "m", travel, AT_TRAVEL),
        Check.over(
            f"Width of squeezed bags{suffix}", record.room_needed, "at most", bags.spacing, "m", travel, AT_TRAVEL
        ),
    ]
    if bags.rated_pressure:
        pressure = record.bags.pressure.max(axis=1) / 1e3
        checks.append(
            Check.over(f"Pressure{suffix}", pressure, "at most", bags.rated_pressure / 1e3, "kPa", travel, AT_TRAVEL)
        )
    return checks


def winch_checks(record: Record, pull: Array, case: Case, suffix: str = "") -> list[Check]:
    if case.limits.winch_pull is None:
        return []
    most = case.limits.winch_pull / 1e3
    return [Check.over(f"Winch's pull{suffix}", pull / 1e3, "at most", most, "kN", record.travel, AT_TRAVEL)]


def contact_findings(record: Record) -> list[str]:
    """A bag that bottoms out, a hull that strikes and a ship that tips, each with its travel."""
    findings = []
    if (travel := record.bottoming()) is not None:
        row = int(np.argmax(record.travel >= travel))
        bag = int(record.bags.height[row].argmin())
        station = record.bags.station[row, bag]
        findings.append(f"Bag {bag + 1} bottoms out at {travel:.1f} m of travel, {station:.1f} m from the stern.")
    if (travel := record.strike()) is not None:
        row = int(np.argmax(record.travel >= travel))
        corner = int(record.clearances[row].argmin())
        what = "the slipway's end" if corner == record.clearances.shape[1] - 1 else "the slipway"
        station = record[record.launch.ground.stations][row, corner]
        findings.append(
            f"The hull strikes {what} at {travel:.1f} m of travel, {station:.1f} m from the stern. From there on it is "
            "taken to slide without friction or damage."
        )
    if (travel := record.tipping()) is not None:
        findings.append(f"The ship tips about the slipway's end: its bow leaves the bags at {travel:.1f} m of travel.")
    return findings
