"""A case's upright hydrostatics in plain numbers: the ballast that each draft takes, and what cannot be done."""

from dataclasses import dataclass

from ...case import CaseError
from ...components.hulls import Hull, HullError, Immersion, box_hull, float_at, float_with_free_trim, immerse
from .case import Case, Ship

# A full tank seals a little short of its capacity.
USABLE = 0.9999


@dataclass(frozen=True, eq=False)
class Guest:
    """The ship before it is docked. Its `centre` of gravity counts from the keel amidships."""

    keys: Ship
    hull: Hull
    centre: tuple[float, float, float]
    afloat: Immersion

    @classmethod
    def of(cls, ship: Ship, density: float) -> "Guest":
        volume = ship.mass / density
        if ship.is_box and ship.depth is None and ship.length and ship.beam:
            hull = box_hull(ship.length, ship.beam, 2 * volume / (ship.length * ship.beam))
        else:
            hull = ship.build_hull()
        middle, key = (hull.stern + hull.bow) / 2, "ship.mass"
        try:
            level = float_at(hull, volume)
            lcg = round(float(level.centre[0]) - middle, 9) if ship.lcg is None else ship.lcg
            kg, key = ship.kg or 0.8 * level.draft, "ship.lcg"
            return cls(ship, hull, (lcg, ship.tcg, kg), float_with_free_trim(hull, volume, (middle + lcg, 0, kg)))
        except HullError as error:
            raise CaseError(key, str(error).rstrip(".")) from error


class Loading:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.guest = None if case.ship is None else Guest.of(case.ship, case.water.density)
        self._refuse_the_impossible()

    def ballast_at(self, draft: float) -> float:
        """The volume of ballast with which the dock floats at a draft."""
        return self._spare_volume(draft) - self._ship_volume(draft)

    @property
    def start_ballast(self) -> float:
        draft = self.case.operation.start_draft
        return 0.0 if draft is None else max(self.ballast_at(draft), 0.0)

    @property
    def change(self) -> float:
        """The ballast to take in; negative for a lift."""
        return self.ballast_at(self.case.operation.target_draft) - self.start_ballast

    @property
    def lift_capacity(self) -> float:
        """The mass that the dock lifts with empty tanks and the least pontoon freeboard."""
        draft = self.case.dock.pontoon_height - self.case.limits.min_pontoon_freeboard
        return self.case.water.density * self._spare_volume(draft)

    @property
    def capacity(self) -> float:
        return self._displaced(self.case.tank_top)

    def draft_with(self, ballast: float) -> float:
        low, high = 0.0, self.case.dock.height
        while high - low > 1e-5:
            middle = (low + high) / 2
            low, high = (middle, high) if self.ballast_at(middle) < ballast else (low, middle)
        return high

    def _displaced(self, draft: float) -> float:
        dock = self.case.dock
        return dock.length * (dock.beam * draft - dock.clear_width * max(draft - dock.pontoon_height, 0))

    def _spare_volume(self, draft: float) -> float:
        return self._displaced(draft) - self.case.dock.mass / self.case.water.density

    def _ship_volume(self, draft: float) -> float:
        """The load on the blocks, as a volume of water."""
        if self.guest is None:
            return 0.0
        immersed = draft - self.case.dock.pontoon_height - self.guest.keys.block_height
        carried = immerse(self.guest.hull, immersed).volume if immersed > 0 else 0.0
        return max(self.guest.afloat.volume - carried, 0.0)

    def _refuse_the_impossible(self) -> None:
        dock, density = self.case.dock, self.case.water.density
        most = density * self._spare_volume(dock.pontoon_height)
        if most <= 0:
            cause = f"{dock.mass / 1e3:g} t sinks the pontoon, which carries {(dock.mass + most) / 1e3:.0f} t"
            raise CaseError("dock.mass", cause)
        if self.guest is not None:
            ship, hull = self.guest.keys, self.guest.hull
            if ship.mass >= most:
                cause = f"{ship.mass / 1e3:g} t is too heavy to lift: {most / 1e3:.0f} t puts the pontoon deck awash"
                raise CaseError("ship.mass", f"{cause} with empty tanks")
            if hull.beam + 2 * abs(ship.offset[1]) > dock.clear_width:
                key = "ship.offset" if hull.beam <= dock.clear_width else "ship.hull" if ship.hull else "ship.beam"
                cause = f"a ship {hull.beam:.4g} m wide does not fit there between towers {dock.clear_width:g} m apart"
                raise CaseError(key, cause)
        for key in ("target_draft", "start_draft"):
            if (draft := getattr(self.case.operation, key)) is not None:
                self._refuse_draft(f"operation.{key}", draft)

    def _refuse_draft(self, key: str, draft: float) -> None:
        needed, dock = self.ballast_at(draft), self.case.dock
        # A light draft that was typed to the millimetre is meant to be the light draft.
        if needed < -1e-3 * dock.length * dock.beam:
            cause = f"the dock cannot reach {draft:g} m: with empty tanks it floats at {self.draft_with(0):.3f} m"
            if self.guest is None or self._spare_volume(draft) <= 0:
                raise CaseError(key, cause)
            most = self.case.water.density * self._spare_volume(draft) / 1e3
            raise CaseError(key, f"{cause}. The ship is too heavy to lift so far: that draft carries {most:.0f} t")
        if needed > USABLE * self.capacity:
            raise CaseError(
                key,
                f"the tanks cannot reach {draft:g} m: it takes {needed:.0f} m³ of ballast, and they hold "
                f"{self.capacity:.0f} m³, enough for {self.draft_with(USABLE * self.capacity):.2f} m. Raise "
                "ballast.tank_top, or choose a smaller draft",
            )
