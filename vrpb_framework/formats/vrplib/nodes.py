"""Sections that say something about each node."""

import numpy as np
from attrs import frozen

from ...model.errors import InputError
from ...model.geometry import Floats
from ...model.limits import MAX_SITES
from .parsing import Entry, Line

_COLUMNS = {
    "NODE_COORD_SECTION": ("x", "y"),
    "DISPLAY_DATA_SECTION": ("x", "y"),
    "DEMAND_SECTION": ("demand",),
    "BACKHAUL_SECTION": ("pickup",),
    "SERVICE_TIME_SECTION": ("service",),
    "TIME_WINDOW_SECTION": ("earliest", "latest"),
    "PICKUP_AND_DELIVERY_SECTION": (
        "unused",
        "earliest",
        "latest",
        "service",
        "pickup",
        "delivery",
    ),
}
_SIGNED = {"x", "y", "unused"}


@frozen
class Nodes:
    """The nodes are numbered from `first`, which is 1 in all but a few files."""

    count: int
    first: int

    @classmethod
    def of(cls, entries: dict[str, Entry]) -> "Nodes":
        if "DIMENSION" not in entries:
            raise InputError("DIMENSION, the number of nodes, is missing")
        count = int(entries["DIMENSION"].number(whole=True))
        if not 1 <= count <= MAX_SITES:
            raise entries["DIMENSION"].fault(
                f"is {count:,}, and must be from 1 to the limit of {MAX_SITES:,} sites"
            )
        rows = (line for name in _COLUMNS if name in entries for line in entries[name].body)
        return cls(count, 0 if any(line.text.split(None, 1)[0] == "0" for line in rows) else 1)

    def name(self, index: int) -> str:
        return str(index + self.first)

    def index(self, node: float, line: Line) -> int:
        last = self.first + self.count - 1
        if not (node.is_integer() and self.first <= node <= last):
            raise line.fault(
                f"there is no node {node:g}: DIMENSION makes them {self.first} to {last}"
            )
        return int(node) - self.first

    def listed(self, entry: Entry) -> list[int]:
        """Read a section that lists nodes, up to an optional -1."""
        found = [(node, line) for line in entry.body for node in line.numbers().tolist()]
        if found and found[-1][0] == -1:
            found.pop()
        return list(dict.fromkeys(self.index(node, line) for node, line in found))

    def table(self, entry: Entry) -> dict[str, Floats]:
        """Read a section with one line for each node into its columns, in the nodes' order."""
        names = _COLUMNS[entry.name]
        table = np.full((len(names), self.count), np.nan)
        closed = entry.body and entry.body[-1].text == "-1"
        for line in entry.body[:-1] if closed else entry.body:
            node, *values = _row(line, entry.name)
            index = self.index(node, line)
            if not np.isnan(table[0, index]):
                raise line.fault(f"node {node:g} is in {entry.name} twice")
            table[:, index] = values
        if len(missing := np.flatnonzero(np.isnan(table[0]))):
            node_name = self.name(int(missing[0]))
            raise entry.fault(f"has no line for node {node_name}; DIMENSION is {self.count}")
        return dict(zip(names, table, strict=True))


def _row(line: Line, section: str) -> list[float]:
    names = ("node", *_COLUMNS[section])
    values: list[float] = line.numbers().tolist()
    if len(values) != len(names):
        raise line.fault(
            f"a line of {section} has {len(names)} numbers ({', '.join(names)}), not {len(values)}"
        )
    for name, value in zip(names, values, strict=True):
        if value < 0 and name not in _SIGNED:
            raise line.fault(f"the {name} must not be negative, and is {value:g}")
    return values
