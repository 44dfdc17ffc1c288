"""A table of orders, located in its file: the header, the rows and the columns with a role."""

import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeVar

from attrs import Factory, define

from ...model.errors import InputError
from ...model.limits import MAX_REQUESTS, MAX_SITES
from ..places import at, check_limit, quoted
from ..unmodelled import folded
from .columns import Column, are_units, check_columns, find_columns, header_score, with_units
from .extras import check_extra
from .grid import Grid, Row, find_header
from .numbers import DASHES, Numbers, readings

T = TypeVar("T")

_MAX_ROWS = MAX_REQUESTS + MAX_SITES
_NUMERIC = ("x", "y", "lat", "lon", "delivery", "pickup", "service")
_TOTALS = {"total", "totals", "sum", "grandtotal", "subtotal"}
NOTHING = {"na", "n/a", "null", "none", "\\n"}


@define
class Sheet:
    """`notes` collects what was ignored or assumed while reading."""

    grid: Grid
    header: Row
    columns: dict[str, Column]
    rows: list[Row]
    decimal: str | None
    notes: list[str] = Factory(list)

    def cell(self, row: Row, role: str) -> str:
        """Return a cell's text, which is empty if it only says that there is nothing."""
        if role not in self.columns:
            return ""
        text = row[self.columns[role].index]
        # For a load, "n/a" may mean unknown, which is not the same as none.
        absent = role in ("service", "time") and text.lower() in NOTHING
        return "" if absent or text in DASHES else text

    def read(self, row: Row, role: str, reader: Callable[[str], T]) -> T:
        try:
            return reader(self.cell(row, role))
        except InputError as error:
            cause = error if row[self.columns[role].index] else "the cell is empty"
            raise self.fault(row, role, cause) from None

    def fault(self, row: Row, role: str, cause: object) -> InputError:
        return InputError(f"{self.grid.place(row, self.columns[role].title)}: {cause}")

    def numbers(self, role: str) -> Numbers:
        def cells(*roles: str) -> Iterator[str]:
            return (self.cell(row, each) for row in self.rows for each in roles)

        return Numbers(
            lambda: cells(role),
            lambda: cells(*_NUMERIC),
            self.grid.separator,
            self.decimal,
            self.notes,
        )


def find_sheet(grids: list[Grid], decimal: str | None, depot: str) -> Sheet:
    """Find the orders. `depot` is the id of the one row that may hold nothing else."""
    found = find_header(grids, header_score)
    if found is None:
        raise InputError(
            "found no header row: a table of orders names its columns, such as "
            "id, x, y (or lat, lon), delivery, pickup; the other formats are JSON and VRPLIB"
        )
    grid, header = found
    rows = list(islice(grid.below(header), _MAX_ROWS + 1))
    check_limit(len(rows), _MAX_ROWS, "rows")
    if rows and are_units(rows[0]):
        header = with_units(header, rows.pop(0))
    with at(grid.place(header)):
        sheet = Sheet(grid, header, find_columns(header), rows, decimal)
        check_columns(sheet.columns, header)
    if grid.sheet is not None and len(grids) > 1:
        sheet.notes.append(f"sheet {quoted(grid.sheet)}")
    _drop_remarks(sheet, depot)
    if not sheet.rows:
        raise InputError(f"{grid.place(header)}: there are no rows below this header")
    _check_extras(sheet)
    return sheet


def _drop_remarks(sheet: Sheet, depot: str) -> None:
    rows = [row for row in sheet.rows if row.cells != sheet.header.cells]
    remarks = {row.number: None for row in rows if _is_remark(sheet, row, depot)}
    sheet.rows = [row for row in rows if row.number not in remarks]
    if remarks:
        sheet.notes.append(_ignored("row", list(map(str, remarks))))


def _is_remark(sheet: Sheet, row: Row, depot: str) -> bool:
    """A comment, a footer or a total: none of them is an order."""
    first, *others = (cell for cell in row.cells if cell)
    if first.casefold() == depot.casefold():
        return False
    if not others:
        return first in (row[0], sheet.cell(row, "id")) and not first[0].isdigit()
    if folded(first) not in _TOTALS:
        return False
    # A customer may be called Total too, but has a place and is not the sum of the others.
    unplaced = any(role in sheet.columns and not sheet.cell(row, role) for role in ("x", "lat"))
    return unplaced or (row is sheet.rows[-1] and any(_sums_up(sheet, mark) for mark in ".,"))


def _sums_up(sheet: Sheet, mark: str) -> bool:
    *loads, last = (
        sum(readings(sheet.cell(row, role)).get(mark, 0.0) for role in ("delivery", "pickup"))
        for row in sheet.rows
    )
    return last > 0 and math.isclose(sum(loads), last, rel_tol=1e-3)


def _check_extras(sheet: Sheet) -> None:
    used = {column.index for column in sheet.columns.values()}
    values: dict[int, set[str]] = {}
    for row in sheet.rows:
        for index, cell in enumerate(row.cells[: len(sheet.header.cells)]):
            if cell and index not in used:
                values.setdefault(index, set()).add(cell)
    titles = []
    for index, title in enumerate(sheet.header.cells):
        if index in values:
            with at(sheet.grid.place(sheet.header)):
                check_extra(title, values[index], sheet.columns)
        if index in values or (title and index not in used):
            titles.append(quoted(title) if title else f"{index + 1} (no name)")
    if titles:
        sheet.notes.append(_ignored("column", titles))


def _ignored(noun: str, names: list[str]) -> str:
    more = f" and {len(names) - 10:,} more" if len(names) > 10 else ""
    return f"ignored {noun}{'s' if len(names) > 1 else ''} {', '.join(names[:10])}{more}"


def check_widths(sheet: Sheet, depot: str) -> None:
    """Refuse a row of text whose cells may have slid into the wrong columns."""
    if sheet.grid.separator is None:
        return
    width = len(sheet.header.cells)
    orders = [row for row in sheet.rows if sheet.cell(row, "id").casefold() != depot.casefold()]
    # Some programs end every row but the header with a separator.
    longest = max(width, min((len(row.cells) for row in orders), default=0))
    needed = (column for role, column in sheet.columns.items() if role not in ("service", "time"))
    shortest = width if sheet.grid.separator == " " else 1 + max(c.index for c in needed)
    for row in orders:
        if len(row.cells) > longest or any(row.cells[width:]):
            advice = f"put quotes around a cell that holds {sheet.grid.separator!r}"
        elif len(row.cells) < shortest:
            advice = "a cell is missing, or the file is cut short"
        else:
            continue
        raise InputError(
            f"{sheet.grid.place(row)}: {len(row.cells)} cells under a header of {width}; {advice}"
        )
