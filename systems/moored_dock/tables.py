"""The tables of a moored dock's report."""

import math

import numpy as np

from ...outcome import Table
from ...solvers.parameters import Array
from .estimates import METHODS, Estimates
from .free import FreeMotion
from .response import RATE, RISE, Response
from .statics import Loads, Statics


def chain_states(statics: Statics) -> list[str]:
    pairs = zip(statics.at_rest("horizontal"), statics.at_rest("uplift"), strict=True)
    return ["lifted" if uplift > 0 else "on the seabed" if pull > 0 else "slack" for pull, uplift in pairs]


def chains_at_rest(statics: Statics) -> Table:
    forces = {f"{name} [kN]": np.divide(statics.at_rest(name), 1e3) for name in ("horizontal", "vertical", "tension")}
    columns = {"chain": range(1, len(statics.case.chains) + 1), "state": chain_states(statics), **forces}
    rest = {"on the seabed [m]": statics.at_rest("grounded"), "stiffness [kN/m]": statics.chain_stiffness / 1e3}
    return Table("Chains at rest", columns | rest, "Forces at the fairlead. The stiffness is that against a rise.")


def loads(found: Loads) -> Table:
    columns = {"tension [kN]": found.tension, "anchor load [kN]": found.anchor_load}
    if found.anchor_uplift:
        columns["anchor uplift [kN]"] = found.anchor_uplift + [math.nan] * (len(found.names) - len(found.anchor_uplift))
    return Table("Greatest loads", {"chain": found.names} | {k: np.divide(v, 1e3) for k, v in columns.items()})


def forced(response: Response) -> list[Table]:
    orbits = [*response.orbits, *response.other_orbits]
    lowest, highest = np.reshape([orbit.extremes(RISE) for orbit in orbits], (-1, 2)).T
    motions = {
        "amplitude [m]": (highest - lowest) / 2,
        "lowest [m]": lowest,
        "highest [m]": highest,
        "period [s]": [orbit.period for orbit in orbits],
        "largest multiplier": [abs(orbit.multipliers[0]) for orbit in orbits],
        "stable": ["yes" if orbit.stable else "no" for orbit in orbits],
    }
    points = [(b, point) for b in (*response.branches, *response.offshoots) for point in b.bifurcations]
    points.sort(key=lambda pair: pair[1].value)
    bifurcations = {
        "kind": [point.kind for _, point in points],
        "frequency [rad/s]": [point.value for _, point in points],
        "amplitude [m]": [branch.orbits[point.index].amplitude(RISE) for branch, point in points],
    }
    note = "The amplitude is half of peak to peak. A disturbance changes by the multiplier in each period."
    return [
        *([Table("Periodic motions", motions, note)] if orbits else []),
        *([Table("Bifurcations", bifurcations)] if points else []),
    ]


def series(free: FreeMotion, estimates: Estimates, rise: Array, force: Array, response: Response | None) -> list[Table]:
    backbone = {"release [m]": free.releases, "frequency [rad/s]": free.frequencies}
    backbone |= {f"{method} [rad/s]": estimates.free_frequency(free.releases, method) for method in METHODS}
    found = [Table("Free frequency", backbone), Table("Restoring force", {"rise [m]": rise, "force [N]": force})]
    if response is None:
        return found
    branches, run = [*response.branches, *response.offshoots], response.start_up
    curve = {
        "branch": [number for number, branch in enumerate(branches, 1) for _ in branch.values],
        "frequency [rad/s]": [value for branch in branches for value in branch.values],
        "period [s]": [period for branch in branches for period in branch.periods],
        "amplitude [m]": [amplitude for branch in branches for amplitude in branch.amplitude(RISE)],
        "stable": [int(stable) for branch in branches for stable in branch.stable],
    }
    start_up = {"time [s]": run.time, "rise [m]": run[RISE], "speed [m/s]": run[RATE]}
    return [*found, Table("Response curve", curve), Table("Start from rest", start_up)]
