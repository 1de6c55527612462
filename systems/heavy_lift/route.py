"""Where a lift goes: its end, its simple motions, and what stands in its way before any dynamics."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...case import CaseError
from ...solvers.parameters import Array
from . import formulas
from .case import Plan
from .layout import LUFF, ROPE, SLEW, Layout

DRIVES = ("slew", "luff", "hoist")
SHORTEST_ROPE = 1.0  # m
_SHARES = np.linspace(0, 1, 81)[:, None]
_STILL = 1e-6  # rad or m
_MISFIT = 0.05  # m, between a cargo's hooks and the tips above them


class Leg(NamedTuple):
    """A move from rest to rest. `path` holds poses along one way to make it, and `drives` marks those that may move."""

    name: str
    path: Array
    drives: NDArray[np.bool_]


class Route:
    def __init__(self, layout: Layout, plan: Plan) -> None:
        self.layout, self.plan, self.start = layout, plan, layout.pose
        self.rates = np.array([getattr(plan, f"max_{drive}_rate") for drive in DRIVES])
        stated = [getattr(plan, f"max_{drive}_acceleration") for drive in DRIVES]
        self.accelerations = np.array([each or rate / 2 for each, rate in zip(stated, self.rates, strict=True)])
        self.is_supported = (plan.start_on, plan.end_on) != ("hook", "hook")
        clearance = float(self.is_supported) if plan.clearance is None else plan.clearance
        self._key = "plan.move_to" if plan.move_to else "plan.outreach_to" if plan.outreach_to else "plan.slew_to"
        slews, outreaches = self._crossing()
        self._check_reach(outreaches)
        first = layout.hooks(self.start)
        self.end = layout.pose_for(slews[-1], outreaches[-1], first[:, 2] + plan.rise)
        last = layout.hooks(self.end)
        self.travels = bool(np.ptp(slews, axis=0).max() > _STILL or np.ptp(outreaches, axis=0).max() > _STILL)
        if not self.travels and (not plan.rise or "hook" not in (plan.start_on, plan.end_on)):
            raise CaseError("plan", "the load is where it should end. Give slew_to, outreach_to or move_to")

        # A heel towards the quay takes that much off the clearance there.
        levels = [
            rise + (place == "quay") * abs(hooks[:, 1]).max() * math.sin(plan.max_heel)
            for rise, place, hooks in ((0, plan.start_on, first), (plan.rise, plan.end_on, last))
        ]
        self.has_obstacles = self.travels and (self.is_supported or clearance > 0)
        self.heights = first[:, 2] + (max(levels) + clearance if self.travels else 0)
        distances = np.linalg.norm((last - first)[:, :2], axis=1)
        self.room = min(plan.room, max(distances.max() / 4, 0.25)) if self.travels else plan.room
        self.crossing = layout.pose_for(slews, outreaches, self.heights)
        self.simple = [leg for leg in self._simple_motions() if leg.drives.any()]
        drives = np.any([leg.drives for leg in self.simple], axis=0)
        path = np.concatenate([_line(self.start, self.crossing[0]), self.crossing, _line(self.crossing[-1], self.end)])
        self.combined = self.simple[0] if len(self.simple) == 1 else Leg("Combined motions", path, drives)
        self._check_limits()

    def _crossing(self) -> tuple[Array, Array]:
        """Slews and outreaches from start to end. A cargo that would not fit them goes in a straight line instead."""
        layout, plan = self.layout, self.plan
        slews, outreaches = self.start[:, SLEW], layout.outreaches(self.start)
        if plan.move_to is None:
            ends = np.array(plan.slew_to or slews), np.array(plan.outreach_to or outreaches)
        else:
            found = self._straight(complex(*plan.move_to), plan.turn)
            if layout.cargo:
                return found
            ends = found[0][-1], found[1][-1]
        slews, outreaches = slews + _SHARES * (ends[0] - slews), outreaches + _SHARES * (ends[1] - outreaches)
        if layout.cargo is None:
            return slews, outreaches
        tips = layout.pivots[:, :2] @ [1, 1j] + outreaches * np.exp(1j * slews)
        spans = tips[:, 0] - tips[:, 1]
        if abs(abs(spans[-1]) - abs(spans[0])) > _MISFIT:
            cause = f"the tips end {abs(spans[-1]):.2f} m apart, but the cargo's hooks are {abs(spans[0]):.2f} m apart"
            raise CaseError(self._key, f"{cause}. Give move_to instead")
        if np.ptp(abs(spans)) <= _MISFIT:
            return slews, outreaches
        turned = np.unwrap(np.angle(spans / spans[0]))[-1]
        found = self._straight(tips[-1] @ layout.loads / layout.loads.sum(), turned)
        if abs(found[0][-1] - ends[0]).max() > 1:
            raise CaseError(self._key, "the cargo cannot follow the cranes round that way. Give move_to instead")
        return found[0] + _SHARES * (ends[0] - found[0][-1]), found[1] + _SHARES * (ends[1] - found[1][-1])

    def _straight(self, target: complex, turn: float) -> tuple[Array, Array]:
        layout = self.layout
        hooks = layout.hooks(self.start)[:, :2] @ [1, 1j]
        centre = hooks @ layout.loads / layout.loads.sum()
        booms = centre + _SHARES * (target - centre) + (hooks - centre) * np.exp(1j * turn * _SHARES)
        booms -= layout.pivots[:, :2] @ [1, 1j]
        slews = np.unwrap(np.angle(booms), axis=0)
        return slews - slews[0] + self.start[:, SLEW], abs(booms)

    def _simple_motions(self) -> list[Leg]:
        """A cargo's slewing and luffing cannot be told apart, since they must keep the span of its hooks."""
        raised, across = self.crossing[0], self.crossing[-1]
        if self.layout.cargo:
            middle = {"Traverse": self.crossing}
        else:
            slewing, luffing = np.repeat([raised], len(_SHARES), axis=0), self.crossing.copy()
            slewing[..., SLEW], luffing[..., SLEW] = self.crossing[..., SLEW], across[:, SLEW]
            middle = {"Slew": slewing, "Luff": luffing}
        last = "Lower" if self.end[0, ROPE] > across[0, ROPE] else "Hoist"
        paths = [("Hoist", _line(self.start, raised)), *middle.items(), (last, _line(across, self.end))]
        return [Leg(name, path, np.ptp(path, axis=0) > _STILL) for name, path in paths]

    def _check_reach(self, outreaches: Array) -> None:
        for number, (needed, (least, most)) in enumerate(zip(outreaches.T, self.layout.outreach_ranges, strict=True)):
            for reach in (needed[-1], needed.min(), needed.max()):
                if not least - _STILL <= reach <= most + _STILL:
                    cause = f"it takes an outreach of {reach:.3g} m, outside the {least:.3g} to {most:.3g} m"
                    raise CaseError(self._key, f"the lift is impossible: {cause} of cranes[{number}].outreach_range")

    def _check_limits(self) -> None:
        """Those that fail even at rest."""
        layout, plan = self.layout, self.plan
        for number, (weight, most) in enumerate(zip(layout.weights, layout.max_tensions, strict=True)):
            if weight >= most:
                raise impossible(f"cranes[{number}].max_tension", f"the load alone weighs {weight / 1e3:.0f} kN")
        if (rope := self.combined.path[..., ROPE].min()) < min(SHORTEST_ROPE, self.start[:, ROPE].min()):
            cause = f"the hook would come up against the boom's tip, with {rope:.2g} m of rope"
            raise impossible("plan.rise" if plan.rise > 0 else "plan.clearance", cause)
        self.check_passage(self.combined)

    def check_passage(self, leg: Leg) -> None:
        """Each crane must pass every direction between its ends, at its best outreach, with the others' best help."""
        layout, (slewing, luffing, _) = self.layout, leg.drives.T
        self._check_at_rest(leg.path[[0, -1]])
        steepest, flattest = np.arccos(layout.outreach_ranges / layout.boom_lengths[:, None]).T
        for number, side in product(() if layout.cargo else np.flatnonzero(slewing), (1, -1)):
            poses = np.repeat([leg.path], len(_SHARES), axis=0)
            poses[..., slewing, SLEW], poses[..., luffing, LUFF] = -side * math.pi / 2, flattest[luffing]
            poses[..., number, :] = leg.path[:, number]
            if luffing[number]:
                poses[..., number, LUFF] = steepest[number] + _SHARES * (flattest - steepest)[number]
            gm = formulas.ballasted_gm(layout, poses)
            heels = -side * formulas.heel(layout, layout.unbalanced(poses), gm)
            heels[gm <= layout.case.limits.min_gm] = math.inf
            worst = heels.min(axis=0).argmax()
            if heels[:, worst].min() >= self.plan.max_heel:
                self._check_at_rest(poses[heels[:, worst].argmin(), [worst]])

    def _check_at_rest(self, poses: Array) -> None:
        """Raise `CaseError` if the ship cannot stand still within its limits in one of the poses."""
        layout = self.layout

        def where(index: int) -> str:
            slews = " and ".join(f"{slew:.0f}°" for slew in np.degrees(poses[index, :, SLEW]))
            ends = {"at the start": self.start, "at the end": self.end}
            return next((name for name, end in ends.items() if np.allclose(end, poses[index])), f"slewed to {slews}")

        gm = formulas.ballasted_gm(layout, poses)
        if gm.min() <= layout.case.limits.min_gm:
            raise impossible("limits.min_gm", f"GM is {gm.min():.3g} m {where(int(gm.argmin()))}")
        heels = abs(formulas.heel(layout, layout.unbalanced(poses), gm))
        if heels.max() >= self.plan.max_heel:
            cause = f"the ship heels {math.degrees(heels.max()):.3g}° {where(int(heels.argmax()))}"
            remedy = "with all the ballast moved. Raise anti_heeling.tank_volume" if layout.tanks else ""
            raise impossible("plan.max_heel", f"{cause} {remedy or 'and has no [anti_heeling]'}")


def impossible(key: str, cause: str) -> CaseError:
    return CaseError(key, f"this limit makes the lift impossible: {cause}")


def _line(start: Array, end: Array) -> Array:
    return np.asarray(start + _SHARES[:, None] * (end - start))
