"""What a stepper is given, and what it reports."""

import ctypes
import enum
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ..parameters import Array
from ..routines import Pattern, Routine


class Status(enum.IntEnum):
    PAUSED = 0  # its allowance of steps is used up
    CORNER = 1  # it reached the end of a segment that needs the caller
    CROSSING = 2  # an indicator turned negative between `before` and `after`, within the step from `t`
    INACCURATE = 3  # the step shrank to nothing, for the reason named
    NOT_FINITE = 4
    SINGULAR = 5


class Progress(ctypes.Structure):
    """The stepper's position and settings. The C stepper declares the same structure."""

    _fields_ = [
        *((name, ctypes.c_double) for name in ("t", "h", "longest", "before", "after", "rtol", "atol")),
        *(
            (name, ctypes.c_int64)
            for name in ("segment", "output", "outputs", "fresh", "worst", "steps", "rejected", "aimless")
        ),
    ]


@dataclass
class Equations:
    """The model's routines. All read `point`, which starts with the time and the unknowns y = (x, z)."""

    point: Array
    states: int
    unknowns: int
    relations: int  # the first indicators cause events; the others are kinks; the last value counts NaNs
    signals_at: int  # where a segment's row goes in `point`
    watching: bool  # whether the indicators tell anything
    indicators_need_correction: bool
    rhs: Routine
    jacobian: Routine  # the entries of dF/dy, which may have extra rows and columns for hubs; then dF/dt
    indicators: Routine
    algebraic: Routine  # g, then the entries of dg/dz
    projection: Routine  # a right side, then the entries of a matrix, whose solution begins with the excess of x
    patterns: tuple[Pattern, Pattern, Pattern]  # of those three matrices


@dataclass
class Course:
    """One run's tolerances, segments and outputs."""

    absolute: Array  # tolerance of each unknown
    relative: Array
    corners: Array  # the end of each segment
    needs_caller: NDArray[np.int64]
    segments: Array  # one row each
    times: Array
    outputs: Array  # one row of y for each time


class Stepper(Protocol):
    progress: Progress
    y: Array
    failed_at: Array  # the time and y at which something was last not finite

    def begin(self, course: Course) -> None: ...

    def advance(self, allowance: int) -> Status:
        """Take steps from `progress.t` and `y`, filling in the outputs on the way."""

    def probe(self, time: float) -> None:
        """Put the solution at a time within the last step into `point`, and evaluate the indicators."""

    def emit(self, time: float) -> None:
        """Fill in the outputs before a time within the last step."""
