"""A run, read against the ballast moved so far, with the slope of each limited quantity for each tank's water.

A dock moves so slowly that its attitude and its bending follow from where the water is, whatever the pace.
"""

from typing import NamedTuple

import numpy as np

from ...components.hulls.triangles import Array
from ...equations import Matrix, Vector
from .girder import STRIPS
from .record import Record

SAMPLES = 600
STATIONS = slice(6, -1, 6)


class Limited(NamedTuple):
    """Values that must stay within ±limit, and how they change as water is shifted between tanks."""

    values: Array  # sample, value
    slopes: Array  # sample, value, tank
    limit: float


class Survey:
    def __init__(self, record: Record) -> None:
        case, loading, dock = record.case, record.loading, record.dock
        self.sense = 1.0 if loading.change > 0 else -1.0
        """1 for filling and -1 for draining."""
        totals = record.volumes.sum(axis=1)
        self._moved = np.maximum.accumulate(self.sense * (totals - totals[0]))
        self._time = record.time
        short = loading.ballast_at(case.operation.target_draft) - loading.ballast_at(record.draft[-1])
        self.moved = np.linspace(0, self._moved[-1] + self.sense * short, SAMPLES)
        self.draft, self.volumes = self._sampled(record.draft), self._sampled(record.volumes)
        line = dock.ballast.filling if self.sense > 0 else dock.ballast.draining
        self.delivery = self._sampled(record.result[line.unloader.supply])

        mass = record.result[record.stability.mass]
        ahead, aport = (np.array(dock.ballast.places) * [case.dock.length, case.dock.beam]).T
        heeling, trimming = (self._sampled(case.water.density / (mass * gm)) for gm in (record.gm, record.gm_along))
        self.limited = {
            "heel": Limited(
                self._sampled(record.heel[:, None]), -np.outer(heeling, aport)[:, None], case.limits.max_heel
            ),
            "trim": Limited(
                self._sampled(record.trim[:, None]), np.outer(trimming, ahead)[:, None], case.limits.max_trim
            ),
        }
        girder, strength, weight = record.girder, record.strength, case.water.density * case.water.gravity
        influences = girder.shear, girder.bending, girder.flexure / strength.stiffness
        limits = {"shear": strength.shear, "bending moment": strength.bending, "deflection": strength.deflection}
        for (name, limit), values, influence in zip(limits.items(), record.beam, influences, strict=True):
            slopes = -weight * influence[STATIONS, STRIPS : STRIPS + len(ahead)]
            everywhere = np.broadcast_to(slopes, (SAMPLES, *slopes.shape))
            self.limited[name] = Limited(self._sampled(values[:, STATIONS]), everywhere, limit)

    def used(self, name: str, sample: int, volumes: Vector) -> Vector:
        """The shares of a limit that other volumes in the tanks would take, with as much ballast in all."""
        values, slopes, limit = self.limited[name]
        shifted: Vector = volumes - self.volumes[sample].tolist()
        return Matrix(slopes[sample] / limit) @ shifted + Vector(values[sample] / limit)

    def nearest(self, name: str, ends: list[int], volumes: Array) -> float:
        """The largest share of a limit that a schedule takes, which has `volumes` at the samples `ends`."""
        values, slopes, limit = self.limited[name]
        planned = np.transpose([np.interp(np.arange(SAMPLES), ends, column) for column in volumes.T])
        return float(abs(values + np.einsum("svt,st->sv", slopes, planned - self.volumes)).max() / limit)

    def sample_at(self, time: float) -> int:
        """The first sample at or after a time of the run."""
        return int(np.searchsorted(self.moved, np.interp(time, self._time, self._moved)))

    def _sampled(self, values: Array) -> Array:
        columns = [np.interp(self.moved, self._moved, column) for column in values.reshape(len(values), -1).T]
        return np.transpose(columns).reshape(SAMPLES, *values.shape[1:])
