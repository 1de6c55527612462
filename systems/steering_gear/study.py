"""The study of a steering gear."""

import math
from math import degrees

import numpy as np

from ...outcome import Check, Outcome, Table
from ...solvers.model import Model
from . import plots, trials
from .case import Case
from .sections import Gear
from .trials import HOLDING_TIME, Bench, Comparison, HardOver

_ASSUMPTIONS = [
    "The loop's wiring, its units and the gear ratio are ours; the published study gives only its constants.",
    "The prediction keeps one nonlinearity and leaves out the others, but for the saturation's slope.",
    "The hard-over run has every nonlinearity. The water loads the rudder only through gear.stock_torque.",
]
_STILL = 1e-7  # rad


def compose(case: Case) -> Bench:
    """The whole gear on its hard-over run."""
    return trials.hard_over_bench(case.gear)


def run(case: Case) -> Outcome:
    """Predict and simulate the gear's limit cycles, and time it from hard over to hard over."""
    block = case.studied.replace("_", " ").replace("three position", "three-position")
    balance, comparisons = trials.limit_cycles(case.gear, case.studied)
    hard_over = trials.hard_over(case.gear)
    hunting = hard_over.hunting
    hunts = hunting.amplitude > _STILL and not math.isnan(hunting.frequency)
    amplitude = degrees(hunting.amplitude) if hunts else 0.0
    cycles = [_cycle_results(comparison) for comparison in comparisons]
    stable = next((cycle for cycle in reversed(cycles) if cycle["stable"]), {})
    margin = _gain_margin(case.gear)
    results = {
        "hard_over_time_s": hard_over.time,
        "max_rate_deg_s": degrees(abs(hard_over.swing.rate).max()),
        "hunting_amplitude_deg": amplitude,
        "hunting_frequency_rad_s": hunting.frequency if hunts else None,
        "predicted_amplitude_deg": stable.get("predicted_amplitude_deg"),
        "predicted_frequency_rad_s": stable.get("predicted_frequency_rad_s"),
        "studied_block": case.studied,
        "gain_margin": margin,
        "limit_cycles": cycles,
    }

    findings = [_verdict(block, comparison) for comparison in comparisons]
    findings = findings or [f"Harmonic balance finds no limit cycle from the {block}."]
    if margin is not None and margin < 1:
        highest = margin * case.gear.amplifier_gain
        findings.append(
            f"Without its nonlinearities the loop is unstable. It needs an amplifier gain below {highest:.3g}."
        )
    if hunts:
        findings.append(_hunting(hard_over, is_predicted=bool(stable)))
    if math.isnan(hard_over.time):
        findings.append(f"The rudder does not reach 30° to port within {hard_over.swing.time[-1]:.0f} s.")
    cycle_plots = [plots.prediction(balance, each, number) for number, each in enumerate(comparisons, 1)]
    return Outcome(
        title="Steering gear",
        results=results,
        headline=[key for key, value in results.items() if isinstance(value, float)],
        checks=[
            Check("Hard-over time (SOLAS)", hard_over.time, "at most", case.limits.hard_over_time, "s", "35° to 30°"),
            Check("Largest angle (SOLAS)", round(degrees(case.gear.max_angle), 9), "at least", 35, "deg"),
            Check("Hunting", amplitude, "at most", degrees(case.limits.hunting), "deg", "held hard over"),
        ],
        findings=findings,
        assumptions=_ASSUMPTIONS,
        drawings=[plots.rudder(hard_over)],
        plots=[
            *(cycle_plots or [plots.without_cycle(balance)]),
            plots.hard_over(hard_over),
            *([plots.hunting(hard_over)] if hunts else []),
        ],
        tables=[_cycle_table(block, cycles)] if cycles else [],
        series=[
            Table("Hard over", {"time [s]": hard_over.swing.time, "angle [deg]": np.degrees(hard_over.swing.angle)})
        ],
    )


def _gain_margin(gear: Gear) -> float | None:
    """The factor on the loop's gain at which small motions become unstable; below 1 if they already are."""
    if "saturation" not in gear.blocks():
        return None
    model = Model(Bench(gear=gear.component(keep=())))
    margins = model.linearize(model.initial_state(), loop="gear.amplifier.y").margins()
    return float(margins.gain if margins.stable else margins.lower_gain)


def _cycle_results(comparison: Comparison) -> dict[str, float | bool | None]:
    cycle = comparison.cycle
    return {
        "stable": cycle.stable,
        "predicted_amplitude_deg": degrees(comparison.rudder_amplitude),
        "simulated_amplitude_deg": degrees(comparison.settled.amplitude) if cycle.stable else None,
        "predicted_frequency_rad_s": cycle.frequency,
        "simulated_frequency_rad_s": comparison.settled.frequency if cycle.stable else None,
        "input_amplitude": cycle.amplitude,
        "third_harmonic": cycle.third_harmonic,
        "confirmed": comparison.confirmed,
    }


def _cycle_table(block: str, cycles: list[dict[str, float | bool | None]]) -> Table:
    headings = {
        "Stable": "stable",
        "Predicted [deg]": "predicted_amplitude_deg",
        "Simulated [deg]": "simulated_amplitude_deg",
        "Predicted [rad/s]": "predicted_frequency_rad_s",
        "Simulated [rad/s]": "simulated_frequency_rad_s",
        "|W(3jω) / W(jω)|": "third_harmonic",
        "Confirmed": "confirmed",
    }
    columns = {heading: [cycle[key] for cycle in cycles] for heading, key in headings.items()}
    return Table("Limit cycles", columns, f"The rudder's amplitude and frequency, with the {block} alone.")


def _verdict(block: str, comparison: Comparison) -> str:
    cycle = comparison.cycle
    kind = "a stable" if cycle.stable else "an unstable"
    meaning = "" if cycle.stable else ", which divides the motions that decay from those that grow"
    outcome = "confirms it" if comparison.confirmed else "does not confirm it: see the phase portrait"
    size = f"±{degrees(comparison.rudder_amplitude):.3g}° at {cycle.frequency:.3g} rad/s"
    return f"Harmonic balance gives the {block} {kind} cycle of {size}{meaning}. Simulation {outcome}."


def _hunting(run: HardOver, *, is_predicted: bool) -> str:
    size = f"±{degrees(run.hunting.amplitude):.3g}° at {run.hunting.frequency:.3g} rad/s"
    if run.hunting.last(HOLDING_TIME / 8).amplitude < 0.95 * run.hunting.amplitude:
        return f"At the end of the hard-over run the rudder still swings by {size}, and the swing is dying away."
    remark = "" if is_predicted else " Trust this run: harmonic balance is an approximation, and keeps one block only."
    return f"Under a steady order the whole gear hunts by {size}.{remark}"
