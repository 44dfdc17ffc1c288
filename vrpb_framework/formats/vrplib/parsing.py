"""Splitting a file into specifications and sections, in any order, with their line numbers."""

import re
from collections.abc import Iterator

import numpy as np
from attrs import Factory, define, frozen

from ...model.errors import InputError, suggest
from ...model.geometry import Floats
from ...model.limits import MAX_MAGNITUDE
from ..decoding import lines
from ..messages import quoted
from ..unmodelled import refuse_unmodelled, unmodelled

_SPECIFICATIONS = {
    "NAME",
    "TYPE",
    "DIMENSION",
    "CAPACITY",
    "VEHICLES",
    "DISTANCE",
    "SERVICE_TIME",
    "SCALE",
    "EDGE_WEIGHT_TYPE",
    "EDGE_WEIGHT_FORMAT",
}
_SECTIONS = {
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "BACKHAUL_SECTION",
    "PICKUP_AND_DELIVERY_SECTION",
    "SERVICE_TIME_SECTION",
    "TIME_WINDOW_SECTION",
    "DEPOT_SECTION",
}
_REMARKS = {"COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "BEST_KNOWN", "OPTIMUM"}
_SYNONYMS = {"SALESMEN": "VEHICLES", "VEHICLES_MAX_DURATION": "DISTANCE"}
_KNOWN = _SPECIFICATIONS | _SECTIONS | _REMARKS

_KEYWORD = re.compile(r"(?!(?:nan|inf|infinity)\b)([a-z]\w*)\s*[:=]?\s*(.*)", re.IGNORECASE)
_NOT_NUMERIC = re.compile(r"[^0-9eE+\-.\s]")
_NUMBER = re.compile(r"[+-]?([0-9]++\.?[0-9]*+|\.[0-9]+)([eE][+-]?[0-9]+)?")
_SIGNATURE = re.compile(
    r"^[ \t]*+(dimension[ \t:=]++[0-9]++|\w{1,40}_section)[ \t:]*+$", re.I | re.M
)


@frozen
class Line:
    number: int
    text: str

    def fault(self, cause: object) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    def numbers(self) -> Floats:
        words = self.text.split()
        try:
            values = None if _NOT_NUMERIC.search(self.text) else np.array(words, dtype=np.float64)
        except ValueError:
            values = None
        if values is None or (np.abs(values) > MAX_MAGNITUDE).any():
            word = next(word for word in words if not _is_number(word))
            raise self.fault(f"{quoted(word)} is not a number of ordinary size, such as 12 or 3.5")
        return values


def _is_number(word: str) -> bool:
    return bool(_NUMBER.fullmatch(word)) and abs(float(word)) <= MAX_MAGNITUDE


@define
class Entry:
    """A keyword, the rest of its line and, for a section, the lines below it."""

    name: str
    head: Line
    body: list[Line] = Factory(list)

    def fault(self, cause: str) -> InputError:
        return self.head.fault(f"{self.name} {cause}")

    @property
    def word(self) -> str:
        return next(iter(self.head.text.upper().split()), "")

    def number(self, *, whole: bool = False) -> float:
        values = self.head.numbers()
        if len(values) != 1 or values[0] < 0 or (whole and not values[0].is_integer()):
            kind = "whole number" if whole else "number"
            raise self.fault(f"must be one {kind} of 0 or more, not {quoted(self.head.text)}")
        return float(values[0])


def looks_like_vrplib(text: str) -> bool:
    return _SIGNATURE.search(text, 0, 100_000) is not None


def parse(text: str) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    section: Entry | None = None
    for line in _until_eof(text):
        if match := _KEYWORD.fullmatch(line.text):
            entry = Entry(_keyword(match[1], line), Line(line.number, match[2]))
            _add(entries, entry)
            section = entry if entry.name in _SECTIONS else None
            if section and entry.head.text:
                section.body.append(entry.head)
        elif section is None:
            raise line.fault(f"{quoted(line.text)} is neither a specification nor in a section")
        else:
            section.body.append(line)
    return entries


def _until_eof(text: str) -> Iterator[Line]:
    ended = False
    for number, raw in enumerate(lines(text), 1):
        line = Line(number, raw.strip().lstrip("\ufeff"))
        if line.text.upper() == "EOF":
            ended = True
        elif ended:
            if (match := _KEYWORD.match(line.text)) and match[1].upper() in _KNOWN - _REMARKS:
                raise line.fault(f"{match[1]} comes after EOF; move it up, or remove it")
        elif line.text and not line.text.startswith("#"):
            yield line


def _keyword(word: str, line: Line) -> str:
    name = _SYNONYMS.get(word.upper(), word.upper())
    if name in _KNOWN:
        return name
    try:
        refuse_unmodelled(name.removesuffix("_SECTION"), name)
        if name == "CAPACITY_SECTION" or name.startswith("VEHICLES_"):
            raise unmodelled(name[:40], "mixed fleets")
    except InputError as error:
        raise line.fault(error) from None
    hint = suggest(name[:40], (known.lower() for known in _KNOWN))
    nearest = re.sub(r"'\w+'", lambda match: match[0].upper(), hint) if "?" in hint else ""
    raise line.fault(f"the keyword {quoted(word)} is not supported{nearest}")


def _add(entries: dict[str, Entry], entry: Entry) -> None:
    if entry.name in _REMARKS:
        return
    first = entries.setdefault(entry.name, entry)
    if first is not entry:
        raise entry.fault(f"is given twice, first on line {first.head.number}")
