"""The keys of a case that give a ship's shape. Every system with a ship extends them."""

from collections.abc import Callable
from typing import Literal

from ...case import CaseError, ExistingFile, Section, option, quantity
from ...components.hulls import Hull, HullError, box_hull, read_hull, tanker_hull, wigley_hull
from ...components.hulls.reading import LengthUnit

_FORMS: dict[str, Callable[..., Hull]] = {"box": box_hull, "wigley": wigley_hull, "tanker": tanker_hull}
_NEEDED = {
    "box": ("length", "beam", "depth"),
    "wigley": ("length", "beam", "design_draft", "depth"),
    "tanker": ("length", "beam", "design_draft", "depth", "block_coefficient"),
}


class HullShape(Section):
    """The ship's shape: a hull file, or else a form with its main dimensions."""

    hull: ExistingFile | None = option("Hull file: STL, WAMIT GDF or a table of offsets; x forward, z up", default=None)
    hull_unit: LengthUnit | None = option("Unit of the hull file; its own or metres if left out", default=None)
    half: bool | None = option("Whether a mesh holds one side only; found from the mesh if left out", default=None)
    form: Literal["box", "wigley", "tanker"] = option("Form of the hull if there is no file", default="box")
    length: float | None = quantity("m", "Length of the form", default=None, above=0)
    beam: float | None = quantity("m", "Beam of the form", default=None, above=0)
    depth: float | None = quantity(
        "m", "Depth of the form, or the height to which a file's open top is continued", default=None, above=0
    )
    design_draft: float | None = quantity("m", "Design draft of the Wigley or tanker form", default=None, above=0)
    block_coefficient: float | None = quantity(
        "1", "Block coefficient of the tanker form at its design draft", default=None, above=0, max=1
    )

    def check(self) -> None:
        given = [key for key in _NEEDED["tanker"] if getattr(self, key) is not None]
        if self.hull:
            for key in (*given, *{"form"} & self.model_fields_set):
                if key != "depth":
                    raise CaseError(key, "the hull file gives the shape. Leave out either this key or the file")
            return
        for key in _NEEDED[self.form]:
            if key not in given:
                raise CaseError(key, f"missing. A {self.form} hull needs it, unless a hull file is given")
        for key in (*given, *(key for key in ("hull_unit", "half") if getattr(self, key) is not None)):
            if key not in _NEEDED[self.form]:
                raise CaseError(key, f"a {self.form} hull has no use for it. Choose another form or leave it out")
        if self.design_draft and self.depth and self.design_draft > self.depth:
            raise CaseError("design_draft", f"{self.design_draft:g} m is more than the depth")

    def build_hull(self, section: str = "ship") -> Hull:
        """The hull itself. `section` is this section's name in the case, for errors."""
        key = "hull" if self.hull else "block_coefficient" if self.form == "tanker" else "form"
        try:
            if self.hull is None:
                return _FORMS[self.form](*(getattr(self, name) for name in _NEEDED[self.form]))
            hull = read_hull(self.hull, unit=self.hull_unit, half=self.half)
            key = "depth"
            return hull.with_depth(self.depth) if self.depth else hull
        except HullError as error:
            raise CaseError(f"{section}.{key}", str(error).rstrip(".")) from error
