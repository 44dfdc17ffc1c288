"""The part of a decision that the models range over, in numbers that suit a solver."""

import math
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np

from vrpb_framework import OpenRequest, Route, State, Vehicle

from .arrays import Flags, Floats, Ints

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
        self.capacity = max(vehicle.capacity for vehicle in (state.fresh, *state.vehicles))
        self.nodes = nodes_in_use(state)
        self.size = len(self.nodes)
        self.index = {node: index for index, node in enumerate(self.nodes)}
        direct = np.array(state.distances[np.ix_(self.nodes, self.nodes)], dtype=float)
        np.fill_diagonal(direct, 0.0)
        self._shortest, self._next = _shortest_ways(direct)
        self.distances = self._shortest if self.shortcuts else direct
        self.times = self.distances / state.speed
        # The solver's tolerances are absolute, so a typical leg must be neither tiny nor huge.
        legs = self._shortest[self._shortest > 0]
        self.unit = float(np.median(legs)) / 100 if legs.size else 1.0
        self.starts = [self.index[vehicle.node] for vehicle in state.vehicles]
        self.requests = [request for request in state.requests if self._is_servable(request)]
        self.hopeless = len(state.requests) - len(self.requests)
        self.requests_at: list[list[OpenRequest]] = [[] for _ in self.nodes]
        for request in self.requests:
            self.requests_at[self.index[request.node]].append(request)

    @cached_property
    def vehicles(self) -> Floats:
        """How many vehicles on the road start at each site."""
        return np.bincount(self.starts, minlength=self.size).astype(float)

    @cached_property
    def deliveries(self) -> Floats:
        return self._per_site([(r.node, r.delivery) for r in self.requests])

    @cached_property
    def pickups(self) -> Floats:
        return self._per_site([(r.node, r.pickup) for r in self.requests])

    @cached_property
    def stock_goods(self) -> Floats:
        return self._per_site([(left.node, left.goods) for left in self.state.stock])

    @cached_property
    def stock_returns(self) -> Floats:
        return self._per_site([(left.node, left.returns) for left in self.state.stock])

    @cached_property
    def goods(self) -> Floats:
        """The goods at each site, in vehicles or lying there."""
        return self.stock_goods + self._per_site([(v.node, v.goods) for v in self.state.vehicles])

    @cached_property
    def returns(self) -> Floats:
        """The returns at each site that have been picked up already."""
        on_board = self._per_site([(v.node, v.returns) for v in self.state.vehicles])
        return self.stock_returns + on_board

    @cached_property
    def has_work(self) -> Flags:
        return (self.deliveries + self.pickups + self.stock_goods + self.stock_returns) > 0

    @cached_property
    def surplus(self) -> float:
        """The goods that may come home."""
        if self.rules.surplus:
            return math.inf
        return max(0.0, sum(vehicle.surplus for vehicle in self.state.vehicles)) / self.capacity

    @cached_property
    def hands_over(self) -> bool:
        return self.rules.handovers or bool(self.state.stock)

    @property
    def has_flows(self) -> bool:
        """Whether the flow model is small enough to be of use."""
        return self.size**2 <= _MOST_POOLED_ARCS

    @cached_property
    def is_timed(self) -> bool:
        return any(v.time_left < math.inf for v in (self.state.fresh, *self.state.vehicles))

    @cached_property
    def home_times(self) -> Floats:
        """The least time from each site to the depot."""
        return self._shortest[:, 0] / self.state.speed

    @cached_property
    def always_serves(self) -> Flags:
        """The sites at which every call of a shortest plan serves a request."""
        if self.hands_over or self.shortcuts:
            return np.full(self.size, not self.hands_over)
        vehicles = (self.state.fresh, *self.state.vehicles)
        passable: Flags = np.any([self.passable(vehicle) for vehicle in vehicles], axis=0)
        return ~passable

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

    def passable(self, vehicle: Vehicle) -> Flags:
        """Return the sites at which a vehicle may call without work."""
        passable = np.full(self.size, self.rules.pass_through)
        # The simulator excuses the empty stops that a cancellation has left in its route.
        for route in self.state.plan.routes:
            for stop in route.stops if route.vehicle == vehicle.number else ():
                if not (stop.request or stop.hands_over):
                    passable[self.index[self.state.node(stop.site or "")]] = True
        return passable

    def must_deliver_to_pick_up(self, vehicle: Vehicle) -> bool:
        """Whether the rule against routes that only pick up still binds this vehicle."""
        if self.rules.pickup_only_routes or vehicle.has_delivered:
            return False
        # The simulator excuses a vehicle whose deliveries were all cancelled after a pickup.
        routes = (route for route in self.state.plan.routes if route.vehicle == vehicle.number)
        return not vehicle.has_picked_up or any(s.deliver for r in routes for s in r.stops)

    def can_reach(self, vehicle: Vehicle, request: OpenRequest) -> bool:
        """Whether a vehicle has the time to serve a request and get home."""
        site = self.index[request.node]
        way = self._least_times(vehicle)[site] + self.home_times[site]
        return bool(way + request.service <= lenient(vehicle.time_left))

    def in_range(self, vehicle: Vehicle) -> Flags:
        """Return the legs that a vehicle has the time to drive."""
        ways = self._least_times(vehicle)[:, None] + self.times + self.home_times
        return ways <= lenient(vehicle.time_left)

    def site(self, index: int) -> str:
        return self.state.sites[self.nodes[index]].id

    def through(self, start: int, end: int) -> list[int]:
        """Return the sites that a leg passes through."""
        sites = []
        while self.shortcuts and (start := int(self._next[start, end])) != end:
            sites.append(start)
        return sites

    def walk_of(self, route: Route) -> list[int]:
        """Return the sites in use that a route calls at, from its start to the depot."""
        sites = (self.index[node] for node in self.state.path(route) if node in self.index)
        return [site for site, _ in groupby(sites)]

    def duration(self, walk: tuple[int, ...]) -> float:
        return float(sum(self.times[leg] for leg in pairwise(walk)))

    def _least_times(self, vehicle: Vehicle) -> Floats:
        times: Floats = self._shortest[self.index[vehicle.node]] / self.state.speed
        return times

    def _always(self, site: int, kind: str) -> bool:
        """Whether every call at this site makes a delivery, or a pickup."""
        requests, other = self.requests_at[site], "pickup" if kind == "delivery" else "delivery"
        if not (requests and self.always_serves[site]):
            return False
        if self.rules.splits:
            return not any(getattr(request, other) for request in requests)
        return all(getattr(request, kind) for request in requests)

    def _per_site(self, loads: list[tuple[int, float]]) -> Floats:
        total = np.zeros(self.size)
        for node, load in loads:
            total[self.index[node]] += load / self.capacity
        return total

    def _is_servable(self, request: OpenRequest) -> bool:
        state = self.state
        largest = max(request.delivery, request.pickup)
        if not self.rules.splits and largest > self.capacity + state.tolerance:
            return False
        vehicles = state.vehicles if state.idle == 0 else (state.fresh, *state.vehicles)
        return any(self.can_reach(vehicle, request) for vehicle in vehicles)


def lenient(time: float) -> float:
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
