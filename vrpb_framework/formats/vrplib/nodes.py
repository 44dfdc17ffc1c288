"""Sections that say something about each node."""

from collections.abc import Iterable

import numpy as np
from attrs import frozen

from ...model.errors import InputError
from ...model.geometry import Floats
from ...model.limits import MAX_SITES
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
    """The nodes are numbered from `first`. `source` is what says how many there are."""

    count: int
    first: int
    source: str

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
                f"there is no node {node:g}: {self.source} makes them {self.first} to {last}"
            )
        return int(node) - self.first

    def listed(self, entry: Entry) -> list[int]:
        """Read a section that lists nodes, up to an optional -1."""
        found = [(node, line) for line in entry.body for node in line.numbers().tolist()]
        if found and found[-1][0] == -1:
            found.pop()
        return list(dict.fromkeys(self.index(node, line) for node, line in found))

    def table(self, entry: Entry, names: tuple[str, ...] = ()) -> Table:
        """Read a section with one line for each node into its columns, in the nodes' order."""
        names = names or COLUMNS[entry.name]
        table = np.full((len(names), self.count), np.nan)
        closed = entry.body and entry.body[-1].text == "-1"
        for line in entry.body[:-1] if closed else entry.body:
            node, *values = row_of(line, entry.name, ("node", *names))
            index = self.index(node, line)
            if not np.isnan(table[0, index]):
                raise line.fault(f"node {node:g} is in {entry.name} twice")
            table[:, index] = values
        if len(missing := np.flatnonzero(np.isnan(table[0]))):
            node_name = self.name(int(missing[0]))
            raise entry.fault(f"has no line for node {node_name}; {self.source} is {self.count}")
        return dict(zip(names, table, strict=True))

    def column(self, entries: Entries, section: str) -> Floats:
        """Read a section with one figure for each node, which is 0 if there is no such section."""
        if section not in entries:
            return np.zeros(self.count)
        return next(iter(self.table(entries[section]).values()))


def row_of(line: Line, section: str, names: tuple[str, ...]) -> list[float]:
    values: list[float] = line.numbers().tolist()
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
