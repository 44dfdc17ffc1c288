"""Column generation: prices for the requests, at which no route makes a profit."""

import math
from collections.abc import Generator, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, stacked
from ..branch_and_cut.linear_program import Cut, LinearProgram, SolverError, new_model
from .demands import Counts, Demands
from .listing import Routes, list_routes
from .load_cuts import Solution, entries
from .pricing import Pricing
from .request_graph import Path

_RADIUS, _GROWTH = 10.0, 1.5
_PROFIT = 1e-6
_MOST_SETS = 150

Column = tuple[int, Path]
"""A kind of vehicle, and its route."""


class Prices(NamedTuple):
    """No plan costs less than `bound`, plus what any of its routes costs above `least`.

    Routes are priced by `costs`. Both lists have an entry for each kind of vehicle.
    """

    bound: float
    costs: list[Floats]
    least: list[float]


class Master:
    """The linear program over the routes found so far, as its dual, in which they are rows.

    Its variables price the requests, the sets, the limit on what is left out, and both limits on
    the number of each kind of vehicle. Bounds are worked out from the prices, not taken from it.
    """

    beams: tuple[int, ...] = (100, 1000, 0)

    def __init__(self, demands: Demands, pricings: Sequence[Pricing], ceiling: float) -> None:
        self._demands, self._pricings, self._ceiling = demands, pricings, ceiling
        self._columns: dict[Column, None] = {
            (kind, (node,)): None
            for kind, graph in enumerate(demands.graphs[: demands.fresh])
            for node in np.flatnonzero(graph.costs[0] + graph.costs[:, 0] < np.inf).tolist()
        }
        nearest = np.min([graph.costs for graph in demands.graphs], axis=(0, 1))
        self._centre = np.where(demands.may_leave | np.isinf(nearest), 0, nearest.clip(max=ceiling))
        self._centre[0] = 0
        self.sent = np.zeros(len(demands.graphs))
        """How many vehicles of each kind the last solution has."""

    def prepare(self) -> Iterator[float]:
        """Do any work that must come before `solve`."""
        return iter(())

    def within(
        self, prices: Prices, kind: int, most: float, limit: int
    ) -> Generator[float, None, Routes]:
        """Return the routes of a kind that cost at most so much at these prices."""
        pricing, costs = self._pricings[kind], prices.costs[kind]
        pricing.cheapest(costs, -math.inf)
        return list_routes(pricing, costs, most, limit)

    def solve(
        self, counts: Sequence[Counts], cutoff: float, deadline: float
    ) -> Iterator[tuple[float, Prices | None]]:
        """Yield guesses of the seconds, with any valid prices, until no route or set helps."""
        demands, last = self._demands, -math.inf
        while True:
            lp = self._program(counts)
            lp.deadline = deadline
            prices = yield from self._generate(lp, counts, cutoff)
            solution, known = self._solution(lp), len(demands.cuts.needs)
            self.sent = np.bincount(solution.kinds, solution.shares, len(counts)).astype(float)
            gains = prices.bound > last + 1e-5 * abs(prices.bound) or known < _MOST_SETS / 5
            if not (gains and prices.bound < cutoff and known < _MOST_SETS):
                return
            cuts = demands.separator.violated(solution, by_entries=True)
            if not cuts.needs.size:
                return
            demands.cuts = stacked([demands.cuts, cuts])
            last = prices.bound

    def _generate(
        self, lp: LinearProgram, counts: Sequence[Counts], cutoff: float
    ) -> Generator[tuple[float, Prices | None], None, Prices]:
        """Add routes until none makes a profit, or the bound has reached the cutoff.

        Left to themselves prices swing wildly, so they are kept in a box, which follows them.
        """
        size, radius = self._demands.size, _RADIUS
        lower, upper = lp.lower.copy(), lp.upper.copy()
        while True:
            low, high = lower.copy(), upper.copy()
            low[:size] = np.maximum(lower[:size], self._centre - radius)
            high[:size] = np.minimum(upper[:size], self._centre + radius)
            lp.set_bounds(low, high)
            if lp.solve() == math.inf:
                raise SolverError("no prices were found")
            duals = lp.solution().clip(low, high)
            is_held = ((duals <= low) & (low > lower) | (duals >= high) & (high < upper)) & (
                np.abs(lp.reduced_costs()) > 1e-7
            )
            for beam in self.beams:
                prices, found = self._price(duals, counts, beam)
                work = sum(pricing.work for pricing in self._pricings)
                yield lp.seconds() + 5e-8 * work, None if beam else prices
                if not beam and (prices.bound >= cutoff or not (found or is_held.any())):
                    self._centre = duals[:size]
                    return prices
                if found or (is_held.any() and prices.bound < cutoff and beam != self.beams[0]):
                    break
            if not found:
                self._centre, radius = duals[:size], _GROWTH * radius
            self._columns.update(dict.fromkeys(found))
            lp.add([self._row(column) for column in found], lasting=True)

    def _price(
        self, duals: Floats, counts: Sequence[Counts], beam: int
    ) -> tuple[Prices, list[Column]]:
        demands, cuts = self._demands, self._demands.cuts
        requests, sets, limit, vehicles = np.split(
            duals, np.cumsum([demands.size, len(cuts.needs), 1])
        )
        leaving = demands.penalties - duals[: len(duals) - len(vehicles)] @ self._leaving()
        bound = requests.sum() + sets @ cuts.needs - limit[0] * demands.left_out
        bound += leaving[demands.may_leave].clip(max=0).sum()
        costs, least, found = [], [], []
        for kind, count in enumerate(counts):
            below = vehicles[2 * kind] - vehicles[2 * kind + 1] - _PROFIT
            priced, cheapest, paths = self._cheapest(kind, requests, sets, below, beam)
            costs.append(priced)
            found += [(kind, path) for path in paths if (kind, path) not in self._columns]
            routes = count.most if cheapest < 0 else count.fewest
            bound += routes * cheapest if routes else 0.0
            least.append(cheapest if routes else 0.0)
        return Prices(float(bound), costs, least), found

    def _cheapest(
        self, kind: int, requests: Floats, sets: Floats, below: float, beam: int
    ) -> tuple[Floats, float, list[Path]]:
        """Return a kind's costs at these prices, its cheapest route's, and some routes `below`."""
        pricing, cuts = self._pricings[kind], self._demands.cuts
        earned = requests + (~cuts.sets.T * sets * cuts.per_kind[:, kind]) @ cuts.sets
        costs, pricing.work = pricing.graph.costs - earned, 0
        return costs, *pricing.cheapest(costs, below, beam)

    def _in_sets(self, column: Column) -> Floats:
        cuts, (kind, path) = self._demands.cuts, column
        weights: Floats = entries(cuts.sets, path) * cuts.per_kind[:, kind]
        return weights

    def _leaving(self) -> Floats:
        """Return what leaving out each request does for the requests, the sets and the limit."""
        demands = self._demands
        return np.vstack([np.eye(demands.size), demands.cuts.per_node, -1 * demands.is_needed])

    def _program(self, counts: Sequence[Counts]) -> LinearProgram:
        demands, model, box = self._demands, new_model(), 10 * self._ceiling + 100
        model.add_var(ub=0)
        for _ in range(1, demands.size):
            model.add_var(lb=-box if demands.whole else 0, ub=box, obj=-1)
        limits = (limit for count in counts for limit in (count.fewest, -count.most))
        for need in (*demands.cuts.needs.tolist(), -demands.left_out, *limits):
            model.add_var(ub=box if need > 0 else math.inf, obj=-need)
        lp, leaving = LinearProgram(model), self._leaving()
        nodes = np.flatnonzero(demands.may_leave)
        rows = [Cut.dense(-leaving[:, node], -demands.penalties[node]) for node in nodes]
        # CBC solves no program without a row.
        lp.add([Cut.dense(np.ones(1), 0), *rows, *map(self._row, self._columns)], lasting=True)
        return lp

    def _row(self, column: Column) -> Cut:
        demands, (kind, path) = self._demands, column
        tails, heads = [0, *path], [*path, 0]
        vehicles = np.zeros(2 * len(demands.graphs) + 1)
        vehicles[2 * kind + 1 : 2 * kind + 3] = 1, -1
        sets = self._in_sets(column)
        weights = np.concatenate([np.bincount(heads, minlength=demands.size), sets, vehicles])
        return Cut.dense(-weights.astype(float), -demands.graphs[kind].costs[tails, heads].sum())

    def _solution(self, lp: LinearProgram) -> Solution:
        may_leave, left = self._demands.may_leave, np.zeros(self._demands.size)
        left[may_leave], shares = np.split(np.abs(lp.row_prices()[1:]), [may_leave.sum()])
        used = list(compress(self._columns, shares > 1e-9))
        kinds = np.array([kind for kind, _ in used], dtype=np.intp)
        return Solution(kinds, [path for _, path in used], shares[shares > 1e-9], left)
