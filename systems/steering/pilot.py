"""The PID that steers in the autopilot and berthing systems: its keys, its tuning and its loop."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ... import equations as mr
from ...case import CaseError, Section, quantity
from ...components.signals import PID
from ...components.steering import Nomoto, Rudder, ServoGear
from ...solvers.linear import LinearModel
from ...solvers.model import build
from .models import SteeredShip

_MOST_GAIN = 2.0  # rudder over heading error at the crossover
_INTEGRAL_TIME, _FILTER_TIME, _TRACKING_TIME, _LONGEST_DERIVATIVE_TIME = 10.0, 0.1, 3.0, 4.0  # over the crossover


class Pilot(Section):
    """The PID on the heading. Without kp, its gains are tuned from the ship's model."""

    crossover: float | None = quantity(
        "rad/s",
        "Crossover frequency to tune for; chosen to suit the ship and rudder if left out",
        default=None,
        above=0,
    )
    phase_margin: float = quantity("rad", "Phase margin to tune for", default="60 deg", min="20 deg", max="80 deg")
    kp: float | None = quantity("1", "Rudder over heading error", default=None, above=0)
    ki: float = quantity("1/s", "Rudder over the error's integral, with kp", default=0, min=0)
    kd: float = quantity("s", "Rudder over the error's rate, with kp", default=0, min=0)

    def check(self) -> None:
        given = self.model_fields_set
        if self.kp is None and given & {"ki", "kd"}:
            raise CaseError("kp", "missing. Give all of the gains, or none to have them tuned")
        if self.kp is not None and given & {"crossover", "phase_margin"}:
            raise CaseError("kp", "give either the gains or what to tune them for")


@dataclass(frozen=True)
class Gains:
    """`crossover` is the frequency for which the filter and the anti-windup are set."""

    kp: float
    ki: float
    kd: float
    crossover: float

    @property
    def results(self) -> dict[str, float]:
        return {"kp": self.kp, "ki_per_s": self.ki, "kd_s": self.kd}

    def pid(self, max_angle: float, start_order: float) -> PID:
        return PID(
            kp=self.kp,
            ki=self.ki,
            kd=self.kd,
            filter_time=_FILTER_TIME / self.crossover,
            tracking_time=_TRACKING_TIME / self.crossover,
            derivative_weight=1,
            start_integral=start_order,
            low=-max_angle,
            high=max_angle,
        )


class PilotedShip(SteeredShip):
    """A ship whose rudder a PID orders. A subclass gives the PID its set point and its measurement."""

    pid: PID

    def equations(self) -> mr.Equations:
        yield mr.connect(self.pid.y, self.order)


def tune(pilot: Pilot, ship: Nomoto, rudder: Rudder | ServoGear, pace: float) -> Gains:
    """Shape the loop around the linearised ship and rudder: gain 1 and the wanted phase at the crossover.

    `pace` is the rudder's largest rate over its largest angle.
    """
    model = build(SteeredShip(ship=ship.ship(), rudder=rudder))
    straight = model.initial_state(inputs={"order": ship.rudder_offset})
    plant = model.linearize(straight, inputs=["order"], outputs=["ship.heading"]).channel()
    crossover = pilot.crossover or _crossover(plant, pilot.phase_margin, pace)
    if pilot.kp is not None:
        return Gains(pilot.kp, pilot.ki, pilot.kd, crossover)
    response = plant.frequency_response([crossover]).response[0]
    derivative_time = min(_derivative_time(response, pilot.phase_margin), _LONGEST_DERIVATIVE_TIME)
    kp = 1 / abs(response * _shape(derivative_time))
    return Gains(kp, kp * crossover / _INTEGRAL_TIME, kp * derivative_time / crossover, crossover)


def _crossover(plant: LinearModel, phase_margin: float, pace: float) -> float:
    """The highest frequency at which the rudder can follow, the gain is moderate and the margin can be had.

    An unstable ship must be steered well faster than it runs away, whatever that costs.
    """
    frequencies = pace * np.geomspace(1e-4, 1, 801)
    responses = plant.frequency_response(frequencies).response
    moderate = abs(responses) >= 1 / _MOST_GAIN
    reachable = np.array([_derivative_time(value, phase_margin) <= _LONGEST_DERIVATIVE_TIME for value in responses])
    chosen = moderate & reachable if (moderate & reachable).any() else moderate
    return float(max(frequencies[chosen].max(initial=frequencies[0]), 3 * plant.poles.real.max()))


def _shape(derivative_time: float) -> complex:
    """The PID over kp at the crossover, with its times in units of one over the crossover."""
    return 1 + 1 / (1j * _INTEGRAL_TIME) + 1j * derivative_time / (1 + 1j * _FILTER_TIME)


def _derivative_time(plant: complex, phase_margin: float) -> float:
    """The derivative time at which the loop has this margin; 0 if it has more without, and inf if none will do."""
    wanted = -cmath.exp(1j * phase_margin) / plant
    without, slope = _shape(0) / wanted, (_shape(1) - _shape(0)) / wanted
    if cmath.phase(without) >= 0 and without.real > 0:
        return 0.0
    return -without.imag / slope.imag if without.imag < 0 < slope.imag else math.inf
