"""What the report says of the ship at rest, of its righting arms, and of a load that comes or goes."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ... import pictures
from ...outcome import Check, Outcome, Table
from . import formulas
from .layout import Layout
from .righting import LEAST_AREAS, deck_edge, righting_arms, wall_sided_limit
from .statics import Statics

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def at_rest(statics: Statics) -> Outcome:
    """The published formulas beside the composed model. Both have the tanks level."""
    layout, hull = statics.layout, statics.ship.hull
    ship, pose, limits = layout.ship, layout.pose, layout.case.limits
    gm, ballasted_gm = formulas.loaded_gm(layout, layout.tips(pose)[:, 2]), float(formulas.ballasted_gm(layout, pose))
    light = statics.model.initial_state(parameters=statics.upright(loaded=False), inputs={"borne": 0.0})
    own_period = statics.periods(light)[1]
    loaded = statics.at_rest(pose, ballasted=False) if gm > 0 else None
    upright = statics.model.initial_state(parameters=statics.upright())
    results: dict[str, Any] = {
        "gm_m": layout.gm,
        "roll_period_s": own_period,
        "gm_from_roll_period_m": formulas.gm_from_roll_period(
            ship.roll_coefficient, ship.beam, ship.roll_period or own_period
        ),
        "sinkage_m": layout.sinkage,
        "sinkage_model_m": light[hull.heave] - upright[hull.heave],
        "gm_loaded_m": gm,
        "gm_loaded_model_m": statics.inclined_gm(),
        "heel_formula_deg": math.degrees(formulas.heel(layout, layout.moment(pose), gm)) + 0.0,
        "heel_deg": math.degrees(loaded[hull.heel]) if loaded else math.nan,
        "trim_deg": math.degrees(loaded[hull.trim]) if loaded else math.nan,
    }
    heel, findings = results["heel_deg"], []
    if abs(heel) > math.degrees(edge := wall_sided_limit(layout, loaded=True)):
        findings.append(
            f"With level tanks the heel of {abs(heel):.1f}° is past the {math.degrees(edge):.1f}° up to which the sides"
            " are vertical, so neither figure for it holds. See the righting arms."
        )
    if layout.tanks:
        transfer = float(layout.counter_ballast(pose))
        heel = math.degrees(statics.at_rest(pose)[hull.heel]) if ballasted_gm > 0 else math.nan
        results |= {"counter_ballast_m3": transfer, "counter_ballast_time_s": abs(transfer) / layout.tanks.pump_flow}
        results |= {"gm_ballasted_m": ballasted_gm, "heel_ballasted_deg": heel, "tank_volume_m3": layout.tanks.volume}
    if ballasted_gm <= 0:
        findings.append("With the loads on the hooks the ship has no initial stability, so its dynamics are left out.")
    if ship.roll_period and abs(own_period / ship.roll_period - 1) > 0.05:
        findings.append(f"GM and the gyradius give a roll period of {own_period:.1f} s, unlike the measured one.")
    rows = [
        ("GM from the roll period [m]", results["gm_from_roll_period_m"], layout.gm),
        ("Sinkage [m]", layout.sinkage, results["sinkage_model_m"]),
        ("GM with the loads [m]", gm, results["gm_loaded_model_m"]),
        ("Heel [deg]", results["heel_formula_deg"], round(results["heel_deg"], 9) + 0.0),
    ]
    columns = dict(zip(("Quantity", "Published formula", "Composed model"), zip(*rows, strict=True), strict=True))
    return Outcome(
        title="",
        results=results,
        headline=["gm_loaded_m", "sinkage_m", "heel_formula_deg", "heel_deg"],
        checks=[
            Check("GM with the loads", ballasted_gm, "at least", limits.min_gm, "m"),
            Check("Steady heel", round(abs(heel), 9), "at most", math.degrees(limits.max_heel), "deg"),
        ],
        findings=findings,
        assumptions=["Calm water and no wind. The ship is wall-sided, with the centre of its waterplane abreast of G."],
        tables=[Table("Statics", columns, "Any anti-heeling tanks are level.")],
    )


def large_heels(layout: Layout, poses: dict[str, Any]) -> Outcome:
    """The righting arms in the worst of the poses."""
    where, arms = min(((name, righting_arms(layout, pose)) for name, pose in poses.items()), key=lambda e: e[1].area())
    ship, curve, waters = layout.ship, arms.curve, layout.case.limits.waters
    heels, (begin, end) = np.degrees(curve.heels), np.degrees(arms.area_range())

    def draw(axes: "Axes") -> None:
        shown, counted = heels <= max(60, end), np.linspace(begin, end, 50)
        axes.plot(heels[shown], curve.levers[shown], label="Righting less heeling arm")
        axes.fill_between(counted, np.interp(counted, heels, curve.levers), alpha=0.25, label="Area that counts")
        axes.axhline(0, color=pictures.INK, linewidth=0.8)

    findings: list[str] = []
    if layout.hull:
        findings += layout.hull.notes
        stated = ship.kg + layout.gm
        if abs((own := righting_arms(layout, layout.pose, lost=True).own_km) - stated) > 0.02 * ship.beam:
            findings.append(f"The hull file has KM = {own:.2f} m, but KG + GM is {stated:.2f} m. The arms keep to GM.")
    elif ship.depth is None:
        findings.append(f"The righting arms rest on a guessed depth of {layout.depth:.3g} m. Give ship.depth.")
    shape = "the hull file" if layout.hull else "a box with the ship's beam, freeboard, BM and GM"
    span = f"{where}, from {begin:.1f}° to {end:.1f}°"
    return Outcome(
        title="",
        results={"righting_area_m_deg": arms.area(), "max_righting_arm_m": curve.levers.max()}
        | {"heel_of_max_arm_deg": heels[curve.levers.argmax()]},
        checks=[
            Check(f"Area under the arms, {waters} waters", arms.area(), "at least", LEAST_AREAS[waters], "m·deg", span)
        ],
        findings=findings,
        assumptions=[f"The righting arms are those of {shape}, with each load at its boom's tip."],
        plots=[
            pictures.plot("Righting arms", "Heel towards the list [deg]", "Arm [m]", draw, f"{where.capitalize()}.")
        ],
        series=[Table("Righting arms", {"Heel [deg]": heels, "Arm [m]": curve.levers})],
    )


def sudden_loss(statics: Statics) -> Outcome:
    layout, result = statics.layout, statics.loss()
    heels, edge = result[statics.ship.hull.heel], wall_sided_limit(layout, loaded=False)
    peak = heels[abs(heels - heels[0]).argmax()]
    by_areas = righting_arms(layout, layout.pose, lost=True).turning_heel(heels[0])
    limit = layout.case.limits.heel_after_loss or min(deck_edge(layout), layout.ship.flooding_angle or math.inf)
    worst, where, findings = abs(peak), "simulated", []
    if worst > edge:  # the simulated hull has no deck edge, so it flatters the ship
        worst, where = math.pi if by_areas is None else max(worst, abs(by_areas)), "by the areas of the righting arms"
        fate = "it capsizes" if by_areas is None else f"it reaches {abs(math.degrees(by_areas)):.1f}°"
        findings.append(f"A lost load rolls the ship past its vertical sides. By its righting arms, undamped, {fate}.")
    return Outcome(
        title="",
        results={"loss_peak_heel_deg": math.degrees(peak)}
        | {"loss_heel_by_areas_deg": None if by_areas is None else math.degrees(by_areas)}
        | {"loss_capsizes": by_areas is None},
        headline=["loss_peak_heel_deg"],
        checks=[
            Check(
                "Heel after losing the load",
                round(math.degrees(worst), 9),
                "at most",
                math.degrees(limit),
                "deg",
                where,
            )
        ],
        findings=findings,
        plots=[
            pictures.line_plot(
                "Sudden loss of the load", "Time [s]", result.time, "Heel [deg]", {"Heel": np.degrees(heels).round(9)}
            )
        ],
    )


def taking_up(statics: Statics) -> Outcome:
    layout, ramp, hull = statics.layout, statics.ramp(statics.layout.pose), statics.ship.hull
    rate = layout.weights.sum() / ramp.duration / 1e3
    cause = "for the pump to keep the ship upright" if ramp.by_pump else "to keep the overshoot within its limit"
    heave, heel = (ramp.result[q] - ramp.result[q][0] for q in (hull.heave, hull.heel))
    lines = {"Sinkage [dm]": -10 * heave, "Heel [deg]": np.degrees(heel)}
    return Outcome(
        title="",
        results={"take_up_time_s": ramp.duration, "take_up_rate_kn_s": rate}
        | {"take_up_overshoot_percent": 100 * ramp.overshoot},
        headline=["take_up_time_s"],
        findings=[f"Take up the load over at least {ramp.duration:.3g} s, or {rate:.3g} kN/s, {cause}."],
        assumptions=["While a load is taken up or lost, it pulls straight down and adds no inertia."],
        plots=[pictures.line_plot("Taking up the load", "Time [s]", ramp.result.time, "Change", lines)],
    )
