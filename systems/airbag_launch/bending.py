"""The hull's bending moment in a quasi-static launch."""

import numpy as np

from ...components.hulls.triangles import Array
from ...components.launching.lines import PANELS
from ...equations import Vector
from .models import SteadyLaunch
from .record import Record


def bending_moments(record: Record) -> tuple[Array, Array]:
    """Sections from stern to bow, and the hogging moment at each for each travel, about the height of G.

    It is the moment of all that acts aft of the section, so it comes back to zero at the bow.
    """
    launch, lines = record.launch, record.lines
    assert isinstance(launch, SteadyLaunch)
    ship, ground, buoyancy = launch.ship, launch.ground, launch.buoyancy
    sections = np.linspace(0, lines.length, PANELS + 1)
    trim, tilt = record[ground.port.q[4]][:, None], record[ground.tilt][:, None]
    gravity = launch.case.water.gravity

    # Weight and buoyancy are vertical, and act at points of the hull.
    aft, fore, mass = ship.weights.T
    behind = sections[:, None].clip(aft, fore)
    weights = gravity * mass * (behind - aft) / (fore - aft)
    moments = (weights * (sections[:, None] - (aft + behind) / 2)).sum(axis=1) * np.cos(trim)
    specific = record[launch.sea.density][:, None] * gravity * lines.station_length
    lifts, lift_moments = specific * record[buoyancy.areas], specific * record[buoyancy.area_moments]
    is_aft = lines.stations[:, None] < sections
    moments += lifts @ (is_aft * (lines.stations[:, None] - sections)) * np.cos(trim)
    moments += (lift_moments - ship.kg * lifts) @ is_aft * np.sin(trim)

    # The other forces are known in the slipway's axes.
    loads = [load for member in (ground, launch.train, launch.winch) if member for load in member.loads()]
    place, height, normal, uphill = (record[Vector(column)] for column in zip(*loads, strict=True))
    station = place - record[ground.stern][:, None]
    bow_place, bow_height = record[ground.bow_place][:, None], record[ground.bow_height][:, None]
    for column, section in enumerate(sections):
        to_bow = lines.length - section
        ahead = place - (bow_place - to_bow * np.cos(tilt) - ship.kg * np.sin(tilt))
        above = height - (bow_height - to_bow * np.sin(tilt) + ship.kg * np.cos(tilt))
        acts = station < (section if to_bow > 0 else np.inf)
        moments[:, column] += (acts * (normal * ahead - uphill * above)).sum(axis=1)
    return sections, moments
