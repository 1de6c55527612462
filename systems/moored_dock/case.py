"""The keys of a moored dock's case."""

from ... import case as base
from ...case import CaseError, Section, Water, option, quantity


class Dock(Section):
    """The dock, which moves in heave alone."""

    mass: float = quantity("kg", "Mass, with ballast and ship", above=0)
    added_mass: float = quantity("kg", "Added mass in heave", default=0, min=0)
    damping: float = quantity("N*s/m", "Linear damping in heave", default=0, min=0)
    waterplane_area: float = quantity("m^2", "Waterplane area; its buoyancy adds to the mooring's", default=0, min=0)


class Stiffness(Section):
    """The mooring as a law: the restoring force k1·u + k3·u³ for a rise u."""

    k1: float = quantity("N/m", "Linear coefficient", default=0, min=0)
    k3: float = quantity("N/m^3", "Cubic coefficient; negative for a law that softens", default=0)
    k1_down: float | None = quantity("N/m", "Linear coefficient for u < 0; k1 if left out", default=None, min=0)
    k3_down: float | None = quantity("N/m^3", "Cubic coefficient for u < 0; k3 if left out", default=None)
    pretension: float = quantity("N", "Tension in each chain at rest", default=0, min=0)

    def coefficients(self) -> dict[str, float]:
        k1_down = self.k1 if self.k1_down is None else self.k1_down
        k3_down = self.k3 if self.k3_down is None else self.k3_down
        return {"k1": self.k1, "k3": self.k3, "k1_down": k1_down, "k3_down": k3_down}


class Chain(Section):
    """A chain from anchor to fairlead with the dock at rest, on a flat seabed without friction."""

    span: float = quantity("m", "Horizontal distance", min=0)
    height: float = quantity("m", "Height of the fairlead above the anchor", above=0)
    length: float = quantity("m", "Unstretched length", above=0)
    weight: float = quantity("N/m", "Weight in water", above=0)
    axial_stiffness: float = quantity("N", "Force per unit strain, EA", above=0)


class Free(Section):
    """The free motion: the dock is released from rest, without damping."""

    amplitude: float | None = quantity(
        "m",
        "Rise at the release; if left out 1 m, or less where the mooring would not hold that",
        default=None,
        above=0,
    )


class Excitation(Section):
    """The force of waves and wind, amplitude·sin(frequency·t + phase)."""

    amplitude: float = quantity("N", "Amplitude", above=0)
    frequency: float = quantity("rad/s", "Angular frequency", above=0)
    phase: float = quantity("rad", "Phase at the start from rest", default=0)
    frequency_range: tuple[float, float] | None = quantity(
        "rad/s", "Ends of the response curve; around the resonance if left out", default=None, above=0
    )

    def check(self) -> None:
        if self.frequency_range is not None and self.frequency_range[0] >= self.frequency_range[1]:
            raise CaseError("frequency_range", "give the lower frequency first, and a higher one second")


class Limits(Section):
    """Limits on the worst motion of the case. One that is left out is not checked."""

    motion: float | None = quantity("m", "Greatest rise or fall", default=None, above=0)
    tension: float | None = quantity("N", "Greatest tension in a chain", default=None, above=0)
    anchor_load: float | None = quantity("N", "Greatest force on an anchor", default=None, above=0)
    anchor_uplift: float | None = quantity("N", "Greatest upward force on an anchor", default=None, min=0)


class Case(base.Case):
    """A dock held by a stiffness law or by catenary chains."""

    water: Water = option("The water", default={})
    dock: Dock = option("The dock")
    stiffness: Stiffness | None = option("The mooring as a law", default=None)
    chains: list[Chain] = option("The mooring as chains; their forces add to the law's", default=[])
    free: Free = option("The free motion", default={})
    excitation: Excitation | None = option("The forcing; without it there is no response curve", default=None)
    limits: Limits = option("The limits", default={})

    def check(self) -> None:
        if self.stiffness is None and not self.chains:
            raise CaseError("stiffness", "nothing moors the dock. Give [stiffness] or [[chains]]")
        if self.limits.anchor_uplift is not None and not self.chains:
            raise CaseError("limits.anchor_uplift", "a law says nothing of the chains' direction. Give [[chains]]")
        if self.stiffness is not None and not self.chains and not self.dock.waterplane_area:
            k = self.stiffness.coefficients()
            for side, motion in (("", "rise"), ("_down", "fall")):
                if not k[f"k1{side}"] and k[f"k3{side}"] <= 0:
                    remedy = f"Make k1{side} or k3{side} positive, or give dock.waterplane_area"
                    raise CaseError(f"stiffness.k1{side}", f"nothing brings the dock back from a {motion}. {remedy}")
        lowest = min((chain.height for chain in self.chains), default=float("inf"))
        if self.free.amplitude is not None and self.free.amplitude >= lowest:
            raise CaseError("free.amplitude", f"a fairlead is only {lowest:g} m above the seabed")
