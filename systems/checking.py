"""Whether the files that a case names can be read."""

from ..case import Case
from ..case.listing import input_files
from ..files import read_table


def parse_files(case: Case) -> None:
    """Raise the error that a run would meet in a file's format. Whether its figures make sense is the run's to say."""
    for path in input_files(case):
        kind = path.suffix.lower()
        if kind not in (".stl", ".gdf"):
            read_table(path)
            continue
        from ..components.hulls.mesh_files import read_gdf, read_stl

        if kind == ".stl":
            read_stl(path)
        else:
            read_gdf(path, None)
