"""A run's results, its checks against the limits, and what they mean."""

import math
from typing import Any

import numpy as np

from ...components.hulls.triangles import Array
from ...outcome import Check
from .record import Record
from .running import AT_REST, ON_TARGET

HEADLINE = (
    "initial_draft_m",
    "final_draft_m",
    "time_to_target_s",
    "time_at_deck_s",
    "ship_contact_draft_m",
    "ballast_moved_m3",
    "min_gm_m",
    "max_heel_deg",
    "max_trim_deg",
    "max_bending_moment_knm",
)


def results(record: Record) -> dict[str, Any]:
    shear, bending, deflection = (abs(values).max() for values in record.beam)
    ballast, contact, loads = record.volumes.sum(axis=1), record.contact, record.block_loads
    found = {
        "initial_draft_m": record.draft[0],
        "final_draft_m": record.draft[-1],
        "time_to_target_s": time_to_target(record),
        "time_at_deck_s": record.first_time("deck awash", "deck dry"),
        "time_closing_s": record.first_time("closing"),
        "duration_s": record.time[-1],
        "initial_ballast_m3": ballast[0],
        "final_ballast_m3": ballast[-1],
        "ballast_moved_m3": abs(ballast[-1] - ballast[0]),
        "min_gm_m": record.gm.min(),
        "min_gm_draft_m": record.draft[record.gm.argmin()],
        "min_longitudinal_gm_m": record.gm_along.min(),
        "final_heel_deg": math.degrees(record.heel[-1]),
        "final_trim_deg": math.degrees(record.trim[-1]),
        "max_heel_deg": math.degrees(abs(record.heel).max()),
        "max_trim_deg": math.degrees(abs(record.trim).max()),
        "max_speed_m_s": record.speed.max(),
        "min_freeboard_m": record.freeboard.min(),
        "final_pontoon_freeboard_m": record.pontoon_freeboard[-1],
        "max_shear_kn": shear / 1e3,
        "max_bending_moment_knm": bending / 1e3,
        "max_deflection_m": deflection,
        "lift_capacity_t": record.loading.lift_capacity / 1e3,
        **_heave_link(record),
    }
    if record.loading.guest:
        found |= {
            "ship_draft_m": record.loading.guest.afloat.draft,
            "ship_contact_draft_m": contact and contact[record.dock.hull.draft],
            "ship_contact_time_s": contact and contact.time,
            "min_ship_gm_m": np.fmin.reduce(record.ship_gm),
            "max_block_load_kn": loads.max() / 1e3,
            "final_load_on_blocks_kn": loads[-1].sum() / 1e3,
        }
    return found


def checks(record: Record) -> list[Check]:
    limits, strength, time, target = (
        record.case.limits,
        record.strength,
        record.time,
        record.case.operation.target_draft,
    )
    found = [
        Check("Miss of the target draft", abs(record.draft[-1] - target), "at most", ON_TARGET, "m", "at the end"),
        Check.over("GM", record.gm, "at least", limits.min_gm, "m", time),
        Check.over("Longitudinal GM", record.gm_along, "at least", limits.min_gm, "m", time),
        Check.over("Heel", np.degrees(abs(record.heel)), "at most", math.degrees(limits.max_heel), "deg", time),
        Check.over("Trim", np.degrees(abs(record.trim)), "at most", math.degrees(limits.max_trim), "deg", time),
        Check.over("Freeboard to the top deck", record.freeboard, "at least", limits.min_freeboard, "m", time),
    ]
    lifted, when = (-1, "at the end") if record.loading.change < 0 else (0, "at the start")
    if record.loading.guest and (target if lifted else record.draft[0]) < record.case.dock.pontoon_height:
        freeboard = float(record.pontoon_freeboard[lifted])
        found.append(Check("Pontoon freeboard", freeboard, "at least", limits.min_pontoon_freeboard, "m", when))
    if (free := ~np.isnan(record.ship_gm)).any():
        name = "Ship's GM off its side blocks"
        found.append(Check.over(name, record.ship_gm[free], "at least", limits.min_ship_gm, "m", time[free]))
    if record.loading.guest:
        loads, most = record.block_loads.max(axis=1) / 1e3, strength.block_load / 1e3
        found.append(Check.over("Load on one block", loads, "at most", most, "kN", time))
    if (plan := record.case.plan) and plan.max_speed:
        found.append(Check.over("Vertical speed", record.speed * 1e3, "at most", plan.max_speed * 1e3, "mm/s", time))
    shear, bending, deflection = record.beam
    return [
        *found,
        _along_the_dock(record, "Shear force", shear / 1e6, strength.shear / 1e6, "MN"),
        _along_the_dock(record, "Bending moment", bending / 1e6, strength.bending / 1e6, "MN m"),
        _along_the_dock(record, "Deflection", deflection * 1e3, strength.deflection * 1e3, "mm"),
    ]


def findings(record: Record) -> list[str]:
    case, result, guest, found = record.case, record.result, record.loading.guest, []
    if result.termination not in (None, AT_REST):
        found.append(f"The run ends at {record.time[-1]:.0f} s, because {result.termination}.")
    elif (reached := time_to_target(record)) is None:
        found.append(
            f"The dock ends at {record.draft[-1]:.2f} m, not {case.operation.target_draft:g} m: {_why(record)}."
        )
    elif reached == 0:
        found.append(f"The dock starts and stays at its target draft of {record.draft[-1]:.2f} m.")
    else:
        way = "sinks" if record.loading.change > 0 else "rises"
        found.append(f"The dock {way} from {record.draft[0]:.2f} m to {record.draft[-1]:.2f} m in {reached:.0f} s.")
    if record.is_unstable:
        found.append("Upright is unstable in part of this run: the dock's GM falls to zero or below.")
    if record.ship_is_unstable:
        found.append(
            "The ship cannot stay upright by itself until its side blocks bear: its own GM falls to zero or below."
            " Figures that show it upright hold only if shores or lines keep it so."
        )
    worst = record.gm.argmin()
    found.append(f"GM is least, {record.gm[worst]:.2f} m, at a draft of {record.draft[worst]:.2f} m.")
    if (contact := record.contact) is not None:
        what = "first touches" if contact.name.endswith("lands") else "floats off"
        draft = contact[record.dock.hull.draft]
        found.append(f"The ship {what} its blocks after {contact.time:.0f} s, at a draft of {draft:.2f} m.")
    elif guest and record.loading.change > 0 and record.block_loads[-1].any():
        found.append(
            f"The ship does not float off: the blocks still carry {record.block_loads[-1].sum() / 1e3:.0f} kN."
        )
    return [*found, *(guest.hull.notes if guest else ())]


def assumptions(record: Record) -> list[str]:
    held = [name for name in ("heel", "trim") if name not in record.dock.free]
    found = [
        "Calm water. Moorings hold the dock's surge, sway and yaw.",
        "GM is the small-angle value less the free surfaces, of dock and ship as one body while any block bears.",
        "The dock's own weight is spread along it in a straight line. Only its bending along the length is checked.",
    ]
    if record.loading.guest:
        found.append(
            "Ship and dock are rigid for the block loads, and the blocks are built to the hull. The ship's own "
            "stiffness does not relieve the dock."
        )
    if held:
        found.append(
            f"The case is symmetric and stable, so its {' and '.join(held)} cannot leave 0 and are held there."
        )
    if None in (record.case.limits.max_shear, record.case.limits.max_bending) or not record.case.dock.section_inertia:
        found.append(
            f"Strength figures that the case leaves out are those of a plain steel shell of "
            f"{1e3 * record.case.dock.plate_thickness:g} mm. Give the dock's approved ones for a real docking."
        )
    return found


def time_to_target(record: Record) -> float | None:
    """When the draft comes within reach of its target for good."""
    if abs(record.draft[-1] - record.case.operation.target_draft) > ON_TARGET:
        return None
    return next((event.time for event in reversed(record.events("on target"))), 0.0)


def _why(record: Record) -> str:
    case = record.case
    if record.is_unstable:
        return "it lolls, and levelling takes the flow"
    if case.faults:
        return "the faults keep it from its target"
    if record.result.termination is None and case.operation.duration:
        return "the duration is too short"
    filled = record.volumes[-1] / record.result.final[record.dock.ballast.capacities]
    if case.operation.levelling and (filled.min() < 1e-3 if record.loading.change < 0 else filled.max() > 0.999):
        state = "empty" if record.loading.change < 0 else "full"
        return f"it cannot go further and stay level, as the tanks that would level it are {state}"
    return "the pumps do not get it there"


def _along_the_dock(record: Record, name: str, values: Array, limit: float, unit: str) -> Check:
    when, station = np.unravel_index(abs(values).argmax(), values.shape)
    where = f"at {record.time[when]:.5g} s, x = {record.girder.stations[station]:.3g} m"
    return Check(name, float(abs(values[when, station])), "at most", limit, unit, where)


def _heave_link(record: Record) -> dict[str, float]:
    """The published second-order link from load to draft, about the final draft, with wall friction as its damping."""
    hull, final = record.dock.hull, record.result.final
    slope, mass = final[record.stability.heave_stiffness], final[record.stability.mass + hull.added_mass]
    friction = final[hull.pontoon_walls.slope + hull.tower_walls.slope]
    if not slope > 0:
        return {}
    return {
        "heave_stiffness_n_m": slope,
        "heave_time_constant_s": math.sqrt(mass / slope),
        "wall_friction_damping_ratio": friction / (2 * math.sqrt(mass * slope)),
    }
