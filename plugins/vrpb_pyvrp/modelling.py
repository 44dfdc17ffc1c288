"""One decision in PyVRP's terms.

Each planned stop and each unplanned request is a client, and each vehicle on the road is a vehicle
type with a depot of its own. docs/policies.md says what this cannot express.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyvrp
from attrs import evolve
from numpy.typing import NDArray

from vrpb_framework import Route, State, Stop, Vehicle

LONGEST_LEG = 1_000_000
"""PyVRP counts in whole numbers: this is what the longest distance becomes."""
_FORBIDDEN = 100 * LONGEST_LEG
_PRIZE = 10 * LONGEST_LEG
_FINEST_CAPACITY = 10_000_000


class Model:
    def __init__(self, state: State) -> None:
        self._state = state
        self._vehicles = [*state.vehicles, state.fresh]
        self._jobs: list[Stop] = []
        self._planned: list[list[int]] = [self._add(route.stops) for route in state.plan.routes]
        self._first_unplanned = len(self._jobs)
        self._add(_unplanned(state))
        self._units = 10.0 ** math.floor(math.log10(_FINEST_CAPACITY / state.fresh.capacity))
        # Where goods may not come home, a vehicle on the road keeps the deliveries that it has.
        self._tied = 0 if state.rules.surplus else len(state.vehicles)
        nodes = [0, *(v.node for v in state.vehicles)]
        nodes += [state.request(job.request or "").node for job in self._jobs]
        distances = state.distances[np.ix_(nodes, nodes)]
        self._scale = LONGEST_LEG / (distances.max() or 1.0)
        self.capacity = self._down(state.fresh.capacity)
        self.data = pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in nodes],
            clients=list(self._clients()),
            depots=[pyvrp.Depot(location) for location in range(len(self._vehicles))],
            vehicle_types=[self._type(i) for i in range(len(self._vehicles) - (state.idle == 0))],
            distance_matrices=[self._costs(distances)],
            duration_matrices=[self._durations(distances)],
        )

    def start(self) -> pyvrp.Solution | None:
        """Return the current plan as a warm start, or None if there is none."""
        fresh = len(self._vehicles) - 1
        routes = [
            pyvrp.Route(self.data, clients, min(index, fresh))
            for index, clients in enumerate(self._planned)
            if clients
        ]
        return pyvrp.Solution(self.data, routes) if routes else None

    def routes(self, solution: pyvrp.Solution) -> list[Route]:
        routes = []
        for route in solution.routes():
            stops: list[Stop] = []
            for job in (self._jobs[step.idx] for step in route if step.is_client()):
                deliver, pickup = job.deliver or 0.0, job.pickup or 0.0
                if stops and stops[-1].request == job.request:
                    last = stops.pop()
                    deliver, pickup = deliver + (last.deliver or 0), pickup + (last.pickup or 0)
                stops.append(Stop(job.request, deliver, pickup))
            routes.append(Route(stops, self._vehicles[route.vehicle_type()].number))
        return routes

    def _add(self, stops: Iterable[Stop]) -> list[int]:
        first, rules = len(self._jobs), self._state.rules
        for stop in stops:
            if stop.deliver and stop.pickup and rules.splits and rules.linehaul_first:
                self._jobs += [evolve(stop, pickup=0.0), evolve(stop, deliver=0.0)]
            elif stop.request is not None:
                self._jobs.append(stop)
        return list(range(first, len(self._jobs)))

    def _up(self, load: float | None) -> int:
        return math.ceil((load or 0.0) * self._units - 1e-4)

    def _down(self, load: float) -> int:
        return max(0, math.floor(load * self._units + 1e-4))

    def _clients(self) -> Iterator[pyvrp.Client]:
        state, rules = self._state, self._state.rules
        owners = {job: r for r, jobs in enumerate(self._planned[: self._tied]) for job in jobs}
        all_fit = state.idle is None and state.fresh.time_left == math.inf
        for index, job in enumerate(self._jobs):
            deliver, pickup = self._up(job.deliver), self._up(job.pickup)
            certain = all_fit and (rules.pickup_only_routes or deliver > 0)
            required = certain or index < self._first_unplanned
            goods = [deliver] * bool(state.vehicles)
            tags = [deliver * (owners.get(index) == r) for r in range(self._tied)]
            service = state.request(job.request or "").service * state.speed * self._scale
            yield pyvrp.Client(
                location=len(self._vehicles) + index,
                delivery=[deliver, *goods, *tags],
                pickup=[pickup] + [0] * (len(goods) + len(tags)),
                service_duration=math.ceil(service) if state.fresh.time_left < math.inf else 0,
                required=required,
                prize=0 if required else _PRIZE,
            )

    def _type(self, index: int) -> pyvrp.VehicleType:
        """Return a vehicle type. Its load dimensions are space, goods on board, and the ties."""
        state, vehicle = self._state, self._vehicles[index]
        on_road = vehicle.number is not None
        # Tied goods make the surplus certain. Otherwise it is best to hope that all is delivered.
        space = self._down(vehicle.capacity - vehicle.returns - vehicle.surplus * bool(self._tied))
        goods = [self._down(vehicle.goods) if on_road else space] * bool(state.vehicles)
        tags = [self.capacity * (r == index) for r in range(self._tied)]
        limit: dict[str, Any] = {}
        if vehicle.time_left < math.inf:
            span = vehicle.time_left * state.speed * self._scale
            limit["shift_duration"] = max(0, math.floor(min(span, 1e15)))
        return pyvrp.VehicleType(
            num_available=1 if on_road else self._fresh_count(),
            capacity=[space, *goods, *tags],
            start_depot=index + 1 if on_road else 0,
            end_depot=0,
            **limit,
        )

    def _fresh_count(self) -> int:
        state = self._state
        total = sum((job.deliver or 0.0) + (job.pickup or 0.0) for job in self._jobs)
        enough = 2 * math.ceil(total / state.fresh.capacity) + len(state.plan.routes) + 2
        count = len(self._jobs) if state.fresh.time_left < math.inf else enough
        return max(1, min(count, len(self._jobs), state.idle or count))

    def _costs(self, distances: NDArray[np.float64]) -> Any:
        costs = np.rint(distances * self._scale).astype(np.int64)
        rules, first = self._state.rules, len(self._vehicles)
        starts: list[Vehicle] = [self._state.fresh, *self._state.vehicles]
        # PyVRP charges an unused vehicle nothing, but one on the road must still drive home. So
        # that drive is taken off its first leg, and as no leg may be negative, the same amount
        # is added to each leg into a client, which is entered exactly once.
        costs[1:first] -= costs[1:first, :1].copy()
        costs[1:first, :first] = 0
        costs[:, first:] -= min(0, costs.min())
        delivers = np.array([False] * first + [bool(job.deliver) for job in self._jobs])
        picked = [v.has_picked_up for v in starts] + [bool(job.pickup) for job in self._jobs]
        if rules.linehaul_first:
            costs[np.ix_(np.flatnonzero(picked), np.flatnonzero(delivers))] = _FORBIDDEN
        if not rules.pickup_only_routes:
            empty_handed = np.flatnonzero([not vehicle.has_delivered for vehicle in starts])
            costs[np.ix_(empty_handed, first + np.flatnonzero(~delivers[first:]))] = _FORBIDDEN
        np.fill_diagonal(costs, 0)
        return costs

    def _durations(self, distances: NDArray[np.float64]) -> Any:
        if self._state.fresh.time_left == math.inf:
            return np.zeros(distances.shape, dtype=np.int64)
        return np.ceil(distances * self._scale).astype(np.int64)


def _unplanned(state: State) -> Iterator[Stop]:
    """Yield the requests that are not in the plan, cutting full loads off those too large."""
    capacity = state.fresh.capacity
    for request in state.unplanned:
        delivery, pickup = request.delivery, request.pickup
        if state.rules.splits or max(delivery, pickup) <= capacity + state.tolerance:
            while delivery or pickup:
                stop = Stop(request.id, min(delivery, capacity), min(pickup, capacity))
                yield stop
                delivery = state.snap(delivery - (stop.deliver or 0.0))
                pickup = state.snap(pickup - (stop.pickup or 0.0))
