"""CSV that a spreadsheet opens as it was meant."""

import codecs
import csv
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from itertools import chain
from numbers import Number

from ..files import FilePath, replacing

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(path: FilePath, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table in which no text can be taken for a formula. None is an empty cell."""
    with replacing(path) as file, tempfile.TemporaryFile() as spool:
        writer = csv.writer(codecs.getwriter("utf-8")(spool, "backslashreplace"))
        writer.writerows(map(_never_a_formula, row) for row in chain([header], rows))
        spool.seek(0)
        # Excel needs the mark to read anything beyond ASCII; other programs are better without.
        if not all(line.isascii() for line in spool):
            file.write(codecs.BOM_UTF8)
        spool.seek(0)
        shutil.copyfileobj(spool, file)


def _never_a_formula(cell: object) -> object:
    if cell is None or isinstance(cell, Number):
        return cell
    text = str(cell)
    return "'" + text if text.startswith(_FORMULA_STARTS) else text
