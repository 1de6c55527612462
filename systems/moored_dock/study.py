"""Run a moored dock's case."""

import math
from typing import Any

import numpy as np

from ...outcome import Check, Outcome, Table
from ...solvers.model import build
from . import findings, plots, tables
from .case import Case
from .composition import MooredDock
from .estimates import METHODS, Estimates, Law
from .free import free_motion
from .response import RISE, Response
from .statics import Loads, Statics

_HEADLINE = ["law", "free_frequency_rad_s", "free_frequency_harmonic_rad_s", "free_frequency_direct_rad_s"]
_HEADLINE += ["amplitudes_m", "stable", "amplitudes_harmonic_m", "other_amplitudes_m", "highest_rise_m"]
_HEADLINE += ["lowest_rise_m", "max_tension_n", "max_anchor_load_n"]


def run(case: Case) -> Outcome:
    statics = Statics(case)
    model, stated = build(MooredDock(case=case, pull=statics.pull)), statics.stated_law()
    free = free_motion(model, case, stated)
    curve = statics.curve(*free.orbit.extremes(RISE))
    rise, force = curve["rise"], statics.restoring(curve)
    law = Law.fitted(rise, force) if case.chains else stated
    estimates = Estimates(law, case.dock.mass + case.dock.added_mass, case.dock.damping)
    response = None if case.excitation is None else Response(model, case, estimates, stated)

    if response is not None:
        lowest, highest = _envelope(response)
    else:
        lowest, highest = (0.0, 0.0) if case.free.amplitude is None else free.orbit.extremes(RISE)
    # A dock that is lost has no greatest load.
    held = response is None or response.lost is None
    loads = statics.loads(lowest, highest) if held else None

    results: dict[str, Any] = {"law": "catenary chains" if case.chains else law.name}
    results |= {"k1_n_per_m": law.k1, "k3_n_per_m3": law.k3}
    results |= {"k1_down_n_per_m": law.k1_down, "k3_down_n_per_m3": law.k3_down}
    if case.chains:
        results["fit_error_percent"] = 100 * np.abs(law(rise) - force).max() / np.abs(force).max()
        results |= {f"chain_{name}_n": statics.at_rest(name) for name in ("horizontal", "vertical", "tension")}
        results |= {"chain_stiffness_n_per_m": statics.chain_stiffness, "chain_grounded_m": statics.at_rest("grounded")}
        results["chain_states"] = tables.chain_states(statics)
    results |= {"release_m": free.release, "free_lowest_m": rise[0], "free_frequency_rad_s": free.orbit.frequency}
    results |= {f"free_frequency_{m}_rad_s": estimates.free_frequency(free.release, m) for m in METHODS}
    results["free_period_s"] = free.orbit.period
    if response is not None:
        results |= _forced_results(response, estimates)
    results |= {"highest_rise_m": highest if held else None, "lowest_rise_m": lowest if held else None}
    results |= _load_results(case, loads, results)

    shown: list[Table] = [tables.chains_at_rest(statics)] if case.chains else []
    shown += [] if response is None else tables.forced(response)
    shown += [] if loads is None else [tables.loads(loads)]
    return Outcome(
        title="Moored dock",
        results=results,
        headline=[key for key in _HEADLINE if key in results and np.size(results[key])],
        checks=_checks(case, loads, max(highest, -lowest), held),
        findings=findings.findings(case, results, response),
        assumptions=findings.assumptions(case),
        drawings=[
            *([plots.extremes(lowest, highest)] if held and highest > lowest else []),
            *([plots.chains(statics, highest if held else 0.0)] if case.chains else []),
        ],
        plots=[
            *([] if response is None else plots.forced(response, estimates)),
            plots.backbone(free, estimates),
            plots.restoring(rise, force, law if case.chains else None),
        ],
        tables=shown,
        series=tables.series(free, estimates, rise, force, response),
    )


def _envelope(response: Response) -> tuple[float, float]:
    """The lowest and the highest rise of the start from rest, and of any stable orbit into which the dock may jump."""
    start_up = response.start_up[RISE]
    rises = [start_up.min(), start_up.max()]
    rises += [end for orbit in response.orbits if orbit.stable for end in orbit.extremes(RISE)]
    for orbit in (orbit for orbit in response.other_orbits if orbit.stable):
        rises += [sign * end for end in orbit.extremes(RISE) for sign in ((1, -1) if response.symmetric else (1,))]
    return float(min(rises)), float(max(rises))


def _forced_results(response: Response, estimates: Estimates) -> dict[str, Any]:
    force, frequency = response.excitation.amplitude, response.excitation.frequency
    rise, time = response.start_up[RISE], response.start_up.time
    settled = np.ptp(rise[time > time[-1] - 6 * math.tau / frequency]) / 2
    return {
        "amplitudes_m": [orbit.amplitude(RISE) for orbit in response.orbits],
        "stable": [orbit.stable for orbit in response.orbits],
        **{f"amplitudes_{method}_m": estimates.amplitudes(force, frequency, method) for method in METHODS},
        "other_amplitudes_m": [orbit.amplitude(RISE) for orbit in response.other_orbits],
        "other_periods_s": [orbit.period for orbit in response.other_orbits],
        "other_stable": [orbit.stable for orbit in response.other_orbits],
        "jump_frequencies_rad_s": response.jumps(),
        "amplitude_from_rest_m": settled if response.lost is None else None,
    }


def _load_results(case: Case, loads: Loads | None, results: dict[str, Any]) -> dict[str, Any]:
    found: dict[str, Any] = {"max_tension_n": loads and loads.tension, "max_anchor_load_n": loads and loads.anchor_load}
    if case.chains:
        found["max_anchor_uplift_n"] = loads and loads.anchor_uplift
    if case.stiffness is not None:
        law, amplitudes = Law(**case.stiffness.coefficients()), results.get("amplitudes_harmonic_m")
        amplitudes = np.array([results["release_m"]]) if amplitudes is None else amplitudes
        found["tension_up_harmonic_n"] = case.stiffness.pretension + law(amplitudes)
        found["tension_down_harmonic_n"] = case.stiffness.pretension - law(-amplitudes)
    return found


def _checks(case: Case, loads: Loads | None, motion: float, held: bool) -> list[Check]:
    checks, limits = [], case.limits
    if limits.motion is not None or not held:
        where = "" if held else "the dock is lost"
        checks.append(
            Check("Rise or fall", motion if held else math.inf, "at most", limits.motion or motion, "m", where)
        )
    titles = {"tension": "Chain tension", "anchor_load": "Anchor load", "anchor_uplift": "Anchor uplift"}
    for key, title in titles.items():
        limit, values = getattr(limits, key), [math.inf] if loads is None else getattr(loads, key)
        if limit is not None:
            worst = int(np.argmax(values))
            where = "the dock is lost" if loads is None else loads.names[worst].lower()
            checks.append(Check(title, values[worst] / 1e3, "at most", limit / 1e3, "kN", where))
    return checks
