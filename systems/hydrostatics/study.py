"""Float the hull as a case asks, and gather its hydrostatics and its stability."""

import math

import numpy as np

from ...case import CaseError
from ...components.hulls import (
    Hull,
    HullError,
    Immersion,
    bonjean_curves,
    float_at,
    float_with_free_trim,
    immerse,
    righting_levers,
)
from ...components.hulls.immersion import earth_axes
from ...components.hulls.triangles import Array
from ...outcome import Check, Outcome, Table
from . import plots, tables
from .case import Case
from .stability import Stability

_ASSUMPTIONS = (
    "Calm water of one density, and a rigid hull.",
    "The hull is exactly the given surface of flat triangles, with no plating or appendages added.",
    "The whole hull is watertight, its deck too. Free surfaces count only as far as they are included in KG.",
)


def run(case: Case) -> Outcome:
    hull, water = case.ship.build_hull(), case.water
    try:
        afloat = _afloat(case, hull)
    except HullError as error:
        key = (
            "condition.mass"
            if case.condition.mass and case.condition.mass > water.density * hull.volume
            else "ship.lcg"
        )
        raise CaseError(key, str(error).rstrip(".")) from error
    drafts, stations = _rows(case, hull)
    columns = tables.hydrostatic_columns(hull, drafts, water.density, water.gravity)
    curves = bonjean_curves(hull, stations, [0, *drafts])
    centre = _gravity_centre(case, afloat)
    rise = hull.length / 2 * math.tan(afloat.trim)
    outcome = Outcome(
        title=f"Hydrostatics: {hull.name}",
        results={
            **tables.particulars(hull, afloat, water.density, water.gravity),
            "trim_deg": math.degrees(afloat.trim),
            "draft_aft_m": afloat.draft - rise,
            "draft_forward_m": afloat.draft + rise,
            "tcb_m": afloat.centre[1],
            "length_m": hull.length,
            "beam_m": hull.beam,
            "depth_m": hull.depth,
            "hydrostatic_table": columns,
            "bonjean": {"stations_m": stations, "drafts_m": curves.drafts, "areas_m2": curves.areas},
        },
        headline=["draft_m", "trim_deg", "volume_m3", "displacement_t", "kb_m", "lcb_m", "waterplane_area_m2", "km_m"],
        findings=[*hull.notes, *_waterline_findings(hull, afloat)],
        assumptions=_ASSUMPTIONS,
        drawings=[plots.side_view(hull, afloat, centre), plots.body_plan(hull, stations, afloat.draft)],
        plots=plots.hydrostatic_plots(columns, curves),
        tables=[tables.hydrostatic_table(columns), tables.bonjean_table(curves)],
    )
    if centre is not None:
        _add_metacentre(outcome, case, afloat, centre)
        if afloat.volume < hull.volume * (1 - 1e-9) or not hull.open_top:
            try:
                _add_levers(outcome, case, hull, afloat.volume, centre)
            except HullError as error:
                raise CaseError("condition.free_trim", str(error).rstrip(".")) from error
        elif case.condition.heels:
            raise CaseError("ship.depth", f"{hull.name} ends at this waterline, so levers need the depth to its deck")
        else:
            outcome.findings = [*outcome.findings, "The hull ends at this waterline. Give ship.depth to get levers."]
    return outcome


def _afloat(case: Case, hull: Hull) -> Immersion:
    ship, condition = case.ship, case.condition
    if condition.draft is not None and condition.draft > hull.depth * (1 + 1e-6):
        remedy = ". Its top is open: ship.depth continues its sides" if hull.open_top else ""
        raise CaseError("condition.draft", f"{condition.draft:g} m is above the hull's top, {hull.depth:g} m{remedy}")
    if condition.draft is not None:
        afloat = immerse(hull, min(condition.draft, hull.depth), trim=condition.trim)
        if not afloat.volume:
            raise CaseError("condition.draft", "the hull displaces nothing at this draft")
    else:
        afloat = float_at(hull, (condition.mass or 0) / case.water.density, trim=condition.trim)
    if ship.lcg is None or ship.kg is None:
        return afloat
    return float_with_free_trim(hull, afloat.volume, (ship.lcg, 0, ship.kg), near=afloat)


def _rows(case: Case, hull: Hull) -> tuple[Array, Array]:
    drafts = np.unique(case.tables.drafts or np.linspace(0, hull.depth, 21)[1:])
    stations = np.unique(case.tables.stations or np.linspace(hull.stern, hull.bow, 21))
    if drafts[-1] > hull.depth * (1 + 1e-6):
        raise CaseError("tables.drafts", f"{drafts[-1]:g} m is above the hull's top, {hull.depth:g} m")
    if max(hull.stern - stations[0], stations[-1] - hull.bow) > 1e-6 * hull.length:
        raise CaseError("tables.stations", f"the hull runs only from x = {hull.stern:g} to {hull.bow:g} m")
    return np.minimum(drafts, hull.depth), stations.clip(hull.stern, hull.bow)


def _gravity_centre(case: Case, afloat: Immersion) -> Array | None:
    """G, on the vertical through B unless the case places it."""
    if case.ship.kg is None:
        return None
    plumb = afloat.centre[0] - (case.ship.kg - afloat.centre[2]) * math.tan(afloat.trim)
    return np.array([plumb if case.ship.lcg is None else case.ship.lcg, case.ship.tcg, case.ship.kg])


def _waterline_findings(hull: Hull, afloat: Immersion) -> list[str]:
    findings = []
    above = immerse(hull, afloat.draft + 1e-6 * hull.depth, trim=afloat.trim)
    if (
        0 < above.waterplane_area < 0.99 * afloat.waterplane_area
        or above.waterplane_area > 1.01 * afloat.waterplane_area
    ):
        findings.append(
            f"The waterline lies on a deck or a step. The figures are those just below it. Just above, the waterplane "
            f"is {above.waterplane_area:.5g} m² and KM is {above.km:.4g} m."
        )
    if afloat.floods:
        findings.append("At this trim the hull's open top is under water. It was taken as a watertight deck.")
    return findings


def _add_metacentre(outcome: Outcome, case: Case, afloat: Immersion, centre: Array) -> None:
    above_buoyancy = float(earth_axes(0, afloat.trim)[2] @ (centre - afloat.centre))
    gm = afloat.transverse_inertia / afloat.volume - above_buoyancy
    outcome.results |= {"gm_m": gm, "gm_longitudinal_m": afloat.longitudinal_inertia / afloat.volume - above_buoyancy}
    outcome.headline = [*outcome.headline, "gm_m"]
    outcome.checks = [Check("GM", gm, "at least", case.limits.gm, "m", "upright")]


def _add_levers(outcome: Outcome, case: Case, hull: Hull, volume: float, centre: Array) -> None:
    condition = case.condition
    heels = np.radians(np.arange(0, 61, 10)) if condition.heels is None else condition.heels
    asked = righting_levers(hull, volume, tuple(centre), heels, free_trim=condition.free_trim)
    stability = Stability.of(hull, volume, centre, condition.free_trim, case.ship.flooding_angle)
    peak, at_rest, vanishing = int(stability.levers.argmax()), stability.heel_at_rest(), stability.vanishing_heel()
    outcome.results |= {
        "heels_deg": np.degrees(asked.heels),
        "gz_m": asked.levers,
        "trims_deg": np.degrees(asked.trims),
        "max_gz_m": stability.levers[peak],
        "heel_of_max_gz_deg": math.degrees(stability.curve.heels[peak]),
        "heel_at_rest_deg": None if at_rest is None else round(stability.side * math.degrees(at_rest), 9),
        "vanishing_heel_deg": None if vanishing is None else stability.side * math.degrees(vanishing),
    }
    findings = []
    if at_rest is None:
        findings.append("No heel up to 90° gives a righting lever: the ship capsizes.")
    elif at_rest > 1e-4:
        findings.append(
            f"The ship rests at {math.degrees(at_rest):.3g}° to {'starboard' if stability.side > 0 else 'port'}."
        )
    if wet := [abs(at.heel) for at in stability.curve.immersions if at.floods]:
        findings.append(
            f"The hull's open top is under water from about {math.degrees(wet[0]):.3g}° of heel. The levers beyond "
            f"take it as a watertight deck. If the sides go higher, give ship.depth."
        )
    levers = {"Heel [deg]": np.degrees(asked.heels), "GZ [m]": asked.levers, "Area [m·rad]": asked.areas}
    outcome.headline = [*outcome.headline, "max_gz_m", "heel_of_max_gz_deg"]
    outcome.checks = [*outcome.checks, *stability.checks(case.limits)]
    outcome.findings = [*outcome.findings, *findings]
    outcome.drawings = [*outcome.drawings, plots.heeled_section(hull, stability.curve.immersions[peak], centre)]
    outcome.plots = [plots.lever_plot(stability, outcome.results["gm_m"]), *outcome.plots]
    outcome.tables = [Table("Righting levers", {**levers, "Trim [deg]": np.degrees(asked.trims)}), *outcome.tables]
    outcome.series = [
        Table("Lever curve", {"heel [deg]": np.degrees(stability.curve.heels), "GZ [m]": stability.curve.levers})
    ]
