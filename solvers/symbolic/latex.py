"""A model's equations as LaTeX."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import sympy

from ...equations.compiler.reduced import ReducedModel
from ...equations.component import Node
from ...equations.expressions import Expr
from ...equations.symbols import Symbol, TimeTable, path_of, time
from .conversion import Conversion, large_terms, named_derivative
from .listing import Equality, Listing, as_reduced, as_written
from .typography import equation_lines, formula, symbol, text

if TYPE_CHECKING:
    from ..model import Model

_NOTEBOOK_LINES = 60
_WORTH_A_NAME, _TOO_LARGE = 8, 24  # symbols and numbers, in a term that is used again and in one that is not


def to_latex(model: Model, *, reduced: bool = False) -> str:
    """The equations as written, component by component, or as `reduced`, in an align* environment of amsmath."""
    return "\\begin{align*}\n" + _rows(list(_lines(model._reduced, reduced))) + "\n\\end{align*}\n"


def notebook_latex(model: Model, reduced: bool = False) -> str:
    """The first lines only, since a large model would stall the browser."""
    lines = list(itertools.islice(_lines(model._reduced, reduced), _NOTEBOOK_LINES + 1))
    lines[_NOTEBOOK_LINES:] = [r"\ldots\ " + text("to_latex() gives the rest")] * (len(lines) > _NOTEBOOK_LINES)
    return "$$\\begin{aligned}\n" + _rows(lines) + "\n\\end{aligned}$$"


def _rows(lines: list[str]) -> str:
    return " \\\\\n".join(f"& {line}" for line in lines)


def _lines(model: ReducedModel, reduced: bool) -> Iterator[str]:
    listing = (as_reduced if reduced else as_written)(model)
    sections: dict[Node, _Section] = {}
    tables = [signal for signal in model.signals if isinstance(signal, TimeTable)]

    def section(owner: Node) -> _Section:
        owner = model.written.root if reduced else owner
        return sections.get(owner) or sections.setdefault(owner, _Section(model, listing, owner, reduced, tables))

    flat = listing.flat
    rules = [Equality(rule.origin.owner, rule.target, rule.value) for rule in flat.rules]
    for equalities, sign, note in (
        (listing.equations, "=", ""),
        (listing.constraints, "=", "kept by projection"),
        (rules, r"\leftarrow", "at every event"),
        (listing.initial, "=", "at the start"),
    ):
        for owner, left, right in equalities:
            section(owner).equalities.append((left, sign, right, note))
    for trigger in flat.triggers:
        ending = [] if trigger.termination is None else [text(f"end the run ({trigger.termination})")]
        remarks = ending or ([] if trigger.assignments else [text(trigger.name or "note the event")])
        section(trigger.origin.owner).conditionals.append(("when", trigger.condition, trigger.assignments, remarks))
    for requirement in flat.requirements:
        section(requirement.origin.owner).conditionals.append(("require", requirement.condition, [], []))
    for component in filter(sections.__contains__, flat.components):
        yield text(repr(component), "mathbf")
        yield from (rf"\quad {line}" for line in sections[component].lines())


class _Section:
    """One component's statements, with names as it sees them, and with a name for each large term."""

    def __init__(self, model: ReducedModel, listing: Listing, owner: Node, reduced: bool, tables: list[TimeTable]):
        self._model, self._listing, self._reduced = model, listing, reduced
        self._prefix = path_of(owner._place) + "."
        self._tables: dict[Symbol, int] = {table: number for number, table in enumerate(tables, start=1)}
        self.equalities: list[tuple[Expr, str, Expr, str]] = []
        self.conditionals: list[tuple[str, Expr, list[tuple[Expr, Expr]], list[str]]] = []

    def _leaf(self, leaf: Symbol) -> Any:
        variable, order = named_derivative(self._model, leaf, self._reduced)
        if variable is time:
            return sympy.Symbol(text("time") if self._prefix.lstrip(".") + "t" in self._model.names else "t")
        name = f"table[{self._tables.get(variable, '')}]" if isinstance(variable, TimeTable) else variable.name
        return sympy.Symbol(symbol(name.removeprefix(self._prefix), order))

    def lines(self) -> Iterator[str]:
        roots = [side for left, _, right, _ in self.equalities for side in (left, right)]
        for _, condition, assignments, _ in self.conditionals:
            roots += [condition, *(value for _, value in assignments)]
        terms, numbers, names = large_terms(roots, _WORTH_A_NAME, _TOO_LARGE), itertools.count(1), self._listing.names
        known: dict[Expr, Any] = {
            term: self._leaf(names[term]) if term in names else sympy.Symbol(rf"\mathcal{{T}}_{{{next(numbers)}}}")
            for term in terms
        }
        convert = Conversion(self._leaf, known)
        for left, sign, right, note in self.equalities:
            *first, last = equation_lines(convert.value(left), sign, convert.value(right))
            yield from (*first, last + (rf" \qquad {text(f'({note})')}" if note else ""))
        for word, condition, assignments, remarks in self.conditionals:
            actions = [rf"{formula(convert.value(x))} \leftarrow {formula(convert.value(v))}" for x, v in assignments]
            consequence = r",\ ".join([*actions, *remarks])
            yield rf"{text(word)}\ {formula(convert.condition(condition))}" + (consequence and rf":\quad {consequence}")
        for term in terms:
            yield from equation_lines(known[term], ":=", convert.operation(term))
