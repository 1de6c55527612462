"""What the parts of a dock share."""

from collections.abc import Collection

from ...components.hydraulics import Sea
from ...equations import Component, Expr

MOTIONS = ("heave", "heel", "trim")


class Docking(Component):
    """Encloses a dock's parts, and tells them how they may move and where they start."""

    sea: Sea = Sea(density=1020)
    free: Collection[str] = MOTIONS  # ("heave",) gives the dock that only rises and sinks

    def guess_draft(self) -> Expr:
        """About the draft at the start."""
        raise NotImplementedError

    def start_level(self) -> Expr:
        """The level in the tanks at the start."""
        raise NotImplementedError
