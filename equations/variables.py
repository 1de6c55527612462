"""The quantities that a component or connector declares."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from . import units
from .errors import ModelError, Source, explain
from .expressions import CHANGING, HAS_DISCRETE, HAS_PARAMETER, HAS_VARIABLE, Constant, Expr
from .statements import caller
from .symbols import Place, Symbol, path_of
from .vectors import Vector

Given = float | str | Expr


@dataclass(frozen=True)
class Unknown:
    """A parameter value that the initial equations determine."""

    guess: Given


def unknown(guess: Given = 0.0) -> Unknown:
    """A value for a parameter that is solved for at the start, from one more initial equation."""
    return Unknown(guess)


@dataclass(eq=False, slots=True)
class Spec:
    """What a declaration says. Instances share it until one of them differs. All numbers are SI."""

    unit: str | None
    description: str
    source: Source
    value: float | Expr | None = None  # a parameter's value, a variable's start, an input's default
    guess: float | Expr | None = None
    nominal: float | Expr | None = None
    min: float | None = None
    max: float | None = None
    solved: bool = False

    def expressions(self) -> dict[str, Expr]:
        fields = {"value": self.value, "guess": self.guess, "nominal": self.nominal}
        return {name: field for name, field in fields.items() if isinstance(field, Expr)}


def to_number(given: object, unit: str | None) -> float:
    """A number or a quantity such as "3000 t" in SI. Raises ValueError with the cause."""
    if isinstance(given, str):
        return units.to_si(given, unit)
    if not isinstance(given, float | int | numbers.Real | np.bool_ | Constant):
        raise ValueError(f"{given!r} is neither a number nor a quantity such as '3000 t'")
    if math.isnan(given):
        raise ValueError("the value is NaN")
    return float(given)


def check_range(value: float, spec: Spec) -> None:
    """Raise ValueError if a value lies outside the declared range."""
    unit = f" {spec.unit}" if spec.unit else ""
    if math.isnan(value):
        raise ValueError("the value is NaN")
    if spec.min is not None and value < spec.min:
        raise ValueError(f"{value:g}{unit} is below the minimum; give at least {spec.min:g}{unit}")
    if spec.max is not None and value > spec.max:
        raise ValueError(f"{value:g}{unit} is above the maximum; give at most {spec.max:g}{unit}")


def _setting(given: object, unit: str | None) -> float | Expr | None:
    if isinstance(given, Expr) and given.flags:
        if given.flags & CHANGING:
            raise ValueError(f"`{given}` changes with time; use parameters only, or write an equation or an Input")
        return given
    return None if given is None else to_number(given, unit)


class Declared(Symbol):
    """A quantity with a name, a unit and a description."""

    __slots__ = ("_place", "spec")

    _FLAGS: ClassVar[int] = HAS_VARIABLE

    def __init__(self, unit: str | None, description: str, **settings: Given | None) -> None:
        super().__init__(self._FLAGS)
        self._place: Place | None = None
        self.spec = Spec(unit or None, description, caller())
        try:
            if unit:
                if not isinstance(unit, str):
                    raise ValueError(f"the first argument is the unit, such as 'm', not {unit!r}; name other settings")
                units.dimension(unit)
            for name, given in settings.items():
                if given is not None:
                    read = to_number if name in ("min", "max") else _setting
                    setattr(self.spec, name, read(given, self.spec.unit))
            if isinstance(self.spec.nominal, float) and not 0 < self.spec.nominal < math.inf:
                raise ValueError("a nominal value must be positive")
        except ValueError as error:
            raise ModelError(explain(f"Bad {type(self).__name__}: {error}.", self.spec.source)) from None

    @classmethod
    def vector(
        cls, size: int, unit: str | Sequence[str] | None = None, description: str = "", **settings: Any
    ) -> Vector:
        """`size` of these as a vector. The unit and each setting are one value for all, or one for each."""
        return Vector(_elements(cls, size, unit, description, settings))

    @property
    def name(self) -> str:
        return path_of(self._place) or f"<{type(self).__name__} at {self.spec.source}>"

    def copy(self, place: Place | None) -> Self:
        twin = object.__new__(type(self))
        twin.op, twin.args, twin.flags, twin._derivative = "symbol", (), self.flags, None
        twin._place, twin.spec = place, self.spec
        return twin


def _elements(kind: Any, size: int, unit: object, description: str, settings: dict[str, Any]) -> list[Any]:
    try:
        columns = {name: spread(given, size) for name, given in {"unit": unit, **settings}.items()}
    except ValueError as error:
        raise ModelError(explain(f"Bad vector {kind.__name__}: {error}.", caller())) from None
    return [kind(description=description, **{name: row[i] for name, row in columns.items()}) for i in range(size)]


def spread(given: Any, size: int) -> list[Any]:
    """One value for each element of a vector, from a sequence or from a single value for all."""
    if isinstance(given, str) or not isinstance(given, Sequence | np.ndarray):
        return [given] * size
    if len(given) != size:
        raise ValueError(f"{len(given)} values were given for {size} elements")
    return list(given)


class Parameter(Declared):
    """A value that is constant during a run, and can change between runs without a rebuild."""

    __slots__ = ()

    _FLAGS = HAS_PARAMETER

    def __init__(
        self,
        unit: str | None = None,
        description: str = "",
        *,
        default: Given | Unknown | None = None,
        min: float | str | None = None,
        max: float | str | None = None,
        nominal: Given | None = None,
    ) -> None:
        super().__init__(unit, description, min=min, max=max, nominal=nominal)
        if default is not None:
            try:
                self.assign(default)
            except ValueError as error:
                raise ModelError(explain(f"Bad default of a Parameter: {error}.", self.spec.source)) from None

    def assign(self, given: object) -> None:
        """Give this parameter its value. Raises ValueError with the cause."""
        value = _setting(given.guess if isinstance(given, Unknown) else given, self.spec.unit)
        if isinstance(value, float) and not isinstance(given, Unknown):
            check_range(value, self.spec)
        self.spec = replace(self.spec, value=value, solved=isinstance(given, Unknown))

    if TYPE_CHECKING:  # tells type checkers what the constructor's keyword accepts (PEP 681)

        def __get__(self, instance: object, owner: type | None = None) -> Expr: ...
        def __set__(self, instance: object, value: Given | Unknown) -> None: ...


class VectorParameter(Vector):
    """A vector of parameters that one constructor keyword sets."""

    __slots__ = ()

    def __init__(self, size: int, unit: str | Sequence[str] | None = None, description: str = "", **settings: Any):
        super().__init__(_elements(Parameter, size, unit, description, settings))

    if TYPE_CHECKING:

        def __get__(self, instance: object, owner: type | None = None) -> Vector: ...
        def __set__(self, instance: object, value: Sequence[Given | Unknown] | Given) -> None: ...


class Variable(Declared):
    """An unknown function of time. `start` is an initial condition; `guess` only seeds the solver."""

    __slots__ = ()

    def __init__(
        self,
        unit: str | None = None,
        description: str = "",
        *,
        start: Given | None = None,
        guess: Given | None = None,
        nominal: Given | None = None,
    ) -> None:
        super().__init__(unit, description, value=start, guess=guess, nominal=nominal)


class Potential(Variable):
    """A connector's variable that is equal across a connection."""

    __slots__ = ()


class Flow(Variable):
    """A connector's variable that sums to zero over a connection. It is positive into the component."""

    __slots__ = ()


class Output(Variable):
    """A signal that this component computes."""

    __slots__ = ()

    def __init__(
        self,
        unit: str | None = None,
        description: str = "",
        *,
        min: float | str | None = None,
        max: float | str | None = None,
        start: Given | None = None,
        guess: Given | None = None,
        nominal: Given | None = None,
    ) -> None:
        Declared.__init__(self, unit, description, value=start, guess=guess, nominal=nominal, min=min, max=max)


class Input(Declared):
    """A signal that comes from outside this component. It takes `default` when nothing gives it a value."""

    __slots__ = ()

    def __init__(
        self,
        unit: str | None = None,
        description: str = "",
        *,
        min: float | str | None = None,
        max: float | str | None = None,
        default: Given | None = None,
        guess: Given | None = None,
        nominal: Given | None = None,
    ) -> None:
        super().__init__(unit, description, value=default, guess=guess, nominal=nominal, min=min, max=max)


class Discrete(Declared):
    """A variable that holds its value between events. `mr.reinit` sets it, or one equation `variable == ...`."""

    __slots__ = ()

    _FLAGS = HAS_DISCRETE

    def __init__(self, unit: str | None = None, description: str = "", *, start: Given = 0.0) -> None:
        super().__init__(unit, description, value=start)
