"""The stepper in C, compiled once for all models and loaded through ctypes."""

import ctypes
import functools
import weakref
from importlib import resources
from pathlib import Path
from typing import Any

import casadi
import numpy as np

from ..routines import Routine
from .codegen import PRELUDE
from .compiler import for_this_machine, shared_library
from .interface import Course, Equations, Progress, Status
from .method import FINE, SAMPLES, SCALARS, STAGES, TABLES

_HELPERS = """
static inline double larger(double a, double b) { return a > b ? a : b; }
static inline double smaller(double a, double b) { return a < b ? a : b; }
"""
_ROUTINES = ("rhs", "jacobian", "indicators", "algebraic", "projection")
_FACTORS = ("iteration_lu", "algebraic_lu", "projection_lu")
_SIZES = ("states", "n", "relations", "watched", "signals_at", "signals", "indicators_need_correction")
_ARRAYS = ("needs_caller", "point", "y", "failed_at", "absolute", "relative", "corners", "segments", "times", "outputs")
_WORK = ("peak", "k", "dense", "start", "end", "defect", "matrix", "samples", "floors")
_LAST_STAGE = ("allowed", "last_rhs", "residual", "last_point")
_Callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


class _Routine(ctypes.Structure):
    _fields_ = [(name, ctypes.c_void_p) for name in ("call", "context", "out")]


class _Stepper(ctypes.Structure):
    _fields_ = [
        ("progress", ctypes.POINTER(Progress)),
        *((name, _Routine) for name in _ROUTINES),
        *((name, ctypes.c_void_p) for name in _FACTORS),
        *((name, ctypes.c_int64) for name in _SIZES),
        *((name, ctypes.c_void_p) for name in (*_ARRAYS, *_WORK, *_LAST_STAGE)),
        *((name, ctypes.c_double) for name in ("step_start", "step_length")),
    ]


def _source() -> str:
    numbers = [f"enum {{ STAGES = {STAGES}, FINE = {FINE} }};"]
    numbers += [f"static const double {name} = {value!r};" for name, value in SCALARS.items()]
    for name, table in TABLES.items():
        numbers.append(f"static const double {name}[] = {{{', '.join(map(repr, table.ravel().tolist()))}}};")
    names = ("sparse_lu.c", "stalls.c", "stepper.c")
    files = [resources.files(__package__).joinpath(name).read_text("utf-8") for name in names]
    return "\n".join([PRELUDE, _HELPERS, *numbers, *files])


@functools.cache
def stepper_library() -> ctypes.CDLL | None:
    """The compiled stepper, or None if this machine cannot compile it."""
    library = shared_library(_source(), for_this_machine("-O3"), ctypes.CDLL)
    if library is not None:
        pointer, index, number = ctypes.c_void_p, ctypes.c_int64, ctypes.c_double
        library.advance.argtypes = [pointer, index, ctypes.c_int]
        library.probe.argtypes = library.emit.argtypes = [pointer, number]
        library.forget_pivots.argtypes = library.destroy_lu.argtypes = [pointer]
        library.create_lu.argtypes, library.create_lu.restype = [index, pointer, pointer, pointer], pointer
    return library


@functools.cache
def _buffer_entry() -> int | None:
    """The address of the C++ function behind `Function.buffer`, which lets C call CasADi without Python between."""
    for path in sorted(Path(casadi.__file__).parent.glob("_casadi.*")):
        try:
            entry = ctypes.CDLL(str(path))._ZN6casadi21_function_buffer_evalEPv
        except (OSError, AttributeError):
            continue
        return ctypes.cast(entry, ctypes.c_void_p).value
    return None


class NativeStepper:
    def __init__(self, equations: Equations, library: ctypes.CDLL) -> None:
        n, watched = equations.unknowns, len(equations.indicators.out) - 1
        self.progress = Progress()
        self.y, self.failed_at = np.zeros(n), np.zeros(1 + n)
        self._equations, self._library = equations, library
        self._kept: dict[object, Any] = {}  # everything that C holds a pointer to
        self._c = _Stepper(progress=ctypes.pointer(self.progress), states=equations.states, n=n, watched=watched)
        self._address = ctypes.addressof(self._c)
        for name in ("relations", "signals_at", "indicators_need_correction"):
            setattr(self._c, name, getattr(equations, name))
        bordered, entries = equations.patterns[0].shape[0], len(equations.patterns[0].rows)
        sizes = (n, STAGES * n + bordered, 4 * n, n, n, bordered, entries, len(SAMPLES) * watched, watched)
        self._share(point=equations.point, y=self.y, failed_at=self.failed_at)
        self._share(**{name: np.zeros(size) for name, size in zip(_WORK, sizes, strict=True)})
        self._share(**{name: np.zeros(n) for name in _LAST_STAGE})
        for name, pattern in zip(_FACTORS, equations.patterns, strict=True):
            self._kept[name] = arrays = (pattern.starts, pattern.rows, pattern.elimination_order())
            factors = library.create_lu(pattern.shape[0], *(array.ctypes.data for array in arrays))
            if not factors:
                raise MemoryError("There is no room for the model's Jacobian.")
            setattr(self._c, name, factors)
            weakref.finalize(self, library.destroy_lu, factors)
        self.relink()

    def relink(self) -> None:
        """Follow the routines to the functions that they are now bound to."""
        for name in _ROUTINES:
            setattr(self._c, name, self._link(getattr(self._equations, name)))

    def _link(self, routine: Routine) -> _Routine:
        entry, context = _buffer_entry(), None
        if entry is None:
            self._kept[routine] = callback = _Callback(lambda _: (routine(), None)[1])
            entry = ctypes.cast(callback, ctypes.c_void_p).value
        else:
            unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
            context = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(routine.buffer._self(), None)
        return _Routine(entry, context, routine.out.ctypes.data)

    def _share(self, **arrays: Any) -> None:
        for name, array in arrays.items():
            assert array.flags.c_contiguous
            self._kept[name] = array
            setattr(self._c, name, array.ctypes.data)

    def begin(self, course: Course) -> None:
        self._share(**vars(course))
        self._c.signals = course.segments.shape[1]
        self._kept["peak"][:] = self._kept["floors"][:] = 0
        self._library.forget_pivots(self._address)

    def advance(self, allowance: int) -> Status:
        return Status(self._library.advance(self._address, allowance, self._equations.watching))

    def probe(self, time: float) -> None:
        self._library.probe(self._address, time)

    def emit(self, time: float) -> None:
        self._library.emit(self._address, time)
