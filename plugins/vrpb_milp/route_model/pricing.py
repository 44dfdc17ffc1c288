"""Find the routes of least reduced cost, backwards from the depot, for whole arrays of labels."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, rows_of
from .fronts import front
from .request_graph import Path, RequestGraph

_NEIGHBOURS = 8
_BUCKETS = 32
_MOST_PATHS = 40


class _Labels(NamedTuple):
    """Ways home from a node: the neighbours on each, the last time to leave, and its cost."""

    node: Ints
    memory: Ints
    last: Floats
    cost: Floats
    parent: Ints


class Pricing:
    """Routes keep the windows, but not the loads, and may come back to a request from afar.

    These are the ng-routes of Baldacci, Mingozzi and Roberti: a route remembers a request for as
    long as it stays among those that have it as a neighbour.
    """

    def __init__(self, graph: RequestGraph) -> None:
        self.graph = graph
        self.work = 0
        """How many labels have been looked at."""
        size, count = graph.size, max(0, min(_NEIGHBOURS, graph.size - 2))
        apart = graph.roads.shortest[np.ix_(graph.sites, graph.sites)]
        # A request that cannot come both before and after another need not be remembered there.
        apart = apart + apart.T + (2 * apart.max() + 1) * np.isinf(graph.costs + graph.costs.T)
        apart[:, 0] = apart[np.diag_indices(size)] = math.inf
        nearest = np.argsort(apart, axis=1, kind="stable")[:, :count]
        self.bits = np.zeros((size, size), dtype=np.int16)
        """`bits[i, j]` stands for request i in the memory at j, and is 0 if it is no neighbour."""
        self.bits[nearest, np.arange(size)[:, None]] = 1 << np.arange(count)
        self._count, self._memories = count, 1 << count
        held = (np.arange(self._memories)[:, None] & self.bits.T[:, None]) > 0
        held |= np.eye(size, dtype=bool)[:, None]
        self._next = np.where(held, -1, held @ self.bits.astype(np.float32)).astype(np.int16)
        self._next[:, :, 0] = -1
        self._span = np.maximum(graph.last_leave - graph.first_leave, 1e-9)
        self._table = np.zeros((0, 0, 0))

    def cheapest(self, costs: Floats, below: float, beam: int = 0) -> tuple[float, list[Path]]:
        """Return the least cost of a route, and some routes below a cost.

        With a `beam`, only so many labels of each length go on, and cheaper routes may exist.
        """
        graph = self.graph
        if not beam:
            self._table = np.full((self._memories, _BUCKETS + 1, graph.size), math.inf)
        last = np.minimum(graph.last_leave, graph.due - graph.times[:, 0])
        node = np.flatnonzero((last >= graph.first_leave) & (costs[:, 0] < math.inf))
        node = node[node > 0]
        labels = _Labels(node, 0 * node, last[node], costs[node, 0], node)
        start = graph.ready + graph.times[0] + graph.service
        levels: list[_Labels] = []
        ends = [(float(costs[0, 0]), -1, 0)]
        while len(labels.node) and len(levels) < graph.most_stops:
            if not beam:
                self._record(labels)
            in_time = start[labels.node] <= labels.last
            totals = np.where(in_time, labels.cost + costs[0, labels.node], math.inf)
            rows = np.argsort(totals)[: _MOST_PATHS // 4].tolist()
            ends += [(float(totals[row]), len(levels), row) for row in rows]
            levels.append(labels)
            labels = self._extended(labels, costs, beam)
        ends.sort()
        paths = [_path(levels, *end) for total, *end in ends[:_MOST_PATHS] if total < below]
        return ends[0][0], paths

    def to_finish(self, node: Ints, visited: Ints, leave: Floats) -> Floats:
        """Return bounds on the way home, at the costs of the last search without a beam."""
        bucket = np.floor(self._position(node, leave)).astype(np.intp)
        bounds: Floats = self._table[self._memories - 1 - visited, bucket, node]
        return bounds

    def _position(self, node: Ints, time: Floats) -> Floats:
        share = (time - self.graph.first_leave[node]) / self._span[node]
        position: Floats = share.clip(0, 1) * _BUCKETS
        return position

    def _record(self, labels: _Labels) -> None:
        """Let each cell have the least cost of the labels that remember less and leave later."""
        table = self._table
        bucket = np.floor(self._position(labels.node, labels.last)).astype(np.intp)
        np.minimum.at(table, (labels.memory, bucket, labels.node), labels.cost)
        for earlier in range(_BUCKETS - 1, -1, -1):
            np.minimum(table[:, earlier], table[:, earlier + 1], out=table[:, earlier])
        for bit in range(self._count):
            halves = table.reshape(self._memories >> bit + 1, 2, -1)
            np.minimum(halves[:, 0], halves[:, 1], out=halves[:, 1])
        self.work += table.size // 10

    def _extended(self, labels: _Labels, costs: Floats, beam: int) -> _Labels:
        """Return the labels that are one request longer, and that no other label beats."""
        graph = self.graph
        memory = self._next[labels.node, labels.memory]
        cost = labels.cost[:, None] + costs.T[labels.node]
        last = (labels.last - graph.service[labels.node])[:, None] - graph.times.T[labels.node]
        self.work += cost.size + 2000
        parent, node = cells = np.nonzero(
            (memory >= 0) & (last >= graph.first_leave) & (cost < math.inf)
        )
        leave = np.minimum(last[cells], graph.last_leave[node])
        new = _Labels(node, memory[cells].astype(np.intp), leave, cost[cells], parent)
        if beam:
            # The cost of getting to a node counts too, since its price is earned on arrival.
            entry = costs[1:].min(axis=0)
            if len(node) > 3 * beam:
                new = rows_of(new, np.argpartition(new.cost + entry[node], 3 * beam)[: 3 * beam])
            new = self._unbeaten(new)
            return rows_of(new, np.argsort(new.cost + entry[new.node])[:beam])
        bucket = np.ceil(self._position(node, leave)).astype(np.intp)
        return self._unbeaten(rows_of(new, new.cost < self._table[new.memory, bucket, node]))

    def _unbeaten(self, labels: _Labels) -> _Labels:
        """Among labels of one node and memory, keep those that are cheaper than all later ones."""
        group = labels.node * self._memories + labels.memory
        return rows_of(labels, front(group, -labels.last, labels.cost))


def _path(levels: list[_Labels], level: int, row: int) -> Path:
    nodes = []
    for labels in levels[: level + 1][::-1]:
        nodes.append(int(labels.node[row]))
        row = int(labels.parent[row])
    return tuple(nodes)
