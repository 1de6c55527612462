"""The coefficients of q'' + a·q' + b·q = u + g from a recorded motion, as a whole and over a sliding window."""

import math
from typing import Any, NamedTuple

import numpy as np

from ... import pictures
from ...case import CaseError
from ...components.lifting import Oscillator
from ...files import read_table
from ...outcome import Outcome, Table
from ...solvers.errors import SolverError
from ...solvers.fitting import Measurement, fit
from ...solvers.model import build
from ...solvers.parameters import Array
from .case import Record
from .formulas import gm_from_roll_period
from .layout import Layout

_FEWEST_SAMPLES = 16
_LAGS = 2  # periods of the autocorrelation that are fitted
_GOOD = 0.9  # correlation below which a fit is not to be trusted


class Estimate(NamedTuple):
    time: float  # the middle of its window
    a: float
    b: float
    b_error: float
    rest: float
    gain: float
    correlation: float
    curves: tuple[Array, Array, Array]  # time or lag, measured, fitted

    @property
    def period(self) -> float:
        return math.tau / math.sqrt(self.b)

    @property
    def damping(self) -> float:
        return self.a / (2 * math.sqrt(self.b))


class Identification:
    def __init__(self, record: Record) -> None:
        self.record, self._model = record, build(Oscillator())
        table, is_heave = read_table(record.file), record.motion == "heave"
        self.time = table.column(record.time_column, "s")
        self.motion = table.column(record.column, "m" if is_heave else "rad", given=record.unit)
        self.load = None if record.load_column is None else table.column(record.load_column, "N" if is_heave else "N*m")
        if len(backwards := np.flatnonzero(np.diff(self.time) <= 0)):
            raise table.error(int(backwards[0]) + 1, "the time does not rise")
        if len(self.time) < _FEWEST_SAMPLES or not np.ptp(self.motion):
            raise CaseError("record.file", f"it needs at least {_FEWEST_SAMPLES} samples of a motion that changes")
        if not is_heave and abs(self.motion).max() > 1:
            cause = f"the {record.motion} reaches {abs(self.motion).max():.3g} rad"
            raise CaseError("record.unit", f'{cause}. If the file is in degrees, write unit = "deg"')
        period = _strongest_period(*_evenly(self.time, self.motion))
        span = np.ptp(self.time)
        self.window = min(record.window or period * (40 if record.excitation == "waves" else 4), span)
        if self.window < period * (4 * _LAGS if record.excitation == "waves" else 1):
            key = "record.window" if self.window < span else "record.file"
            raise CaseError(key, f"{self.window:.3g} s is too short for a motion whose period is about {period:.3g} s")
        count = min(record.windows, 1 + math.floor(4 * (span - self.window) / self.window))
        self.whole = self._estimate(self.time[0], self.time[-1])
        begins = np.linspace(self.time[0], self.time[-1] - self.window, count if count > 1 else 0)
        found = [self._estimate(begin, begin + self.window) for begin in begins]
        self.track = [each for each in found if each is not None and each.correlation >= _GOOD]
        self.skipped = len(found) - len(self.track)
        if self.whole is None and not self.track:
            raise CaseError("record.file", "no damped oscillation fits it. Check the columns and record.excitation")

    def _estimate(self, begin: float, end: float) -> Estimate | None:
        rows = (self.time >= begin - 1e-9) & (self.time <= end + 1e-9)
        time, motion = self.time[rows], self.motion[rows]
        if len(time) < _FEWEST_SAMPLES or not np.ptp(motion):
            return None
        mean, size, even = motion.mean(), motion.std(), _evenly(time, motion)
        frequency, in_waves = math.tau / _strongest_period(*even), self.record.excitation == "waves"
        wanted: dict[Any, Any] = {"a": 0.1 * frequency, "b": (frequency**2, frequency**2 / 25, 25 * frequency**2)}
        inputs, load_size = {}, 1.0
        if in_waves:  # under a broad excitation the autocorrelation obeys the free equation
            time, values = _autocorrelation(*even, _LAGS * math.tau / frequency)
        else:
            values, wanted["rest"] = (motion - mean) / size, 0.0
        if self.load is not None and np.ptp(self.load[rows]):
            load_size = self.load[rows].std()
            inputs["u"], wanted["gain"] = self.load[rows] / load_size, frequency**2
        run = Measurement(time, {"q": values}, inputs=inputs, start={"q": values[0], "rate": 0.0})
        try:
            found = fit(self._model, run, wanted, starts=["q", "rate"])
        except SolverError:
            return None
        own, scale = found.parameters, size**2 if in_waves else size
        curves = time, *(scale * each + (not in_waves) * mean for each in (values, found.runs[0].predicted["q"]))
        return Estimate(
            time=(begin + end) / 2,
            a=own["a"],
            b=own["b"],
            b_error=math.nan if in_waves else found.standard_errors["b"],
            rest=mean + size * own.get("rest", 0.0),
            gain=own.get("gain", math.nan) * size / load_size,
            correlation=found.correlation["q"],
            curves=(curves[0], curves[1], curves[2]),
        )


def identified(layout: Layout, record: Record) -> Outcome:
    found, ship = Identification(record), layout.ship
    whole, track, name = found.whole, found.track, record.motion

    def figures(each: Estimate) -> dict[str, float]:
        row = {"a_per_s": each.a, "b_per_s2": each.b, "b_error_per_s2": each.b_error, "period_s": each.period}
        row |= {"damping_percent": 100 * each.damping, "correlation": each.correlation}
        row |= {"rest_m": each.rest} if name == "heave" else {"rest_deg": math.degrees(each.rest)}
        if name == "roll":
            row["gm_m"] = each.b * layout.roll_gyradius**2 / layout.gravity
            row["gm_formula_m"] = gm_from_roll_period(ship.roll_coefficient, ship.beam, each.period)
        if found.load is not None:
            row["mass_kg" if name == "heave" else "inertia_kg_m2"] = 1 / each.gain
        return row

    outcome, rows = Outcome("", {}), [figures(each) for each in track]
    findings, plots = [], []
    if whole is not None:
        outcome.results |= {f"identified_{key}": value for key, value in figures(whole).items()}
        outcome.headline = ["identified_period_s"]
        findings.append(f"The recorded {name} has a period of {whole.period:.4g} s and {whole.damping:.1%} damping.")
        along, measured, fitted = whole.curves
        labels = ("Lag [s]", "Autocorrelation") if record.excitation == "waves" else ("Time [s]", name.capitalize())
        unit = ("m" if name == "heave" else "rad") + "²" * (record.excitation == "waves")
        lines = {"Recorded": measured, "Fitted": fitted}
        plots.append(pictures.line_plot(f"Recorded {name}", labels[0], along, f"{labels[1]} [{unit}]", lines))
    if whole is None or whole.correlation < _GOOD:
        findings.append("No one set of coefficients fits the whole record: they change, or something else drives it.")
    if found.skipped:
        findings.append(f"{found.skipped} windows of the record fitted too poorly to be shown.")
    if track:
        times = [each.time for each in track]
        outcome.results["tracked_time_s"] = times
        outcome.results |= {f"tracked_{key}": [row[key] for row in rows] for key in rows[0]}
        headings = {"a_per_s": "a [1/s]", "b_per_s2": "b [1/s²]", "period_s": "Period [s]", "gm_m": "GM [m]"}
        headings |= {"gm_formula_m": "GM by (c·B/T)² [m]", "correlation": "Correlation"}
        columns = {heading: [row[key] for row in rows] for key, heading in headings.items() if key in rows[0]}
        title = f"Coefficients over a window of {found.window:.0f} s"
        outcome.tables = [Table(title, {"Middle [s]": times} | columns)]
        shown = "GM [m]" if name == "roll" else "Period [s]"
        plots.append(pictures.line_plot(title, "Middle of the window [s]", times, shown, {shown: columns[shown]}))
        findings.append(f"Over the record the period goes from {track[0].period:.4g} s to {track[-1].period:.4g} s.")
    outcome.findings, outcome.plots = findings, plots
    outcome.assumptions = [f"The recorded {name} is one mode. A hanging load or another motion couples in unseen."]
    return outcome


def _evenly(time: Array, motion: Array) -> tuple[float, Array]:
    """The step, and the motion at even steps without its trend."""
    grid, step = np.linspace(time[0], time[-1], len(time), retstep=True)
    values = np.interp(grid, time, motion)
    return float(step), values - np.polynomial.Polynomial.fit(grid, values, 1)(grid)


def _strongest_period(step: float, values: Array) -> float:
    """Of the motion's rate rather than of the motion, so that a slow list does not count; but not of its noise."""
    frequencies, spectrum = np.fft.rfftfreq(8 * len(values), step)[8:], abs(np.fft.rfft(values, 8 * len(values)))[8:]
    weighted = np.where(spectrum >= 0.1 * spectrum.max(), spectrum * frequencies, 0)
    return float(1 / frequencies[weighted.argmax()])


def _autocorrelation(step: float, values: Array, longest: float) -> tuple[Array, Array]:
    """Without the lag 0, which holds the sensor's noise."""
    lags = np.arange(1, min(max(round(longest / step), 8), len(values) // 2) + 1)
    products = np.fft.irfft(abs(np.fft.rfft(values, 2 * len(values))) ** 2)
    return np.asarray(step * lags, float), products[lags] / (len(values) - lags) / values.var()
