"""How a class's templates become the members of an instance."""

from __future__ import annotations

import inspect
import numbers
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, ClassVar, get_origin

from .component import Component, Node, Outer, part
from .errors import ModelError, explain, suggestion
from .expressions import Expr
from .statements import caller
from .symbols import Place, Symbol
from .traversal import substitute, symbols_in
from .variables import Declared, Flow, Parameter, Potential, Unknown, spread
from .vectors import Vector

_REQUIRED = ...  # stands for a keyword with no default
_PLAIN_TYPES: dict[object, type] = {int: numbers.Integral, float: numbers.Real, bool: bool, str: str}
_PLAIN_TYPES |= {kind.__name__: check for kind, check in _PLAIN_TYPES.items()}  # type: ignore[attr-defined]


def leaves(value: Any, keys: tuple[int | str, ...] = ()) -> Iterator[tuple[Node | Declared, tuple[int | str, ...]]]:
    """The components, connectors and variables in a value, each with the indices that lead to it."""
    if isinstance(value, Node | Declared):
        yield value, keys
    elif isinstance(value, list | tuple | Vector | dict):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if isinstance(item, Node | Declared):
                yield item, (*keys, key)
            elif not isinstance(item, float | int | str):
                yield from leaves(item, (*keys, key))


def adopt(value: object, place: Place, kind: type = object) -> None:
    """Hang the new members in a value at a place. Those that hang elsewhere already stay mere references."""
    for leaf, keys in leaves(value):
        if not isinstance(leaf, kind):
            continue
        if leaf._place is None:
            object.__setattr__(leaf, "_place", Place(place.owner, place.attribute, keys))
        elif leaf._place.owner is place.owner and leaf._place.attribute == place.attribute:
            headline = f"{place.owner!r}: `{place.attribute}` holds the same {type(leaf).__name__} more than once."
            raise ModelError(explain(headline, caller(), "Make each one anew: [Tank() for _ in range(n)]."))


class Blueprint:
    """What a component or connector class declares, its bases included."""

    def __init__(self, kind: type[Node]) -> None:
        self.kind = kind
        self.source = caller()
        self.members: dict[str, Any] = {}
        self.parts: list[str] = []
        self.keywords: dict[str, object] = {}  # each with its annotation
        self._defaults: dict[str, object] = {}  # plain values that a subclass gave to inherited parameters
        if "__init__" in vars(kind):
            remedy = "Declare its keywords as annotated attributes, and compute members with @mr.part."
            raise ModelError(explain(f"{kind.__name__} must not define __init__.", caller(), remedy))
        for name, value in vars(kind).items():
            if not name.startswith("__"):
                adopt(value, Place(kind, name))
        for base in reversed(kind.__mro__):
            if base not in (object, Node):
                self._inherit(base)
        self.equations = [vars(base)["equations"] for base in reversed(kind.__mro__) if "equations" in vars(base)]
        self._check_kinds()
        # Lone declarations are by far the commonest members, and need only a bare copy.
        self._lone = {name: value for name, value in self.members.items() if _is_lone(name, value)}
        self._bound = [name for name, value in self._lone.items() if value.spec.expressions()]
        self._others = [name for name in self.members if name not in self._lone]

    def _inherit(self, base: type) -> None:
        annotations = {name: hint for name, hint in inspect.get_annotations(base).items() if not _is_class_level(hint)}
        for name, value in {**dict.fromkeys(annotations, _REQUIRED), **vars(base)}.items():
            if name.startswith("__") or name == "_blueprint" or (value is _REQUIRED and name in self.members):
                continue
            declares = bool(list(leaves(value)))
            if name in self.parts:
                self.parts.remove(name)
            if isinstance(value, part | Outer | property):
                self.members.pop(name, None)
                self.keywords.pop(name, None)
                self.parts += [name] if isinstance(value, part) else []
            elif _holds_parameters(self.members.get(name)) and not list(_own(value, base, name)):
                self._defaults[name] = value
            elif declares or isinstance(value, Expr | Vector) or name in annotations or name in self.keywords:
                self.members[name] = value
                self._defaults.pop(name, None)
                if _holds_parameters(value) or isinstance(value, Component) or (name in annotations and not declares):
                    self.keywords[name] = annotations.get(name, self.keywords.get(name))
                elif name in annotations and any(isinstance(leaf, Node) for leaf, _ in leaves(value)):
                    self.keywords[name] = annotations[name]

    def _check_kinds(self) -> None:
        is_component = issubclass(self.kind, Component)
        if not is_component and self.equations:
            raise ModelError(explain(f"The connector {self.kind.__name__} cannot have equations.", caller()))
        for name, value in self.members.items():
            for leaf in _own(value, self.kind, name):
                if is_component and isinstance(leaf, Potential | Flow):
                    headline = f"{self.kind.__name__}: `{name}` is a {type(leaf).__name__}, but this is no connector."
                    raise ModelError(explain(headline, leaf.spec.source, "Use mr.Variable, or subclass mr.Connector."))
                if not is_component and isinstance(leaf, Component):
                    raise ModelError(explain(f"The connector {self.kind.__name__} cannot hold a component.", caller()))

    def fill(self, instance: Node, arguments: dict[str, Any]) -> None:
        """Give a new instance its own copy of every member."""
        members = vars(instance)
        members["_place"], members["_arguments"] = None, arguments
        for name in arguments:
            if name not in self.keywords:
                headline = f"{self.kind.__name__} has no keyword {name!r}."
                hint = "It is not a parameter. " if name in self.members or name in self.parts else ""
                raise ModelError(explain(headline, caller(), hint + suggestion(name, self.keywords)))
        for name, template in self._lone.items():
            members[name] = template.copy(Place(instance, name))
        for name in self._others:
            self._member(instance, name)
        for name in self._bound:
            self._bind_spec(members[name], instance)
        for name, value in self._defaults.items():
            self._assign(members[name], name, self._rebind(value, instance))
        for name, value in arguments.items():
            if _holds_parameters(self.members[name]):
                self._assign(members[name], name, value)

    def _member(self, instance: Node, name: str) -> Any:
        members = vars(instance)
        if name in members or name not in self.members:
            return getattr(instance, name)
        template = self.members[name]
        if name in instance._arguments and not _holds_parameters(template):
            template = instance._arguments[name]
            self._check_argument(name, template)
            members[name] = _map(template, _copy_if_free)
            adopt(members[name], Place(instance, name), Node)  # a symbol in an argument is someone else's
        elif template is _REQUIRED:
            raise ModelError(explain(f"{self.kind.__name__} needs the keyword {name!r}.", caller()))
        else:
            members[name] = _map(template, lambda leaf: self._instantiate(leaf, name, instance))
            adopt(members[name], Place(instance, name))
        return members[name]

    def _instantiate(self, leaf: Any, name: str, instance: Node) -> Any:
        place = getattr(leaf, "_place", None)
        if place is None or not isinstance(place.owner, type) or not _declares(place, self.kind, name):
            return self._rebind_leaf(leaf, instance)
        if isinstance(leaf, Node):
            return type(leaf)(**self._rebind(leaf._arguments, instance)) if leaf._arguments else type(leaf)()
        twin = leaf.copy(None)
        self._bind_spec(twin, instance)
        return twin

    def _bind_spec(self, symbol: Declared, instance: Node) -> None:
        expressions = symbol.spec.expressions()
        if expressions:
            symbol.spec = replace(symbol.spec, **self._rebind(expressions, instance))

    def _rebind(self, value: Any, instance: Node) -> Any:
        """A value written in the class body, with the templates that it mentions turned into the instance's members."""
        return _map(value, lambda leaf: self._rebind_leaf(leaf, instance))

    def _rebind_leaf(self, leaf: Any, instance: Node) -> Any:
        if isinstance(leaf, Unknown):
            return Unknown(self._rebind(leaf.guess, instance))
        if isinstance(leaf, Symbol) and leaf.order:
            return self._rebind_leaf(leaf.base, instance).differentiated(leaf.order)
        if isinstance(leaf, Expr) and leaf.args:
            return substitute([leaf], {symbol: self._rebind_leaf(symbol, instance) for symbol in symbols_in(leaf)})[0]
        steps = []
        place = getattr(leaf, "_place", None)
        while place is not None and not isinstance(place.owner, type):
            steps.append(place)
            place = place.owner._place
        if place is None or not isinstance(instance, place.owner):
            return leaf
        found: Any = instance
        for step in [place, *reversed(steps)]:
            found = self._member(found, step.attribute) if found is instance else getattr(found, step.attribute)
            for key in step.keys:
                found = found[key]
        return found

    def _assign(self, member: Any, name: str, value: object) -> None:
        try:
            if isinstance(member, Parameter):
                member.assign(value)
            else:
                for element, given in zip(member, spread(value, len(member)), strict=True):
                    element.assign(given)
        except ValueError as error:
            raise ModelError(explain(f"{self.kind.__name__}: bad value for {name}: {error}.", caller())) from None

    def _check_argument(self, name: str, value: object) -> None:
        hint = self.keywords[name]
        expected = _PLAIN_TYPES.get(hint) if isinstance(hint, type | str) else None
        if expected is None and isinstance(self.members[name], Component):
            expected = hint if isinstance(hint, type) else Component if hint is None else None
        if expected is not None and not isinstance(value, expected):
            wanted = getattr(hint, "__name__", hint or "component")
            headline = f"{self.kind.__name__}: {name} must be of type {wanted}, not {value!r}."
            remedy = "It is structural, so it cannot be symbolic." if isinstance(value, Expr) else ""
            raise ModelError(explain(headline, caller(), remedy))


def _map(value: Any, change: Any) -> Any:
    """The value with `change` applied to every symbolic thing in it, through lists, tuples, dicts and vectors."""
    if isinstance(value, Node | Expr | Unknown):
        return change(value)
    if isinstance(value, Vector):
        return Vector(map(change, value))
    if type(value) in (list, tuple):
        return type(value)(_map(item, change) for item in value)
    if type(value) is dict:
        return {key: _map(item, change) for key, item in value.items()}
    return value


def _copy_if_free(leaf: Any) -> Any:
    # A component given as a keyword is a template too, unless it already belongs to another component.
    return type(leaf)(**leaf._arguments) if isinstance(leaf, Node) and leaf._place is None else leaf


def _declares(place: Place, kind: type, name: str) -> bool:
    """Whether a template at this place is the member `name` itself, rather than a mention of another member."""
    return place.attribute == name or not issubclass(kind, place.owner)


def _own(value: object, kind: type, name: str) -> Iterator[Node | Declared]:
    for leaf, _ in leaves(value):
        if leaf._place and isinstance(leaf._place.owner, type) and _declares(leaf._place, kind, name):
            yield leaf


def _is_lone(name: str, value: object) -> bool:
    place = value._place if isinstance(value, Declared) else None
    return place is not None and isinstance(place.owner, type) and place.attribute == name


def _holds_parameters(value: object) -> bool:
    first = value[0] if isinstance(value, Vector) and len(value) else value
    return isinstance(first, Parameter)


def _is_class_level(hint: object) -> bool:
    return hint is ClassVar or get_origin(hint) is ClassVar or (isinstance(hint, str) and "ClassVar" in hint)
