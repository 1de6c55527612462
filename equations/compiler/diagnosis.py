"""Say why a model's equations do not determine its variables, and which component to look at."""

import inspect
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ..component import Node
from ..errors import Source, counted, explain, listing
from ..symbols import Symbol
from ..traversal import symbols_in
from ..variables import Declared
from .balance import surpluses
from .flat import FlatModel, Origin, Row, component_of
from .matching import maximum_matching, overdetermined, underdetermined
from .references import floating_potentials

_MOST_SHOWN = 8


class _Split(NamedTuple):
    """The Dulmage–Mendelsohn parts that are not square."""

    contested: list[Origin]
    undetermined: list[Declared]


def explain_imbalance(written: FlatModel, flat: FlatModel, rows: list[Row]) -> str:
    """`rows` are the equations of `flat` as index reduction left them when it could not match them."""
    split = _split(written.rows, written.variables)
    if not split.contested and not split.undetermined:
        split = _split(rows, flat.variables)
    culprits = surpluses(written)
    if culprits:
        return _unbalanced(culprits, split, written)
    return _floating(written) or _misplaced(written, split)


def explain_unsolvable(written: FlatModel, rows: list[Row], unknowns: list[Symbol]) -> str:
    origins = [row.origin for row in rows]
    headline = f"{_authors(origins, written.root)}: equations depend on each other, whatever the values."
    detail = f"They cannot determine {listing(unknown.name for unknown in unknowns)}:"
    remedy = "Name the expression that they share as a variable of its own, or replace one by an independent equation."
    return _floating(written) or explain(headline, None, detail, *_shown(origins), remedy)


def _split(rows: list[Row], variables: list[Declared]) -> _Split:
    number: dict[Symbol, int] = {variable: position for position, variable in enumerate(variables)}
    graph = [list({number[s.base]: None for s in symbols_in(row.residual) if s.base in number}) for row in rows]
    matching = maximum_matching(graph, len(variables))
    contested, _ = overdetermined(graph, matching, len(variables))
    _, undetermined = underdetermined(graph, matching, len(variables))
    origins = [origin for row in sorted(contested) for origin in (rows[row].origin, *rows[row].others)]
    return _Split(list(dict.fromkeys(origins)), [variables[position] for position in undetermined])


def _unbalanced(culprits: dict[Node, int], split: _Split, written: FlatModel) -> str:
    def verdict(count: int) -> str:
        return f"{counted(abs(count), 'equation')} too {'many' if count > 0 else 'few'}"

    headline = listing((f"{component!r} has {verdict(count)}" for component, count in culprits.items()), 4) + "."
    component, count = next(iter(culprits.items()))
    if count > 0:
        own = [origin for origin in split.contested if origin.owner is component and origin.kind != "connection"]
        details = ["These compete for the same variables:", *_shown(own or split.contested), "Remove one of them."]
        if len({(origin.source, origin.text) for origin in own}) < len(own):
            details.append("The equations of base classes are added by themselves: do not call super().equations().")
    else:
        own_variables = [variable for variable in split.undetermined if component_of(variable) is component]
        names = listing(variable.name for variable in own_variables or split.undetermined)
        details = [
            f"Nothing determines all of: {names}." if names else "",
            "Add an equation. A component needs one for each variable, output and flow of a connector.",
        ]
        targets = {target for trigger in written.triggers for target, _ in trigger.assignments}
        held = [variable.name for variable in own_variables if variable in targets]
        details += [f"If {name} only changes at events, declare it as mr.Discrete." for name in held[:1]]
    return explain(headline, _definition(component), *details)


def _floating(written: FlatModel) -> str | None:
    potentials = floating_potentials(written)
    if not potentials:
        return None
    members = listing(map(repr, dict.fromkeys(component_of(potential) for potential in potentials)), 4)
    first = potentials[0]
    names = listing(potential.name for potential in potentials)
    what = first.spec.description.lower() or "potential"
    return explain(
        f"{members}: this network has a missing reference.",
        next(
            (link.source for link in written.links if any(_holds(end, first) for end in link.ends)), first.spec.source
        ),
        f"Its equations hold only differences of {what}, so nothing fixes the level of {names}.",
        "Connect one point of it to something that sets that level: a ground, an open tank, the sea, a fixed point.",
    )


def _holds(end: object, potential: Declared) -> bool:
    return potential._place is not None and potential._place.owner is end


def _misplaced(written: FlatModel, split: _Split) -> str:
    names = listing(variable.name for variable in split.undetermined)
    return explain(
        f"{_authors(split.contested, written.root)}: some equations fix the same thing, and leave another open.",
        None,
        "These repeat or contradict each other:",
        *_shown(split.contested),
        f"Nothing determines all of: {names}.",
        "Look for two ideal sources of one quantity, such as two pressures at one point or two flows in one line.",
    )


def _authors(origins: list[Origin], fallback: Node) -> str:
    owners = Counter(origin.owner for origin in origins if origin.kind == "equation")
    return listing(map(repr, owners or [fallback]), 4)


def _shown(origins: Iterable[Origin]) -> list[str]:
    ordered = sorted(origins, key=lambda origin: origin.kind != "equation")
    rest = [f"  and {len(ordered) - _MOST_SHOWN} more"] if len(ordered) > _MOST_SHOWN else []
    return [f"  {origin}" for origin in ordered[:_MOST_SHOWN]] + rest


def _definition(component: Node) -> Source | None:
    methods = component._blueprint.equations
    if len(methods) > 1:
        code = inspect.unwrap(methods[-1]).__code__
        return Source(code.co_filename, code.co_firstlineno)
    return component._blueprint.source
