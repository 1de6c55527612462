"""The one reader for tables of numbers: offsets, trial logs and input tables."""

import os


class DataTable:
    """The rows of a table, with the headings and units above them."""


def read_table(path: str | os.PathLike[str]) -> DataTable:
    raise NotImplementedError
