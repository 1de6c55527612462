"""Numbers as people write them in tables: decimal commas, grouped thousands, Fortran exponents, clock times."""

import re
from collections.abc import Iterable

from ..equations.units import AMBIGUOUS_NUMBER, GROUPED_NUMBER

BLANKS = frozenset(["", "-", "--", "–", "—", "nan", "na", "n/a", "#n/a", "null"])

_PLAIN = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eEdD][-+]?\d+)?")
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
_OTHER_MARK = {".": ",", ",": "."}


def is_number(cell: str) -> bool:
    text = cell.translate(_TYPOGRAPHY)
    return bool(_PLAIN.fullmatch(text) or GROUPED_NUMBER.fullmatch(text) or _CLOCK.fullmatch(text))


def is_clock_time(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell))


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


class Notation:
    """What the numbers of one file show about its decimal mark, which settles cells such as 1,234."""

    def __init__(self, cells: Iterable[str], point_is_usual: bool) -> None:
        self._decimal: set[str] = set()
        self._grouping: set[str] = set()
        for cell in cells:
            self._learn(cell.translate(_TYPOGRAPHY))
        if not self._decimal and point_is_usual:
            self._decimal.add(".")

    def value(self, cell: str) -> float:
        """The number in a cell, or a ValueError that says why there is none."""
        text = cell.translate(_TYPOGRAPHY)
        if AMBIGUOUS_NUMBER.fullmatch(text):
            mark = text[-4]
            if self._decimal == {_OTHER_MARK[mark]} and mark in self._grouping:
                return float(text.replace(mark, ""))
            if self._decimal != {mark}:
                whole, fraction = text.replace(mark, ""), text.replace(mark, ".")
                raise ValueError(f"{cell!r} may be {whole} or {fraction}: write {whole} or {fraction}0")
        if _PLAIN.fullmatch(text):
            return float(text.replace(",", ".").lower().replace("d", "e"))
        if grouped := GROUPED_NUMBER.fullmatch(text):
            return float(text.replace(grouped[1], "").replace(",", "."))
        if clock := _CLOCK.fullmatch(text):
            return 3600 * float(clock[1]) + 60 * float(clock[2]) + float(clock[3].replace(",", "."))
        raise ValueError(f"{cell!r:.40} is not a number")

    def _learn(self, text: str) -> None:
        if AMBIGUOUS_NUMBER.fullmatch(text):
            return
        if _PLAIN.fullmatch(text):
            self._decimal.update(mark for mark in ".," if mark in text)
        elif grouped := GROUPED_NUMBER.fullmatch(text):
            self._grouping.add(grouped[1])
            self._decimal.update(_OTHER_MARK.get(grouped[1]) or {".", ","}.intersection(text))
