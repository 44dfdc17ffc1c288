"""Grow the current plan one request at a time."""

from collections.abc import Callable

import numpy as np

from ...model.geometry import Floats, Indices
from ...model.plan import Plan, Route, Stop
from ...model.state import OpenRequest, State
from .slots import Slots, inserted, most_goods
from .views import Insertions, Offers, Pending

_CELLS_AT_ONCE = 250_000


class Builder:
    """Keeps each pending request's best score in each route, and rescores a route that changes.

    An empty route at the end stands for a fresh vehicle while the fleet has one.
    """

    def __init__(self, state: State, score: Callable[[State, Insertions], Floats]) -> None:
        self._state, self._score = state, score
        self._pending = Pending(state.unplanned)
        self._waiting = np.arange(len(state.unplanned))
        self._last: Slots | None = None
        self._fixed: list[Route] = []
        self._routes: list[Route] = []
        for route in state.plan.routes:
            tied = state.rules.handovers and route.hands_over
            (self._fixed if tied else self._routes).append(route)
        self._add_fresh()
        self._table = np.full((len(self._routes) + 1, len(self._waiting)), np.inf)
        self._rescore(0, len(self._routes))

    def offers(self) -> Offers | None:
        """Return the requests that fit somewhere whole, or None if there are none."""
        table = self._table[: len(self._routes)]
        best = table.min(axis=0, initial=np.inf)[self._waiting]
        fitting = best < np.inf
        if not fitting.any():
            return None
        return Offers(self._state, self._pending, self._waiting[fitting], table, best[fitting])

    def insert(self, offers: Offers, choice: int) -> None:
        """Put one of the offered requests in its best place."""
        row = offers._rows[choice]
        index = int(self._table[: len(self._routes), row].argmin())
        scores = self._scores(self._slots([index]), np.array([row]))
        request, count = self._pending.requests[row], len(self._routes)
        self._place(index, int(scores.argmin()), request, request.delivery, request.pickup)
        self._waiting = self._waiting[self._waiting != row]
        self._rescore(index, index + 1)
        self._rescore(count, len(self._routes))

    def plan(self) -> Plan:
        """Split the requests that fit nowhere whole, if the rules allow it, and return the plan."""
        if self._state.rules.splits:
            for row in self._waiting:
                routes = list(self._routes)
                if not self._split(self._pending.requests[int(row)]):
                    self._routes = routes  # A part of a request serves nobody.
        used = [route for route in self._routes if route.stops or route.vehicle is not None]
        return Plan(self._fixed + used)

    def _slots(self, indices: list[int]) -> Slots:
        """A long route is often chosen again just after it was scored, so the last are kept."""
        routes, last = [self._routes[index] for index in indices], self._last
        if last is None or list(map(id, last.routes)) != list(map(id, routes)):
            last = self._last = Slots(self._state, routes)
        return last

    def _add_fresh(self) -> None:
        leaving = sum(route.vehicle is None for route in self._fixed + self._routes)
        if self._state.idle is None or leaving < self._state.idle:
            self._routes.append(Route(load=0.0))

    def _place(
        self, index: int, position: int, request: OpenRequest, deliver: float, pickup: float
    ) -> None:
        route = self._routes[index]
        stop = Stop(request.id, deliver, pickup, request.site)
        self._routes[index] = inserted(self._state, route, position, stop)
        if route.vehicle is None and not route.stops:
            self._add_fresh()

    def _rescore(self, first: int, last: int) -> None:
        if first == last or not len(self._waiting):
            return
        if last > len(self._table):
            self._table = np.vstack([self._table, np.full_like(self._table, np.inf)])
        self._table[first:last] = np.inf
        # Most vehicles on the road have no goods to spare, and need no closer look.
        least = self._pending.delivery[self._waiting].min() - self._state.tolerance
        able = [r for r in range(first, last) if most_goods(self._state, self._routes[r]) >= least]
        if not able:
            return
        slots = self._slots(able)
        step = max(1, _CELLS_AT_ONCE // len(slots.before))
        for low in range(0, len(self._waiting), step):
            rows = self._waiting[low : low + step]
            best = np.minimum.reduceat(self._scores(slots, rows), slots.starts, axis=1)
            self._table[np.array(able)[:, None], rows] = best.T

    def _scores(self, slots: Slots, rows: Indices) -> Floats:
        pending = self._pending
        added = slots.added(pending.nodes[rows])
        fits = slots.fits(
            added, pending.delivery[rows], pending.pickup[rows], pending.service[rows]
        )
        scores = self._score(self._state, Insertions(self._state, pending, rows, slots, added))
        if scores is not added and np.isnan(scores).any():
            raise ValueError("score returned NaN")
        return np.where(fits, scores, np.inf)

    def _split(self, request: OpenRequest) -> bool:
        """Serve a request in parts, each where it costs least per unit. Return if that was all."""
        snap, delivery, pickup = self._state.snap, request.delivery, request.pickup
        while (delivery or pickup) and self._routes:
            slots = Slots(self._state, self._routes)
            added = slots.added(np.array([request.node]))[0]
            delivers, pickups = slots.portions(delivery, pickup)
            useful = slots.fits(added, delivers, pickups, np.array(request.service))
            columns = np.flatnonzero(useful & (delivers + pickups > 0))
            if not len(columns):
                break
            amounts = (delivers + pickups)[columns]
            column = columns[np.lexsort((-amounts, added[columns].clip(min=0) / amounts))[0]]
            route = int(slots.starts.searchsorted(column, side="right")) - 1
            deliver, take = snap(delivers[column]), snap(pickups[column])
            self._place(route, int(column - slots.starts[route]), request, deliver, take)
            delivery, pickup = snap(delivery - deliver), snap(pickup - take)
        return not (delivery or pickup)
