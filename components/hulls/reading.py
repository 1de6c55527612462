"""Read a hull from whichever kind of file holds it."""

import os
from pathlib import Path
from typing import Literal, get_args

from ...equations.units import conversion
from .hull import Hull, HullError
from .loft import hull_from_sections
from .mesh_files import read_gdf, read_stl
from .offsets import read_offsets
from .repair import hull_from_triangles

LengthUnit = Literal["m", "cm", "mm", "ft", "in"]
_LONGEST = 1000.0
_OTHER_FORMATS = {".obj", ".ply", ".off", ".3dm", ".igs", ".iges", ".stp", ".step", ".dxf", ".dwg", ".fbm", ".msd"}


def read_hull(path: str | os.PathLike[str], *, unit: LengthUnit | None = None, half: bool | None = None) -> Hull:
    """A hull from an STL file, a WAMIT GDF file, or else a table of offsets. Its `notes` say what was mended.

    x must point forward and z up. Lengths are in `unit`, or in the unit that the file states, or else in metres.
    `half` says whether an STL file holds one side only; that is needed only if the half is closed along y = 0.
    """
    file = Path(path)
    kind = file.suffix.lower()
    if unit is not None and unit not in get_args(LengthUnit):
        raise HullError(f"{file}: the unit must be one of {', '.join(get_args(LengthUnit))}, not {unit!r}.")
    if kind in _OTHER_FORMATS:
        raise HullError(f"{file}: {kind} files cannot be read. Export the hull as STL, as GDF or as offsets.")
    metres = conversion(unit, "m")[0] if unit else None
    if kind == ".stl":
        hull = hull_from_triangles(read_stl(file) * (metres or 1), name=file.name, half=half)
    elif kind == ".gdf":
        triangles, notes = read_gdf(file, metres)
        hull = hull_from_triangles(triangles, name=file.name, half=half)
        hull.notes = (*notes, *hull.notes)
    else:
        hull = hull_from_sections(read_offsets(file, unit), name=file.name)
    if unit is None and hull.length > _LONGEST:
        raise HullError(
            f"{file}: read in metres, the hull is {hull.length:,.0f} m long. State the file's unit, such as mm."
        )
    if hull.beam > hull.length:
        hull.notes += ("The hull is wider than it is long. Check that the file's x points forward and its z up.",)
    return hull
