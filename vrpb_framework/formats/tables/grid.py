"""A table as rows of trimmed text, whatever kind of file it came from."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from attrs import frozen

from ...model.errors import InputError
from ..messages import quoted

MAX_CELLS = 20_000_000
HEADER_ROWS = 50
"""The header is looked for among this many rows that are not blank."""

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u202a\u202b\u202c\xad"))


class WorkbookNumber(str):
    """A number from a workbook: its point is a decimal point, whatever the user's language."""


class Unreadable(str):
    """A workbook cell that holds no value of its own. The text says why."""


@frozen
class Row:
    number: int
    cells: list[str]

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@frozen
class Grid:
    """One way to read a file: a sheet of a workbook, or text split at one separator.

    `rows` starts afresh at each call and leaves out blank rows. `head` is its beginning, and
    raises nothing over a separator that turns out to be the wrong one.
    """

    rows: Callable[[], Iterable[Row]]
    head: Callable[[], Iterable[Row]]
    separator: str | None = None
    sheet: str | None = None

    def place(self, row: Row, column: str | None = None) -> str:
        sheet = "" if self.sheet is None else f"sheet {quoted(self.sheet)}, "
        return f"{sheet}row {row.number}" + ("" if column is None else f", column {quoted(column)}")

    def rows_from(self, number: int, most: int | None = None) -> Iterator[Row]:
        return islice((row for row in self.rows() if row.number >= number), most)

    def top_rows(self) -> list[Row]:
        """Return the rows among which the header is looked for."""
        return list(islice(self.head(), HEADER_ROWS))


Score = Callable[[Row], int]


def trimmed(text: str) -> str:
    """Drop what cannot be seen, and spell each accent one way, so that equal names are equal."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def readable(cell: str) -> str:
    if isinstance(cell, Unreadable):
        raise InputError(cell)
    return cell


def find_header(grids: Iterable[Grid], score: Score) -> tuple[Grid, Row] | None:
    """Return the row with the highest score above 0, and the reading of the file that has it."""
    bests = ((grid, max(grid.top_rows(), key=score, default=None)) for grid in grids)
    found = [(grid, row) for grid, row in bests if row is not None and score(row) > 0]
    return best_reading(found, score)


def best_reading(found: list[tuple[Grid, Row]], score: Score) -> tuple[Grid, Row] | None:
    sheets = [quoted(grid.sheet) for grid, _ in found if grid.sheet is not None]
    if len(sheets) > 1:
        raise InputError(
            f"the sheets {', '.join(sheets[:10])} could each be the table; choose the orders with "
            "--sheet, and keep one road matrix to a file"
        )
    return max(found, key=lambda pair: score(pair[1]), default=None)
