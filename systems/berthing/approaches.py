"""One approach to the berth: guided through the autopilot, or in the least time."""

import math
from dataclasses import dataclass

import numpy as np

from ... import equations as mr
from ...components.signals import Integrator
from ...components.steering import Guidance, NomotoShip, Sight, Track
from ...solvers.errors import SolverError
from ...solvers.model import Model
from ...solvers.optimal import OptimalControl
from ...solvers.result import Trajectory
from ..steering.models import run_to_end
from ..steering.pilot import PilotedShip
from . import ideal
from .case import Case, Law

QUICKEST = "minimum_time"
_POSITION_AND_VELOCITY = ("north", "east", "north_speed", "east_speed")


class GuidedShip(PilotedShip):
    track: Track
    sight: Sight
    guidance: Guidance

    def equations(self) -> mr.Equations:
        yield mr.connect(self.track.north, self.sight.north)
        yield mr.connect(self.track.east, self.sight.east)
        yield mr.connect(self.sight.bearing, self.guidance.bearing)
        yield mr.connect(self.guidance.course, self.pid.setpoint)
        yield mr.connect(self.ship.heading, self.pid.measurement)


class FreelySteeredShip(mr.Component):
    """The ship with its rudder's rate as the input."""

    ship: NomotoShip
    track: Track
    rudder: Integrator

    rudder_rate = mr.Input("rad/s", "Rate of the rudder", nominal=0.05)

    def equations(self) -> mr.Equations:
        yield mr.connect(self.rudder_rate, self.rudder.u)
        yield mr.connect(self.rudder.y, self.ship.rudder)
        yield mr.connect(self.ship.heading, self.track.heading)
        yield mr.connect(self.ship.yaw_rate, self.track.yaw_rate)


@dataclass(frozen=True)
class Passage:
    """The time, heading and speed are those on reaching the arrival radius, and NaN if the ship never does."""

    law: str
    bearing: float
    path: Trajectory
    closest: float
    time: float = math.nan
    heading: float = math.nan
    speed: float = math.nan
    missed_first: bool = False

    @property
    def bearing_degrees(self) -> float:
        return round(math.degrees(self.bearing), 9) % 360

    @property
    def label(self) -> str:
        return f"{self.law.replace('_', ' ')} from {self.bearing_degrees:g}°"


def start_of(case: Case, bearing: float) -> dict[str, float]:
    """The parameters that place the ship, with its heading on the same turn as its line of sight."""
    sight, distance, heading = bearing + math.pi, case.approach.distance, case.approach.heading
    return {
        "track.start_north": distance * math.cos(bearing),
        "track.start_east": distance * math.sin(bearing),
        "ship.start_heading": sight if heading is None else sight + math.remainder(heading - sight, math.tau),
    }


def guidance_of(case: Case, law: Law, bearing: float) -> dict[str, float]:
    lead = ideal.crab_angle(case, bearing) if case.guidance.lead is None else case.guidance.lead
    return {
        "start_bearing": bearing + math.pi,
        "lead": lead if law == "constant_lead" else 0.0,
        "ratio": case.guidance.ratio if law == "proportional" else 1.0,
    }


def guided(case: Case, model: Model, law: Law, bearing: float) -> Passage:
    """Run the model of a `GuidedShip` until it is closest to the berth after arriving."""
    settings = {f"guidance.{name}": value for name, value in guidance_of(case, law, bearing).items()}
    settings |= start_of(case, bearing) | {"sight.start_bearing": bearing + math.pi}
    result = run_to_end(model, _time_limit(case, bearing), parameters=settings)
    distances = [moment["sight.distance"] for moment in (*result.events, result.final)]
    if result.termination:
        # A direct hit ends just short of the berth, so the last stretch is continued straight.
        north, east, to_north, to_east = (result.final[f"track.{name}"] for name in _POSITION_AND_VELOCITY)
        distances.append(abs(north * to_east - east * to_north) / math.hypot(to_north, to_east))
    closest = min(case.approach.distance, *distances)
    arrival = next((event for event in result.events if event.name == "arrival"), None)
    if arrival is None:
        return Passage(law, bearing, result, closest)
    speed = math.hypot(arrival["track.north_speed"], arrival["track.east_speed"])
    missed = any(event.name == "closest" and event.time < arrival.time for event in result.events)
    return Passage(law, bearing, result, closest, arrival.time, arrival["ship.heading"], speed, missed)


def quickest(case: Case, model: Model, guess: Passage) -> Passage:
    """The least time to the arrival radius for the model of a `FreelySteeredShip`, searched from a guided passage."""
    bearing, path, radius = guess.bearing, guess.path, case.approach.arrival_radius
    longest = guess.time if math.isfinite(guess.time) else path.time[-1]
    least = ideal.straight_time(case, bearing)
    problem = OptimalControl(model, duration=(0.9 * least, 1.5 * longest), parameters=start_of(case, bearing))
    problem.minimize(problem.duration)
    problem.subject_to(abs(model["rudder.y"]) <= case.rudder.max_angle, name="rudder.max_angle")
    problem.subject_to(abs(model["rudder_rate"]) <= case.rudder.max_rate, name="rudder.max_rate")
    miss = (model["track.north"] / radius) ** 2 + (model["track.east"] / radius) ** 2
    problem.subject_to(problem.final(miss) <= 1, name="approach.arrival_radius")
    followed = {name: name for name in model.states} | {"rudder.y": "rudder.angle", "rudder_rate": "rudder.rate"}
    used = path.time <= longest
    # Every needless full circle is a local optimum, so the search keeps to the turn that the guess is on.
    headings = path["ship.heading"][used]
    problem.subject_to(model["ship.heading"] >= headings.min() - math.pi / 2, name="no circle to port")
    problem.subject_to(model["ship.heading"] <= headings.max() + math.pi / 2, name="no circle to starboard")
    seeds = {name: (path.time[used], path[source][used]) for name, source in followed.items()}
    solution = problem.solve(guess={**seeds, problem.duration: longest})
    if solution.duration > guess.time * (1 + 1e-3):
        raise SolverError(f"the search ended at {solution.duration:.0f} s, which is slower than {guess.label}.")
    north, east, to_north, to_east = (solution[f"track.{name}"][-1] for name in _POSITION_AND_VELOCITY)
    heading, speed = solution["ship.heading"][-1], math.hypot(to_north, to_east)
    return Passage(QUICKEST, bearing, solution, math.hypot(north, east), solution.duration, heading, speed)


def _time_limit(case: Case, bearing: float) -> float:
    ship = case.ship.coefficients()
    circle = np.nan_to_num(math.tau / abs(ship.steady_rate(case.rudder.max_angle)))
    return case.approach.time_limit or float(3 * ideal.pursuit_time(case, bearing) + 2 * circle)
