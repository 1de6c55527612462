"""The hydrostatic particulars at one waterline, and the tables made of them."""

import numpy as np

from ...components.hulls import Bonjean, Hull, Immersion, immerse
from ...components.hulls.sections import section_areas
from ...components.hulls.triangles import Array
from ...outcome import Table

_HEADINGS = {
    "draft_m": "Draft [m]",
    "volume_m3": "Volume [m³]",
    "displacement_t": "Displacement [t]",
    "kb_m": "KB [m]",
    "lcb_m": "LCB [m]",
    "waterplane_area_m2": "Waterplane [m²]",
    "lcf_m": "LCF [m]",
    "km_m": "KM [m]",
    "km_longitudinal_m": "KML [m]",
    "mass_per_cm_immersion_t": "TPC [t/cm]",
    "moment_per_cm_trim_knm": "MCT [kN·m/cm]",
    "wetted_area_m2": "Wetted area [m²]",
    "block_coefficient": "Cb",
    "prismatic_coefficient": "Cp",
    "midship_coefficient": "Cm",
    "waterplane_coefficient": "Cw",
}


def particulars(hull: Hull, at: Immersion, density: float, gravity: float) -> dict[str, float]:
    """The figures of an upright waterline, by result key. Coefficients refer to that waterline's length and beam."""
    length, beam, _ = np.ptp(at.waterline, axis=(0, 1)) if len(at.waterline) else np.full(3, np.nan)
    midship = section_areas(hull.section((hull.stern + hull.bow) / 2), np.array([at.draft]))[0] or np.nan
    return {
        "draft_m": at.draft,
        "volume_m3": at.volume,
        "displacement_t": density * at.volume / 1000,
        "kb_m": at.centre[2],
        "lcb_m": at.centre[0],
        "waterplane_area_m2": at.waterplane_area,
        "lcf_m": at.waterplane_centre[0],
        "km_m": at.km,
        "km_longitudinal_m": at.km_longitudinal,
        "mass_per_cm_immersion_t": density * at.waterplane_area / 1e5,
        "moment_per_cm_trim_knm": density * gravity * at.longitudinal_inertia / hull.length / 1e5,
        "wetted_area_m2": at.wetted_area,
        "block_coefficient": at.volume / (length * beam * at.draft),
        "prismatic_coefficient": at.volume / (length * midship),
        "midship_coefficient": midship / (beam * at.draft),
        "waterplane_coefficient": at.waterplane_area / (length * beam),
        "waterline_length_m": length,
        "waterline_beam_m": beam,
    }


def hydrostatic_columns(hull: Hull, drafts: Array, density: float, gravity: float) -> dict[str, Array]:
    """The particulars on an even keel at each draft that displaces water, by result key."""
    rows = [particulars(hull, at, density, gravity) for draft in drafts if (at := immerse(hull, draft)).volume]
    return {key: np.array([row[key] for row in rows]) for key in _HEADINGS}


def hydrostatic_table(columns: dict[str, Array]) -> Table:
    note = "On an even keel. MCT is from BML, over the hull's whole length; the coefficients are on each waterline's."
    return Table("Hydrostatic table", {_HEADINGS[key]: values for key, values in columns.items()}, note)


def bonjean_table(curves: Bonjean) -> Table:
    """Laid out as the airbag launch reads it: a row for each station and a column for each draft."""
    areas = {f"{draft:.6g}": column for draft, column in zip(curves.drafts, curves.areas.T, strict=True)}
    return Table("Bonjean curves", {"x [m]": curves.stations, **areas}, "Section areas in m², under drafts in m.")
