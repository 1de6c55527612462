"""Bode, Nyquist and step plots."""

import math

import numpy as np
from matplotlib import pyplot
from matplotlib.figure import Figure

from .frequency import FrequencyResponse, Margins
from .step import StepResponse

_NYQUIST_REACH = 3.0


def bode(response: FrequencyResponse, margins: Margins | None) -> Figure:
    figure, (gain, phase) = pyplot.subplots(2, 1, sharex=True, figsize=(7, 5), layout="constrained")
    gain.semilogx(response.frequency, response.decibels)
    phase.semilogx(response.frequency, np.degrees(response.phase))
    gain.set(title=f"{response.input} → {response.output}", ylabel="gain [dB]")
    phase.set(xlabel="frequency [rad/s]", ylabel="phase [deg]")
    if margins is not None:
        gain.axhline(0, color="grey", linewidth=0.8)
        phase.axhline(-180, color="grey", linewidth=0.8)
        marks = [
            (margins.gain_frequency, f"gain margin × {margins.gain:.3g}"),
            (margins.lower_gain_frequency, f"lower gain margin × {margins.lower_gain:.3g}"),
            (margins.phase_frequency, f"phase margin {math.degrees(margins.phase):.3g}°"),
        ]
        for colour, (frequency, label) in enumerate(marks, start=1):
            for panel in (gain, phase) if 0 < frequency < math.inf else ():
                panel.axvline(frequency, color=f"C{colour}", linestyle="--", linewidth=1, label=label)
        if gain.get_legend_handles_labels()[0]:
            gain.legend(loc="lower left", frameon=False)
    for panel in (gain, phase):
        panel.grid(alpha=0.3, which="both")
    return figure


def nyquist(response: FrequencyResponse) -> Figure:
    figure, axes = pyplot.subplots(figsize=(5.5, 5), layout="constrained")
    values = response.response
    axes.plot(values.real, values.imag, label="ω > 0")
    axes.plot(values.real, -values.imag, color="C0", linestyle=":", label="ω < 0")
    axes.plot(-1, 0, "+", color="C3", markersize=10)
    axes.set(title=f"{response.input} → {response.output}", xlabel="real part", ylabel="imaginary part")
    # A curve that runs off to infinity would hide what happens near −1.
    if response.magnitude.max() > 10 * _NYQUIST_REACH and response.magnitude.min() < 1:
        axes.set(xlim=(-_NYQUIST_REACH, _NYQUIST_REACH), ylim=(-_NYQUIST_REACH, _NYQUIST_REACH), aspect="equal")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    return figure


def step(response: StepResponse) -> Figure:
    figure, axes = pyplot.subplots(figsize=(7, 3.5), layout="constrained")
    axes.plot(response.time, response.response)
    if math.isfinite(response.final):
        axes.axhline(response.final, color="grey", linestyle="--", linewidth=1)
    axes.set(title=f"Unit step in {response.input}", xlabel="time [s]", ylabel=response.output)
    axes.grid(alpha=0.3)
    return figure
