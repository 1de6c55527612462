"""One run from a consistent start: steps, events and corners, until the end or a failure."""

import warnings
from dataclasses import dataclass
from time import thread_time

import numpy as np

from ..errors import SolverError
from ..parameters import Array
from ..result import Event, Result, Snapshot
from ..stepping.interface import Course, Status
from . import failures
from .crossings import ChatterGuard, locate
from .events import Logic
from .progress import ProgressBar
from .rescue import Rescuer
from .signals import Segments
from .workspace import Workspace

_RESPONSE = 0.05  # seconds between returns from the stepper, which is how soon Ctrl-C is felt
_STALL_STEPS, _STALL_SHARE = 100_000, 1e-5  # so many steps that gain so little of the run would never end it
_AIMLESS_STEPS, _FEW_TOLERANCES = 20_000, 100


@dataclass
class Plan:
    times: Array
    segments: Segments
    relative: Array  # tolerance of each unknown
    max_step: float | None
    compiled: bool | None
    has_own_start: bool  # the declared one, which tells the size that the model is meant to have


class Run:
    def __init__(self, space: Workspace, logic: Logic, plan: Plan) -> None:
        self._space, self._logic, self._plan, self._layout = space, logic, plan, space.layout
        segments, start = plan.segments, float(space.point[0])
        self._start, self._duration = start, float(segments.corners[-1] - start)
        needs_caller = segments.jumps | any(signal.order for signal in self._layout.model.signals)
        needs_caller[-1] = True
        absolute = space.atol * space.nominal
        algebraic = slice(space.equations.states, None)
        absolute[algebraic] += plan.relative[algebraic] * space.nominal[algebraic]
        self._outputs = np.empty((len(plan.times), len(absolute)))
        self._stepper = space.stepper(native=plan.compiled is not False)
        self._stepper.begin(
            Course(
                absolute,
                plan.relative,
                segments.corners,
                needs_caller.astype(np.int64),
                segments.rows,
                plan.times,
                self._outputs,
            )
        )
        self._progress = progress = self._stepper.progress
        # A brief pulse in time, or a narrow hill on the way, shows in no error estimate until a stage lands on it.
        least_steps = 100 if space.kernel.depends_on_time else 1 if space.kernel.is_linear else 50
        progress.longest = plan.max_step or self._duration / least_steps
        progress.rtol, progress.atol, progress.outputs = space.rtol, space.atol, len(plan.times)
        progress.segment = progress.output = progress.worst = 0
        progress.steps = progress.rejected = progress.aimless = 0
        self._conditions = logic.conditions(space)
        self._chatter = ChatterGuard(space, self._duration)
        self._rescuer = Rescuer(space, self._duration)
        self._held_from: list[int] = []
        self._held: list[Array] = []
        self._events: list[Event] = []
        self._termination: str | None = None
        self._restart(self._first_step(absolute))

    def finish(self) -> Result:
        bar = ProgressBar(f"Simulating {self._layout.model.written.root!r}")
        try:
            self._logic.check_requirements(self._space)
            self._integrate(bar)
        except SolverError as error:
            error.result = self._result()
            raise
        finally:
            bar.close()
        result = self._result()
        if self._plan.has_own_start and self._is_below_tolerance(len(result.time)):
            warnings.warn(failures.below_tolerance(self._layout), stacklevel=4)
        return result

    def _is_below_tolerance(self, outputs: int) -> bool:
        """Whether all the states together were too small for the tolerance to control, yet more than rounding."""
        states = self._space.equations.states
        allowed = self._space.atol * self._space.nominal[:states]
        if (np.abs(self._stepper.y[:states]) >= _FEW_TOLERANCES * allowed).any():
            return False
        peaks = np.abs(self._outputs[:outputs, :states]).max(axis=0, initial=0.0)
        return bool((peaks < _FEW_TOLERANCES * allowed).all() and (peaks > 1e-5 * allowed).any())

    def _integrate(self, bar: ProgressBar) -> None:
        space, progress, stop = self._space, self._progress, self._plan.segments.corners[-1]
        allowance, checked_steps, checked_time, has_warned = 20, 0, self._start, False
        while progress.t < stop and self._termination is None:
            space.use_compiled(self._plan.compiled is not False)
            began, t = thread_time(), progress.t
            status = self._stepper.advance(allowance)
            took = thread_time() - began
            if self._plan.compiled is None and space.kernel.compiled is None:
                gained = max(progress.t - t, (progress.t - self._start) / 10)
                space.kernel.spend(took, took * (stop - progress.t) / gained if gained > 1e-3 * self._duration else 0)
            if status == Status.PAUSED:
                allowance = max(1, min(10 * allowance, int(allowance * _RESPONSE / max(took, 1e-6))))
            elif status == Status.CROSSING:
                self._cross()
            elif status == Status.CORNER:
                self._turn_corner()
            else:
                self._recover(status)
            if progress.aimless >= _AIMLESS_STEPS and not has_warned:
                warnings.warn(failures.aimless(self._layout, progress.t, progress.worst), stacklevel=5)
                has_warned = True
            if progress.steps - checked_steps >= _STALL_STEPS:
                if progress.t - checked_time < _STALL_SHARE * min(self._duration, 1e3 * (progress.t - self._start)):
                    raise failures.collapsed(self._layout, self._here(), progress.worst, "the run has stalled")
                checked_steps, checked_time = progress.steps, progress.t
            bar.show((progress.t - self._start) / self._duration)

    def _first_step(self, absolute: Array) -> float:
        states = self._space.equations.states
        x, rates = self._space.point[self._layout.x], self._space.equations.rhs()[:states]
        # Small enough that no state moves by a hundredth of its size, and that fast indicators are met from below.
        reach = (np.abs(x) + absolute[:states] / self._space.rtol) / np.maximum(np.abs(rates), 1e-100)
        return float(
            min(0.01 * reach.min(initial=np.inf), (1e-6 if self._space.kernel.watching else 1e-3) * self._duration)
        )

    def _here(self) -> Array:
        """Put the stepper's last accepted solution into the point."""
        point = self._space.point
        point[0], point[self._layout.y] = self._progress.t, self._stepper.y
        return point

    def _restart(self, step: float) -> None:
        point, progress = self._space.point, self._progress
        progress.t, progress.h, progress.fresh = point[0], step, 1
        self._stepper.y[:] = point[self._layout.y]
        if self._held_from and self._held_from[-1] == progress.output:
            del self._held_from[-1], self._held[-1]
        self._held_from.append(progress.output)
        self._held.append(point[self._layout.held].copy())

    def _cross(self) -> None:
        time, travel = locate(self._stepper, self._space)
        wrong = self._space.equations.indicators.out[: len(travel)] < 0
        self._switch(wrong, 1e-9 * travel * wrong)
        segments, progress = self._plan.segments, self._progress
        if time == segments.corners[progress.segment] and self._termination is None:
            self._turn_corner()

    def _switch(self, wrong: np.ndarray, margins: Array | float) -> None:
        """Switch modes at the point. Only more than rounding, the margin, may switch them back at once."""
        point = self._space.point
        before = point.copy()
        self._progress.t, self._stepper.y[:] = point[0], point[self._layout.y]
        self._chatter.note(point[0], np.flatnonzero(wrong).tolist())
        modes = point[self._layout.modes]
        modes[wrong] = 1 - modes[wrong]
        self._settle(before, margins)

    def _turn_corner(self) -> None:
        before, progress, rows = self._here().copy(), self._progress, self._plan.segments.rows
        if progress.segment + 1 < len(rows):
            progress.segment += 1
            self._space.point[self._layout.segment] = rows[progress.segment]
            self._settle(before, 0.0)

    def _settle(self, before: Array, margins: Array | float) -> None:
        fired = self._logic.settle(self._space, before, self._conditions, margins)
        step = self._progress.h / 2
        if fired and self._events and self._events[-1].time < before[0]:
            step = min(step, before[0] - self._events[-1].time)  # the next may come sooner still, as a bounce does
        for trigger, point in fired:
            self._events.append(Event(self._layout, point, trigger))
            if trigger.termination is not None and self._termination is None:
                self._termination = trigger.termination
        self._restart(step)
        if self._termination is None:
            self._logic.check_requirements(self._space)

    def _recover(self, status: Status) -> None:
        space, layout, progress = self._space, self._layout, self._progress
        here, corner = self._here().copy(), self._plan.segments.corners[progress.segment]
        wrong = self._rescuer.step_over(corner)
        if wrong is not None:
            progress.h = max(space.point[0] - here[0], 1e-6 * self._duration * wrong.any())
            self._switch(wrong, 0.0)
            if progress.t == corner:
                self._turn_corner()
            return
        space.point[:] = here
        if status == Status.SINGULAR and layout.model.algebraic:
            raise failures.singular(space)
        here[: layout.y.stop] = self._stepper.failed_at
        error = failures.not_finite(layout, here) if status == Status.NOT_FINITE else None
        raise error or failures.collapsed(layout, space.point, progress.worst, "the step size fell to nothing")

    def _result(self) -> Result:
        """The outputs so far, and the point at which the run ended if that is not between the times asked for."""
        progress, times = self._progress, self._plan.times
        count = progress.output
        ended_early = progress.t < self._plan.segments.corners[-1] or self._termination is not None
        if count < len(times) and (ended_early or times[count] == progress.t):
            times = np.append(times[:count], progress.t)
            self._outputs[count] = self._stepper.y
            count += 1
        last = self._here().copy()
        last[self._layout.held] = self._held[-1]
        held = np.array(self._held), np.searchsorted(self._held_from, np.arange(count), "right") - 1
        statistics = {"steps": progress.steps, "rejected steps": progress.rejected}
        final = Snapshot(self._layout, last)
        return Result(
            final,
            times[:count],
            self._outputs[:count],
            held,
            self._plan.segments,
            self._events,
            self._termination,
            statistics,
        )
