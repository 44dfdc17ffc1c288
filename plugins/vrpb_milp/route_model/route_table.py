"""Price a day of a few requests from a table of all its routes."""

import math
from collections.abc import Generator, Iterator, Sequence

import numpy as np

from ..arrays import Floats, rows_of
from .demands import Demands
from .listing import Routes, TooManyRoutesError, list_routes
from .prices import Column, Master, Prices
from .pricing import Pricing
from .request_graph import Path

_MOST_ROUTES = 300_000
_MOST_PATHS = 20


class TableMaster(Master):
    """Labels cannot price the cuts of `subset_cuts.py`, which depend on a route as a whole.

    Its `Prices.costs` are those of the routes in the table, not of legs.
    """

    beams = (0,)

    def __init__(self, demands: Demands, pricings: Sequence[Pricing], ceiling: float) -> None:
        super().__init__(demands, pricings, ceiling)
        self._table: list[Routes] = []
        self._weights: list[list[Floats]] = [[] for _ in pricings]

    def prepare(self) -> Iterator[float]:
        for pricing in self._pricings[len(self._table) :]:
            costs = pricing.graph.costs
            pricing.cheapest(costs, -math.inf)
            self._table.append(
                (yield from list_routes(pricing, costs, self._ceiling, _MOST_ROUTES))
            )
            if sum(len(routes.cost) for routes in self._table) > _MOST_ROUTES:
                raise TooManyRoutesError

    def within(
        self, prices: Prices, kind: int, most: float, limit: int
    ) -> Generator[float, None, Routes]:
        yield 1e-3
        return rows_of(self._table[kind], prices.costs[kind] <= most)

    def _cheapest(
        self, kind: int, requests: Floats, sets: Floats, below: float, beam: int
    ) -> tuple[Floats, float, list[Path]]:
        demands, routes, weights = self._demands, self._table[kind], self._weights[kind]
        new = rows_of(demands.cuts, np.arange(len(weights), len(sets)))
        if new.needs.size:
            weights.extend(demands.separator.weights(new, np.array([kind]), routes.visited))
        costs = routes.cost - routes.visited @ requests
        for row in np.flatnonzero(sets).tolist():
            costs -= sets[row] * weights[row]
        self._pricings[kind].work = 2 * len(costs)
        rows = np.flatnonzero(costs < below)
        paths = routes.paths[rows[np.argsort(costs[rows])[:_MOST_PATHS]]].tolist()
        return costs, costs.min(initial=math.inf), [tuple(filter(None, path)) for path in paths]

    def _in_sets(self, column: Column) -> Floats:
        demands, (kind, path) = self._demands, column
        visited = np.bincount(path, minlength=demands.size)[None] > 0
        weights: Floats = demands.separator.weights(demands.cuts, np.array([kind]), visited)
        return weights[:, 0]
