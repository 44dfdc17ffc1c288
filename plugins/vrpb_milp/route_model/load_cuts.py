"""Sets of requests whose loads need more routes than a solution gives them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints, rows_of, stacked
from ..models.rounding import rounded
from ..models.violated_sets import Separator
from .request_graph import RequestGraph

_VIOLATION = 0.02
_MOST_CUTS = 10
_MOST_ROUTES = 30


class LoadCuts(NamedTuple):
    """A row for each set: the routes that serve it, and what is left out, add up to `needs`.

    A route counts by its kind of vehicle, and a request that is left out by its node.
    """

    sets: Flags
    per_kind: Floats
    per_node: Floats
    needs: Floats


class Solution(NamedTuple):
    """Routes with their kinds, nodes and shares, and how much of each request is left out."""

    kinds: Ints
    paths: Sequence[Sequence[int]]
    shares: Floats
    left: Floats


class LoadSeparator:
    def __init__(self, graphs: Sequence[RequestGraph]) -> None:
        self._graphs, fresh = graphs, graphs[0]
        self._size, work = fresh.size, np.arange(fresh.size) > 0
        loads = np.column_stack([fresh.delivery, fresh.pickup, 0 * work, work])
        self._separator = Separator(loads, math.inf)
        self.none = self._rounded(np.zeros((0, fresh.size), dtype=bool))

    def weights(self, cuts: LoadCuts, kinds: Ints, visited: Flags) -> Iterator[Floats]:
        """Yield, for each cut, what each of these routes counts for."""
        for inside, per_kind in zip(cuts.sets, cuts.per_kind, strict=True):
            yield per_kind[kinds] * visited[:, inside].any(axis=1)

    def violated(self, solution: Solution, *, by_entries: bool) -> LoadCuts:
        """Return the worst cuts. `by_entries`, a route counts each time that it enters a set."""
        fresh = self._graphs[0]
        if fresh.network.hands_over and not fresh.whole:
            return self.none
        cuts = self._rounded(self._candidates(solution))
        given = cuts.per_node @ solution.left
        for kind, path, share in zip(*solution[:3], strict=True):
            times = entries(cuts.sets, path)
            given += share * cuts.per_kind[:, kind] * (times if by_entries else times > 0)
        worst = np.argsort(given - cuts.needs, kind="stable")[:_MOST_CUTS]
        return rows_of(cuts, worst[(cuts.needs - given)[worst] > _VIOLATION])

    def _candidates(self, solution: Solution) -> Flags:
        """Return the sets that the arc model would find, and some that follow the routes."""
        drives = np.zeros((self._size, self._size))
        visited = np.zeros((len(solution.paths), self._size), dtype=bool)
        for row, path, share in zip(visited, solution.paths, solution.shares, strict=True):
            np.add.at(drives, ([0, *path], [*path, 0]), share)
            row[list(path)] = True
        drives[0] += 2 * solution.left
        np.fill_diagonal(drives, 0)
        borders = self._separator.violated(drives + drives.T, thorough=True)
        routes = visited[np.argsort(-solution.shares, kind="stable")[:_MOST_ROUTES]]
        pairs = (routes[:, None] | routes).reshape(-1, self._size)
        alone = np.eye(self._size, dtype=bool)
        sets = np.vstack([*(border.inside for border in borders), pairs, ~pairs, alone, ~alone])
        sets[:, 0] = False
        return np.unique(sets, axis=0)

    def _rounded(self, sets: Flags) -> LoadCuts:
        """Return the mixed-integer rounding of "the routes can carry the set's load"."""
        fresh = self._graphs[0]
        goods = [np.minimum(graph.most_goods, sets @ graph.goods_for) for graph in self._graphs]
        rooms = [np.full(len(sets), graph.most_returns) for graph in self._graphs]
        cuts = [
            LoadCuts(sets, *rounded(sets @ load, unit, np.array(carried).T, sets * load))
            for unit in fresh.network.sizes
            for load, carried in ((fresh.delivery, goods), (fresh.pickup, rooms))
        ]
        return stacked(cuts)


def entries(sets: Flags, path: Sequence[int]) -> Ints:
    """Return how often a route enters each set."""
    times: Ints = (sets[:, [*path, 0]] & ~sets[:, [0, *path]]).sum(axis=1)
    return times
