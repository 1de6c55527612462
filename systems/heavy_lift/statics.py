"""The composed ship at rest, and as the weight of its loads comes and goes."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...solvers.model import build
from ...solvers.parameters import Array
from ...solvers.result import Result, Snapshot
from .layout import Layout
from .model import PulledShip

_INCLINATION = 1e-6  # of the beam, by which the experiment shifts the centre of gravity
_NEGLIGIBLE = 1e-5  # rad or m of steady change, of which no overshoot is counted


class Ramp(NamedTuple):
    """The shortest even change of the load that keeps the overshoot within its limit."""

    duration: float
    overshoot: float
    by_pump: bool  # whether the pump, which keeps step with it, is what limits it
    result: Result


class Statics:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.ship = layout, PulledShip(layout=layout)
        self.model = build(self.ship)

    def at_rest(self, pose: Array, loaded: bool = True, ballasted: bool = True) -> Snapshot:
        transfer = ballasted * float(self.layout.counter_ballast(pose, loaded))
        return self.model.initial_state(parameters=self.ship.placed(pose, transfer), inputs={"borne": float(loaded)})

    def upright(self, loaded: bool = True, shift: float = 0.0) -> dict[Any, Any]:
        """Parameters with which the hull's own weight rights the ship, or puts the whole `shift` to starboard."""
        layout = self.layout
        moment = layout.moment(layout.pose, loaded) + shift * (layout.ship.displacement + loaded * layout.loads.sum())
        offset = float(-moment / self.model.parameters["hull.mass"])
        return self.ship.placed(layout.pose, 0.0) | {self.ship.hull.centre[1]: offset}

    def inclined_gm(self) -> float:
        """By an inclining experiment on the loaded ship."""
        shift = _INCLINATION * self.layout.ship.beam
        return shift / math.tan(self.model.initial_state(parameters=self.upright(shift=shift))[self.ship.hull.heel])

    def periods(self, at: Snapshot) -> Array:
        """Of heave, roll and pitch, each with the others held."""
        hull = self.ship.hull
        core = self.model.linearize(at, inputs=[]).mechanical([hull.heave, hull.heel, hull.trim])
        return np.asarray(math.tau / np.sqrt(core.stiffness.diagonal() / core.mass.diagonal()))

    def loss(self) -> Result:
        """All loads fall at once, and the counter-ballast stays where it is."""
        start = self.at_rest(self.layout.pose)
        return self.model.simulate(4 * self.periods(start).max(), points=1601, start=start, inputs={"borne": 0.0})

    def ramp(self, pose: Array, taking: bool = True) -> Ramp:
        """Overshoot dips wherever a ramp lasts whole periods. This one is safe without that: so is any longer one."""
        layout, ship, limit = self.layout, self.ship, self.layout.case.limits.overshoot
        before, after = self.at_rest(pose, not taking), self.at_rest(pose, taking)
        periods = self.periods(after if taking else before)
        moved = float(layout.counter_ballast(pose, taking) - layout.counter_ballast(pose, not taking))
        pumping = moved / layout.tanks.pump_flow if layout.tanks else 0.0
        changes = [(q, after[q] - before[q]) for q in (ship.hull.heave, ship.hull.heel)]
        changes = [changes[0], *(each for each in changes[1:] if abs(each[1]) > _NEGLIGIBLE)]

        def tried(duration: float) -> Ramp:
            inputs: dict[Any, Any] = {"borne": ([0, duration], [float(not taking), float(taking)])}
            if pumping:
                inputs[ship.orders[-1]] = [0, duration, duration], [pumping / duration, pumping / duration, 0]
            times = np.append(np.linspace(0, duration, 200), duration + np.linspace(0, 2 * periods.max(), 401)[1:])
            result = self.model.simulate(times=times, start=before, inputs=inputs)
            overshoot = max(((result[q] - after[q]) / change).max() for q, change in changes)
            return Ramp(duration, max(float(overshoot), 0.0), duration == abs(pumping), result)

        excited = periods[: len(changes)]
        shortest = max(abs(pumping), excited.min() / 20)
        best = tried(max(excited.max() / (math.pi * limit), shortest))  # the bound for one mode without damping
        while best.overshoot > limit:
            best = tried(1.25 * best.duration)
        step = max(excited.max() / 8, best.duration / 60)
        while best.duration > shortest and step > best.duration / 200:
            trial = tried(max(best.duration - step, shortest))
            best, step = (trial, step) if trial.overshoot <= limit else (best, step / 2)
        return best
