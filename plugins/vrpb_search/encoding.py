"""From a state to the kernel's arrays, and from its best solution back to routes."""

import math
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from vrpb_framework import Plan, Route, State, Stop, Vehicle

from .fleet_encoding import set_fleet
from .kernel.layout import FLEET, PLAIN, RICH, Work, allocate
from .rich_encoding import set_times_and_prices
from .traffic_encoding import with_traffic
from .variants import features_of, needs_traffic, variant_for

Floats = NDArray[np.float64]

_LARGEST_CAPACITY = 5e13  # In whole units: 100,000 such loads still fit in 64 bits.
_MOST_ENTRIES = 10_000_000
_BLOCK = 256
_RELOAD = Stop(reload=True)


class Encoding:
    """`work` holds the current plan. From a depot, a `reserve` share of the space stays free.

    Its routes are those of the vehicles in use, the fleet variant's templates, and the others.
    """

    def __init__(self, state: State, reserve: float = 0.0, variant: int = PLAIN) -> None:
        self._state, self.reserve = state, reserve
        self.variant = variant = max(variant, variant_for(features_of(state)))
        self._types = [kind.vehicle for kind in state.unused]
        self._largest = max(vehicle.capacity for vehicle in self._types)
        self._scale = 10.0 ** math.floor(math.log10(_LARGEST_CAPACITY / self._largest))
        self._templates = self._types if variant == FLEET else []
        places = [0, *(r.node for r in state.requests), *(v.node for v in state.vehicles)]
        self._nodes = nodes = np.unique([*places, *(v.node for v in self._types)])
        distances = _both_ways(state.distances, nodes)
        times = distances if state.durations is None else _both_ways(state.durations, nodes)
        shape = len(state.requests), *self._dimensions()
        self.work: Work = allocate([*distances, *times], *shape, variant, len(self._types))
        self._set_tasks()
        count, planned = len(state.vehicles), state.plan.routes
        routes = [
            *planned[:count],
            *(Route(type=v.type) for v in self._templates),
            *planned[count:],
        ]
        vehicles = [*map(state.vehicle_of, routes)]
        # The last rows have no route yet, and are like the first type.
        rows = [
            *(self.work.routes[r : r + 1] for r in range(len(routes))),
            self.work.routes[len(routes) :],
        ]
        fleet = [*zip(rows, [*vehicles, state.fresh], strict=True)]
        for (row, vehicle), route in zip(fleet, [*routes, Route()], strict=True):
            self._set_vehicle(row, vehicle, route.first_trip)
        self._set_routes(routes, vehicles)
        status = self.work.status
        status["random"] = state.rng.integers(1, 2**63)
        status["best_faults"] = 2**62
        status["split_rate"] = self._split_rate()
        status["residue"] = self._units(state.tolerance / 2)
        status["splits"], status["linehaul_first"] = state.rules.splits, state.rules.linehaul_first
        if variant >= RICH:
            set_times_and_prices(self.work, state, fleet)
        if variant == FLEET:
            set_fleet(self.work, state, fleet, nodes)
        if needs_traffic(features_of(state), variant):
            self.work = with_traffic(self.work, state)

    @property
    def missed(self) -> int:
        """How many requests that must be served the current solution leaves out."""
        tasks = self.work.tasks
        return int(
            np.count_nonzero(tasks["waiting"] & (tasks["weight"] > 0 if self.variant else True))
        )

    def plan(self) -> Plan | None:
        """Return the best solution, or None if it breaks a rule."""
        work, state = self.work, self._state
        used = work.best_routes[: work.status[0]["routes"]]
        if used["broken"].any():
            return None
        routes = []
        for r, size in enumerate(used["size"].tolist()):
            entries = work.best_stops[r, :size][["task", "deliver", "pickup"]].tolist()
            stops = []
            for task, parts in groupby(entries, key=itemgetter(0)):
                _, deliver, pickup = (sum(side) / self._scale for side in zip(*parts, strict=True))
                request = state.requests[task]
                stops.append(
                    _RELOAD if task < 0 else Stop(request.id, deliver, pickup, request.site)
                )
            if r < len(state.vehicles):
                routes.append(Route(stops, state.vehicles[r].number))
            elif stops:
                kind = used[r]["kind"] if self.variant == FLEET else 0
                routes.append(Route(stops, type=self._types[kind].type))
        return state.fill(Plan(routes))

    def _units(self, load: float) -> int:
        return round(load * self._scale)

    def _split_rate(self) -> float:
        """Weighing splits takes time, and pays the more the larger the requests are."""
        size = np.mean([max(r.delivery, r.pickup) for r in self._state.requests])
        return float(np.clip(5 * size / self._largest, 0.3, 0.9))

    def _dimensions(self) -> tuple[int, int]:
        """Return how many routes the search may need, and how many entries for each."""
        state = self._state
        amounts = np.sort([(r.delivery, r.pickup) for r in state.requests], axis=0)
        loads = math.ceil(amounts.sum() / min(map(self._capacity, self._types)))
        limited = state.fresh.time_left < math.inf or self.variant
        fresh = 2 * loads + (len(amounts) if limited else 16)
        fresh += len(state.plan.routes) - len(state.vehicles)
        fresh = fresh if state.idle is None else min(fresh, state.idle)
        routes = len(state.vehicles) + len(self._templates) + fresh
        fitting = (amounts > 0) & (amounts.cumsum(axis=0) <= self._largest * 1.01)
        stops = 2 * len(amounts) + 3 * loads if state.reloads else fitting.sum()
        width = min(int(stops) + 16, max(64, _MOST_ENTRIES // max(1, routes)))
        return routes, max([width, *(len(route.stops) + 2 for route in state.plan.routes)])

    def _capacity(self, vehicle: Vehicle) -> float:
        return vehicle.capacity * (1 - self.reserve * vehicle.at_depot)

    def _set_tasks(self) -> None:
        tasks, requests = self.work.tasks, self._state.requests
        tasks["node"], tasks["route"] = self._nodes.searchsorted([r.node for r in requests]), -1
        tasks["delivery"] = [self._units(request.delivery) for request in requests]
        tasks["pickup"] = [self._units(request.pickup) for request in requests]
        tasks["service"] = [request.service * self._state.speed for request in requests]

    def _set_vehicle(self, rows: NDArray[np.void], vehicle: Vehicle, stops: Sequence[Stop]) -> None:
        rules = self._state.rules
        # A cancellation may have left it with returns and no delivery, which the rules excuse.
        excused = vehicle.has_picked_up and not any(stop.deliver for stop in stops)
        rows["on_road"], rows["picked_up"] = not vehicle.at_depot, vehicle.has_picked_up
        rows["must_deliver"] = not (rules.pickup_only_routes or vehicle.has_delivered or excused)
        rows["start"] = self._nodes.searchsorted(vehicle.node)
        rows["capacity"] = self._units(self._capacity(vehicle))
        rows["goods"], rows["returns"] = self._units(vehicle.goods), self._units(vehicle.returns)
        rows["allowance"] = self._units(vehicle.goods if rules.surplus else vehicle.surplus)
        rows["free_at"] = vehicle.free_at * self._state.speed
        rows["time_left"] = vehicle.time_left * self._state.speed

    def _set_routes(self, routes: Sequence[Route], vehicles: Sequence[Vehicle]) -> None:
        work, state = self.work, self._state
        tasks, index = work.tasks, {request.id: t for t, request in enumerate(state.requests)}
        for r, (route, vehicle) in enumerate(zip(routes, vehicles, strict=True)):
            stops = work.stops[r, : len(route.stops) + 1]
            stops["task"] = [*(index.get(stop.request or "", -1) for stop in route.stops), -1]
            depot = self._nodes.searchsorted(vehicle.depot)
            stops["node"] = np.where(stops["task"] < 0, depot, tasks["node"][stops["task"]])
            stops["deliver"][:-1] = [self._units(stop.deliver or 0.0) for stop in route.stops]
            stops["pickup"][:-1] = [self._units(stop.pickup or 0.0) for stop in route.stops]
            before = [work.routes[r]["start"], *stops["node"][:-1]]
            stops["leg"] = work.outward[before, stops["node"]]
            served = stops[stops["task"] >= 0]
            work.routes[r]["size"], tasks["route"][served["task"]] = len(route.stops), r
            np.subtract.at(tasks["delivery"], served["task"], served["deliver"])
            np.subtract.at(tasks["pickup"], served["task"], served["pickup"])
            np.add.at(tasks["stops"], served["task"], 1)
        empty = work.stops[len(routes) : len(routes) + 1, 0]
        empty["task"], empty["node"] = -1, work.routes["start"][len(routes) : len(routes) + 1]
        for side in ("delivery", "pickup"):
            tasks[side][tasks[side] <= self._units(state.tolerance)] = 0
        tasks["waiting"] = (tasks["delivery"] > 0) | (tasks["pickup"] > 0)
        work.status["routes"] = min(len(work.routes), len(routes) + 1)


def _both_ways(matrix: Floats, nodes: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """Return the part of a matrix between these nodes with row = from, and with row = to."""
    outward = _submatrix(matrix, nodes)
    return outward, outward if _is_symmetric(outward) else np.ascontiguousarray(outward.T)


def _submatrix(distances: Floats, nodes: NDArray[np.intp]) -> Floats:
    if len(nodes) == len(distances):
        return distances.copy()
    matrix = np.empty((len(nodes), len(nodes)))
    for low in range(0, len(nodes), _BLOCK):
        matrix[low : low + _BLOCK] = distances[nodes[low : low + _BLOCK]].take(nodes, axis=1)
    return matrix


def _is_symmetric(matrix: Floats) -> bool:
    """Compare tile by tile, which stays in the processor's cache."""
    tiles = [slice(low, low + _BLOCK) for low in range(0, len(matrix), _BLOCK)]
    return all(
        np.array_equal(matrix[rows, columns], matrix[columns, rows].T)
        for index, rows in enumerate(tiles)
        for columns in tiles[index:]
    )
