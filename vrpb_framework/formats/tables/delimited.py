"""Rows of CSV, TSV and the like."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from ...model.errors import InputError
from ..decoding import lines
from ..files import MEGABYTE
from .grid import Grid, Row, trimmed

_SEPARATORS = ",;\t| "
# Most rows, and all the millions of cells of a matrix, hold nothing to trim.
_TIDY = re.compile(r"[!#-~]*")


def text_grids(text: str) -> list[Grid]:
    """Return one reading for each separator. The header decides between them."""
    return [
        Grid(partial(_rows, text, separator), partial(_head, text, separator), separator)
        for separator in _SEPARATORS
    ]


def _head(text: str, separator: str) -> Iterator[Row]:
    with suppress(InputError):
        yield from _rows(text[:MEGABYTE], separator, strict=False)


def _rows(text: str, separator: str, strict: bool = True) -> Iterator[Row]:
    # Without `strict`, a quote that is never closed would swallow the rows after it.
    records = csv.reader(
        _lines(text, separator), delimiter=separator, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for number, record in enumerate(records, 1):
            tidy = _TIDY.fullmatch("".join(record))
            cells = record if tidy else [_without_formula_guard(trimmed(cell)) for cell in record]
            if any(cells):
                yield Row(number, cells)
    except csv.Error:
        raise InputError(
            f'row {number + 1}: a quote (") is not closed where its cell ends, or a cell is longer '
            f"than {csv.field_size_limit():,} characters"
        ) from None


def _lines(text: str, separator: str) -> Iterator[str]:
    padded_quote = re.compile(rf'" ++(?={re.escape(separator)}|$)')
    for number, line in enumerate(lines(text), 1):
        if len(line) > MEGABYTE:
            raise InputError(f"line {number} is longer than the limit of 1 MB")
        yield line.strip() if separator == " " else padded_quote.sub('"', line)


def _without_formula_guard(cell: str) -> str:
    """Exports write ="007" to keep a spreadsheet from dropping the zeros."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
