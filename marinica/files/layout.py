"""Telling apart a table's titles, headings, units row and body."""

import re
from collections import Counter
from typing import NamedTuple

from ..equations.units import is_everyday_unit
from .cells import SPACES, Row, sample
from .errors import InputError
from .numbers import is_blank, is_number

_BRACKETED = re.compile(r"(.*?)\s*[\[({]([^\[\]{}]*)[\])}]")
_SUFFIX = re.compile(r"\s+in\s+|\s*[,/]\s*|[\s_]+")
_LONGEST_HEADING = 200


class Heading(NamedTuple):
    """A column's heading. A unit is not `certain` if it may be a part of the name, as in "x_min"."""

    text: str = ""
    name: str = ""
    unit: str = ""
    certain: bool = False


def lay_out(rows: list[Row], separator: str, path: object) -> tuple[list[Heading], list[Row]]:
    """The heading of each column, and the rows of numbers."""
    rows = _without_margin(rows)
    numeric = [row for row in sample(rows) if not row.comment and _count_numbers(row.cells)]
    if not numeric:
        raise InputError(f"{path}: there are no rows of numbers in this file")
    widths = Counter(len(row.cells) for row in numeric)
    width = max(widths, key=lambda count: (widths[count], count))
    start = _first_data_row(rows, numeric, width, separator)
    above = [row for row in rows[:start] if "".join(row.cells).strip("-=_*+")]  # without ruled lines
    body = [row for row in rows[start:] if not row.comment]
    while len(body) > 1 and not _count_numbers(body[-1].cells) and (len(body[-1].cells) == 1 or separator == SPACES):
        body.pop()  # a closing remark
    if separator == SPACES:
        above = [row._replace(cells=_joined_units(row.cells, width)) for row in above]
    if _heads_a_grid(body, above, width, separator):
        top = body.pop(0).cells
        names, units = [""] * (separator == SPACES and len(top) < width) + top, []
        if body and _is_units_row(body[0].cells):
            units = body.pop(0).cells
    else:
        names, units = _heading_rows(above, width, separator, path)
    if not body:
        raise InputError(f"{path}: there are no rows of numbers under the headings")
    _check_widths(body, names, width, separator, path)
    count = max(len(names), *(len(row.cells) for row in body))
    names, units = (cells + [""] * (count - len(cells)) for cells in (names, units[:count]))
    return [_heading(name, unit) for name, unit in zip(names, units, strict=True)], body


def _count_numbers(cells: list[str]) -> int:
    return sum(map(is_number, cells))


def _without_margin(rows: list[Row]) -> list[Row]:
    margin = min(
        (next(index for index, cell in enumerate(row.cells) if cell) for row in rows if any(row.cells)), default=0
    )
    return [row._replace(cells=row.cells[margin:]) for row in rows] if margin else rows


def _first_data_row(rows: list[Row], numeric: list[Row], width: int, separator: str) -> int:
    counts = Counter(index for row in numeric for index, cell in enumerate(row.cells) if is_number(cell))
    columns = {index for index, count in counts.items() if 2 * count >= len(numeric)} or set(counts)

    def is_data(row: Row) -> bool:
        cells = [cell for index, cell in enumerate(row.cells) if index in columns and not is_blank(cell)]
        return not row.comment and len(cells) >= min(2, len(columns)) and all(map(is_number, cells))

    def is_mostly_numbers(row: Row) -> bool:
        filled = [cell for cell in row.cells if not is_blank(cell)]
        fits = len(row.cells) >= width or (separator != SPACES and is_number(row.cells[0]) and headed)
        return not row.comment and fits and 2 * _count_numbers(filled) >= max(len(filled), 1)

    start = next((index for index, row in enumerate(rows) if is_data(row)), rows.index(numeric[0]))
    headed = any(_is_full_heading(row, width) for row in rows[:start])
    if start > 1 and _is_units_row(rows[start - 1].cells) and is_mostly_numbers(rows[start - 2]):
        start -= 1
    # A damaged first row belongs to the body, where it is reported, and not among the titles.
    while start and is_mostly_numbers(rows[start - 1]):
        start -= 1
    return start


def _is_full_heading(row: Row, width: int) -> bool:
    return not row.comment and len(row.cells) == width and all(row.cells[1:]) and not _count_numbers(row.cells)


def _heads_a_grid(body: list[Row], above: list[Row], width: int, separator: str) -> bool:
    """Whether the first row is a corner cell followed by numbers that head the columns, such as waterlines."""
    top = body[0].cells
    if len(body) < 2 or not all(map(is_number, top[1:])) or not any(is_number(row.cells[0]) for row in body[-3:]):
        return False
    if separator == SPACES and len(top) == width - 1 > 1 and is_number(top[0]):
        return _are_in_order(top) and not any(_is_full_heading(row, width) for row in above[-1:])
    named = separator != SPACES and any(_is_full_heading(row, width) for row in above[-2:])
    is_corner = (not top[0] and _are_in_order(top[1:])) or (not is_blank(top[0]) and not re.match(r"[-+.,]*\d", top[0]))
    return is_corner and len(top) > 2 and not named


def _are_in_order(cells: list[str]) -> bool:
    """With no corner cell, only their order tells headings from a first row that has lost a cell."""
    try:
        numbers = [float(cell.replace(",", ".")) for cell in cells]
    except ValueError:
        return False
    return sorted(set(numbers)) in (numbers, numbers[::-1])


def _heading_rows(above: list[Row], width: int, separator: str, path: object) -> tuple[list[str], list[str]]:
    def can_head(cells: list[str]) -> bool:
        if separator == SPACES:
            return len(cells) == width
        return sum(map(bool, cells)) >= max(min(2, width), width / 2)

    for rows in ([row.cells for row in above if not row.comment], [row.cells for row in above]):
        if len(rows) > 1 and _is_units_row(rows[-1]) and can_head(rows[-2]):
            if separator != SPACES or can_head(rows[-1]):
                return rows[-2], rows[-1]
            raise InputError(f"{path}, line {above[-1].line}: give one unit for each column, and - where there is none")
        if heading := next(
            (cells for cells in reversed(rows[-1 if separator == SPACES else -3 :]) if can_head(cells)), None
        ):
            return heading, []
    return [], []


def _is_units_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    units = sum(cell[0] in "[({" or is_everyday_unit(cell) for cell in filled)
    return 2 * units > len(filled) or (2 * units == len(filled) and len(cells) > 1)


def _joined_units(words: list[str], width: int) -> list[str]:
    """In a line cut at spaces, "x [m]" is one heading."""
    joined: list[str] = []
    for word in words:
        if joined and word.startswith(("[", "(")) and not joined[-1].endswith(("]", ")")):
            joined[-1] += " " + word
        else:
            joined.append(word)
    return words if len(words) == width and len(joined) != width else joined


def _check_widths(body: list[Row], names: list[str], width: int, separator: str, path: object) -> None:
    """Refuse rows whose cells may have slipped into other columns."""
    if separator not in (SPACES, ","):
        return
    whole_numbers = not any("." in cell for row in sample(body) for cell in row.cells)
    most = len(names) if names and (len(names) >= width or whole_numbers) else width
    for row in body:
        if len(row.cells) > most or (separator == SPACES and len(row.cells) < width):
            remedy = "Write - in an empty cell." if len(row.cells) < width else "Does a cell hold the separator?"
            raise InputError(f"{path}, line {row.line}: {len(row.cells)} cells where the table has {most}. {remedy}")


def _heading(text: str, unit: str) -> Heading:
    text = text[:_LONGEST_HEADING]
    bracketed = _BRACKETED.fullmatch(text)
    if not is_blank(unit := unit.strip("[](){} ")):
        return Heading(text, bracketed[1] if bracketed else text, unit, True)
    if bracketed:
        return Heading(text, bracketed[1], "" if is_blank(bracketed[2].strip()) else bracketed[2].strip(), True)
    for gap in _SUFFIX.finditer(text):
        suffix = text[gap.end() :].replace("_per_", "/").replace("_", "/")
        if gap.start() and suffix.lower() != "in" and is_everyday_unit(suffix):
            return Heading(text, text[: gap.start()], suffix)
    return Heading(text, text)
