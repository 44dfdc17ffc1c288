"""From a state to the kernel's arrays, and from its best solution back to routes."""

import math
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from vrpb_framework import Plan, Route, State, Stop, Vehicle

from .kernel.layout import Work, allocate
from .rich_encoding import set_times_and_prices

Floats = NDArray[np.float64]

_LARGEST_CAPACITY = 5e13  # In whole units: 100,000 such loads still fit in 64 bits.
_MOST_ENTRIES = 10_000_000
_BLOCK = 256


class Encoding:
    """`work` holds the state's current plan. Fresh vehicles keep `reserve` of their space free."""

    def __init__(self, state: State, reserve: float = 0.0, *, rich: bool = False) -> None:
        self._state, self.reserve, self.rich = state, reserve, rich or bool(state.features)
        self._scale = 10.0 ** math.floor(math.log10(_LARGEST_CAPACITY / state.fresh.capacity))
        self._capacity = state.fresh.capacity - reserve
        places = [0, *(r.node for r in state.requests), *(v.node for v in state.vehicles)]
        nodes, local = np.unique(places, return_inverse=True)
        distances = _both_ways(state.distances, nodes)
        times = distances if state.durations is None else _both_ways(state.durations, nodes)
        count, dimensions = len(state.requests), self._dimensions()
        self.work: Work = allocate([*distances, *times], count, *dimensions, rich=self.rich)
        self._set_tasks(local[1 : count + 1])
        self._set_vehicles(local[count + 1 :])
        self._set_routes()
        status = self.work.status
        status["random"] = state.rng.integers(1, 2**63)
        status["best_faults"] = 2**62
        status["split_rate"] = self._split_rate()
        status["residue"] = self._units(state.tolerance / 2)
        status["splits"], status["linehaul_first"] = state.rules.splits, state.rules.linehaul_first
        if self.rich:
            set_times_and_prices(self.work, state)

    @property
    def missed(self) -> int:
        """How many requests that must be served the current solution leaves out."""
        tasks = self.work.tasks
        return int(
            np.count_nonzero(tasks["waiting"] & (tasks["weight"] > 0 if self.rich else True))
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
                stops.append(Stop(request.id, deliver, pickup, request.site))
            routes.append(
                Route(stops, state.vehicles[r].number if r < len(state.vehicles) else None)
            )
        return state.fill(Plan(routes))

    def _units(self, load: float) -> int:
        return round(load * self._scale)

    def _split_rate(self) -> float:
        """Weighing splits takes time, and pays the more the larger the requests are."""
        size = np.mean([max(r.delivery, r.pickup) for r in self._state.requests])
        return float(np.clip(5 * size / self._state.fresh.capacity, 0.3, 0.9))

    def _dimensions(self) -> tuple[int, int]:
        """Return how many routes the search may need, and how many entries for each."""
        state = self._state
        amounts = np.sort([(r.delivery, r.pickup) for r in state.requests], axis=0)
        loads = math.ceil(amounts.sum() / self._capacity)
        limited = state.fresh.time_left < math.inf or self.rich
        fresh = 2 * loads + (len(amounts) if limited else 16)
        fresh += len(state.plan.routes) - len(state.vehicles)
        routes = len(state.vehicles) + (fresh if state.idle is None else min(fresh, state.idle))
        fitting = (amounts > 0) & (amounts.cumsum(axis=0) <= state.fresh.capacity * 1.01)
        width = min(int(fitting.sum()) + 16, max(64, _MOST_ENTRIES // max(1, routes)))
        return routes, max([width, *(len(route.stops) + 2 for route in state.plan.routes)])

    def _set_tasks(self, nodes: NDArray[np.intp]) -> None:
        tasks, requests = self.work.tasks, self._state.requests
        tasks["node"], tasks["route"] = nodes, -1
        tasks["delivery"] = [self._units(request.delivery) for request in requests]
        tasks["pickup"] = [self._units(request.pickup) for request in requests]
        tasks["service"] = [request.service * self._state.speed for request in requests]

    def _set_vehicles(self, nodes: NDArray[np.intp]) -> None:
        state, routes = self._state, self.work.routes
        self._set_vehicle(routes[len(state.vehicles) :], state.fresh, self._capacity, ())
        for r, (vehicle, route) in enumerate(zip(state.vehicles, state.plan.routes, strict=False)):
            self._set_vehicle(routes[r : r + 1], vehicle, vehicle.capacity, route.stops)
        routes["start"][: len(nodes)] = nodes

    def _set_vehicle(
        self, rows: NDArray[np.void], vehicle: Vehicle, capacity: float, stops: Sequence[Stop]
    ) -> None:
        rules = self._state.rules
        # A cancellation may have left it with returns and no delivery, which the rules excuse.
        excused = vehicle.has_picked_up and not any(stop.deliver for stop in stops)
        rows["on_road"], rows["picked_up"] = vehicle.number is not None, vehicle.has_picked_up
        rows["must_deliver"] = not (rules.pickup_only_routes or vehicle.has_delivered or excused)
        rows["capacity"] = self._units(capacity)
        rows["goods"], rows["returns"] = self._units(vehicle.goods), self._units(vehicle.returns)
        rows["allowance"] = self._units(vehicle.goods if rules.surplus else vehicle.surplus)
        rows["time_left"] = vehicle.time_left * self._state.speed

    def _set_routes(self) -> None:
        work, state = self.work, self._state
        tasks, index = work.tasks, {request.id: t for t, request in enumerate(state.requests)}
        for r, route in enumerate(state.plan.routes):
            served = np.array([index[stop.request or ""] for stop in route.stops], dtype=np.intp)
            stops = work.stops[r, : len(served) + 1]
            stops["task"], stops["node"][:-1] = [*served, -1], tasks["node"][served]
            stops["deliver"][:-1] = [self._units(stop.deliver or 0.0) for stop in route.stops]
            stops["pickup"][:-1] = [self._units(stop.pickup or 0.0) for stop in route.stops]
            before = [work.routes[r]["start"], *stops["node"][:-1]]
            stops["leg"] = work.outward[before, stops["node"]]
            work.routes[r]["size"], tasks["route"][served] = len(served), r
            np.subtract.at(tasks["delivery"], served, stops["deliver"][:-1])
            np.subtract.at(tasks["pickup"], served, stops["pickup"][:-1])
            np.add.at(tasks["stops"], served, 1)
        work.stops["task"][len(state.plan.routes) :, 0] = -1
        for side in ("delivery", "pickup"):
            tasks[side][tasks[side] <= self._units(state.tolerance)] = 0
        tasks["waiting"] = (tasks["delivery"] > 0) | (tasks["pickup"] > 0)
        work.status["routes"] = min(len(work.routes), len(state.plan.routes) + 1)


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
