"""A file that has to be a table, such as a road matrix or a fleet."""

from ..decoding import decode
from ..files import FilePath, read_bytes
from .delimited import text_grids
from .grid import Grid
from .workbook import is_workbook, workbook_grids


def read_grids(path: FilePath, encoding: str | None) -> tuple[list[Grid], list[str]]:
    """Return the ways to read it, and a note if its encoding had to be guessed."""
    if is_workbook(data := read_bytes(path)):
        return workbook_grids(data, None), []
    text, notes = decode(data, encoding)
    return text_grids(text), notes
