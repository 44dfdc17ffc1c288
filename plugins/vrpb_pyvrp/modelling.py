"""One decision in PyVRP's terms.

Each job is a client, and each vehicle on the road is a vehicle type with a depot of its own.
docs/policies.md says what this cannot express.
"""

import math
from collections.abc import Iterator

import numpy as np
import pyvrp

from vrpb_framework import Route, State, Stop

from .jobs import Job, jobs_of, ties_goods
from .scales import CostScale, DistanceScale, Matrix

_FINEST_CAPACITY = 10_000_000


class Model:
    """A `hopeful` model leaves more open, and its answers may need more mending.

    Planned requests may make way for more of those that are missed, and a vehicle on the road is
    taken to deliver all its goods.
    """

    def __init__(self, state: State, *, hopeful: bool) -> None:
        self._state, self._hopeful = state, hopeful
        self._vehicles = [*state.vehicles, state.fresh]
        self._jobs = jobs = jobs_of(state)
        self.offered = {job.request.id for job in jobs}
        missed = (job for job in jobs if job.route is None and job.request.penalty is None)
        self._may_swap = hopeful and bool(state.features) and any(missed)
        self._units = 10.0 ** math.floor(math.log10(_FINEST_CAPACITY / state.fresh.capacity))
        self._capacity = self._down(state.fresh.capacity)
        self._tied = len(state.vehicles) if ties_goods(state) else 0
        nodes = [0, *(v.node for v in state.vehicles), *(job.request.node for job in jobs)]
        self._scale = (
            CostScale(state, nodes, jobs) if state.features else DistanceScale(state, nodes)
        )
        costs, toll = self._costs()
        clients = list(self._clients(toll))
        prize = max((client.prize for client in clients), default=0)
        self.penalties = self._scale.penalties(self._capacity, prize)
        self.data = pyvrp.ProblemData(
            locations=[pyvrp.Location(0, 0) for _ in nodes],
            clients=clients,
            depots=[pyvrp.Depot(location) for location in range(len(self._vehicles))],
            vehicle_types=[self._type(i) for i in range(len(self._vehicles) - (state.idle == 0))],
            distance_matrices=[costs],
            duration_matrices=[self._scale.durations],
        )

    def start(self) -> pyvrp.Solution | None:
        """Return the current plan as a warm start, or None if there is none."""
        planned: dict[int, list[int]] = {}
        for client, job in enumerate(self._jobs):
            if job.route is not None:
                planned.setdefault(job.route, []).append(client)
        fresh = len(self._vehicles) - 1
        routes = [pyvrp.Route(self.data, clients, min(i, fresh)) for i, clients in planned.items()]
        return pyvrp.Solution(self.data, routes) if routes else None

    def routes(self, solution: pyvrp.Solution) -> list[Route]:
        routes = []
        for route in solution.routes():
            stops: list[Stop] = []
            for job in (self._jobs[step.idx] for step in route if step.is_client()):
                deliver, pickup = job.deliver, job.pickup
                if stops and stops[-1].request == job.request.id:
                    last = stops.pop()
                    deliver, pickup = deliver + (last.deliver or 0), pickup + (last.pickup or 0)
                stops.append(Stop(job.request.id, deliver, pickup))
            routes.append(Route(stops, self._vehicles[route.vehicle_type()].number))
        return routes

    def _up(self, load: float) -> int:
        return math.ceil(load * self._units - 1e-4)

    def _down(self, load: float) -> int:
        return max(0, math.floor(load * self._units + 1e-4))

    def _is_required(self, job: Job) -> bool:
        """Only what is sure to fit is required, or PyVRP might find no feasible plan at all."""
        state, request = self._state, job.request
        if job.route is None:
            all_fit = (
                not state.features and state.idle is None and state.fresh.time_left == math.inf
            )
            return all_fit and (state.rules.pickup_only_routes or job.deliver > 0)
        must_unload = job.carrier is not None and not state.rules.surplus
        return request.promised or must_unload or (request.penalty is None and not self._may_swap)

    def _clients(self, toll: int) -> Iterator[pyvrp.Client]:
        """Yield the clients. Their load dimensions are space, goods on board, and the ties."""
        state = self._state
        for index, job in enumerate(self._jobs):
            deliver, pickup = self._up(job.deliver), self._up(job.pickup)
            # A small parcel on the wrong vehicle is as wrong as a large one.
            weight = self._capacity if state.features and deliver else deliver
            needed = deliver if state.rules.shared_goods else weight * (job.carrier is None)
            goods = [needed] * bool(state.vehicles)
            tags = [weight * (job.carrier == r) for r in range(self._tied)]
            required = self._is_required(job)
            yield pyvrp.Client(
                location=len(self._vehicles) + index,
                delivery=[deliver, *goods, *tags],
                pickup=[pickup] + [0] * (len(goods) + len(tags)),
                required=required,
                prize=0 if required else self._scale.prize(job, toll),
                **self._scale.client(job),
            )

    def _type(self, index: int) -> pyvrp.VehicleType:
        state, vehicle = self._state, self._vehicles[index]
        on_road, is_shared = vehicle.number is not None, state.rules.shared_goods
        space = self._down(vehicle.capacity - vehicle.returns - self._surplus(index))
        plenty = self._capacity * (len(self._jobs) if state.features else 1)
        goods = self._down(vehicle.goods) * is_shared if on_road else plenty
        tags = [plenty * (r == index) for r in range(self._tied)]
        return pyvrp.VehicleType(
            num_available=1 if on_road else self._fresh_count(),
            capacity=[space, *[goods] * bool(state.vehicles), *tags],
            start_depot=index + 1 if on_road else 0,
            end_depot=0,
            **self._scale.vehicle(vehicle),
        )

    def _surplus(self, index: int) -> float:
        """Return the goods that a vehicle is taken to bring home. Ties make them certain."""
        vehicle = self._vehicles[index]
        if not self._state.features or vehicle.number is None:
            return vehicle.surplus * bool(self._tied)
        if self._hopeful and not self._tied:
            return 0.0
        return vehicle.goods - sum(j.deliver for j in self._jobs if index in (j.route, j.carrier))

    def _fresh_count(self) -> int:
        state, jobs = self._state, self._jobs
        total = sum(job.deliver + job.pickup for job in jobs)
        count = 2 * math.ceil(total / state.fresh.capacity) + len(state.plan.routes) + 2
        if state.features:
            count += len(state.plan.routes) + sum(job.route is None for job in jobs)
        elif state.fresh.time_left < math.inf:
            count = len(jobs)
        return max(1, min(count, len(jobs), state.idle or count))

    def _costs(self) -> tuple[Matrix, int]:
        """Return the cost of each leg, and the toll that is in each leg into a client."""
        costs, rules, first = self._scale.costs.copy(), self._state.rules, len(self._vehicles)
        starts = [self._state.fresh, *self._state.vehicles]
        # PyVRP charges an unused vehicle nothing, but one on the road must still drive home. So
        # that drive is taken off its first leg, and as no leg may be negative, the same amount
        # is added to each leg into a client, which is entered exactly once.
        costs[1:first] -= self._scale.homeward[1:first]
        costs[1:first, :first] = 0
        costs[:, first:] += (toll := -min(0, int(costs.min())))
        delivers = np.array([False] * first + [bool(job.deliver) for job in self._jobs])
        picked = [v.has_picked_up for v in starts] + [bool(job.pickup) for job in self._jobs]
        forbidden = self._scale.forbidden
        if rules.linehaul_first:
            costs[np.ix_(np.flatnonzero(picked), np.flatnonzero(delivers))] = forbidden
        if not rules.pickup_only_routes:
            empty_handed = np.flatnonzero([not vehicle.has_delivered for vehicle in starts])
            costs[np.ix_(empty_handed, first + np.flatnonzero(~delivers[first:]))] = forbidden
        np.fill_diagonal(costs, 0)
        return costs, toll
