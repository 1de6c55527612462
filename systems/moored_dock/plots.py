"""The pictures of a moored dock's report."""

from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...components.mooring import Catenary
from ...outcome import Picture
from ...solvers.parameters import Array
from ...solvers.result import Snapshot
from .estimates import METHODS, Estimates, Law
from .free import FreeMotion
from .response import RATE, RISE, Response
from .statics import Statics

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def restoring(rise: Array, force: Array, fitted: Law | None) -> Picture:
    lines = {"Mooring and buoyancy": force / 1e3} | ({} if fitted is None else {"Fitted law": fitted(rise) / 1e3})
    return pictures.line_plot("Restoring force", "Rise [m]", rise, "Force [kN]", lines, caption="Over the free motion.")


def backbone(free: FreeMotion, estimates: Estimates) -> Picture:
    lines = {"True": free.frequencies}
    lines |= {f"Published, {method}": estimates.free_frequency(free.releases, method) for method in METHODS}
    return pictures.line_plot("Free frequency", "Rise at the release [m]", free.releases, "Frequency [rad/s]", lines)


def forced(response: Response, estimates: Estimates) -> list[Picture]:
    force, own = response.excitation.amplitude, response.excitation.frequency

    def curve(axes: "Axes") -> None:
        for branch in (*response.branches, *response.offshoots):
            branch.plot(RISE, axes)
        top = 1.1 * axes.get_ylim()[1]
        frequencies, amplitudes = np.meshgrid(np.linspace(*response.span, 500), np.linspace(0, top, 400))
        needed = estimates.force_for(amplitudes, frequencies)
        axes.contour(frequencies, amplitudes, needed, [force], colors="grey", linewidths=0.7, zorder=1.8)
        axes.plot([], [], color="grey", linewidth=0.7, label="published, harmonic")
        axes.axvline(own, color=pictures.INK, linewidth=0.6)
        axes.set(xlim=response.span, ylim=(0, top))

    def portraits(axes: "Axes") -> None:
        for orbit in (*response.orbits, *response.other_orbits):
            label = f"{orbit.amplitude(RISE):.3g} m, {'stable' if orbit.stable else 'unstable'}"
            axes.plot(orbit[RISE], orbit[RATE], "-" if orbit.stable else "--", label=label)

    run = response.start_up
    caption = "Half of peak to peak, for the case's force. The upright line is the case's frequency."
    return [
        pictures.plot("Response curve", "Frequency [rad/s]", "Amplitude [m]", curve, caption),
        pictures.plot("Periodic motions", "Rise [m]", "Speed [m/s]", portraits, f"At {own:.4g} rad/s."),
        pictures.plot("Start from rest", "Time [s]", "Rise [m]", lambda axes: axes.plot(run.time, run[RISE], lw=0.6)),
    ]


def extremes(lowest: float, highest: float) -> Picture:
    """The case gives no dimensions, so the dock is sketched at a size that suits its motion."""
    draft = max(2.0, 2 * highest, -2 * lowest)
    section = draft * np.array([(-3, -1), (3, -1), (3, 2), (2.4, 2), (2.4, 0.6), (-2.4, 0.6), (-2.4, 2), (-3, 2)])

    def draw(axes: "Axes") -> None:
        pictures.sea(axes)
        for place, (name, rise) in enumerate({"Lowest": lowest, "At rest": 0.0, "Highest": highest}.items()):
            centre = 11 * draft * place
            pictures.shape(axes, section, shift=(centre, rise))
            for side in (-draft, draft):
                axes.plot(
                    [centre + 3 * side, centre + 5 * side], [rise - draft, -3 * draft], color=pictures.INK, lw=0.8
                )
            axes.text(centre, 3 * draft, f"{name}: {rise:+.2f} m" if rise else name, ha="center", va="center")
        axes.update_datalim([(0, 3.5 * draft)])
        axes.set_xticks([])

    caption = "The rise is to scale; the dock and its mooring are a sketch."
    return pictures.drawing("The range of the motion", draw, caption, "", "Height [m]", wide=True)


def chains(statics: Statics, highest: float) -> Picture:
    def draw(axes: "Axes") -> None:
        raised = statics.curve(0, highest).snapshot(-1)
        for number, (chain, given) in enumerate(zip(statics.held.chains, statics.case.chains, strict=True)):
            colour = f"C{number % 10}"
            axes.plot(*_outline(chain, statics.rest), color=colour, label=f"Chain {number + 1}")
            axes.plot(*_outline(chain, raised), color=colour, linestyle="--", linewidth=0.7)
            axes.plot(given.span, -given.height, "^", color=colour)
        axes.plot(0, 0, "o", color=pictures.INK)

    caption = "Each chain in its own plane, at rest" + (", and dashed at the highest rise." if highest else ".")
    return pictures.drawing("Chains", draw, caption, "From the fairlead [m]", "Height [m]")


def _outline(chain: Catenary, point: Snapshot) -> tuple[Array, Array]:
    """From the fairlead to the anchor."""
    pull, top, weight = point[chain.horizontal], point[chain.vertical], point[chain.weight]
    lift, stiffness = np.linspace(top, point[chain.uplift], 60), point[chain.axial_stiffness]
    turned = np.arcsinh(top / pull) - np.arcsinh(lift / pull) if pull else 0.0
    across = pull * (turned + (top - lift) / stiffness) / weight
    down = (np.hypot(pull, top) - np.hypot(pull, lift) + (top**2 - lift**2) / (2 * stiffness)) / weight
    anchor = point[chain.anchor]
    return np.append(across, anchor[0]), np.append(point["rise"] - down, anchor[2])
