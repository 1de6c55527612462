"""A model as SymPy expressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy

from ...equations.expressions import HAS_PARAMETER, as_expr
from ...equations.symbols import Symbol, TimeTable, time
from ..simulation.signals import Table
from .conversion import Conversion, large_terms, named_derivative
from .latex import notebook_latex
from .listing import Equality, as_reduced, as_written

if TYPE_CHECKING:
    from ..model import Model

_TOO_LARGE = 400  # symbols and numbers; SymPy's own operations crawl on larger expressions


class SymbolicWhen(NamedTuple):
    condition: Any
    assignments: dict[Any, Any]  # each value is read just before the event
    termination: str | None


class SymbolicModel(Sequence[Any]):
    """The model's equations, as a sequence of `sympy.Eq`. Its other statements are attributes.

    Parameters are symbols and variables are functions of `time`, with their dotted names and no assumptions.
    """

    def __init__(self, model: Model, reduced: bool) -> None:
        self._model, self._reduced = model, reduced
        compiled = model._reduced
        listing = (as_reduced if reduced else as_written)(compiled)
        self.time = sympy.Dummy("t") if "t" in compiled.names else sympy.Symbol("t")
        self.symbols: dict[str, Any] = {
            name: sympy.Symbol(name) if symbol.flags == HAS_PARAMETER else sympy.Function(name)(self.time)
            for name, symbol in compiled.names.items()
        }
        self.tables: dict[Any, Table] = {}
        self._tables: dict[Symbol, Any] = {}
        flat = listing.flat
        sides = [side for _, *both in (*listing.equations, *listing.initial, *listing.constraints) for side in both]
        terms = large_terms([*sides, *flat.side_expressions()], _TOO_LARGE, _TOO_LARGE)
        names = {term: sympy.Function(f"term {number}")(self.time) for number, term in enumerate(terms, start=1)}
        convert = Conversion(self._leaf, dict(names))

        def converted(equalities: list[Equality]) -> list[Any]:
            return [
                sympy.Eq(convert.value(left), convert.value(right), evaluate=False) for _, left, right in equalities
            ]

        self._equations = converted(listing.equations)
        self._equations += [sympy.Eq(name, convert.operation(term), evaluate=False) for term, name in names.items()]
        self.initial, self.constraints = converted(listing.initial), converted(listing.constraints)
        self.discrete = converted([Equality(rule.origin.owner, rule.target, rule.value) for rule in flat.rules])
        self.events = [
            SymbolicWhen(
                convert.condition(trigger.condition),
                {convert.value(target): convert.value(value) for target, value in trigger.assignments},
                trigger.termination,
            )
            for trigger in flat.triggers
        ]
        self.requirements = [(convert.condition(each.condition), each.text) for each in flat.requirements]
        self.states = [self._function(*named_derivative(compiled, state, True)) for state in compiled.states]
        fixed = [parameter for parameter in flat.parameters if not parameter.spec.solved]
        values = model.parameters
        self.parameters = {self._leaf(p): convert.value(as_expr(values[p.name])) for p in fixed}

    def _leaf(self, symbol: Symbol) -> Any:
        return self._function(*named_derivative(self._model._reduced, symbol, self._reduced))

    def _function(self, variable: Symbol, order: int) -> Any:
        if isinstance(variable, TimeTable) and variable not in self._tables:
            self._tables[variable] = function = sympy.Function(f"table {len(self._tables) + 1}")(self.time)
            self.tables[function] = variable.times.copy(), variable.values.copy()
        function = self.time if variable is time else self._tables.get(variable) or self.symbols[variable.name]
        return sympy.Derivative(function, (self.time, order)) if order else function

    def __len__(self) -> int:
        return len(self._equations)

    def __getitem__(self, index: Any) -> Any:
        return self._equations[index]

    def __repr__(self) -> str:
        return f"<{len(self)} equations of {self._model.component!r}, as {'reduced' if self._reduced else 'written'}>"

    def _repr_latex_(self) -> str:
        return notebook_latex(self._model, self._reduced)


def to_sympy(model: Model, *, reduced: bool = False) -> SymbolicModel:
    """The equations as written, or `reduced` to the rates of the states and the algebraic loops that are left."""
    return SymbolicModel(model, reduced)
