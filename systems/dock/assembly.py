"""From a case to the components of its dock."""

from typing import Any

from ...case import CaseError
from ...components.hulls import HullError
from ...components.hydraulics import Sea
from .block_plan import block_points
from .case import Case
from .docking import MOTIONS
from .hull import DockHull
from .loading import Guest, Loading
from .model import FloatingDock
from .plant import BallastPlant, Fault, Line
from .ship import DockedShip


def compose(case: Case) -> FloatingDock:
    """The dock of a case under its controller, free to heave, heel and trim."""
    return FloatingDock(**dock_keywords(Loading(case)), **controller_keywords(case))


def dock_keywords(loading: Loading, free: tuple[str, ...] = MOTIONS, nudge: float = 0.0) -> dict[str, Any]:
    """`nudge` moves the dock's centre of gravity forward and to port."""
    case, dock = loading.case, loading.case.dock
    same = ("length", "beam", "pontoon_height", "tower_width", "tower_height", "mass")
    same_too = ("added_mass", "damping_ratio", "drag_coefficient")
    centre = (dock.offset[0] + nudge, dock.offset[1] + nudge, dock.kg or 0.24 * dock.height)
    return {
        "sea": Sea(density=case.water.density, gravity=case.water.gravity),
        "free": free,
        "hull": DockHull(centre=centre, **{key: getattr(dock, key) for key in (*same, *same_too)}),
        "ballast": _plant(loading),
        "ship": None if loading.guest is None else _ship(loading.guest, dock.length),
        "start_draft": case.operation.start_draft or 0.0,
    }


def controller_keywords(case: Case) -> dict[str, Any]:
    operation = case.operation
    return {"target_draft": operation.target_draft, "closing_time": case.closing_time, "levelling": operation.levelling}


def motions(loading: Loading) -> tuple[str, ...]:
    """The coordinates that can move. A case that is its own mirror image cannot heel, or cannot trim."""
    case, guest = loading.case, loading.guest
    if any(fault.tank for fault in case.faults) or (guest and not guest.keys.is_box):
        return MOTIONS
    offsets = [case.dock.offset, *([guest.keys.offset, guest.centre[:2]] if guest else [])]
    ahead, aport = (any(column) for column in zip(*offsets, strict=True))
    return ("heave", *["heel"] * aport, *["trim"] * ahead)


def faults_of(loading: Loading) -> list[Fault]:
    ballast, faults = loading.case.ballast, list[Fault]()
    for index, keys in enumerate(loading.case.faults):
        line: Line = keys.line or ("filling" if loading.change > 0 else "draining")
        taken = [
            fault.number for fault in faults if fault.line == line and (fault.kind == "pump_lost") != bool(keys.tank)
        ]
        number = (keys.tank[0] - 1) * ballast.tanks[1] + keys.tank[1] - 1 if keys.tank else len(taken)
        if keys.tank and number in taken:
            raise CaseError(f"faults[{index}].tank", f"this tank's regulator on the {line} line already has a fault")
        if not keys.tank and number == ballast.pumps:
            raise CaseError(f"faults[{index}].kind", f"the {line} line has no pump left to lose")
        faults.append(Fault(keys.kind, keys.time, line, number))
    return faults


def _plant(loading: Loading) -> BallastPlant:
    ballast, main = loading.case.ballast, loading.case.ballast.main
    return BallastPlant(
        grid=ballast.tanks,
        tank_top=loading.case.tank_top,
        pumps=ballast.pumps,
        pump_flow=ballast.pump_flow,
        pump_head=ballast.pump_head,
        main=None if main is None else (main.length, main.diameter, main.fittings),
        valve_oversize=ballast.tank_flow * ballast.count / ballast.delivery,
        valve_time_constant=ballast.valve_time_constant,
        faults=faults_of(loading),
    )


def _ship(guest: Guest, dock_length: float) -> DockedShip:
    keys, hull = guest.keys, guest.hull
    reach = (-dock_length / 2 - keys.offset[0], dock_length / 2 - keys.offset[0])
    try:
        points = block_points(hull, keys.keel_blocks, keys.side_blocks, reach)
    except HullError as error:
        raise CaseError("ship", str(error).rstrip(".")) from error
    if not points[0, 0] < guest.centre[0] < points[keys.keel_blocks - 1, 0]:
        raise CaseError("ship.offset", "the ship's centre of gravity lies beyond its last keel block, so it would tip")
    return DockedShip(
        mass=keys.mass,
        centre=guest.centre,
        shape=None if keys.is_box else hull,
        length=hull.length,
        beam=hull.beam,
        depth=hull.depth,
        afloat=(guest.afloat.draft, guest.afloat.trim),
        offset=keys.offset,
        block_height=keys.block_height,
        block_squeeze=keys.block_squeeze,
        keel_blocks=keys.keel_blocks,
        side_blocks=keys.side_blocks,
        points=points.tolist(),
    )
