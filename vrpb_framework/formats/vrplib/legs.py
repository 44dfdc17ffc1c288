"""JD's DISTANCETIME_SECTION: a line for each leg, with its two nodes, its length and its time."""

import numpy as np

from ...model.geometry import Floats
from .nodes import Nodes, row_of
from .parsing import Entry, Line

_COLUMNS = ("from", "to", "distance", "time")


def read_legs(section: Entry, nodes: Nodes) -> tuple[Floats, Floats]:
    """Return the distances and the durations."""
    rows, size = _rows(section), nodes.count
    ends = rows[:, :2] - nodes.first
    for row, end in np.argwhere((ends < 0) | (ends >= size) | (ends % 1 != 0))[:1]:
        nodes.index(float(rows[row, end]), section.body[row])
    cells = (ends[:, 0] * size + ends[:, 1]).astype(np.intp)
    given = np.zeros(size * size, dtype=np.bool_)
    given[cells] = True

    def leg(cell: int) -> str:
        return "leg from node {} to node {}".format(*map(nodes.name, divmod(int(cell), size)))

    if given.sum() < len(cells):
        row = np.setdiff1d(np.arange(len(cells)), np.unique(cells, return_index=True)[1])[0]
        raise section.body[row].fault(f"the {leg(cells[row])} is given twice")
    given[:: size + 1] = True
    if not given.all():
        raise section.fault(f"has no {leg(int(given.argmin()))}")
    matrices = np.zeros((2, size * size))
    matrices[:, cells] = rows[:, 2:].T
    return matrices[0].reshape(size, size), matrices[1].reshape(size, size)


def _rows(section: Entry) -> Floats:
    """Read all lines at once, for there may be millions, and one by one only to find a fault."""
    texts = [line.text for line in section.body]
    try:
        rows = Line(0, " ".join(texts)).numbers().reshape(len(texts), len(_COLUMNS))
        if rows.min(initial=0) >= 0 and all(len(text.split()) == len(_COLUMNS) for text in texts):
            return rows
    except ValueError:
        pass
    return np.array([row_of(line, section.name, _COLUMNS) for line in section.body])
