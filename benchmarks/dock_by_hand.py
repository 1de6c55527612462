"""The equations of the dock in heave, as one would write them without a modelling tool.

They have the composed dock's 52 states. They leave out what does nothing in this run, which is to the peers' gain:
the pressures with their limits, and the checks of the range of validity. Parameters are plain numbers.
"""

import math
from collections.abc import Callable
from typing import Any

import casadi
import numpy as np

TANKS, DELIVERY, TARGET = 10, 1.0, 8.5  # m³/s on each line; m
DENSITY, GRAVITY, MASS = 1020.0, 9.80665, 3e6
LENGTH, BEAM, DECK, TOWER = 60.0, 49.0, 3.0, 5.0
LAG, CLOSING_TIME = 10.0, 120.0
PONTOON, TOWERS = LENGTH * BEAM, 2 * LENGTH * TOWER
WAVE_DAMPING = 2 * 0.3 * math.sqrt(DENSITY * PONTOON * DECK * DENSITY * GRAVITY * PONTOON)
DRAG, FRICTION = 1.2 * DENSITY / 2, 1.1e-3 / 0.01

# Heave and its rate; the tanks' volumes; the openings of the filling and the draining valves; the rates of those.
START = np.r_[-MASS / (DENSITY * PONTOON), np.zeros(1 + 5 * TANKS)]


def rates(x: Any, larger: Callable[..., Any], smaller: Callable[..., Any], total: Callable[..., Any]) -> list[Any]:
    draft, rising = -x[0], x[1]
    volumes, filling, draining, filling_rate, draining_rate = (x[2 + k * TANKS : 2 + (k + 1) * TANKS] for k in range(5))
    below, above = smaller(draft, DECK), larger(draft - DECK, 0)
    displaced = PONTOON * below + TOWERS * above
    order = (PONTOON * DECK + TOWERS * (TARGET - DECK) - displaced) / (CLOSING_TIME * DELIVERY)
    fill, drain = smaller(larger(order, 0), 1), smaller(larger(-order, 0), 1)
    flows = DELIVERY * (filling / larger(total(filling), TANKS) - draining / larger(total(draining), TANKS))
    mass = MASS + DENSITY * total(volumes)
    wet_deck = (PONTOON - TOWERS) * smaller(above / 0.01, 1)
    drag = DRAG * (wet_deck * larger(rising, 0) ** 2 - PONTOON * smaller(rising, 0) ** 2)
    walls = 2 * (LENGTH + BEAM) * below + 4 * (LENGTH + TOWER) * above
    damping = WAVE_DAMPING + FRICTION * walls + DENSITY * total(flows)
    return [
        rising,
        ((DENSITY * displaced - mass) * GRAVITY - drag - damping * rising) / mass,
        flows,
        filling_rate,
        draining_rate,
        (fill - filling - 2 * LAG * filling_rate) / LAG**2,
        (drain - draining - 2 * LAG * draining_rate) / LAG**2,
    ]


def numpy_rates(_: float, x: Any) -> Any:
    rising, acceleration, *vectors = rates(x, max, min, np.add.reduce)
    return np.concatenate([(rising, acceleration), *vectors])


def casadi_form() -> dict[str, Any]:
    x = casadi.SX.sym("x", len(START))
    return {"x": x, "ode": casadi.cse(casadi.vertcat(*rates(x, casadi.fmax, casadi.fmin, casadi.sum1)))}
