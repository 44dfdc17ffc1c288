"""Load cuts for a few requests that may be split: every set is tried, and routes count by load."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, rows_of, stacked
from ..models.rounding import rounded
from .load_cuts import Solution
from .request_graph import RequestGraph

MOST_REQUESTS = 16

_VIOLATION = 0.02
_TIGHTEST = 600
_MOST_CUTS = 15


class SubsetCuts(NamedTuple):
    """A row for each set: its load by node, what each kind can carry of that, and the rounding."""

    loads: Floats
    carried: Floats
    unit: Floats
    per_node: Floats
    needs: Floats


class SubsetSeparator:
    """A route carries for a set no more than its vehicle holds, or its own stops there ask for.

    Whole routes that keep all these cuts can share out the deliveries, and the pickups.
    """

    def __init__(self, graphs: Sequence[RequestGraph]) -> None:
        fresh, self._sizes = graphs[0], graphs[0].network.sizes
        self._bits = np.append(0, 1 << np.arange(fresh.size - 1))
        self._masks = np.arange(1 << fresh.size - 1)
        self._sets = (self._masks[:, None] & self._bits) > 0
        self._loads = np.array([fresh.delivery, fresh.pickup])
        self._totals = self._loads @ self._sets.T
        self._room = np.array([(graph.most_goods, graph.most_returns) for graph in graphs]).T
        self.none = self._cuts(0, self._masks[:0], 1.0)

    def weights(self, cuts: SubsetCuts, kinds: Ints, visited: Flags) -> Floats:
        """Return what each of these routes counts for in each cut."""
        sizes = np.minimum(cuts.loads @ visited.T, cuts.carried[:, kinds])
        return rounded(cuts.loads.sum(axis=1), cuts.unit, sizes)[0]

    def violated(self, solution: Solution, *, by_entries: bool) -> SubsetCuts:
        """Return the worst cuts, among the sets that have the least room to spare."""
        kinds, paths, shares, left = solution
        masks = np.array([self._bits[list(path)].sum() for path in paths], dtype=np.intp)
        found = []
        for part, totals in enumerate(self._totals):
            spare = self._sets @ (self._loads[part] * left) - totals if left.any() else -totals
            for mask, room, share in zip(masks, self._room[part, kinds], shares, strict=True):
                spare += share * np.minimum(totals[self._masks & mask], room)
            spare[self._sets @ (self._loads[part] == 0)] = spare[0] = np.inf
            tight = np.argsort(spare, kind="stable")[: min(_TIGHTEST, np.isfinite(spare).sum())]
            found += [self._cuts(part, tight, unit) for unit in (*self._sizes, totals[tight])]
        cuts = stacked(found)
        given = self.weights(cuts, kinds, self._sets[masks]) @ shares + cuts.per_node @ left
        missing = (cuts.needs - given) / np.sqrt(cuts.needs.clip(min=1))
        worst = np.argsort(-missing, kind="stable")[:_MOST_CUTS]
        is_whole = np.allclose(shares, np.rint(shares))
        return rows_of(cuts, worst[missing[worst] > (1e-5 if is_whole else _VIOLATION)])

    def _cuts(self, part: int, masks: Ints, unit: Floats | float) -> SubsetCuts:
        loads, units = self._sets[masks] * self._loads[part], np.broadcast_to(unit, len(masks))
        carried = np.tile(self._room[part], (len(masks), 1))
        return SubsetCuts(loads, carried, units, *rounded(loads.sum(axis=1), units, loads))
