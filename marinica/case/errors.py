"""The error that names the key of a case at fault."""

from collections.abc import Iterable

from ..files import InputError


class CaseError(InputError):
    """A case cannot be run as written. `key` is a dotted path such as "cranes[0].rope"."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key, self.cause = key, cause

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}" if self.key else self.cause


def key_path(steps: Iterable[str | int]) -> str:
    """The dotted path of a key: ("cranes", 0, "rope") gives "cranes[0].rope"."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps if step != "").lstrip(".")
