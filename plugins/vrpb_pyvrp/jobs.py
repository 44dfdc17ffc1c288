"""The work of one decision, cut into the pieces that become PyVRP's clients."""

from collections.abc import Iterator

from attrs import evolve, frozen

from vrpb_framework import OpenRequest, State, Vehicle

_MARGIN = 1e-7


@frozen
class Job:
    """A stop's work.

    `route` is its place in the current plan, if it has one. `carrier` is the place, in
    `state.vehicles`, of the only vehicle that may make it.
    """

    request: OpenRequest
    deliver: float
    pickup: float
    route: int | None = None
    carrier: int | None = None

    @property
    def release(self) -> float:
        return self.request.release if self.deliver and self.carrier is None else 0.0


def jobs_of(state: State) -> list[Job]:
    """Return the planned stops in their order, then the work that the plan leaves out."""
    rules, jobs = state.rules, []
    for job in (*_planned(state), *unplanned_jobs(state)):
        if job.deliver and job.pickup and rules.splits and rules.linehaul_first:
            jobs += [evolve(job, pickup=0.0), evolve(job, deliver=0.0, carrier=None)]
        else:
            jobs.append(job)
    return jobs


def ties_goods(state: State) -> bool:
    """Whether a vehicle on the road keeps its deliveries: they are parcels, or may not go home."""
    return not (state.rules.surplus and state.rules.shared_goods)


def _planned(state: State) -> Iterator[Job]:
    for index, route in enumerate(state.plan.routes):
        is_tied = route.vehicle is not None and ties_goods(state)
        for stop in route.stops:
            if stop.request is not None:
                carrier = index if is_tied and stop.deliver else None
                work = stop.deliver or 0.0, stop.pickup or 0.0
                yield Job(state.request(stop.request), *work, index, carrier)


def unplanned_jobs(state: State) -> Iterator[Job]:
    """Yield the parts of the unplanned requests that a vehicle could still serve."""
    for request in state.unplanned:
        parts = list(_parts(state, request))
        is_whole = state.snap(request.delivery - sum(job.deliver for job in parts)) <= 0
        is_in_reach = not state.features or all(_in_reach(state, job) for job in parts)
        if is_whole and is_in_reach and (state.rules.splits or len(parts) == 1):
            yield from parts


def _parts(state: State, request: OpenRequest) -> Iterator[Job]:
    """Yield a request's parcels that are on board, then the rest in loads that fit a vehicle."""
    capacity = state.fresh.capacity
    delivery, pickup = request.delivery, request.pickup
    if request.on_road:
        delivery = state.snap(delivery - request.on_road)
        for index, vehicle in enumerate(state.vehicles):
            stops = state.plan.routes[index].stops
            planned = sum(stop.deliver or 0.0 for stop in stops if stop.request == request.id)
            if (parcel := state.snap(vehicle.parcels.get(request.id, 0.0) - planned)) > 0:
                yield Job(request, parcel, min(pickup, capacity), carrier=index)
                pickup = state.snap(pickup - min(pickup, capacity))
    while delivery or pickup:
        job = Job(request, min(delivery, capacity), min(pickup, capacity))
        yield job
        delivery, pickup = state.snap(delivery - job.deliver), state.snap(pickup - job.pickup)


def _in_reach(state: State, job: Job) -> bool:
    """Whether a vehicle could drive straight there in time. PyVRP is not shown what none can."""
    request = job.request
    rest = request.service + state.travel(request.node, 0)

    def can(vehicle: Vehicle) -> bool:
        way = state.travel(vehicle.node, request.node)
        start = max(max(vehicle.free_at, job.release) + way, request.earliest)
        spare = (
            request.latest - start,
            vehicle.latest - start - rest,
            vehicle.time_left - way - rest,
        )
        return bool(min(spare) >= -_MARGIN)

    if job.carrier is not None:
        return can(state.vehicles[job.carrier])
    on_road = state.vehicles if state.rules.shared_goods or not job.deliver else ()
    return (state.idle != 0 and can(state.fresh)) or any(map(can, on_road))
