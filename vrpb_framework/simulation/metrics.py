"""The figures of a run, computed from what was driven and never taken from a policy."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from ..model.instance import Instance
from ..model.plan import Route
from ..model.result import Decision, Metrics, Trip
from .day import Day


def total_distance(instance: Instance, trips: Sequence[Trip]) -> float:
    legs = (instance.legs(stop.site for stop in trip.stops).tolist() for trip in trips)
    return math.fsum(leg for trip in legs for leg in trip)


def planned_distance(day: Day) -> float:
    """Return the distance still to drive, from where each vehicle is next free."""
    nodes = day.revealed.nodes
    origins: list[int] = []
    targets: list[int] = []
    for progress in day.vehicles:
        if not progress.homebound:
            stops = progress.trip.stops[max(0, progress.reached - 1) :]
            path = [0] * (not progress.reached) + [nodes[s.site] for s in stops] + [0]
            origins += path[:-1]
            targets += path[1:]
    return float(day.revealed.distances[origins, targets].sum())


def measure(day: Day, decisions: Sequence[Decision]) -> Metrics:
    """Return the metrics of a finished day."""
    trips = [progress.trip for progress in day.vehicles]
    completed: dict[str, float] = defaultdict(float)
    left = {name: request.delivery + request.pickup for name, request in day.known.items()}
    for stop in (stop for trip in trips for stop in trip.stops):
        if stop.request is not None:
            completed[stop.request] = max(completed[stop.request], day.service_end(stop))
            left[stop.request] -= stop.deliver + stop.pickup
    responses = [
        time - day.known[name].revealed
        for name, time in completed.items()
        if left[name] <= 2 * day.precision.tolerance
    ]
    return Metrics(
        vehicles=len(trips),
        unserved=len(day.open),
        mean_response=fmean(responses) if responses else None,
        worst_response=max(responses, default=None),
        finish=max((trip.back for trip in trips), default=0.0),
        goods_home=day.precision.snap(sum(cargo.goods for cargo in day.cargo.values())),
        moved=sum(decision.moved for decision in decisions),
    )


def stops_moved(before: Day, after: Day) -> int:
    """Count the planned stops that do not keep their vehicle and their order among each other."""
    new = {progress.trip.vehicle: progress.route for progress in after.vehicles}
    return sum(
        _displaced(progress.route, new.get(progress.trip.vehicle, Route()))
        for progress in before.vehicles
        if progress.route is not new.get(progress.trip.vehicle)
    )


def _displaced(old: Route, new: Route) -> int:
    """Return the old stops outside a longest common subsequence of the two routes."""
    places: dict[str | None, list[int]] = defaultdict(list)
    for place, stop in enumerate(new.stops):
        places[stop.request].append(place)
    names = [stop.request for stop in old.stops if stop.request is not None]
    ends: list[int] = []
    for name in names:
        for place in reversed(places[name]):
            index = bisect_left(ends, place)
            ends[index : index + 1] = [place]
    return len(names) - len(ends)
