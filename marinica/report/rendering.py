"""Drawing an outcome's pictures as PNG images."""

import io
from collections.abc import Sequence
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..outcome import Picture
from ..pictures import INK

_COLOURS = ["#1f6aa5", "#e08a1e", "#2e8b6b", "#8a5fb0", "#6b7780", "#c2588c", "#56b4e9", "#9a7b2f"]
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.prop_cycle": f"cycler(color={_COLOURS})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e7ea",
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "agg.path.chunksize": 10_000,
    **dict.fromkeys(["text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"], INK),
}


def render_pictures(pictures: Sequence[Picture]) -> list[bytes]:
    with matplotlib.rc_context(_STYLE):
        return [_render(picture) for picture in pictures]


def _render(picture: Picture) -> bytes:
    figure = Figure(figsize=picture.size, dpi=140, layout="constrained")
    canvas = FigureCanvasAgg(figure)
    picture.draw(figure)
    for legend in filter(None, (axes.get_legend() for axes in figure.axes)):
        for text in legend.get_texts():
            text.set_parse_math(False)  # a legend may hold a user's file name
    image = io.BytesIO()
    canvas.print_png(image, pil_kwargs={"compress_level": 3})  # type: ignore[no-untyped-call]
    return image.getvalue()
