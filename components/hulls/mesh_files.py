"""The triangles in an STL or a WAMIT GDF file."""

import io
import re
from pathlib import Path

import numpy as np

from ...files import limits, read_bytes, read_text
from ...files.text import decode
from .hull import HullError
from .triangles import Array, mirrored

_STL_HEADER, _STL_TRIANGLE = 84, 50
_FORTRAN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE)


def read_stl(path: Path) -> Array:
    """The triangles of a binary or a text STL file."""
    from trimesh.exchange.stl import load_stl_ascii, load_stl_binary

    data = read_bytes(path)
    count = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    if count and len(data) == _STL_HEADER + _STL_TRIANGLE * count:
        limits.TRIANGLES.check(count, path)
        return _as_typed(np.array(load_stl_binary(io.BytesIO(data))["vertices"], dtype=float)).reshape(-1, 3, 3)
    if b"solid" not in data[:1000].replace(b"\0", b"").lower() or b"\0\0\0\0" in data[:1000]:
        raise HullError(
            f"{path}: this is no STL file, or it is cut short. It is not STL text, and its {len(data):,} bytes do not "
            f"hold the {count:,} triangles that a binary header would promise."
        )
    text = decode(data, path).lower()
    # The names of solids are free text, which the parser would search for keywords.
    body, ends = re.subn(r"(?m)^[ \t]*endsolid.*$", "", re.sub(r"(?m)^[ \t]*solid.*$", "", text))
    if not ends or "vertex" not in body:
        raise HullError(f"{path}: the STL text has no triangles, or stops before its 'endsolid' line.")
    limits.TRIANGLES.check(body.count("endfacet"), path)
    try:
        corners = np.array(load_stl_ascii(io.BytesIO(f"solid\n{body}\nendsolid".encode()))["vertices"], dtype=float)
    except (ValueError, KeyError):
        corners = np.empty((0, 3))
    if not len(corners) == body.count("vertex") == 3 * body.count("endfacet"):
        raise HullError(f"{path}{_first_bad_vertex(text)}: each facet needs three lines of 'vertex' and three numbers.")
    return corners.reshape(-1, 3, 3)


def _first_bad_vertex(text: str) -> str:
    for number, line in enumerate(text.split("\n"), 1):
        first, *rest = line.split() or [""]
        if first == "vertex" and not (len(rest) == 3 and all(map(_FORTRAN_NUMBER.fullmatch, rest))):
            return f", line {number}"
    return ""


def _as_typed(values: Array) -> Array:
    """Undo the rounding of single precision, so that a deck drawn at 3.1 m lies at 3.1 m and not at 3.0999999 m."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (6 - np.floor(np.log10(abs(values))))
        short = np.round(values * scale) / scale
        return np.where(short.astype(np.float32) == values, short, values)


def read_gdf(path: Path, metres: float | None) -> tuple[Array, list[str]]:
    """The triangles of a low-order GDF file, mirrored as its symmetry flags say, and notes on what was done.

    After a title come ULEN and GRAV, then ISX and ISY, then the number of panels, then four corners for each.
    `metres` is the length of the file's unit, if the user has stated it.
    """
    lines = [
        (number, line) for number, line in enumerate(read_text(path).split("\n"), 1) if number > 1 and line.strip()
    ]
    if len(lines) < 4:
        raise HullError(f"{path}: a GDF file has a title, three lines of settings and then its panels.")
    _, gravity = _numbers(path, *lines[0], "ULEN and GRAV", 2)
    flags = _numbers(path, *lines[1], "the symmetry flags ISX and ISY", 2)
    (count,) = _numbers(path, *lines[2], "the number of panels", 1)
    if not set(flags) <= {0, 1}:
        raise HullError(f"{path}, line {lines[1][0]}: ISX and ISY must each be 0 or 1.")
    limits.TRIANGLES.check(2 * count * 2 ** sum(flags), path)
    values = [value for number, line in lines[3:] for value in _numbers(path, number, line, "coordinates")]
    if count < 1 or len(values) != 12 * count:
        raise HullError(
            f"{path}, line {lines[2][0]}: {count:g} panels need {12 * count:g} coordinates, but {len(values)} follow. "
            "Only the low-order form, of flat panels, can be read."
        )
    panels, notes = np.reshape(values, (-1, 4, 3)), []
    triangles = np.concatenate([panels[:, [0, 1, 2]], panels[:, [0, 2, 3]]])
    for axis in np.flatnonzero(flags):
        across = triangles[:, :, axis]
        if min(-across.min(), across.max()) > 1e-3 * np.ptp(across):
            raise HullError(f"{path}: IS{'XY'[axis]} = 1, but there are panels on both sides of {'xy'[axis]} = 0.")
        triangles = np.concatenate([triangles, mirrored(triangles, int(axis))])
        notes.append(f"The panels were mirrored in {'xy'[axis]} = 0, as the file's flag says.")
    if metres is None and abs(gravity - 32.17) < 0.2:  # GRAV is in the unit of the coordinates
        return triangles * 0.3048, [*notes, f"GRAV is {gravity:g}, so the coordinates were read as feet."]
    return triangles * (metres or 1), notes


def _numbers(path: Path, number: int, line: str, what: str, count: int | None = None) -> list[float]:
    """The numbers on a line; with `count`, that many, and whatever follows them is a remark."""
    words = line.replace(",", " ").split()[:count]
    if len(words) < (count or 0) or not all(map(_FORTRAN_NUMBER.fullmatch, words)):
        raise HullError(f"{path}, line {number}: expected {what}, but found {line.strip()[:60]!r}.")
    return [float(word.lower().replace("d", "e")) for word in words]
