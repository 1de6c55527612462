"""The keys of a hydrostatics case."""

from ... import case as base
from ...case import CaseError, Section, Water, option, quantity
from .shape import HullShape


class Ship(HullShape):
    """The ship: a hull file or a form, and its centre of gravity."""

    kg: float | None = quantity(
        "m", "Centre of gravity above the lowest point; without it there is no GM and no lever", default=None
    )
    lcg: float | None = quantity(
        "m", "Centre of gravity in the hull's own x; over the centre of buoyancy if left out", default=None
    )
    tcg: float = quantity("m", "Centre of gravity to port of the centre plane", default=0)
    flooding_angle: float | None = quantity(
        "rad", "Heel at which an opening floods, which ends the criteria's areas", default=None, above=0, max="180 deg"
    )


class Condition(Section):
    """How the ship floats: give its draft or its mass."""

    draft: float | None = quantity("m", "Draft amidships, from the hull's lowest point", default=None, above=0)
    mass: float | None = quantity("kg", "Displacement", default=None, above=0)
    trim: float = quantity("rad", "Trim, bow down", default=0, min="-30 deg", max="30 deg")
    heels: list[float] | None = quantity(
        "rad",
        "Heels for the righting levers, starboard down; every 10° to 60° if left out",
        default=None,
        min="-180 deg",
        max="180 deg",
    )
    free_trim: bool = option("Whether the ship trims freely as it heels", default=True)

    def check(self) -> None:
        if (self.draft is None) == (self.mass is None):
            raise CaseError("draft", "give either the draft or the mass")


class Tables(Section):
    """The rows of the hydrostatic table and of the Bonjean curves."""

    drafts: list[float] = quantity("m", "Drafts; twenty up to the depth if left out", default=[], above=0)
    stations: list[float] = quantity("m", "Stations in the hull's own x; 21 from end to end if left out", default=[])


class Limits(Section):
    """Criteria of intact stability. The defaults are the general ones of the IMO's 2008 Intact Stability Code."""

    gm: float = quantity("m", "Least metacentric height", default=0.15)
    area_to_30: float = quantity("m*rad", "Least area under the levers up to 30°", default=0.055)
    area_to_40: float = quantity("m*rad", "Least area up to 40° or the flooding angle", default=0.09)
    area_30_to_40: float = quantity("m*rad", "Least area from 30° to 40° or the flooding angle", default=0.03)
    lever_from_30: float = quantity("m", "Lever to be reached at 30° or more", default=0.2)
    heel_of_largest_lever: float = quantity("rad", "Least heel of the largest lever", default="25 deg")


class Case(base.Case):
    """The hydrostatics and intact stability of one hull in one condition."""

    water: Water = option("The water", default={})
    ship: Ship = option("The ship")
    condition: Condition = option("The floating condition")
    tables: Tables = option("The tables", default={})
    limits: Limits = option("The stability criteria", default={})

    def check(self) -> None:
        if self.ship.lcg is not None and self.condition.trim:
            raise CaseError("condition.trim", "the trim follows from ship.lcg. Give one of the two")
        if self.ship.kg is None and (self.condition.heels or self.ship.lcg is not None):
            raise CaseError("ship.kg", "missing. Righting levers and the trim depend on it")
