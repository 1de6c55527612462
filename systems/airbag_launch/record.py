"""What a launch did at each of its travels, and the landmarks of its run."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...components.hulls.triangles import Array
from ...components.launching import AirbagTrain
from ...equations import Expr, Vector
from ...solvers.result import Series
from .models import Launch

_AFLOAT = 1e-7  # the share of the weight below which the slipway carries nothing


class BagRecord:
    """One row for each travel and one column for each bag, from the bow aft. Absent bags are round and idle."""

    def __init__(self, train: AirbagTrain, series: Series) -> None:
        self._bag, self._bags, self._series = train.bag, train.bags, series
        self.station = series[self._bags.station]
        self.present = (series[self._bags.presence] > 0.5) & (series[self._bags.length] > 1e-3)
        diameter = series[train.bag.diameter][:, None]
        self.height = np.where(self.present, np.minimum(series[self._bags.gap], diameter), diameter)

    @cached_property
    def reaction(self) -> Array:
        return self._series[self._bags.reaction]

    @cached_property
    def buoyancy(self) -> Array:
        return self._series[self._bags.buoyancy]

    @cached_property
    def line_load(self) -> Array:
        return self._of_gap(self._bag.line_load)

    @cached_property
    def pressure(self) -> Array:
        return self._of_gap(self._bag.pressure_at)

    @cached_property
    def width(self) -> Array:
        return self._of_gap(self._bag.width)

    def _of_gap(self, law: Callable[[Expr], Expr]) -> Array:
        return np.asarray(self.present * self._series[Vector(map(law, self._bags.gap))])


class Record:
    """Reads a solved launch. Every array has one row for each travel."""

    def __init__(self, launch: Launch, series: Series, travel: Expr) -> None:
        self.launch, self.series, self.lines = launch, series, launch.ship.lines
        self.travel = series[travel]
        self.weight = launch.ship.mass * launch.case.water.gravity

    def __getitem__(self, expression: Expr | Vector) -> Array:
        return self.series[expression]

    @cached_property
    def bags(self) -> BagRecord:
        assert self.launch.train is not None
        return BagRecord(self.launch.train, self.series)

    @property
    def working_height(self) -> Array:
        """That of the most squeezed bag."""
        return np.asarray(self.bags.height.min(axis=1))

    @property
    def room_needed(self) -> Array:
        """The least spacing at which no two neighbours would touch."""
        return np.asarray((self.bags.width[:, 1:] + self.bags.width[:, :-1]).max(axis=1) / 2)

    @cached_property
    def clearances(self) -> Array:
        """The keel's corners, and last the keel over the slipway's end: infinite where no slipway lies below."""
        ground = self.launch.ground
        return np.where(self[ground.presence] > 0.5, self[ground.gaps], np.inf)

    @cached_property
    def supports(self) -> tuple[Array, Array]:
        """The distances from the stern and the reactions, of the bags and of direct contact."""
        ground = self.launch.ground
        stations, reactions = self[ground.stations], self[ground.reactions]
        if self.launch.train is None:
            return stations, reactions
        return np.hstack([self.bags.station, stations]), np.hstack([self.bags.reaction, reactions])

    @cached_property
    def bag_buoyancy(self) -> Array:
        return self.bags.buoyancy.sum(axis=1) if self.launch.train else np.zeros_like(self.travel)

    @cached_property
    def hull_buoyancy(self) -> Array:
        return self[self.launch.sea.density * self.launch.sea.gravity * self.launch.buoyancy.volume]

    @property
    def drafts(self) -> Array:
        """The baseline's drafts at the stern and at the bow."""
        return self[Vector(map(self.launch.buoyancy.draft_at, (0, self.lines.length)))]

    @cached_property
    def end_station(self) -> Array:
        """How far from the stern the slipway's end lies."""
        return self[self.launch.ground.stations[-1]]

    def keel_heights(self, stations: Array) -> Array:
        """The baseline's height above the slipway at some stations, or at one for each travel."""
        ground = self.launch.ground
        bow, tilt = self[ground.bow_height][:, None], self[ground.tilt][:, None]
        return np.asarray(bow - (self.lines.length - stations) * np.tan(tilt))

    @cached_property
    def supported(self) -> NDArray[np.bool_]:
        carried = self.supports[1].sum(axis=1) + abs(self.bag_buoyancy)
        return np.asarray(carried > _AFLOAT * self.weight)

    @cached_property
    def afloat_from(self) -> int:
        """The row from which the ship floats free for good; the number of rows if it never does."""
        return int(np.flatnonzero(self.supported).max(initial=-1)) + 1

    def float_off(self) -> float | None:
        return float(self.travel[self.afloat_from]) if self.afloat_from < len(self.travel) else None

    def stern_lift(self) -> float | None:
        """Where the aft end of the keel that is over the slipway leaves its support."""
        aft, fore = self.lines.bearing_ends()
        lifted = self._over_support(np.maximum(self.end_station, aft))
        return self.first(np.where((self.end_station < fore) & (self.hull_buoyancy > 0), lifted, -np.inf))

    def tipping(self) -> float | None:
        """Where the bow leaves its support, because the ship turns about the slipway's end."""
        aft, fore = self.lines.bearing_ends()
        over_end = (self.end_station > aft) & self.supported & (self[self.launch.ground.tilt] > 0)
        return self.first(np.where(over_end, self._over_support(np.array([fore])), -np.inf))

    def tipping_margin(self) -> Array:
        """How far up from the slipway's end the reactions' resultant lies, for as long as the ship could tip."""
        stations, reactions = self.supports
        resultant = (stations * reactions).sum(axis=1) / np.maximum(reactions.sum(axis=1), 1e-9)
        could_tip = (self.travel <= (self.stern_lift() or np.inf)) & (self.end_station < 0.75 * self.lines.length)
        return np.where(could_tip & reactions.any(axis=1), resultant - self.end_station, np.inf)

    def bottoming(self) -> float | None:
        assert self.launch.train is not None
        return self.first(self[self.launch.train.bag.solid_height] - self.working_height)

    def strike(self) -> float | None:
        return self.first(-self.clearances.min(axis=1))

    def touch(self) -> float | None:
        """Where a bag first bottoms out or the hull first strikes."""
        return min((travel for travel in (self.bottoming(), self.strike()) if travel is not None), default=None)

    def first(self, excess: Array) -> float | None:
        """The first travel at which `excess` is above zero, between the rows where it is continuous."""
        row = int((excess > 0).argmax())
        if not excess[row] > 0:
            return None
        if row == 0 or not np.isfinite(excess[row - 1]):
            return float(self.travel[row])
        return float(np.interp(0, excess[row - 1 : row + 1], self.travel[row - 1 : row + 1]))

    def _over_support(self, stations: Array) -> Array:
        train = self.launch.train
        support = self[train.bag.diameter] if train else self.launch.ways_height
        return self.keel_heights(stations[:, None])[:, 0] - support
