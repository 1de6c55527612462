"""The pictures of a steering-gear report."""

import math
from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...outcome import Picture
from .goldfarb import HarmonicBalance
from .trials import CHECKED_AT, Comparison, HardOver

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def rudder(run: HardOver) -> Picture:
    chord = np.linspace(0, 1, 30) ** 2
    half = 0.25 * np.sqrt(chord) * (1 - chord)
    blade = np.column_stack([0.25 - np.r_[chord, chord[::-1]], np.r_[half, -half[::-1]]])
    moments = [(run.swing.time[0], run.swing.angle[0])]
    moments += [(run.swing.time[-1], run.swing.angle[-1]) if math.isnan(run.time) else (run.time, -CHECKED_AT)]

    def draw(axes: "Axes") -> None:
        pictures.shape(axes, [(1.5, 0.45), (0.8, 0.25), (0.4, 0), (0.8, -0.25), (1.5, -0.45)])
        for (time, angle), colour in zip(moments, (pictures.LOAD, pictures.BALLAST), strict=True):
            pictures.shape(axes, blade, colour, turn=angle, label=f"{math.degrees(angle):.0f}° at {time:.3g} s")

    caption = "From above, with the bow to the right. The stern and the blade are a sketch."
    return pictures.drawing("Hard over to hard over", draw, caption, "Forward [chords]", "To port [chords]")


def hard_over(run: HardOver) -> Picture:
    lines, limits = {"Rudder": np.degrees(run.swing.angle)}, {"30° to port": -math.degrees(CHECKED_AT)}
    return pictures.line_plot("Hard over", "Time [s]", run.swing.time, "Angle [deg]", lines, limits)


def hunting(run: HardOver) -> Picture:
    lines = {"Rudder": np.degrees(run.hunting.angle)}
    caption = "The end of the hard-over run, with every nonlinearity."
    return pictures.line_plot("Hunting", "Time [s]", run.hunting.time, "Angle [deg]", lines, caption=caption)


def without_cycle(balance: HarmonicBalance) -> Picture:
    caption = "The curves do not meet, so no limit cycle is predicted."
    return pictures.plot("Nyquist plot", "Real", "Imaginary", lambda axes: _nyquist(axes, balance, None), caption)


def prediction(balance: HarmonicBalance, comparison: Comparison, number: int) -> Picture:
    def draw(figure: "Figure") -> None:
        left, right = figure.subplots(1, 2)
        left.set(xlabel="Real", ylabel="Imaginary")
        right.set(xlabel="Gear angle [deg]", ylabel="Gear rate [deg/s]")
        _nyquist(left, balance, comparison.cycle.frequency)
        _phase_portrait(right, comparison)
        for axes in (left, right):
            axes.grid(True)
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.1, columnspacing=1)

    title = f"Limit cycle {number}, {'stable' if comparison.cycle.stable else 'unstable'}"
    caption = "Left: a cycle lies where W(jω) meets −1/N(A). Right: simulations that start inside and outside it."
    return Picture(title, draw, caption, (8.4, 3.8))


def _nyquist(axes: "Axes", balance: HarmonicBalance, frequency: float | None) -> None:
    frequencies = np.geomspace(balance.frequencies[0], balance.frequencies[-1], 4000)
    curve = balance.linear_part(np.union1d(frequencies, balance.frequencies))
    _, locus = balance.locus(frequency or 1.0)
    axes.plot(curve.real, curve.imag, label="W(jω)")
    axes.plot(locus.real, locus.imag, label="−1/N(A)")
    if frequency is None:
        crossings = abs(curve[1:][(curve.imag[:-1] * curve.imag[1:] < 0) & (curve.real[1:] < 0)])
        reach = 2 * max(abs(locus).min(), crossings.max(initial=0))
    else:
        point = balance.linear_part(frequency)
        axes.plot(point.real, point.imag, "o", color=pictures.LIMIT, label=f"{frequency:.3g} rad/s")
        reach = 2.5 * abs(point)
    axes.set(xlim=(-reach, 0.3 * reach), ylim=(-0.8 * reach, 0.4 * reach))


def _phase_portrait(axes: "Axes", comparison: Comparison) -> None:
    for name, swing in (("From inside", comparison.inside), ("From outside", comparison.outside)):
        axes.plot(np.degrees(swing.shaft), np.degrees(swing.rate), linewidth=0.7, label=name)
    turn = np.linspace(0, math.tau, 200)
    angle = math.degrees(comparison.shaft_amplitude)
    rate = angle * comparison.cycle.frequency
    axes.plot(angle * np.sin(turn), rate * np.cos(turn), "--", color=pictures.INK, label="Predicted")
    axes.set(xlim=(-2 * angle, 2 * angle), ylim=(-2 * rate, 2 * rate))
    axes.locator_params(nbins=5)
