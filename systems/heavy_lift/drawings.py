"""The ship, its cranes and its loads, to scale."""

from typing import TYPE_CHECKING

import numpy as np

from ... import pictures
from ...outcome import Picture
from ...solvers.parameters import Array
from ...solvers.result import Snapshot
from .layout import Layout
from .model import LoadedShip
from .replay import Replay
from .route import Route

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ASTERN = "To starboard [m]"
_MOMENTS = 5


def at_rest(ship: LoadedShip, state: Snapshot) -> Picture:
    def draw(axes: "Axes") -> None:
        _section(axes, ship, state)
        _rigging(axes, ship, state, 1.0)

    return pictures.drawing("With the loads on the hooks, from astern", draw, "", _ASTERN, "Height [m]")


def lift_from_astern(route: Route, replay: Replay) -> Picture:
    def draw(axes: "Axes") -> None:
        ship, states = replay.ship, _moments(replay)
        _section(axes, ship, states[-1])
        for quay in (stand for stand in ship.stands if not stand.on_deck):
            side, edge = -np.sign(quay.feet[:, 1].mean()), route.layout.ship.beam / 2 + 0.5
            far, top = side * max(abs(quay.feet[:, 1]).max() + 4, edge + 4), quay.feet[:, 2].min()
            if ship.cargo:  # a point load has no size, so nothing tells how high the quay is
                bed = -route.layout.ship.draft - 2
                pictures.shape(axes, [(side * edge, bed), (side * edge, top), (far, top), (far, bed)], pictures.GROUND)
        for state in states:
            _rigging(axes, ship, state, 1.0 if state is states[-1] else 0.3)
        for hook in ship.hooks:
            _, aport, height = replay.result[hook.q].T
            axes.plot(-aport, height, color=pictures.LIMIT, linewidth=1)

    caption = "At even steps of time, with the path of each hook."
    return pictures.drawing("The lift from astern", draw, caption, _ASTERN, "Height [m]")


def lift_from_above(route: Route, replay: Replay) -> Picture:
    def draw(axes: "Axes") -> None:
        ship, layout, states = replay.ship, route.layout, _moments(replay)
        pictures.shape(axes, _deck(layout))
        for state in states:
            alpha = 1.0 if state is states[-1] else 0.3
            if ship.cargo:
                corners = np.array([state[ship.feet[number].q] for number in (0, 1, 3, 2)])
                axes.fill(*corners[:, :2].T, facecolor=pictures.LOAD, edgecolor=pictures.INK, alpha=alpha)
            for crane in ship.cranes:
                boom = np.array([state[ship.hull.port.position_of(crane.pivot)], state[crane.tip.q]])
                axes.plot(*boom[:, :2].T, "o-", color=pictures.INK, markersize=3, alpha=alpha)
        for hook in ship.hooks:
            axes.plot(*replay.result[hook.q][:, :2].T, color=pictures.LIMIT, linewidth=1)

    return pictures.drawing(
        "The lift from above", draw, "The deck's outline is a sketch.", "Forward [m]", "To port [m]"
    )


def _moments(replay: Replay) -> list[Snapshot]:
    time = replay.result.time
    wanted = np.linspace(replay.airborne[0], min(replay.airborne[1], replay.duration), _MOMENTS)
    return [replay.result.at(time[index]) for index in np.searchsorted(time, wanted)]


def _deck(layout: Layout) -> Array:
    side = np.array([(-1, 0.8), (-0.85, 1), (0.65, 1), (0.85, 0.7), (1, 0)])
    return np.asarray(np.vstack([side, side[::-1] * [1, -1]]) * [layout.ship.length / 2, layout.ship.beam / 2])


def _seen(ship: LoadedShip, state: Snapshot, points: list[tuple[float, float]]) -> Array:
    """Points of the midship section, to port of G and above it, as they appear from astern."""
    return np.array([state[ship.hull.port.position_of([0, y, z])][1:] * [-1, 1] for y, z in points])


def _rectangle(middle: float, breadth: float, low: float, high: float) -> list[tuple[float, float]]:
    return [(middle + side * breadth / 2, z) for side, z in ((-1, low), (1, low), (1, high), (-1, high))]


def _section(axes: "Axes", ship: LoadedShip, state: Snapshot) -> None:
    layout, keel = ship.layout, -ship.layout.ship.kg
    pictures.sea(axes)
    pictures.shape(axes, _seen(ship, state, _rectangle(0, layout.ship.beam, keel, keel + layout.depth)))
    if ship.tanks and layout.tanks:
        for tank, side in zip(ship.tanks.tanks, (1, -1), strict=True):
            for height, colour in ((layout.tanks.height, "white"), (state[tank.level], pictures.BALLAST)):
                outline = _rectangle(side * layout.tanks.distance / 2, layout.tanks.breadth, keel, keel + height)
                pictures.shape(axes, _seen(ship, state, outline), colour)


def _rigging(axes: "Axes", ship: LoadedShip, state: Snapshot, alpha: float) -> None:
    layout = ship.layout

    def line(points: Array, width: float) -> None:
        axes.plot(-points[:, 1], points[:, 2], color=pictures.INK, linewidth=width, alpha=alpha)

    for crane, hook, pivot in zip(ship.cranes, ship.hooks, layout.pivots.tolist(), strict=True):
        mast = [state[ship.hull.port.position_of(p)] for p in ([*pivot[:2], layout.depth - layout.ship.kg], pivot)]
        line(np.array([*mast, state[crane.tip.q]]), 2)
        line(np.array([state[crane.tip.q], state[hook.q]]), 0.7)
        if not ship.cargo:
            axes.plot(-state[hook.q[1]], state[hook.q[2]], "s", color=pictures.LOAD, markersize=9, alpha=alpha)
    if ship.cargo and layout.case.cargo:
        feet = np.array([state[foot.q] for foot in ship.feet])
        low, breadth = feet[:, 2].min(), np.ptp(feet[:, 1])
        outline = np.array(_rectangle(-feet[:, 1].mean(), breadth, low, low + layout.case.cargo.height))
        axes.fill(*outline.T, facecolor=pictures.LOAD, edgecolor=pictures.INK, alpha=alpha)
        for hook in ship.hooks:
            line(np.array([(0, -outline[2, 0], outline[2, 1]), state[hook.q], (0, -outline[3, 0], outline[3, 1])]), 0.7)
