"""Sections that say something about each node."""

from collections.abc import Iterable

import numpy as np
from attrs import frozen

from ...model.errors import InputError
from ...model.geometry import Floats
from ...model.limits import MAX_SITES
from ..unmodelled import LOAD_DIMENSIONS, unmodelled
from .parsing import Entries, Entry, Line

Table = dict[str, Floats]

_WINDOW = ("earliest", "latest")
COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "BACKHAUL_SECTION": ("pickup",),
    "SERVICE_TIME_SECTION": ("service",),
    "TIME_WINDOW_SECTION": _WINDOW,
    "RELEASE_TIME_SECTION": ("release",),
    "PRIZE_SECTION": ("prize",),
    "PICKUP_AND_DELIVERY_SECTION": ("unused", *_WINDOW, "service", "pickup", "delivery"),
    # JD's
    "NODE_SECTION": ("delivery", "pickup", *_WINDOW, "service"),
    # Solomon's
    "CUSTOMER": ("x", "y", "delivery", *_WINDOW, "service"),
    # Kilby's
    "LOCATION_COORD_SECTION": ("x", "y"),
    "DEPOT_LOCATION_SECTION": ("location",),
    "VISIT_LOCATION_SECTION": ("location",),
    "DURATION_SECTION": ("service",),
    "DEPOT_TIME_WINDOW_SECTION": _WINDOW,
    "TIME_AVAIL_SECTION": ("time",),
}
_SIGNED = {"x", "y", "unused", "signed demand"}


@frozen
class Nodes:
    """The nodes are numbered from `first`. `source` is what says how many there are.

    The vehicles of sections with a line for each are numbered in the same way.
    """

    count: int
    first: int
    source: str
    noun: str = "node"

    @classmethod
    def of(
        cls, entries: Entries, key: str, sections: Iterable[str], limit: int = MAX_SITES
    ) -> "Nodes":
        if key not in entries:
            raise InputError(f"{key}, the number of nodes, is missing")
        count = int(entries[key].number(whole=True))
        if not 1 <= count <= limit:
            raise entries[key].fault(
                f"is {count:,}, and must be from 1 to the limit of {limit:,} nodes"
            )
        rows = (line for name in sections if name in entries for line in entries[name].body)
        return cls.numbering(count, rows, key)

    @classmethod
    def numbering(cls, count: int, rows: Iterable[Line], source: str) -> "Nodes":
        first = 0 if any(line.text.split(None, 1)[0] == "0" for line in rows) else 1
        return cls(count, first, source)

    def name(self, index: int) -> str:
        return str(index + self.first)

    def index(self, node: float, line: Line) -> int:
        last = self.first + self.count - 1
        if not (node.is_integer() and self.first <= node <= last):
            raise line.fault(
                f"there is no {self.noun} {node:g}: {self.source} makes them {self.first} to {last}"
            )
        return int(node) - self.first

    def listed(self, entry: Entry) -> list[int]:
        """Read a section that lists nodes, up to an optional -1."""
        found = [(node, line) for line in entry.body for node in line.numbers().tolist()]
        if found and found[-1][0] == -1:
            found.pop()
        return list(dict.fromkeys(self.index(node, line) for node, line in found))

    def lines(self, entry: Entry) -> list[Line]:
        """Return the lines of a section that has one for each node, in the nodes' order."""
        lines: dict[int, Line] = {}
        for line in entry.rows:
            (node,) = Line(line.number, line.text.split(None, 1)[0]).numbers().tolist()
            if lines.setdefault(self.index(node, line), line) is not line:
                raise line.fault(f"{self.noun} {node:g} is in {entry.name} twice")
        for index in (index for index in range(self.count) if index not in lines):
            missing = f"{self.noun} {self.name(index)}"
            raise entry.fault(f"has no line for {missing}; {self.source} is {self.count}")
        return [lines[index] for index in range(self.count)]

    def table(self, entry: Entry, names: tuple[str, ...] = ()) -> Table:
        """Read such a section into its columns."""
        names = names or COLUMNS[entry.name]
        rows = {line: row_of(line, entry.name, (self.noun, *names))[1:] for line in entry.rows}
        table = np.array([rows[line] for line in self.lines(entry)]).reshape(-1, len(names))
        return dict(zip(names, table.T, strict=True))

    def column(self, entries: Entries, section: str) -> Floats:
        """Read a section with one figure for each node, which is 0 if there is no such section."""
        if section not in entries:
            return np.zeros(self.count)
        return next(iter(self.table(entries[section]).values()))


def row_of(line: Line, section: str, names: tuple[str, ...]) -> list[float]:
    values: list[float] = line.numbers().tolist()
    if len(values) > len(names) and names[1:] in (("demand",), ("pickup",), ("capacity",)):
        raise line.fault(unmodelled(f"a second {names[1]} in {section}", LOAD_DIMENSIONS))
    if len(values) != len(names):
        raise line.fault(
            f"a line of {section} has {len(names)} numbers ({', '.join(names)}), not {len(values)}"
        )
    for name, value in zip(names, values, strict=True):
        if value < 0 and name not in _SIGNED:
            raise line.fault(f"the {name} must not be negative, and is {value:g}")
    if "latest" in names:
        opens, closes = (values[names.index(name)] for name in _WINDOW)
        if closes < opens:
            raise line.fault(f"the window ends at {closes:g}, before it starts at {opens:g}")
    return values
