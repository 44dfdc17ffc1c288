"""Choose among listed routes: set partitioning, or covering where a request may be shared."""

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from ..arrays import Floats
from ..branch_and_cut.algorithm import Problem, Verdict
from ..branch_and_cut.linear_program import Cut, LinearProgram, new_model
from ..network import SLACK
from .demands import Counts, Demands
from .listing import Routes
from .load_cuts import LoadCuts, Solution
from .prices import Column
from .request_graph import Path

_MOST_TRIPLES = 20
_MOST_SHARED = 45


class Choice(Problem):
    """Column 0 counts the fresh vehicles, column i leaves request i out, and the routes follow.

    `accept` takes a solution with its value, and returns the cutoff from then on.
    """

    def __init__(
        self,
        demands: Demands,
        counts: Sequence[Counts],
        routes: Sequence[Routes],
        accept: Callable[[list[Column], float], float],
    ) -> None:
        self._demands, self._accept = demands, accept
        self._kinds = np.repeat(np.arange(len(routes)), [len(found.cost) for found in routes])
        self._paths = [path for found in routes for path in found.paths]
        self._visited = np.vstack([found.visited for found in routes])
        model = new_model()
        model.add_var(lb=counts[0].fewest, ub=counts[0].most, var_type="I")
        for may, penalty in zip(demands.may_leave[1:], demands.penalties[1:], strict=True):
            model.add_var(ub=float(may), obj=penalty, var_type="I")
        for cost in np.concatenate([found.cost for found in routes]).tolist():
            model.add_var(ub=1 if demands.whole else math.inf, obj=cost, var_type="I")
        self.lp = LinearProgram(model)
        self.lp.add(self._rows(), lasting=True)
        self.priorities = [np.array([0]), np.arange(1, demands.size)]

    def _rows(self) -> list[Cut]:
        demands, kinds, visited = self._demands, self._kinds, self._visited
        unit, network = np.eye(demands.size), demands.network
        rows = [_row(-unit[0], kinds == 0, 0, exact=True)]
        for kind in range(1, len(demands.graphs)):
            rows.append(_row(0 * unit[0], kinds == kind, 1, exact=True))
        for node in range(1, demands.size):
            rows.append(_row(unit[node], visited[:, node], 1, exact=demands.whole))
        rows.append(_row(-1.0 * demands.is_needed, 0 * kinds, -demands.left_out))
        rows += self._load_rows(demands.cuts)
        if demands.whole and network.surplus < math.inf and network.starts:
            goods = sum(vehicle.goods for vehicle in network.state.vehicles) / network.capacity
            delivered = (kinds > 0) * (visited @ demands.graphs[0].delivery)
            rows.append(_row(0 * unit[0], delivered, goods - network.surplus - SLACK))
        return rows

    def _load_rows(self, cuts: LoadCuts) -> list[Cut]:
        return [
            _row(per_node, per_kind[self._kinds] * self._visited[:, inside].any(axis=1), need)
            for inside, per_kind, per_node, need in zip(*cuts, strict=True)
        ]

    def separate(self, x: Floats, *, thorough: bool) -> Sequence[Cut]:
        if self._demands.whole:
            return self._triples(x)
        left, shares = np.split(x, [self._demands.size])
        used = np.flatnonzero(shares > 1e-6)
        paths = [self._path(row) for row in used.tolist()]
        solution = Solution(self._kinds[used], paths, shares[used], left * self._demands.may_leave)
        return self._load_rows(self._demands.separator.violated(solution, by_entries=False))

    def _path(self, row: int) -> Path:
        return tuple(node for node in self._paths[row].tolist() if node)

    def _triples(self, x: Floats) -> list[Cut]:
        """Of any three requests, at most one route serves two or more: a subset-row cut."""
        size = self._demands.size
        used = np.flatnonzero((x[size:] > 1e-6) & (x[size:] < 1 - 1e-6))
        shared = np.argsort(-self._visited[used].sum(axis=0), kind="stable")[:_MOST_SHARED]
        if not (used.size and size > 3):
            return []
        triples = np.array(list(combinations(shared.tolist(), 3)))
        totals = x[size + used] @ (self._visited[used][:, triples].sum(axis=2) > 1)
        worst = np.argsort(-totals, kind="stable")[:_MOST_TRIPLES]
        return [
            _row(np.zeros(size), -1.0 * (self._visited[:, triple].sum(axis=1) > 1), -1)
            for triple in triples[worst[totals[worst] > 1.05]]
        ]

    def judge(self, x: Floats, value: float) -> Verdict:
        counts = np.rint(x[self._demands.size :]).astype(np.intp)
        chosen = np.repeat(np.arange(len(counts)), counts).tolist()
        columns = [(int(self._kinds[row]), self._path(row)) for row in chosen]
        self.cutoff = min(self.cutoff, self._accept(columns, value))
        return Verdict()


def _row(first: Floats, routes: Any, least: float, *, exact: bool = False) -> Cut:
    return Cut.dense(np.concatenate([first, routes]), least, exact=exact)
