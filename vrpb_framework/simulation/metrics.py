"""The figures of a run, computed from what was driven and never taken from a policy."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from ..model.plan import Route
from ..model.precision import tick
from ..model.result import Decision, Metrics
from .day import Day


def planned_distance(day: Day) -> float:
    """Return the distance still to drive, from where each vehicle is next free."""
    nodes, instance = day.revealed.nodes, day.instance
    depots = {kind.name: instance.depots.index(kind.depot) for kind in instance.kinds}
    origins: list[int] = []
    targets: list[int] = []
    for progress in day._active:
        depot = depots[progress.trip.type]
        stops = () if progress.homebound else progress.trip.stops[max(0, progress.reached - 1) :]
        path = [depot] * (not progress.reached) + [nodes[s.site] for s in stops] + [depot]
        for trip in progress.later:
            path += [*(nodes[stop.site] for stop in trip.stops), depot]
        origins += path[:-1]
        targets += path[1:]
    return float(day.revealed.distances[origins, targets].sum())


def measure(day: Day, decisions: Sequence[Decision]) -> Metrics:
    """Return the metrics of a finished day."""
    trips, goods = day.trips, [cargo.goods for cargo in day.cargo.values()]
    goods += [[*progress.trip.loads()][-1][0] for progress in day.done]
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
    starts = ((day.known[name], time - day.known[name].service) for name, time in completed.items())
    late = [start - r.latest for r, start in starts if start > r.latest + 100 * tick(start)]
    return Metrics(
        vehicles=len(day.vehicles),
        unserved=len(day.open),
        mean_response=fmean(responses) if responses else None,
        worst_response=max(responses, default=None),
        finish=max((trip.back for trip in trips), default=0.0),
        goods_home=day.precision.snap(sum(goods)),
        moved=sum(decision.moved for decision in decisions),
        late=len(late),
        lateness=math.fsum(late),
        trips=len(trips),
    )


def changes(before: Day, after: Day) -> tuple[int, tuple[str, ...]]:
    """Return how many planned stops lose their vehicle or order, and the requests that lose all."""
    new = {progress.trip.vehicle: progress.route for progress in after.vehicles}
    changed = [p for p in before.vehicles if p.route is not new.get(p.trip.vehicle)]
    moved = sum(_displaced(p.route, new.get(p.trip.vehicle, Route())) for p in changed)
    if not moved:
        return 0, ()
    planned = {stop.request for route in new.values() for stop in route.stops}
    names = dict.fromkeys(stop.request for p in changed for stop in p.route.stops)
    return moved, tuple(name for name in names if name is not None and name not in planned)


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
