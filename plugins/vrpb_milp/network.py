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
from .route_checks import allows, may_pass, must_deliver_to_pick_up, whole_fits

SLACK = 1e-9
"""A share of a vehicle's capacity, or of a length, that is put down to rounding."""

_MOST_POOLED_ARCS = 4000


class Network:
    """The depot (0) and the sites in use, numbered from 1. Loads are shares of the capacity.

    With `shortcuts`, where the rules allow them, a leg is the shortest way between its ends
    through other sites. A vehicle then never calls at a site only to pass through it.
    """

    def __init__(self, state: State, *, shortcuts: bool = True) -> None:
        self.state = state
        self.rules = state.rules
        self.shortcuts = shortcuts and state.rules.pass_through
        kinds = (state.fresh, *state.vehicles)
        self.capacity = max(vehicle.capacity for vehicle in kinds)
        self.nodes = nodes_in_use(state)
        self.size = len(self.nodes)
        self.index = {node: index for index, node in enumerate(self.nodes)}
        direct = np.array(state.distances[np.ix_(self.nodes, self.nodes)], dtype=float)
        np.fill_diagonal(direct, 0.0)
        self._shortest, self._next = _shortest_ways(direct)
        self.distances = self._shortest if self.shortcuts else direct
        self.times, self.least_times = self.distances / state.speed, self._shortest / state.speed
        # The solver's tolerances are absolute, so a typical leg must be neither tiny nor huge.
        legs = self._shortest[self._shortest > 0]
        self.unit = float(np.median(legs)) / 100 if legs.size else 1.0
        self.starts = [self.index[vehicle.node] for vehicle in state.vehicles]
        self.vehicles = np.bincount(self.starts, minlength=self.size).astype(float)
        """How many vehicles on the road start at each site."""
        self.is_timed = any(vehicle.time_left < math.inf for vehicle in kinds)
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
        self.unservable = len(state.requests) - len(self.requests)
        self.requests_at: list[list[OpenRequest]] = [[] for _ in self.nodes]
        for request in self.requests:
            self.requests_at[self.index[request.node]].append(request)

        self.deliveries, self.pickups = self._per_site(self.requests, "delivery", "pickup")
        self.stock_goods, self.stock_returns = lying = self._per_site(state.stock)
        # The load that is at each site already, in vehicles or lying there.
        self.goods, self.returns = lying + self._per_site(state.vehicles)
        self.has_work = self.deliveries + self.pickups + lying.sum(axis=0) > 0

    @cached_property
    def on_legs(self) -> State:
        """The decision with the models' legs as its distances, and no rules but those of time."""
        return self._with_lengths(self.distances)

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

    def _with_lengths(self, lengths: Floats) -> State:
        distances = self.state.distances.copy()
        distances[np.ix_(self.nodes, self.nodes)] = lengths
        return evolve(self.state, distances=distances, rules=Rules())

    def _reachable(self, vehicle: Vehicle) -> set[str]:
        """Return the requests that a vehicle has the time for, each alone by the shortest way."""
        day, requests = self._with_lengths(self._shortest), self.state.requests
        calls = (Stop(request.id, 0.0, 0.0) for request in requests)
        return {s.request or "" for s in calls if not self.is_timed or allows(day, vehicle, [s])}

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
