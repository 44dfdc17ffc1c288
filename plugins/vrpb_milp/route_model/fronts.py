"""Pareto fronts of many groups at once."""

import numpy as np

from ..arrays import Floats, Ints


def front(group: Ints, first: Floats, second: Floats) -> Ints:
    """Return the rows that no other of their group beats in both values, by group and `first`.

    Of equal rows the earliest is kept.
    """
    rows = np.lexsort((second, first, group))
    # Ranks stand for `second`, so that each group's can lie exactly below the last one's.
    ranks = np.unique(second, return_inverse=True)[1][rows] - group[rows] * len(rows)
    is_better = np.ones(len(rows), dtype=bool)
    is_better[1:] = ranks[1:] < np.minimum.accumulate(ranks)[:-1]
    kept: Ints = rows[is_better]
    return kept
