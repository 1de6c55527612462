"""Reading and writing files. Every layer above the language may import this: it loads nothing heavy."""

from . import limits
from .errors import InputError
from .table import DataTable, read_table
from .text import read_bytes, read_text
from .writing import atomic_path, write_csv, write_text

__all__ = [
    "DataTable",
    "InputError",
    "atomic_path",
    "limits",
    "read_bytes",
    "read_table",
    "read_text",
    "write_csv",
    "write_text",
]
