"""The keys of an airbag launch."""

from itertools import pairwise

from ... import case as base
from ...case import CaseError, ExistingFile, Section, Water, option, quantity
from ...files import limits
from ..hydrostatics.shape import HullShape


class Ship(HullShape):
    """The ship, launched stern first. Its shape is a hull file, a form, or a table of Bonjean curves."""

    mass: float = quantity("kg", "Launching mass", above=0)
    lcg: float | None = quantity("m", "Centre of gravity from the stern; amidships if left out", default=None, above=0)
    kg: float | None = quantity(
        "m", "Centre of gravity above the keel; half the depth if left out", default=None, min=0
    )
    bonjean: ExistingFile | None = option(
        "Table of section areas: a row for each station with x first, under drafts as headings", default=None
    )
    bottom: list[tuple[float, float]] = quantity(
        ("m", "m"), "Distance from the stern and breadth of the bottom there; from the shape if left out", default=[]
    )
    bearing_height: float = quantity(
        "m", "Height above the keel at which a hull's breadth is taken as that of its bottom", default=0.3, above=0
    )
    weights: list[tuple[float, float, float]] = quantity(
        ("m", "m", "kg"), "Masses, each spread between two distances from the stern; by girth if left out", default=[]
    )

    def check(self) -> None:
        if self.bonjean is None:
            super().check()
        elif shape_keys := [key for key in HullShape.model_fields if key in self.model_fields_set]:
            raise CaseError(shape_keys[0], "the Bonjean table gives the shape. Leave out either this key or the table")
        if len(self.bottom) == 1 or any(fore[0] <= aft[0] for aft, fore in pairwise(self.bottom)):
            raise CaseError("bottom", "needs two or more rows, in order from the stern")
        if self.bottom and not (min(row[1] for row in self.bottom) >= 0 < max(row[1] for row in self.bottom)):
            raise CaseError("bottom", "a breadth is negative, or all are zero")
        if any(not 0 <= aft < fore or mass <= 0 for aft, fore, mass in self.weights):
            raise CaseError("weights", "each row is an aft end, a fore end ahead of it, and a positive mass")
        if self.weights and abs((listed := sum(row[2] for row in self.weights)) / self.mass - 1) > 0.005:
            raise CaseError(
                "weights", f"they add up to {listed / 1000:.6g} t, not to the mass of {self.mass / 1000:.6g} t"
            )


class Slipway(Section):
    """A straight slipway that runs into the water and ends there."""

    slope: float = quantity("rad", "Slope", above=0, max="15 deg")
    stern_to_water: float = quantity(
        "m", "From the stern to the water's edge at the start, along the slipway", default=0
    )
    length_in_water: float = quantity("m", "From the water's edge to the end. Bags past it carry nothing", min=0)

    def check(self) -> None:
        if self.stern_to_water + self.length_in_water < 0:
            raise CaseError("stern_to_water", "the stern would start beyond the slipway's end")


class Airbags(Section):
    """A train of equal bags. The first lies half a spacing aft of the bow."""

    diameter: float = quantity("m", "Diameter", min=0.3, max=10)
    spacing: float = quantity("m", "Distance between centres", above=0)
    pressure: float = quantity("Pa", "Gauge pressure; for sealed bags, before they are squeezed", min="1 kPa")
    sealed: bool = option("Whether the pressure rises as a bag is squeezed, instead of being held", default=False)
    gas_exponent: float = quantity(
        "1", "For sealed bags: 1 for slow squeezing, 1.4 for fast", default=1, min=1, max=1.7
    )
    rolling_resistance: float = quantity("1", "Resistance as a share of the load", default=0.02, min=0, max=0.5)
    wet_effects: bool = option("Whether to count wet bags' buoyancy and the hull's lost buoyancy", default=True)
    rated_pressure: float | None = quantity("Pa", "The maker's limit; unchecked if left out", default=None, above=0)

    def check(self) -> None:
        if self.spacing < self.diameter:
            raise CaseError("spacing", f"bags of {self.diameter:g} m do not fit at {self.spacing:g} m between centres")


class Dynamic(Section):
    """With this section, the launch is also run in time. The winch pays out a rope that holds the keel at the bow."""

    winch_speed: float = quantity(
        "m/s", "Speed at which the winch pays out", default="11 m/min", min="0.5 m/min", max=5
    )
    release_travel: float | None = quantity(
        "m", "Travel at which the winch lets go; never if left out", default=None, min=0
    )
    rope_stiffness: float | None = quantity(
        "N/m", "Stiffness of the rope; if left out, the weight down the slope stretches it 0.2 m", default=None, above=0
    )
    gyration_radius: float | None = quantity(
        "m", "Radius in pitch; a quarter length if left out", default=None, above=0
    )
    drag_coefficient: float = quantity("1", "Drag astern, on the largest immersed section", default=1, min=0)
    cross_flow_coefficient: float = quantity("1", "Drag in heave and pitch, on the wet bottom", default=2, min=0)
    added_mass_coefficient: float = quantity("1", "Added mass, in half cylinders on the wet bottom", default=1, min=0)
    bag_damping: float = quantity("s/m", "Share by which a bag's load grows per m/s of squeezing", default=0.2, above=0)


class Report(Section):
    """Where along the run to look."""

    travels: list[float] = quantity(
        "m", "Travels to draw and tabulate; six up to float-off if left out", default=[], min=0
    )
    step: float = quantity("m", "Largest step of travel between solutions", default=1, min=0.02, max=10)


class Choice(Section):
    """With this section, every diameter is tried at every spacing, and the fewest bags that suffice are sought."""

    diameters: list[float] = quantity("m", "Diameters; the launch's own if left out", default=[], min=0.3, max=10)
    spacings: list[float] = quantity("m", "Spacings for the sweep; no sweep if left out", default=[], above=0)
    pressures: list[float] = quantity(
        "Pa", "Pressures open to the search; the launch's own if left out", default=[], min="1 kPa"
    )
    optimise: bool = option("Whether to seek the fewest bags that keep the working height and pressure", default=True)

    def check(self) -> None:
        if (count := len(self.diameters) * max(len(self.spacings), len(self.pressures))) > limits.LIST_ITEMS.most:
            raise CaseError("diameters", f"{count} choices are more than the limit of {limits.LIST_ITEMS.most}")


class Limits(Section):
    """What the launch must keep to."""

    working_height: float = quantity("m", "Least working height of a bag", default=0.3, above=0.05)
    clearance: float = quantity("m", "Least clearance between hull and slipway", default=0.2, above=0)
    tipping_margin: float = quantity(
        "1", "Least distance from the slipway's end up to the bags' resultant, in ship's lengths", default=0.05, min=0
    )
    winch_pull: float | None = quantity("N", "Largest pull of the winch; unchecked if left out", default=None, above=0)
    bending_moment: float | None = quantity(
        "N*m", "Largest bending moment; unchecked if left out", default=None, above=0
    )


class Case(base.Case):
    """A ship launched stern first on rolling airbags."""

    water: Water = option("The water", default={})
    ship: Ship = option("The ship")
    slipway: Slipway = option("The slipway")
    airbags: Airbags = option("The bags")
    report: Report = option("The report", default={})
    dynamic: Dynamic | None = option("The launch in time", default=None)
    choice: Choice | None = option("The choice of bags", default=None)
    limits: Limits = option("The limits", default={})
