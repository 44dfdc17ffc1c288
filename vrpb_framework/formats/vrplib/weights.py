"""Distances: TSPLIB's functions of coordinates, and its layouts of a matrix."""

from collections.abc import Callable

import numpy as np

from ...model.errors import InputError
from ...model.geometry import Floats, euclidean
from ..places import quoted
from .parsing import Entry

_ROUNDED: dict[str, Callable[[Floats, Floats], Floats]] = {
    # TSPLIB rounds halves up, where NumPy rounds them to the even number.
    "EUC_2D": lambda a, b: np.floor(euclidean(a, b) + 0.5),
    "CEIL_2D": lambda a, b: np.ceil(euclidean(a, b)),
    "FLOOR_2D": lambda a, b: np.floor(euclidean(a, b)),
    "MAN_2D": lambda a, b: np.floor(np.abs(a - b).sum(axis=-1) + 0.5),
    "MAX_2D": lambda a, b: np.floor(np.abs(a - b).max(axis=-1) + 0.5),
}
_TYPES = ("EXPLICIT", "EXACT_2D", *_ROUNDED)

# The columns that each row gives. One triangle by columns is the other triangle by rows.
_SPANS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, size: range(size),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda row, size: range(row + 1, size)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda row, size: range(row)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda row, size: range(row, size)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda row, size: range(row + 1)),
}


def weight_type(entries: dict[str, Entry]) -> str:
    entry, matrix = entries.get("EDGE_WEIGHT_TYPE"), entries.get("EDGE_WEIGHT_SECTION")
    if entry is None:
        if matrix is None:
            raise InputError("EDGE_WEIGHT_TYPE is missing; EUC_2D is rounded, and EXACT_2D is not")
        return "EXPLICIT"
    if entry.word not in _TYPES:
        raise entry.fault(f"{quoted(entry.word)} is not supported; use one of {', '.join(_TYPES)}")
    needed = "EDGE_WEIGHT_SECTION" if entry.word == "EXPLICIT" else "NODE_COORD_SECTION"
    if needed not in entries:
        raise entry.fault(f"is {entry.word}, but there is no {needed}")
    if matrix is not None and entry.word != "EXPLICIT":
        raise matrix.fault(f"needs EDGE_WEIGHT_TYPE to be EXPLICIT, not {entry.word}")
    return entry.word


def distances(entries: dict[str, Entry], size: int, points: Floats | None) -> Floats | None:
    """Return the matrix, or None where the coordinates give the distances as they are."""
    kind = weight_type(entries)
    if kind == "EXACT_2D":
        return None
    if kind == "EXPLICIT":
        matrix = _explicit(entries["EDGE_WEIGHT_SECTION"], entries.get("EDGE_WEIGHT_FORMAT"), size)
    else:
        assert points is not None
        matrix = np.empty((size, size))
        for row, point in enumerate(points):
            matrix[row] = _ROUNDED[kind](point, points)
    # An instance takes a read-only matrix without copying it.
    matrix.setflags(write=False)
    return matrix


def _explicit(section: Entry, layout: Entry | None, size: int) -> Floats:
    name = layout.word if layout else "FULL_MATRIX"
    if layout and name not in _SPANS:
        raise layout.fault(f"{quoted(name)} is not supported; use one of {', '.join(_SPANS)}")
    spans = [_SPANS[name](row, size) for row in range(size)]
    values = _values(section)
    if len(values) != (needed := sum(map(len, spans))):
        raise section.fault(
            f"has {len(values):,} numbers, but EDGE_WEIGHT_FORMAT {name} with DIMENSION {size} "
            f"needs {needed:,}"
        )
    matrix, used = np.zeros((size, size)), 0
    for row, span in enumerate(spans):
        matrix[row, span.start : span.stop] = values[used : used + len(span)]
        if name != "FULL_MATRIX":
            matrix[span.start : span.stop, row] = values[used : used + len(span)]
        used += len(span)
    return matrix


def _values(section: Entry) -> Floats:
    parts = [np.empty(0)]
    for line in section.body:
        parts.append(line.numbers())
        if parts[-1].min() < 0:
            raise line.fault(f"a distance must not be negative, and one is {parts[-1].min():g}")
    return np.concatenate(parts)
