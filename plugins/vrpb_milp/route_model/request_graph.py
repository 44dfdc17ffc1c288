"""The requests as nodes from 1 on, for one kind of vehicle. Node 0 is its start and its end."""

import math

import numpy as np

from vrpb_framework import Route, Stop, Vehicle

from ..arrays import Flags, Floats
from ..network import SLACK, Network, with_margin

Path = tuple[int, ...]
"""The nodes of a route, without its start and its end."""


def request_values(network: Network, name: str) -> Floats:
    """Return an attribute of each request, after a 0 for node 0."""
    return np.array([0.0, *(getattr(request, name) for request in network.requests)])


class RequestGraph:
    """With `whole`, routes serve requests whole and keep every rule.

    Without it they only call at them in time, which every plan with splits or handovers does too.
    """

    def __init__(self, network: Network, vehicle: Vehicle, *, whole: bool, rate: float) -> None:
        self.network, self.vehicle, self.whole = network, vehicle, whole
        self.is_fresh = vehicle.number is None
        self.size = len(network.requests) + 1
        self.sites = [
            network.index[node] for node in (vehicle.node, *(r.node for r in network.requests))
        ]
        self.service = request_values(network, "service")
        self.opens = request_values(network, "earliest")
        self.delivery = request_values(network, "delivery") / network.capacity
        self.pickup = request_values(network, "pickup") / network.capacity
        if not (whole or network.rules.shared_goods):
            # Of a request whose parcel is not there yet, the stop that counts is the delivery.
            is_late = request_values(network, "release") > network.state.fresh.free_at
            self.pickup[is_late & (self.delivery > 0)] = 0
        self.goods_for = np.array([0.0, *(network.goods_for(vehicle, r) for r in network.requests)])
        self.most_goods = (vehicle.capacity if self.is_fresh else vehicle.goods) / network.capacity
        self.most_returns = (vehicle.capacity - vehicle.returns) / network.capacity
        self.ready = self._ready()
        """The first departure of a route with each request."""

        # Where a route may pass through sites, a leg takes the least length and the least time.
        self._passes = not whole or any(network.passable[vehicle.number])
        legs = np.ix_(self.sites, [0, *self.sites[1:]])
        self.times = (network.least_times if self._passes else network.times)[legs]
        lengths = (network.shortest if self._passes else network.distances)[legs]
        self.due = with_margin(self._due())
        closes = [self.due, *(with_margin(network.state.closes(r)) for r in network.requests)]
        self.closes = np.minimum(closes, self.due)
        there = self.ready + network.least_times[self.sites[0], self.sites]
        self.first_leave = np.maximum(self.opens, there) + self.service
        self.last_leave = np.minimum(self.closes + self.service, self.due)

        costs = lengths * vehicle.distance_cost
        costs[0] += vehicle.fixed_cost * self.is_fresh
        self.costs = np.where(self._allowed(), costs * rate, math.inf)
        self.most_stops = self._most_stops()

    def route(self, path: Path) -> Route:
        """Return the route that serves these requests whole, by the shortest ways allowed."""
        network, stops, here = self.network, [], self.sites[0]
        passable = network.passable[self.vehicle.number]
        for node in (*path, 0):
            way = network.shortest_way(here, here := self.sites[node] if node else 0)
            if all(passable[site] for site in way):
                stops += [Stop(site=network.site(site)) for site in way]
            stops += [Stop(network.requests[node - 1].id)] if node else []
        return Route(stops, self.vehicle.number)

    def _ready(self) -> Floats:
        ready = np.full(self.size, self.vehicle.free_at)
        if self.is_fresh and not self.network.rules.shared_goods:
            ready = ready.clip(min=self._delivers() * request_values(self.network, "release"))
        return ready

    def _delivers(self) -> Flags:
        """Return the requests to which every stop delivers."""
        delivers: Flags = (self.delivery > 0) & (self.whole | (self.pickup == 0))
        return delivers

    def _due(self) -> float:
        """Return a time by which every route that leaves as early as it can is home."""
        vehicle, last_wait = self.vehicle, max(self.ready.max(), self.opens.max())
        # A fresh vehicle has no reason to leave after all windows have opened.
        limit = (last_wait if self.is_fresh else vehicle.free_at) + vehicle.time_left
        longest = last_wait + self.service.sum() + self.times.max(axis=1).sum()
        return float(min(vehicle.latest, limit, longest))

    def _allowed(self) -> Flags:
        network, vehicle = self.network, self.vehicle
        goods = np.minimum(self.goods_for, self.most_goods)
        has_goods = goods >= self.delivery - SLACK if self.whole else goods > 0
        may = ~self._delivers() | has_goods | (network.hands_over and not self.whole)
        may[1:] &= [request.id in network.reachable[vehicle.number] for request in network.requests]
        allowed: Flags = self.first_leave[:, None] + self.times <= self.closes
        allowed[1:, 1:] &= ~np.eye(self.size - 1, dtype=bool)
        allowed[0, 0] &= not self.is_fresh
        if self.whole:
            goods, room = self.most_goods + SLACK, self.most_returns + SLACK
            allowed &= self.delivery[:, None] + self.delivery <= goods
            allowed &= self.pickup[:, None] + np.maximum(self.pickup, self.delivery) <= room
        if network.rules.linehaul_first:
            picks_up = (self.pickup > 0) & (self.whole | (self.delivery == 0))
            allowed &= ~np.outer(picks_up | vehicle.has_picked_up, self._delivers())
            if self.whole and network.must_deliver[vehicle.number]:
                allowed[0, 1:] &= self.delivery[1:] > 0
        allowed &= np.outer(may, may)
        return allowed

    def _most_stops(self) -> int:
        if not self.whole:
            return self.size - 1
        loads = zip((self.delivery, self.pickup), (self.most_goods, self.most_returns), strict=True)
        return min(int((np.sort(load[1:]).cumsum() <= most + SLACK).sum()) for load, most in loads)
