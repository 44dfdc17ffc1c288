"""Names for the kinds of array, and tables: named tuples of arrays with a row for each entry."""

from collections.abc import Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]
Table = TypeVar("Table", bound=tuple[Any, ...])


def rows_of(table: Table, rows: Ints | Flags) -> Table:
    return type(table)(*(column[rows] for column in table))


def stacked(tables: Sequence[Table]) -> Table:
    return type(tables[0])(*map(np.concatenate, zip(*tables, strict=True)))
