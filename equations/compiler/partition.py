"""Disjoint sets."""

from collections.abc import Hashable
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)


class Partition(Generic[T]):
    """Union–find with path halving. Members and sets keep the order in which they were first seen."""

    def __init__(self) -> None:
        self._parent: dict[T, T] = {}

    def find(self, member: T) -> T:
        parent = self._parent
        member = parent.setdefault(member, member)
        while (above := parent[member]) is not member:
            parent[member] = grandparent = parent[above]
            member = grandparent
        return member

    def join(self, first: T, second: T) -> None:
        root = self.find(first)
        self._parent[self.find(second)] = root

    def sets(self) -> list[list[T]]:
        found: dict[T, list[T]] = {}
        for member in list(self._parent):
            found.setdefault(self.find(member), []).append(member)
        return list(found.values())
