"""Numbers as people write them: 1234.5, 1,234.5, 1.234,5, 1 234,5."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property, partial
from itertools import islice

from attrs import Factory, define

from ...model.errors import InputError
from ...model.limits import MAX_MAGNITUDE
from ..messages import quoted
from .grid import WorkbookNumber, readable

DASHES = {"-", "--", "\u2013", "\u2014"}
NOTHING = {"na", "n/a", "null", "none", "\\n"}

_SIGNS = str.maketrans("\u2212\u2013\uff0d\u2019\uff0e\u066b", "---'..")
_SURELY_POINT = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")
_WHOLE = re.compile("[0-9]{1,15}")
_LONGEST = 60
_SAMPLE = 20_000


def _spelling(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{group} '])(?:\d{{3}}\1|\d\d\1)*\d{{3}}"
    whole = rf"(?:\d+|{grouped})(?:[{decimal}]\d*)?"
    return re.compile(rf"[+-]?(?:{whole}|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


def readings(cell: str) -> dict[str, float]:
    """Return the cell's value under each decimal mark that makes a number of it."""
    text = cell.removeprefix("'")
    if len(text) > _LONGEST:
        return {}
    if text.isascii() and text.isdigit():
        return dict.fromkeys(_SPELLINGS, float(text))
    if _SURELY_POINT.fullmatch(text):
        return {".": float(text)}
    if not text.isascii():
        text = "".join(str(unicodedata.decimal(c, c)) for c in text.translate(_SIGNS))
    return {
        mark: float(text.translate(_PLAIN[mark]))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(text)
    }


def _marks(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks that these cells show beyond doubt."""
    texts = (cell for cell in islice(cells, _SAMPLE) if not isinstance(cell, WorkbookNumber))
    return {next(iter(found)) for text in set(texts) if len(found := readings(text)) == 1}


@define
class Numbers:
    """Reads the numbers of one column, or of a matrix.

    Only a cell such as 1,250 is in doubt. `--decimal` settles it, or else the other cells of its
    column, or else those of the whole table.
    """

    column: Callable[[], Iterable[str]]
    table: Callable[[], Iterable[str]]
    separator: str | None
    chosen: str | None
    notes: list[str] = Factory(list)

    @cached_property
    def mark(self) -> str | None:
        if self.chosen:
            return self.chosen
        marks = _marks(self.column())
        if not marks:
            marks = _marks(self.table())
            # Semicolons go with decimal commas, and the points may be pasted coordinates.
            if self.separator == ";" and any("," in cell for cell in self.column()):
                marks -= {"."}
        if not marks and self.separator == "," and not any("," in c for c in self.column()):
            return "."
        return next(iter(marks)) if len(marks) == 1 else None

    def signed(self, cell: str) -> float:
        is_plain = isinstance(cell, WorkbookNumber) or _WHOLE.fullmatch(cell)
        value = float(cell) if is_plain else self._value(readable(cell))
        if not abs(value) <= MAX_MAGNITUDE:
            raise InputError(f"{quoted(cell)} is beyond the limit of {MAX_MAGNITUDE:g}")
        return value + 0.0

    def amount(self, cell: str) -> float:
        value = self.signed(cell)
        if value < 0:
            raise InputError(f"{quoted(cell)} must not be negative")
        return value

    def _value(self, cell: str) -> float:
        found = readings(cell)
        if not found:
            raise InputError(f"{quoted(cell)} is not a number")
        if self.chosen and self.chosen not in found:
            raise InputError(f"{quoted(cell)} is not a number with --decimal {self.chosen!r}")
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        if self.mark is None:
            raise InputError(
                f"{quoted(cell)} could be {found['.']:g} or {found[',']:g}; "
                "say which with --decimal point or --decimal comma"
            )
        if self.mark not in cell and not self.chosen and not self.notes:
            self.notes.append(f"{quoted(cell)} taken as {found[self.mark]:g} (--decimal)")
        return found[self.mark]


def _degrees(cell: str, hemispheres: str, limit: int) -> float:
    """Read a latitude or a longitude, where a mark can only be a decimal one."""
    text = readable(cell).upper().replace("°", "").strip()
    bare = text.strip(hemispheres + " ")
    found = readings(bare)
    letters = len(text.replace(" ", "")) - len(bare)
    if not found or " " in bare or letters > 1 or (letters and found and min(found.values()) < 0):
        raise InputError(f"{quoted(cell)} is not a number of degrees such as 52.0907")
    value = min(found.values(), key=abs)
    if not abs(value) <= limit:
        raise InputError(f"{quoted(cell)} is not between -{limit} and {limit} degrees")
    return -value if letters and hemispheres[1] in text else value


DEGREES = {
    "lat": partial(_degrees, hemispheres="NS", limit=90),
    "lon": partial(_degrees, hemispheres="EW", limit=180),
}
