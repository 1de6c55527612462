"""The composed ship at rest, and as the weight of its loads comes and goes."""

import math
from typing import Any, NamedTuple

import numpy as np

from ...solvers.model import build
from ...solvers.parameters import Array
from ...solvers.result import Result, Snapshot
from .layout import ROPE, Layout
from .model import PulledShip

_INCLINATION = 1e-6  # of the beam, by which the experiment shifts the centre of gravity
_NEGLIGIBLE = 1e-4  # rad of change in the steady heel, of which no overshoot is counted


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

    def at_rest(
        self, pose: Array, loaded: bool = True, ballasted: bool = True, stowage: Array | None = None
    ) -> Snapshot:
        """Loads that are not on the hooks are ashore, or else at their `stowage` in the ship's axes."""
        ship, aboard = self.ship, loaded or stowage is not None
        parameters = ship.placed(pose, ballasted * float(self.layout.counter_ballast(pose, aboard)))
        if stowage is not None:
            parameters |= {ship.on_deck: 1} | {eye.place: at for eye, at in zip(ship.stowage, stowage, strict=True)}
        return self.model.initial_state(parameters=parameters, inputs={"borne": float(loaded)})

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

    def ramp(self, pose: Array, taking: bool = True, stowage: Array | None = None) -> Ramp:
        """Overshoot dips wherever a ramp lasts whole periods. This one is safe without that: so is any longer one."""
        layout, ship, limit = self.layout, self.ship, self.layout.case.limits.overshoot
        before, after = (self.at_rest(pose, loaded, stowage=stowage) for loaded in (not taking, taking))
        periods, pumping = self.periods(after if taking else before), 0.0
        if ship.tanks and layout.tanks:
            pumping = (after[ship.tanks.transfer] - before[ship.tanks.transfer]) / layout.tanks.pump_flow
        watched = [ship.hull.heave, ship.hull.heel]
        changes = np.array([after[q] - before[q] for q in watched])
        excited = np.array([stowage is None, abs(changes[1]) > _NEGLIGIBLE])

        def tried(duration: float) -> Ramp:
            inputs: dict[Any, Any] = {"borne": ([0, duration], [float(not taking), float(taking)])}
            if pumping:
                inputs[ship.orders[-1]] = [0, duration, duration], [pumping / duration, pumping / duration, 0]
            times = np.append(np.linspace(0, duration, 200), duration + np.linspace(0, 2 * periods.max(), 401)[1:])
            result = self.model.simulate(times=times, start=before, inputs=inputs)
            beyond = np.column_stack([result[q] - after[q] for q in watched])[:, excited] / changes[excited]
            return Ramp(duration, float(beyond.max(initial=0)), duration == abs(pumping), result)

        # An undamped mode overshoots by at most its period over π times the ramp. That bound serves for the ropes.
        bounce = math.tau * math.sqrt(((layout.stretches - 1) * pose[:, ROPE]).max() / layout.gravity)
        shortest, slowest = max(abs(pumping), bounce / (math.pi * limit)), periods[:2][excited].max(initial=0)
        best = tried(max(slowest / (math.pi * limit), shortest))
        while best.overshoot > limit:
            best = tried(1.25 * best.duration)
        step = max(slowest / 8, best.duration / 60)
        while best.duration > shortest and step > best.duration / 200:
            trial = tried(max(best.duration - step, shortest))
            best, step = (trial, step) if trial.overshoot <= limit else (best, step / 2)
        return best
