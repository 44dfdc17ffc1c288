"""What the search needs from a model whose solutions still have to be traced to routes."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..branch_and_cut.algorithm import Limit
from ..branch_and_cut.linear_program import Cut, LinearProgram
from ..tracing.itineraries import LegCounts
from .violated_sets import Border


class Relaxation(Protocol):
    """Some shortest plan is among its solutions, though not every solution is a plan."""

    @property
    def lp(self) -> LinearProgram: ...

    @property
    def priorities(self) -> Sequence[Ints]:
        """Sets of columns to branch on before the others."""

    def leaving_out(self, requests: int) -> Sequence[Limit]:
        """Get ready for a search in which so many servable requests may go unserved."""

    def separate(self, x: Floats, *, thorough: bool) -> Sequence[Cut]: ...

    def leg_counts(self, x: Floats) -> Sequence[LegCounts]: ...

    def served(self, x: Floats) -> Collection[str]: ...

    def escapes(self, x: Floats, sites: Collection[int]) -> Sequence[Limit]:
        """Return limits, one of which holds in any solution that differs from x at these sites."""


class Legs(NamedTuple):
    """Whole-numbered columns that count legs: the number of each, and the sites at its ends."""

    columns: Ints
    tails: Ints
    heads: Ints

    def joined(self, x: Floats, size: int) -> Floats:
        """Return how often each pair of sites is joined, in either direction."""
        cells = np.bincount(self.tails * size + self.heads, x[self.columns], size * size)
        matrix: Floats = cells.reshape(size, size).astype(float)
        np.fill_diagonal(matrix, 0)
        return matrix + matrix.T

    def crossing(self, border: Border) -> Flags:
        """Return which legs cross a border."""
        crossing: Flags = border.inside[self.tails] != border.inside[self.heads]
        return crossing if border.counts_depot else crossing & (self.tails > 0) & (self.heads > 0)

    def used(self, x: Floats) -> list[tuple[int, int, int, int]]:
        """Return the column, tail, head and count of each leg of a whole-numbered solution."""
        counts = np.rint(x[self.columns]).astype(int)
        rows = np.column_stack([self.columns, self.tails, self.heads, counts])
        return [tuple(row) for row in rows[counts > 0].tolist()]

    def counts(self, x: Floats) -> Counter[tuple[int, int]]:
        """Return how often a whole-numbered solution drives from each site to each other."""
        return Counter(leg for _, a, b, n in self.used(x) if a != b for leg in [(a, b)] * n)

    def fewer(self, x: Floats, sites: Collection[int]) -> list[Limit]:
        """Return a limit for each way to drive one of the legs at these sites less often."""
        return [
            Limit(column, False, count - 1)
            for column, tail, head, count in self.used(x)
            if tail in sites or head in sites
        ]
