"""What a finished run cost, from its routes alone."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from attrs import evolve

from ..model.instance import Instance
from ..model.precision import Precision
from ..model.result import CostParts, Run, Trip, Visit


def total_distance(instance: Instance, trips: Sequence[Trip]) -> float:
    legs = (instance.legs(stop.site for stop in trip.stops).tolist() for trip in trips)
    return math.fsum(leg for trip in legs for leg in trip)


def with_cost(instance: Instance, run: Run, revealed: Mapping[str, float]) -> Run:
    """Return the run with its cost. `revealed` says when each request became known."""
    fleet, costs, unserved = instance.fleet, instance.costs, set(run.unserved)
    cancelled = {name for event in instance.events for name in event.cancel}
    served: dict[str | None, list[Visit]] = defaultdict(list)
    for stop in (stop for trip in run.routes for stop in trip.stops if stop.deliver or stop.pickup):
        served[stop.request].append(stop)
    tolerance = 2 * Precision.of(fleet.capacity).tolerance
    response, lateness, penalties = 0.0, 0.0, {}
    for request in instance.all_requests:
        is_complete = request.id not in unserved
        if stops := served[request.id]:
            start = max(stop.start for stop in stops)
            if request.id in cancelled:
                done = sum(stop.deliver + stop.pickup for stop in stops)
                is_complete = request.delivery + request.pickup - done <= tolerance
            response += (start + request.service - revealed[request.id]) * is_complete
            lateness += 0.0 if request.latest is None else max(0.0, start - request.latest)
        penalty = instance.penalty_of(request)
        if penalty is not None and request.id in unserved and request.id not in cancelled:
            penalties[request.id] = penalty
    parts = CostParts(
        distance=fleet.distance_cost * total_distance(instance, run.routes),
        vehicles=fleet.fixed_cost * len(run.routes),
        time=fleet.time_cost * math.fsum(trip.back - trip.depart for trip in run.routes),
        response=costs.response * response,
        lateness=(costs.lateness or 0.0) * lateness,
        unserved=math.fsum(penalties.values()),
    )
    return evolve(run, cost=parts.total, cost_parts=parts, priced=tuple(penalties))
