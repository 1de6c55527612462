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


def run_findings(record: Record, pull: Array) -> list[str]:
    """Which bag is squeezed most, and all that goes amiss in a quasi-static launch."""
    case, bags = record.launch.case, record.bags
    row, bag = np.unravel_index(bags.height.argmin(), bags.height.shape)
    findings = [
        f"Bag {bag + 1}, counted from the bow, is squeezed most: to {bags.height[row, bag]:.2f} m at "
        f"{record.travel[row]:.1f} m of travel, when it lies {bags.station[row, bag]:.1f} m from the stern.",
        *contact_findings(record),
    ]
    if (hauled := record.first(-pull - 1e-6 * record.weight)) is not None:
        findings.append(
            f"The ship stops at {hauled:.1f} m of travel: hauling it takes up to {-pull.min() / 1e3:.0f} kN."
        )
    if (awash := record.first(record.drafts.max(axis=1) - record.lines.depth)) is not None:
        findings.append(f"The water is above the hull's top at {awash:.1f} m of travel. The hull is taken as closed.")
    last = record.afloat_from - 1
    drop = record.drafts[-1, 1] - record.drafts[last, 1]
    if drop > 0.2 and record.end_station[last] > record.lines.bearing_ends()[1] - 2 * case.airbags.spacing:
        findings.append(f"The bow drops {drop:.2f} m off the slipway's end, at {record.travel[last]:.1f} m of travel.")
    places = record[record.launch.ground.stern][:, None] + bags.station
    water = -case.water.density * case.water.gravity * (places * np.sin(case.slipway.slope) + bags.height)
    if (crushed := record.first(np.where(bags.reaction > 0, water - bags.pressure, -np.inf).max(axis=1))) is not None:
        findings.append(
            f"At {crushed:.1f} m of travel the water's pressure exceeds a loaded bag's, so it would collapse."
        )
    return findings
