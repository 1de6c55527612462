"""The published formulas for a ship with loads on its hooks."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from ...solvers.parameters import Array

if TYPE_CHECKING:
    from .layout import Layout


def gm_from_roll_period(coefficient: float, beam: float, period: float) -> float:
    return (coefficient * beam / period) ** 2


def loaded_gm(layout: "Layout", tip_heights: Iterable[Any], transfer: Any = 0.0, borne: float = 1.0) -> Any:
    """h₁ for tips at these heights above G, as numbers, arrays or expressions; `borne` is the share of the loads.

    The terms for booms that have been luffed and for ballast that has been moved are ours.
    """
    ship, loads = layout.ship, borne * layout.loads
    layer = ship.draft - ship.kg + borne * layout.sinkage / 2
    moment: Any = 0.0
    cranes = zip(loads.tolist(), layout.boom_masses.tolist(), layout.tips(layout.pose)[:, 2].tolist(), strict=True)
    for height, (load, boom, stated) in zip(tip_heights, cranes, strict=True):
        moment = moment + load * (layer - height - layout.gm) - boom * (height - stated) / 2
    if tanks := layout.tanks:
        moment = moment - transfer * transfer * (layout.density / (tanks.length * tanks.breadth))
    return layout.gm + moment / float(ship.displacement + loads.sum())


def heel(layout: "Layout", moment: Array, gm: Array | float) -> Array:
    """For a moment to port, in mass times distance; NaN without a positive GM."""
    return np.asarray(
        np.arctan(-moment / ((layout.ship.displacement + layout.loads.sum()) * np.where(gm > 0, gm, np.nan)))
    )


def ballasted_gm(layout: "Layout", pose: Array) -> Array:
    """h₁ in one pose or many, with the counter-ballast in."""
    return np.asarray(loaded_gm(layout, np.moveaxis(layout.tips(pose)[..., 2], -1, 0), layout.counter_ballast(pose)))
