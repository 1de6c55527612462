"""Components and connectors: classes whose attributes are templates that each instance copies."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, Self, TypeVar, dataclass_transform, overload

from .errors import ModelError, explain, listing, suggestion
from .statements import Equations, caller
from .symbols import Place, path_of

if TYPE_CHECKING:
    from .blueprint import Blueprint

T = TypeVar("T")
C = TypeVar("C", bound="Component")


@dataclass_transform(kw_only_default=True, eq_default=False)
class Node:
    """What components and connectors share: declared members, and a place in the model's tree."""

    _blueprint: ClassVar[Blueprint]
    if TYPE_CHECKING:
        _place: ClassVar[Place | None]
        _arguments: ClassVar[dict[str, Any]]

    def __init_subclass__(cls) -> None:
        if cls.__module__ != __name__:
            from .blueprint import Blueprint

            cls._blueprint = Blueprint(cls)

    def __init__(self, *values: object, **arguments: Any) -> None:
        if type(self).__module__ == __name__:
            raise ModelError(explain(f"mr.{type(self).__name__} is a base class.", caller(), "Subclass it."))
        if values:
            keywords = f"Name each one: {listing(self._blueprint.keywords)}."
            raise ModelError(explain(f"{type(self).__name__} takes keywords only.", caller(), keywords))
        self._blueprint.fill(self, arguments)

    if not TYPE_CHECKING:  # type checkers would take these two as leave to use any name

        def __setattr__(self, name: str, value: object) -> NoReturn:
            remedy = (
                "Write an equation with == and yield it; give a value as a keyword, or with simulate(parameters=...);"
                " compute a member with @mr.part."
            )
            raise ModelError(explain(f"{self!r}: `{name}` cannot be assigned.", caller(), remedy))

        def __getattr__(self, name: str) -> NoReturn:
            known = [] if name.startswith("_") else [other for other in dir(self) if not other.startswith("_")]
            raise AttributeError(f"{type(self).__name__} has no member {name!r}. {suggestion(name, known)}")

    def __reduce__(self) -> tuple[Any, ...]:
        is_template = self._place is not None and isinstance(self._place.owner, type)
        return _construct, (type(self), self._arguments), {"_place": self._place} if is_template else None

    def __repr__(self) -> str:
        path = path_of(self._place)
        return f"{path} ({type(self).__name__})" if path else type(self).__name__


def _construct(kind: type[Node], arguments: dict[str, Any]) -> Node:
    return kind(**arguments)


class Connector(Node):
    """A point of contact between components, holding `Potential` and `Flow` variables."""


class Component(Node):
    """A part of a model: parameters, variables, connectors and other components, related by equations."""

    def equations(self) -> Equations:
        """Yield this class's equations. Those of its base classes are added to them."""
        return ()


class part(Generic[T]):
    """Decorates a method that builds members which depend on `self`. It runs once, on first use."""

    def __init__(self, build: Callable[[Any], T]) -> None:
        self._build = build
        self.__doc__ = build.__doc__

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type | None = None) -> Self: ...
    @overload
    def __get__(self, instance: Node, owner: type | None = None) -> T: ...
    def __get__(self, instance: Node | None, owner: type | None = None) -> Self | T:
        if instance is None:
            return self
        from .blueprint import adopt

        building = vars(instance).setdefault("_building", set())
        if self._name in building:
            raise ModelError(explain(f"{instance!r}: the part `{self._name}` needs itself.", caller()))
        building.add(self._name)
        try:
            built = self._build(instance)
        except AttributeError as error:  # Python would report the part itself as missing
            raise ModelError(f"{instance!r}: the part `{self._name}` failed: {error}") from error
        finally:
            building.remove(self._name)
        adopt(built, Place(instance, self._name))
        vars(instance)[self._name] = built
        return built


class Outer:
    """A reference to the nearest component of a type among the enclosing components and their members."""

    def __init__(self, kind: type[Component]) -> None:
        self.kind = kind
        self.source = caller()

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Node | None, owner: type | None = None) -> Any:
        if instance is None:
            return self
        place = instance._place
        while place is not None and isinstance(place.owner, Node):
            found = place.owner if isinstance(place.owner, self.kind) else self._member(place.owner, instance)
            if found is not None:
                vars(instance)[self._name] = found
                return found
            place = place.owner._place
        kind = self.kind.__name__
        remedy = f"Add `{self._name} = {kind}()` to a component that encloses it."
        raise ModelError(explain(f"{instance!r} needs an enclosing {kind}, and has none.", self.source, remedy))

    def _member(self, holder: Node, seeker: Node) -> Component | None:
        members = vars(holder)
        found = {name: member for name in holder._blueprint.members if self._fits(member := members.get(name), seeker)}
        if not found:
            idle = [name for name in holder._blueprint.parts if name not in members.get("_building", ())]
            found = {name: member for name in idle if self._fits(member := getattr(holder, name), seeker)}
        if len({id(member) for member in found.values()}) > 1 and self._name not in found:
            headline = f"{seeker!r} cannot choose its {self.kind.__name__} among {listing(found)} in {holder!r}."
            raise ModelError(explain(headline, self.source, f"Name the one that it should use `{self._name}`."))
        return found.get(self._name, next(iter(found.values()), None))

    def _fits(self, member: object, seeker: Node) -> bool:
        return isinstance(member, self.kind) and member is not seeker


def outer(kind: type[C]) -> C:
    """The nearest enclosing component of that type, or the nearest one that an enclosing component holds."""
    return Outer(kind)  # type: ignore[return-value]
