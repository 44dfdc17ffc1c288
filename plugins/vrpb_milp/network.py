"""The part of a decision that the models range over, in numbers that suit a solver."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np
from attrs import evolve

from vrpb_framework import OpenRequest, Route, Rules, State, Stop, Vehicle

from .arrays import Flags, Floats, Ints
from .best_plan import GAP
from .route_checks import allows, may_pass, must_deliver_to_pick_up, whole_fits

SLACK = 1e-9
"""A share of a vehicle's capacity, or of a length, that is put down to rounding."""

_MOST_POOLED_ARCS = 4000


class Network:
    """The depot (0) and the sites in use, numbered from 1. Loads are shares of the capacity.

    With `shortcuts`, where the rules allow them, a leg is the shortest way between its ends
    through other sites. A vehicle then never calls at a site only to pass through it. There are
    none if time is limited and some shortest way is not the quickest.
    """

    def __init__(self, state: State, *, shortcuts: bool = True) -> None:
        self.state = state
        self.rules = state.rules
        kinds = (state.fresh, *state.vehicles)
        self.capacity = max(vehicle.capacity for vehicle in kinds)
        self.nodes = nodes_in_use(state)
        self.size = len(self.nodes)
        self.index = {node: index for index, node in enumerate(self.nodes)}
        self.has_windows = "windows" in state.features
        self.has_duration_limit = any(vehicle.time_left < math.inf for vehicle in kinds)
        self.has_deadlines = state.fresh.latest < math.inf or any(
            state.closes(request) < math.inf for request in state.requests
        )
        self.is_timed = self.has_duration_limit or self.has_deadlines
        self._measure_legs(shortcuts=shortcuts and state.rules.pass_through)
        self.starts = [self.index[vehicle.node] for vehicle in state.vehicles]
        self.vehicles = np.bincount(self.starts, minlength=self.size).astype(float)
        """How many vehicles on the road start at each site."""
        self.hands_over = self.rules.handovers or bool(state.stock)
        self.has_flows = self.size**2 <= _MOST_POOLED_ARCS
        """Whether the flow model is small enough to be of use."""
        freed = max(0.0, sum(vehicle.surplus for vehicle in state.vehicles))
        self.surplus = math.inf if self.rules.surplus else freed / self.capacity
        """The goods that may come home."""

        # What the rules allow each vehicle, by its number.
        names = [self.site(index) for index in range(self.size)]
        self.passable = {v.number: may_pass(state, v, names) for v in kinds}
        self.must_deliver = {v.number: must_deliver_to_pick_up(state, v) for v in kinds}
        self.reachable = {v.number: self._reachable(v) for v in kinds}
        self._in_time: dict[tuple[int | None, tuple[int, ...]], bool] = {}

        reached = set().union(*(self.reachable[v.number] for v in kinds[state.idle == 0 :]))
        carried = state.requests if self.rules.splits else whole_fits(state)
        self.requests = [request for request in carried if request.id in reached]
        self.servable = kept = {request.id for request in self.requests}
        lost = [request.penalty for request in state.requests if request.id not in kept]
        self.unservable = lost.count(None)
        """How many requests must be served, and cannot be."""
        self.forgone = sum(penalty or 0.0 for penalty in lost)
        """The penalties that every plan pays."""
        self.has_optional = any(request.penalty is not None for request in self.requests)
        self.requests_at: list[list[OpenRequest]] = [[] for _ in self.nodes]
        for request in self.requests:
            self.requests_at[self.index[request.node]].append(request)

        self.deliveries, self.pickups = self._per_site(self.requests, "delivery", "pickup")
        self.stock_goods, self.stock_returns = lying = self._per_site(state.stock)
        # The load that is at each site already, in vehicles or lying there.
        self.goods, self.returns = lying + self._per_site(state.vehicles)
        self.has_work = self.deliveries + self.pickups + lying.sum(axis=0) > 0

    def _measure_legs(self, *, shortcuts: bool) -> None:
        state, cells = self.state, np.ix_(self.nodes, self.nodes)
        direct, times = (
            np.where(np.eye(self.size), 0.0, table)
            for table in (state.distances[cells], state.travel(*cells))
        )
        self.direct = direct, times
        """The matrices' own lengths and times."""
        self.shortest, self._next = _shortest_ways(direct)
        self.least_times = self.shortest / state.speed
        if state.durations is not None:
            self.least_times = _shortest_ways(times)[0]
            # The best way by a sum of both meets both least values, if any way does.
            rate = (direct.max() or 1.0) / (times.max() or 1.0)
            both, ways = _shortest_ways(direct + rate * times)
            if np.allclose(both, self.shortest + rate * self.least_times, rtol=1e-11, atol=0):
                self._next = ways
            elif self.is_timed:
                shortcuts = False
        self.shortcuts = shortcuts
        self.distances = self.shortest if shortcuts else direct
        self.times = self.least_times if shortcuts else times
        # The solver's tolerances are absolute, so a typical leg must be neither tiny nor huge.
        legs, fresh = self.shortest[self.shortest > 0], state.fresh
        self.length_unit = float(np.median(legs)) / 100 if legs.size else 1.0
        prices = [fresh.fixed_cost, *(request.penalty or 0.0 for request in state.requests)]
        typical = self.length_unit * fresh.distance_cost
        self.unit = typical or max(prices) / 1000 or 1.0
        """The cost that the models count as 1."""
        self.costs = self.distances * fresh.distance_cost / self.unit
        self.fixed_cost = fresh.fixed_cost / self.unit

    def cutoff(self, cost: float) -> float:
        """Return the value in the models below which a plan is cheaper than this."""
        return (cost * (1 - GAP) - self.forgone) / self.unit

    def cost_of(self, value: float) -> float:
        return value * self.unit + self.forgone

    def goods_for(self, vehicle: Vehicle, request: OpenRequest) -> float:
        """Return how much of a delivery such vehicles may make, as far as parcels say."""
        if self.rules.shared_goods:
            return request.delivery / self.capacity
        at_depot = self.state.snap(request.delivery - request.on_road)
        parcel = at_depot if vehicle.number is None else vehicle.parcels.get(request.id, 0.0)
        return parcel / self.capacity

    @cached_property
    def first_leave(self) -> Floats:
        """The first time at which a shortest plan can leave each site."""
        kinds = (self.state.fresh, *self.state.vehicles)
        there = np.min([v.free_at + self.least_times[self.index[v.node]] for v in kinds], axis=0)
        first: Floats = there
        for site in np.flatnonzero(self.always_serves & (self.vehicles == 0)).tolist():
            ends = (max(there[site], r.earliest) + r.service for r in self.requests_at[site])
            first[site] = min(ends, default=there[site])
        first[0] = self.state.fresh.free_at
        return first

    @cached_property
    def last_arrival(self) -> Floats:
        """The last time at which a shortest plan can arrive at each site."""
        last: Floats = self.state.fresh.latest - self.least_times[:, 0]
        for site in np.flatnonzero(self.always_serves).tolist():
            starts = (
                min(self.state.closes(r), last[site] - r.service) for r in self.requests_at[site]
            )
            last[site] = max(starts, default=last[site])
        return np.array([with_margin(time) for time in last])

    @cached_property
    def on_legs(self) -> State:
        """The decision with the models' legs as its distances, and no rules but those of time."""
        return self._with_legs(self.distances, self.times)

    @cached_property
    def always_serves(self) -> Flags:
        """The sites at which every call of a shortest plan serves a request."""
        if self.hands_over or self.shortcuts:
            return np.full(self.size, not self.hands_over)
        return ~np.array([any(site) for site in zip(*self.passable.values(), strict=True)])

    @cached_property
    def most_calls(self) -> Floats:
        """How often a shortest plan needs to arrive at each site."""
        counts = np.array([len(requests) for requests in self.requests_at], dtype=float)
        most = np.where(counts > 0, math.inf, 0.0) if self.rules.splits else counts
        return np.where(self.always_serves, most, math.inf)

    @cached_property
    def allowed(self) -> Flags:
        """Which legs a shortest plan may need."""
        allowed = ~np.eye(self.size, dtype=bool)
        if self.has_deadlines:
            allowed &= self.first_leave[:, None] + self.times <= self.last_arrival
        if self.rules.linehaul_first:
            # These legs would put a pickup before a delivery.
            picks_up = np.array([self._always(site, "pickup") for site in range(self.size)])
            delivers = np.array([self._always(site, "delivery") for site in range(self.size)])
            allowed &= ~np.outer(picks_up & (self.vehicles == 0), delivers)
            if not self.rules.pickup_only_routes:
                allowed[0] &= (self.deliveries > 0) | ~self.always_serves
        return allowed

    @cached_property
    def is_symmetric(self) -> bool:
        """Whether each leg is as long, and as allowed, in one direction as in the other."""
        return all(np.array_equal(table, table.T) for table in (self.distances, self.allowed))

    def is_in_time(self, vehicle: Vehicle, sites: tuple[int, ...]) -> bool:
        """Whether a vehicle has the time just to drive from its own site along these."""
        if self.is_timed and (key := (vehicle.number, sites)) not in self._in_time:
            stops = [Stop(site=self.site(site)) for site in sites if site]
            self._in_time[key] = allows(self.on_legs, vehicle, stops)
        return not self.is_timed or self._in_time[key]

    def site(self, index: int) -> str:
        return self.state.sites[self.nodes[index]].id

    def through(self, start: int, end: int) -> list[int]:
        """Return the sites that a leg passes through."""
        sites = []
        while self.shortcuts and (start := int(self._next[start, end])) != end:
            sites.append(start)
        return sites

    def sites_of(self, route: Route) -> list[int]:
        """Return the sites in use that a route calls at, from its start to the depot."""
        sites = (self.index[node] for node in self.state.path(route) if node in self.index)
        return [site for site, _ in groupby(sites)]

    def _with_legs(self, lengths: Floats, times: Floats) -> State:
        state, cells = self.state, np.ix_(self.nodes, self.nodes)
        distances, durations = state.distances.copy(), None
        distances[cells] = lengths
        if state.durations is not None:
            durations = state.durations.copy()
            durations[cells] = times
        return evolve(state, distances=distances, durations=durations, rules=Rules())

    def _reachable(self, vehicle: Vehicle) -> set[str]:
        """Return the requests that a vehicle can do some work for, alone by the quickest way."""
        day = self._with_legs(self.shortest, self.least_times)

        def reaches(request: OpenRequest) -> bool:
            start, stops = day, [Stop(request.id, 0.0, 0.0)]
            if not (self.rules.shared_goods or (self.rules.splits and request.pickup)):
                if request.delivery and not self.goods_for(vehicle, request):
                    return False
                ready = max(day.fresh.free_at, request.release if request.delivery else 0.0)
                start = evolve(day, fresh=evolve(day.fresh, free_at=ready))
            return not self.is_timed or allows(start, vehicle, stops)

        return {request.id for request in self.state.requests if reaches(request)}

    def _always(self, site: int, kind: str) -> bool:
        """Whether every call at this site makes a delivery, or a pickup."""
        requests, other = self.requests_at[site], "pickup" if kind == "delivery" else "delivery"
        if not (requests and self.always_serves[site]):
            return False
        if self.rules.splits:
            return not any(getattr(request, other) for request in requests)
        return all(getattr(request, kind) for request in requests)

    def _per_site(self, holders: Sequence[Any], *names: str) -> Floats:
        """Return a row for each of two loads, by default the goods and the returns."""
        total, loads = np.zeros((2, self.size)), attrgetter(*(names or ("goods", "returns")))
        for holder in holders:
            total[:, self.index[holder.node]] += np.array(loads(holder)) / self.capacity
        return total


def with_margin(time: float) -> float:
    """Widen a time limit by the simulator's margin, so that no accepted route is ruled out."""
    return time + 1e-7 + 1e-10 * abs(time)


def nodes_in_use(state: State) -> list[int]:
    """Return the depot, and the sites with a request, a vehicle, stock or a planned stop."""
    nodes = {item.node for item in state.requests} | {item.node for item in state.stock}
    nodes.update(node for route in state.plan.routes for node in state.path(route))
    return sorted(nodes | {0} | {vehicle.node for vehicle in state.vehicles})


def _shortest_ways(direct: Floats) -> tuple[Floats, Ints]:
    """Return each shortest way's length and first site. No way passes through the depot."""
    size = len(direct)
    lengths, first = direct.copy(), np.tile(np.arange(size), (size, 1))
    for site in range(1, size):
        around = lengths[:, site, None] + lengths[site]
        shorter = around < lengths * (1 - 1e-12)
        lengths = np.where(shorter, around, lengths)
        first = np.where(shorter, first[:, site, None], first)
    return lengths, first
