"""The choice of bags: a sweep over diameter and spacing, and the search for the fewest bags that suffice."""

import math
from bisect import bisect_left
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ... import pictures
from ...outcome import Check, Outcome, Picture, Table
from .case import Choice
from .steady import BagChoice, Launcher

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STEP = 4.0
_LOOK_BEYOND = 2  # the pattern of bags makes the least height a little uneven in their number


class Trial(NamedTuple):
    """One quasi-static launch on a choice of bags. Bags that overlap even when round are not launched on."""

    bags: BagChoice
    working_height: float = math.nan
    reaction: float = math.nan
    pressure: float = math.nan
    touching: bool = True
    carries: bool = False
    """Whether it keeps the working height, the hull's clearance and the rated pressure."""

    @property
    def verdict(self) -> str:
        return "bags touch" if self.touching else "suffices" if self.carries else "fails a limit"


def trial(launcher: Launcher, bags: BagChoice, step: float = _STEP) -> Trial:
    if bags.spacing < bags.diameter:
        return Trial(bags)
    record, limits = launcher.on_bags(bags, step), launcher.case.limits
    height, pressure = float(record.working_height.min()), float(record.bags.pressure.max())
    carries = (
        height >= limits.working_height
        and record.clearances.min() >= limits.clearance
        and pressure <= (launcher.case.airbags.rated_pressure or math.inf)
    )
    touching = record.room_needed.max() > bags.spacing
    return Trial(bags, height, float(record.bags.reaction.max()), pressure, bool(touching), bool(carries))


def fewest_bags(launcher: Launcher, diameter: float, pressure: float) -> Trial | None:
    """The fewest bags of one kind under the hull, evenly spaced, that carry the ship and do not touch."""
    case, lines = launcher.case, launcher.ship.lines

    @cache
    def with_count(count: int) -> Trial:
        return trial(launcher, BagChoice(diameter, lines.length / count, pressure))

    def settled(count: int) -> bool:
        """More bags than this are needless, or else are ruled out because they would touch too."""
        found = with_count(count)
        return found.carries or (found.touching and lines.length / count < least_width)

    squeeze = diameter - case.limits.working_height
    if squeeze <= 0 or pressure > (case.airbags.rated_pressure or math.inf):
        return None
    # No choice can do with fewer bags than would carry the weight if all were squeezed to the limit.
    weight = launcher.ship.mass * case.water.gravity * math.cos(case.slipway.slope)
    highest = (case.airbags.rated_pressure or 20 * pressure) if case.airbags.sealed else pressure
    least = max(3, int(0.8 * weight / (highest * math.pi / 2 * squeeze * lines.breadth.values.max())))
    least_width = diameter + (math.pi / 2 - 1) * squeeze
    counts = range(least, int(lines.length / launcher.closest_spacing(diameter)) + 1)
    first = bisect_left(counts, True, key=settled)
    near = counts[max(first - 1 - _LOOK_BEYOND, 0) : first + 1 + _LOOK_BEYOND]
    promising = (found.bags for found in map(with_count, near) if found.verdict == "suffices")
    confirmed = (trial(launcher, bags, case.report.step) for bags in promising)
    return next((found for found in confirmed if found.verdict == "suffices"), None)


def choice_outcome(launcher: Launcher, choice: Choice) -> list[Outcome]:
    own = BagChoice.of(launcher.case)
    diameters, outcomes = sorted(set(choice.diameters or [own.diameter])), []
    if choice.spacings:
        # The closest spacing comes first, since its model has room for all the others.
        choices = [
            BagChoice(size, spacing, own.pressure) for spacing in sorted(set(choice.spacings)) for size in diameters
        ]
        outcomes.append(_sweep_outcome(launcher, [trial(launcher, bags) for bags in choices]))
    if choice.optimise:
        found = [
            fewest_bags(launcher, size, pressure)
            for size in diameters
            for pressure in choice.pressures or [own.pressure]
        ]
        outcomes.append(_search_outcome(launcher, [best for best in found if best]))
    return outcomes


def _columns(launcher: Launcher, trials: list[Trial]) -> dict[str, tuple[str, list[Any]]]:
    """Each column's result key, heading and values."""
    length = launcher.ship.lines.length
    readers: dict[str, tuple[str, Callable[[Trial], Any]]] = {
        "diameter_m": ("Diameter [m]", lambda one: one.bags.diameter),
        "spacing_m": ("Spacing [m]", lambda one: one.bags.spacing),
        "pressure_kpa": ("Pressure [kPa]", lambda one: one.bags.pressure / 1e3),
        "bags": ("Bags under the hull", lambda one: round(length / one.bags.spacing)),
        "least_working_height_m": ("Least working height [m]", lambda one: one.working_height),
        "peak_reaction_kn": ("Peak reaction [kN]", lambda one: one.reaction / 1e3),
        "peak_pressure_kpa": ("Peak pressure [kPa]", lambda one: one.pressure / 1e3),
        "verdict": ("Verdict", lambda one: one.verdict),
    }
    return {key: (heading, list(map(read, trials))) for key, (heading, read) in readers.items()}


def _sweep_outcome(launcher: Launcher, trials: list[Trial]) -> Outcome:
    trials = sorted(trials, key=lambda one: one.bags)
    columns, limit = _columns(launcher, trials), launcher.case.limits.working_height
    plots = [
        _sweep_plot(
            "Least working height by choice of bags",
            "Working height [m]",
            trials,
            lambda one: one.working_height,
            limit,
        ),
        _sweep_plot("Peak reaction by choice of bags", "Reaction [kN]", trials, lambda one: one.reaction / 1e3),
    ]
    if launcher.case.airbags.sealed:
        plots.append(
            _sweep_plot("Peak pressure by choice of bags", "Pressure [kPa]", trials, lambda one: one.pressure / 1e3)
        )
    return Outcome(
        title="",
        results={"sweep": {key: values for key, (_, values) in columns.items()}},
        plots=plots,
        tables=[Table("Choices of bags", dict(columns.values()))],
    )


def _sweep_plot(
    title: str, label: str, trials: list[Trial], read: Callable[[Trial], float], limit: float | None = None
) -> Picture:
    def draw(axes: "Axes") -> None:
        for diameter in sorted({one.bags.diameter for one in trials}):
            line = [(one.bags.spacing, read(one)) for one in trials if one.bags.diameter == diameter]
            axes.plot(*np.transpose(line), ".-", label=f"{diameter:g} m")
        if touching := [(one.bags.spacing, read(one)) for one in trials if one.touching]:
            axes.plot(*np.transpose(touching), "x", color=pictures.INK, markersize=8, label="Bags touch")
        if limit is not None:
            axes.axhline(limit, color=pictures.LIMIT, linestyle="--", linewidth=1)

    return pictures.plot(title, "Spacing [m]", label, draw, "One line for each diameter.")


def _search_outcome(launcher: Launcher, found: list[Trial]) -> Outcome:
    found = sorted(found, key=lambda one: (-one.bags.spacing, -one.working_height))
    columns = _columns(launcher, found)
    best = {f"best_{key}": values[0] if found else None for key, (_, values) in columns.items() if key != "verdict"}
    finding = (
        f"The fewest bags that suffice are {best['best_bags']} of {best['best_diameter_m']:g} m at "
        f"{best['best_pressure_kpa']:g} kPa, {best['best_spacing_m']:.2f} m apart. They keep "
        f"{best['best_least_working_height_m']:.2f} m of working height."
        if found
        else "No number of these bags keeps the limits without touching. Try larger bags or a higher pressure."
    )
    return Outcome(
        title="",
        results=best,
        headline=["best_bags", "best_diameter_m", "best_spacing_m"],
        checks=[Check("Kinds of bag that suffice", len(found), "at least", 1)],
        findings=[finding],
        tables=[Table("Fewest bags of each kind", dict(columns.values()))] if found else [],
    )
