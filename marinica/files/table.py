"""The one reader for tables of numbers: offsets, trial logs and input tables."""

import functools
import math
import os
import re
from typing import TYPE_CHECKING

import numpy as np

from ..equations.errors import suggestion
from ..equations.unit_names import AMBIGUOUS
from ..equations.units import UnitError, conversion, is_everyday_unit
from .cells import Row, read_rows
from .errors import InputError
from .layout import Heading, lay_out
from .numbers import Notation, is_blank, is_clock_time, is_number

if TYPE_CHECKING:
    from numpy.typing import NDArray

_ALWAYS_UNITS = {*AMBIGUOUS, "hz", "rpm", "kn"}
_ONLY_POINTS = re.compile(r"[-+\d.eE ]*")


def read_table(path: str | os.PathLike[str]) -> "DataTable":
    """Read a table of numbers from a text file or an xlsx workbook, however it was saved."""
    rows, separator = read_rows(path)
    return DataTable(path, *lay_out(rows, separator, path), separator)


class DataTable:
    """The rows of a table, with the headings and units above them. Columns are numbered from 1."""

    def __init__(self, path: object, headings: list[Heading], rows: list[Row], separator: str) -> None:
        self._path, self._headings, self._rows, self._separator = path, headings, rows, separator
        if self._heading_cells() is not None:
            # In a grid, the unit in the corner holds for every column that has none of its own.
            corner = headings[0]
            self._headings = [
                heading if heading.unit else heading._replace(unit=corner.unit, certain=corner.certain)
                for heading in headings
            ]

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def width(self) -> int:
        return len(self._headings)

    @property
    def names(self) -> list[str]:
        """Each column's heading without its unit, or "" if it has none."""
        return [heading.name for heading in self._headings]

    @property
    def units(self) -> list[str]:
        """Each column's unit as the file states it, or "" if it states none."""
        return [heading.unit for heading in self._headings]

    def find(self, *names: str) -> int | None:
        """The number of the column with the first of these names that is there, in any case and spacing."""
        for name in names:
            for matches in (
                [heading.text == name for heading in self._headings],
                [_folded(name) in (_folded(heading.text), _folded(heading.name)) for heading in self._headings],
            ):
                numbers = [number for number, match in enumerate(matches, start=1) if match]
                if len(numbers) > 1:
                    raise InputError(f"{self._path}: columns {numbers[0]} and {numbers[1]} are both named {name!r}")
                if numbers:
                    return numbers[0]
        return None

    def column(
        self, which: str | int, unit: str | None = None, *, given: str | None = None, blanks: bool = False
    ) -> "NDArray[np.float64]":
        """A column by name or number, in `unit`.

        It is converted from the unit that the file states or else from `given`; if both are there, they must agree.
        With `blanks`, an empty cell is NaN rather than an error.
        """
        index = self._index(which)
        cells = [row.cells[index] if index < len(row.cells) else "" for row in self._rows]
        values = self._plain_values(cells)
        if values is None:
            values = np.array([self._value(cell, row, index, blanks) for row, cell in enumerate(cells)])
        factor, offset = self._conversion(index, unit, given, clock=is_clock_time(cells[0]))
        return values * factor + offset

    def heading_numbers(self, unit: str | None = None) -> "NDArray[np.float64] | None":
        """The numbers that head all columns but the first, as in a table of stations by waterlines, or None."""
        cells = self._heading_cells()
        if cells is None:
            return None
        try:
            numbers = [self._notation.value(cell) for cell in cells]
        except ValueError as error:
            raise InputError(f"{self._path}, headings: {error}") from None
        scales = np.array([self._conversion(index, unit, None) for index in range(1, self.width)])
        return np.asarray(np.array(numbers) * scales[:, 0] + scales[:, 1])

    def error(self, row: int, cause: str) -> InputError:
        """An error that names the file and the line of a row, counted from 0."""
        return InputError(f"{self._path}, line {self._rows[row].line}: {cause}")

    def _heading_cells(self) -> list[str] | None:
        # "WL 2" may be the second waterline or the one at 2 m, so a label counts only with "=" or a unit.
        cells = [
            re.sub(r"^[^\W\d]+\s*=?\s*" if heading.unit else r"^\w+\s*=\s*", "", heading.name)
            if heading.name != heading.text or "=" in heading.name
            else heading.name
            for heading in self._headings[1:]
        ]
        return cells if cells and all(map(is_number, cells)) else None

    def _index(self, which: str | int) -> int:
        number = which if isinstance(which, int) else self.find(which)
        if number is None:
            names = [name for name in self.names if name]
            remedy = suggestion(str(which), names) if names else "The table has no headings: give the column's number."
            raise InputError(f"{self._path}: there is no column {which!r}. {remedy}")
        if not 1 <= number <= self.width:
            raise InputError(f"{self._path}: there is no column {number}; the columns run from 1 to {self.width}")
        return number - 1

    def _label(self, index: int) -> str:
        name = self._headings[index].name
        return f"column {index + 1} ({name})" if name else f"column {index + 1}"

    def _plain_values(self, cells: list[str]) -> "NDArray[np.float64] | None":
        """The quick way, for a file with decimal points and nothing unusual in this column."""
        if self._may_use_commas or not _ONLY_POINTS.fullmatch("".join(cells)):
            return None
        try:
            values = np.array(cells, dtype=float)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None

    @functools.cached_property
    def _may_use_commas(self) -> bool:
        return self._separator == ";" or any("," in "".join(row.cells) for row in self._rows)

    @functools.cached_property
    def _notation(self) -> Notation:
        cells = {cell for row in self._rows for cell in row.cells}.union(self._heading_cells() or ())
        return Notation(cells, point_is_usual=self._separator != ";")

    def _value(self, cell: str, row: int, index: int, blanks: bool) -> float:
        if blanks and is_blank(cell):
            return math.nan
        try:
            value = self._notation.value(cell) if cell else None
        except ValueError as error:
            raise self.error(row, f"{self._label(index)}: {error}") from None
        if value is None or not math.isfinite(value):
            raise self.error(row, f"{self._label(index)} is {'not finite' if cell else 'empty'}")
        return value

    def _conversion(self, index: int, unit: str | None, given: str | None, clock: bool = False) -> tuple[float, float]:
        heading = self._headings[index]
        if not (heading.certain or unit or given):  # nothing to tell whether "depth_min" is in minutes
            return 1.0, 0.0
        try:
            assumed = conversion(given, unit) if given else None
            try:
                stated = conversion("s" if clock else heading.unit, unit) if clock or heading.unit else None
            except UnitError:
                # What stands in a heading's brackets may be a remark, if the caller knows the unit.
                remark = given and not is_everyday_unit(heading.unit)
                if clock or (heading.certain and not remark) or heading.unit.lower() in _ALWAYS_UNITS:
                    raise
                stated = None
        except UnitError as error:
            raise InputError(f"{self._path}, {self._label(index)}: {error}") from None
        if stated and assumed and not np.allclose(stated, assumed, rtol=1e-9, atol=0):
            raise InputError(f"{self._path}, {self._label(index)}: the file says {heading.unit or 's'}, not {given}")
        return stated or assumed or (1.0, 0.0)


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "", name).casefold()
