"""The places in routes where a stop can go, and how much each can take."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from operator import sub

import numpy as np
from attrs import evolve
from numpy.typing import NDArray

from ...model.geometry import Floats, Indices
from ...model.plan import Route, Stop
from ...model.state import State

Mask = NDArray[np.bool_]


class Slots:
    """One slot for each leg of some routes, as flat arrays.

    A delivery from the depot weighs on every leg before its slot, and a pickup on every leg after
    it, so the heaviest load on each side decides a slot's limits in O(1). On the road the goods
    are already on board: a delivery can use only the spare ones, and lightens the legs after it.
    """

    room: Floats

    def __init__(self, state: State, routes: Sequence[Route]) -> None:
        self._state, self.routes = state, routes
        paths = [state.path(route) for route in routes]
        self.before = np.array([node for path in paths for node in path[:-1]], dtype=np.intp)
        self.after = np.array([node for path in paths for node in path[1:]], dtype=np.intp)
        self._legs = state.distances[self.before, self.after]
        self._sizes = [len(path) - 1 for path in paths]
        self.starts = np.array([0, *accumulate(self._sizes)][:-1])
        columns: list[list[float]] = [[] for _ in range(5)]
        for route in routes:
            for column, values in zip(columns, _limits(state, route), strict=True):
                column += values
        table = np.array(columns, dtype=np.float64)
        self.goods, self.room, self.relief = table[:3]
        self.open_to_pickups, self.has_delivery = table[3:] > 0

    @cached_property
    def _clocks(self) -> list[tuple[list[float], float]]:
        times = (self._legs / self._state.speed).tolist()
        return [
            _clock(self._state, route, times[first : first + size])
            for route, first, size in zip(self.routes, self.starts, self._sizes, strict=True)
        ]

    @cached_property
    def leave(self) -> Floats:
        return np.array([time for times, _ in self._clocks for time in times])

    @cached_property
    def _slack(self) -> Floats:
        return np.repeat([slack for _, slack in self._clocks], self._sizes)

    def added(self, nodes: Indices) -> Floats:
        """Return the extra distance of each node (rows) in each slot (columns)."""
        distances = self._state.distances
        added = _block(distances, nodes, self.after)
        added += _block(distances, self.before, nodes).T
        added -= self._legs
        return added

    def fits(self, added: Floats, delivery: Floats, pickup: Floats, service: Floats) -> Mask:
        """Return where these amounts keep every rule. They broadcast against `added`."""
        state, rules = self._state, self._state.rules
        gain = pickup - self.relief * delivery if self.relief.any() else pickup
        fits: Mask = (delivery <= self.goods + state.tolerance) & (
            gain <= self.room + state.tolerance
        )
        if rules.linehaul_first or not rules.pickup_only_routes:
            fits &= (pickup == 0) | (self.open_to_pickups & (self.has_delivery | (delivery > 0)))
        if state.fresh.time_left < math.inf:
            fits &= added / state.speed + service <= self._slack + 1e-9
        return fits

    def portions(self, delivery: float, pickup: float) -> tuple[Floats, Floats]:
        """Return the most of a request that each slot has the goods and the room for."""
        deliver = np.where(self.goods > self._state.tolerance, self.goods.clip(max=delivery), 0.0)
        room = self.room + self.relief * deliver
        allowed = self.open_to_pickups & (self.has_delivery | (deliver > 0))
        return deliver, np.where(allowed & (room > self._state.tolerance), room.clip(max=pickup), 0)


def most_goods(state: State, route: Route) -> float:
    """Return a limit, quick to find, on what a new stop in a route can deliver."""
    vehicle = state.vehicle(route.vehicle)
    if route.load is not None:
        return vehicle.capacity - route.load
    return vehicle.goods - sum([stop.deliver or 0.0 for stop in route.stops])


def inserted(state: State, route: Route, position: int, stop: Stop) -> Route:
    """Return the route with a new stop, loading its goods if the vehicle has not left."""
    load = None if route.load is None else state.snap(route.load + (stop.deliver or 0.0))
    return evolve(route, stops=(*route.stops[:position], stop, *route.stops[position:]), load=load)


def _block(distances: Floats, rows: Indices, columns: Indices) -> Floats:
    """Return a submatrix. Copying whole rows first is faster, unless few columns are wanted."""
    if 8 * len(columns) < len(distances):
        return distances[rows[:, None], columns]
    return distances[rows].take(columns, axis=1)


def _limits(state: State, route: Route) -> tuple[Sequence[float], ...]:
    vehicle, stops, rules = state.vehicle(route.vehicle), route.stops, state.rules
    count = len(stops) + 1
    delivers = [stop.deliver or 0.0 for stop in stops]
    pickups = [stop.pickup or 0.0 for stop in stops]
    start = vehicle.goods if route.load is None else route.load
    changes = map(sub, delivers, pickups)
    free = list(accumulate(changes, initial=vehicle.capacity - start - vehicle.returns))
    on_road = route.vehicle is not None
    goods = [start - sum(delivers)] * count if on_road else list(accumulate(free, min))
    room = list(accumulate(reversed(free), min))[::-1]
    open_to_pickups, has_delivery = [1.0] * count, [1.0] * count
    if rules.linehaul_first:
        picked = accumulate(pickups, initial=float(vehicle.has_picked_up))
        goods = [0.0 if some else most for some, most in zip(picked, goods, strict=True)]
        to_come = list(accumulate(reversed(delivers), initial=0.0))[::-1]
        open_to_pickups = [float(not amount) for amount in to_come]
    if not rules.pickup_only_routes:
        # The delivery must come first: a later one could be cancelled with returns on board.
        has_delivery = list(accumulate(delivers, initial=float(vehicle.has_delivered)))
    return goods, room, [float(on_road)] * count, open_to_pickups, has_delivery


def _clock(state: State, route: Route, times: list[float]) -> tuple[list[float], float]:
    """Return when each leg starts, and by how much the trip may grow longer."""
    vehicle = state.vehicle(route.vehicle)
    *legs, home = times
    leave = [max(vehicle.free_at, route.depart or 0.0)]
    for leg, stop in zip(legs, route.stops, strict=True):
        service = 0.0 if stop.request is None else state.request(stop.request).service
        leave.append(max(leave[-1] + leg + service, stop.hold_until or 0.0))
    since = leave[0] if route.vehicle is None else vehicle.free_at
    return leave, since + vehicle.time_left - leave[-1] - home
