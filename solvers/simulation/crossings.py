"""Locate a crossing within a step, and notice when crossings pile up."""

import math
from collections import deque

import numpy as np

from ..parameters import Array
from ..stepping.interface import Stepper
from . import failures
from .indicators import exact_modes
from .workspace import Workspace

# Chattering: so many switches of one condition within such a share of the run. At that rate it would never end.
_MANY, _SHARE_OF_RUN, _SHARE_ONCE_WIDENED = 100, 1e-5, 1e-3
# Events that converge on one instant, as a ball's bounces do, must be caught before rounding swallows the next one.
_FEW, _SHARE_OF_TIME = 5, 1e-7


def locate(stepper: Stepper, space: Workspace) -> tuple[float, Array]:
    """The first time at which a mode is wrong, with the point left there, and how far the indicators moved on the way.

    This is the Anderson–Björck method on the indicator that crosses first, with bisection to guard it.
    """
    values = space.equations.indicators.out[: space.equations.relations]

    def at(time: float) -> list[float]:
        stepper.probe(time)
        found: list[float] = values.tolist()
        return found

    low, high = stepper.progress.before, stepper.progress.after
    left, right = at(low), at(high)
    travel = np.nan_to_num(np.abs(np.subtract(left, right)), posinf=0)
    weight_left = weight_right = 1.0
    for iteration in range(200):
        resolution = max(math.ulp(high), 1e-18 * (stepper.progress.after - stepper.progress.before))
        crossing = [i for i, value in enumerate(right) if value < 0]
        if high - low <= resolution or not crossing:
            break
        shares = {i: _share(weight_left * left[i], weight_right * right[i]) for i in crossing}
        first = min(shares, key=shares.__getitem__)
        share = 0.5 if iteration > 12 and iteration % 2 else shares[first]
        time = min(max(low + share * (high - low), low + resolution), high - resolution)
        if not low < time < high:
            break
        found = at(time)
        if any(value < 0 for value in found):
            weight_left, weight_right = weight_left * _damping(found[first], right[first]), 1.0
            high, right = time, found
        else:
            weight_left, weight_right = 1.0, weight_right * _damping(found[first], left[first])
            low, left = time, found
    stepper.emit(high)
    stepper.probe(high)
    return high, travel


def _share(left: float, right: float) -> float:
    share = max(left, 0.0) / (max(left, 0.0) - right) if right else 0.5
    return share if 0 <= share <= 1 else 0.5


def _damping(new: float, replaced: float) -> float:
    factor = 1 - new / replaced if replaced else 0.5
    return factor if 0 < factor <= 1 else 0.5


class ChatterGuard:
    """Stops a run whose conditions switch without end.

    A condition may also switch on the integrator's own error, where a steep law magnifies it. So before it is blamed,
    its band is widened once to what the tolerances leave uncertain.
    """

    def __init__(self, space: Workspace, duration: float) -> None:
        self._space, self._duration = space, duration
        self._switches: dict[int, deque[float]] = {}
        self._widened: set[int] = set()

    def note(self, time: float, switched: list[int]) -> None:
        for number in switched:
            times = self._switches.setdefault(number, deque(maxlen=_MANY))
            times.append(time)
            share = _SHARE_ONCE_WIDENED if number in self._widened else _SHARE_OF_RUN
            endless = len(times) == _MANY and time - times[0] < share * self._duration
            converging = len(times) >= _FEW and time - times[-_FEW] < _SHARE_OF_TIME * abs(time)
            if endless and number not in self._widened and not self._is_exact(number):
                self._widen(number)
                times.clear()
            elif endless or (converging and self._is_exact(number)):
                count = _MANY if endless else _FEW
                what = f"chatters: it switched {count} times in {time - times[-count]:.3g} s"
                remedy = "Give what it tends to, such as resting or sticking, a mode of its own; or add hysteresis."
                raise failures.restless(self._space.layout, time, [number], what, remedy)

    def _widen(self, number: int) -> None:
        space = self._space
        y, unmoved, uncertainty = space.point[space.layout.y], space.indicators()[number], 0.0
        for position, value in enumerate(y.tolist()):
            y[position] += space.atol * space.nominal[position] + space.rtol * abs(value)
            uncertainty += np.nan_to_num(abs(space.indicators()[number] - unmoved), posinf=0)
            y[position] = value
        space.point[space.layout.bands][number] += uncertainty
        self._widened.add(number)

    def _is_exact(self, number: int) -> bool:
        model = self._space.layout.model
        return list(model.modes)[number] in exact_modes(model)
