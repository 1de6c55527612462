"""The largest input that is accepted. Each limit lies far above real use, so that a mistake is refused at once."""

from typing import NamedTuple

from .errors import InputError


class Limit(NamedTuple):
    """The most there may be of something."""

    most: int
    what: str

    def check(self, count: float, where: object) -> None:
        """Refuse a count above the limit; `where` is the file or the key to name."""
        if count > self.most:
            raise InputError(f"{where}: {self.complaint(count)}")

    def complaint(self, count: float) -> str:
        return f"{count:,.0f} {self.what} are more than the limit of {self.most:,}"


CASE_BYTES = Limit(1_000_000, "bytes in a case file")
FILE_BYTES = Limit(200_000_000, "bytes in a table or a hull file")
ROWS = Limit(1_000_000, "rows in a table")
COLUMNS = Limit(2_000, "columns in a table")
LINE_LENGTH = Limit(100_000, "characters in a line of a table")
TRIANGLES = Limit(2_000_000, "triangles in a hull")
TANKS = Limit(400, "ballast tanks")
BAGS = Limit(500, "airbags")
LIST_ITEMS = Limit(1_000, "items in a list of a case")
OUTPUT_POINTS = Limit(1_000_000, "output points")
SWEEP_RUNS = Limit(1_000_000, "runs in a sweep")
