"""Cutting a text file or a workbook into rows of cells."""

import csv
import io
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from ..equations.units import AMBIGUOUS_NUMBER
from . import limits
from .errors import InputError
from .numbers import is_number
from .text import decode, read_bytes

Item = TypeVar("Item")

SPACES = " "
WORKBOOK = "workbook"

_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_COMMENT = re.compile(r"\s*(?:#(?![A-Z/]+[!?0A]\W)|//|%|!)+\s*")
_WORD = re.compile(r'"([^"]*)"|(\[[^\]]*\]|\S+)')
_SAMPLE_SIZE = 200


class Row(NamedTuple):
    """The cells of one line, without the empty ones at its end."""

    line: int
    cells: list[str]
    comment: bool = False


def read_rows(path: str | os.PathLike[str]) -> tuple[list[Row], str]:
    """The rows of a file that are not empty, and what separates their cells."""
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old or a password-protected Excel file: save it as xlsx or csv")
    if data.startswith(b"PK\x03\x04"):
        return _workbook_rows(data, path), WORKBOOK
    text = decode(data, path)
    limits.ROWS.check(text.count("\n"), path)
    lines = text.split("\n")
    limits.LINE_LENGTH.check(max(map(len, lines)), path)
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator([line for line in sample(lines) if line.strip() and not _COMMENT.match(line)])
    rows = []
    for number, line in _records(lines, separator):
        comment = _COMMENT.match(line)
        cells = _split(line[comment.end() :] if comment else line, separator)
        if cells:
            limits.COLUMNS.check(len(cells), f"{path}, line {number}")
            rows.append(Row(number, cells, bool(comment)))
    return rows, separator


def sample(items: Sequence[Item]) -> Sequence[Item]:
    """A few hundred items from all through a sequence. The step is odd, since every second line may be empty."""
    return items[:: len(items) // _SAMPLE_SIZE | 1]


def _separator(lines: list[str]) -> str:
    """The most distinctive separator under which the lines fall into numbers about as well as under any other."""
    scores = {}
    for separator in _SEPARATORS:
        rows = [_split(line[:10_000], separator) for line in lines]
        cells = [cell for row in rows if len(row) > 1 for cell in row if cell]
        numbers = sum(is_number(cell) and (separator != "," or " " not in cell) for cell in cells)
        scores[separator] = numbers / (len(cells) + sum(len(row) == 1 for row in rows) or 1)
    best = max(scores.values())
    return next(mark for mark, score in scores.items() if score >= 0.75 * best) if best else "\t"


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, str]]:
    """Numbered lines. A spreadsheet's quoted cell may run over a few of them."""
    index = 0
    while index < len(lines):
        line, span = lines[index], 1
        if line.count('"') % 2 and (line.startswith('"') or separator + '"' in line):
            span = next(
                (more + 2 for more, later in enumerate(lines[index + 1 : index + 5]) if later.count('"') % 2), 1
            )
            line = " ".join(lines[index : index + span])
        yield index + 1, line
        index += span


def _split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [quoted or bare for quoted, bare in _WORD.findall(line)] if '"' in line else line.split()
    quoted = '"' in line and len(line) < csv.field_size_limit()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if quoted else line.split(separator)
    return _trimmed([cell.strip() for cell in cells])


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _workbook_rows(data: bytes, path: object) -> list[Row]:
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.FILE_BYTES.check(sum(member.file_size for member in archive.infolist()), f"{path}, unpacked")
        sheets = _sheets(data, path, computed=False)
        if any(cell.startswith("=") for rows in sheets.values() for row in rows for cell in row.cells):
            sheets = _with_results(sheets, _sheets(data, path, computed=True))
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways, in zipfile, XML and openpyxl
        raise InputError(f"{path}: this is not a readable xlsx workbook ({error})") from error
    tables = {name: rows for name, rows in sheets.items() if any(sum(map(is_number, row.cells)) > 1 for row in rows)}
    if len(tables) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(map(repr, tables))} all hold numbers: keep one, or hide the rest"
        )
    return next(iter((tables or sheets).values()), [])


def _sheets(data: bytes, path: object, computed: bool) -> dict[str, list[Row]]:
    import openpyxl

    sheets: dict[str, list[Row]] = {}
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed).worksheets:
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()
            rows = sheets[sheet.title] = []
            for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
                limits.ROWS.check(number, path)
                limits.COLUMNS.check(len(values), path)
                if cells := _trimmed([_cell_text(value) for value in values]):
                    rows.append(Row(number, cells, bool(_COMMENT.match(cells[0]))))
    return sheets


def _with_results(written: dict[str, list[Row]], computed: dict[str, list[Row]]) -> dict[str, list[Row]]:
    """Each formula's saved result. One that has none stays a formula, so it is refused rather than taken as empty."""
    for name, rows in written.items():
        results = {row.line: row.cells for row in computed[name]}
        for row in rows:
            for index, result in enumerate(results.get(row.line, ())):
                row.cells[index] = result or row.cells[index]
    return written


def _cell_text(value: Any) -> str:
    text = "" if value is None else " ".join(str(value).split())
    # A stored number has no doubtful decimal mark, and a further zero says so.
    return text + "0" if isinstance(value, float) and AMBIGUOUS_NUMBER.fullmatch(text) else text
