"""A picture of a model's components and their connections."""

import os
from typing import TYPE_CHECKING

from ...files import InputError, atomic_path
from .graph import boxes_and_wires

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..model import Model

__all__ = ["diagram"]

_MOST_PARTS = 400


def diagram(model: "Model", path: str | os.PathLike[str] | None = None, *, depth: int = 1) -> "Figure":
    """Draw the components and their connections, and save the figure if a path (.svg, .png, .pdf) is given.

    `depth` is the number of levels of nesting to open. A long list of components is drawn as one stack.
    """
    from .drawing import draw

    if depth < 1:
        raise InputError(f"depth must be at least 1, not {depth}")
    boxes, wires = boxes_and_wires(model._reduced.written, depth)
    if len(boxes) + len(wires) > _MOST_PARTS:
        raise InputError(f"{len(boxes)} boxes and {len(wires)} wires are too many to draw: try a smaller depth")
    figure = draw(type(model.component).__name__, boxes, wires)
    if path is not None:
        with atomic_path(path) as temporary:
            figure.savefig(temporary, dpi=130)
    return figure
