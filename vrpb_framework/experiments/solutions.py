"""Runs as VRPLIB solutions, which hold only the order of each route's customers."""

import math
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ..formats.decoding import read_text
from ..formats.files import FilePath, write_atomically
from ..formats.messages import in_file, quoted
from ..formats.notes import warn
from ..formats.solutions.text import ListedRoute, parse_solution, solution_text
from ..formats.unmodelled import unmodelled
from ..model.errors import InputError, counted
from ..model.features import COST_FEATURES, further_features
from ..model.instance import Instance
from ..model.orders import Request
from ..model.result import Run, Trip, Visit
from ..simulation.costing import total_distance, with_cost

_INSTEAD = "write a result file (--json) instead"


def load_solution(instance: Instance, path: FilePath) -> Run:
    """Read a VRPLIB solution of a day as a run, with its times and its cost.

    A trip leaves once its shift has begun and its parcels are released, and later if the duration
    limit needs that. The run may break rules: `check_run` finds those, and `missed` counts the
    customers that had to be served and were left out. Raises `InputError`.
    """
    with in_file(path):
        return solution_from_text(instance, read_text(path), path)


def solution_from_text(instance: Instance, text: str, path: FilePath) -> Run:
    _check_static(instance)
    listed, stated = parse_solution(text)
    at_site = {request.site: request for request in instance.requests}
    routes = {route.vehicle: _requests(instance, at_site, route) for route in listed}
    if instance.rules.splits:
        _check_whole([request.id for route in routes.values() for request in route])
    run = _run(instance, routes, Path(path).name)
    # Published costs are scaled to whole numbers in several ways.
    scaled = ((run.cost or 0.0) * 10**power for power in range(5))
    if stated is not None and not any(math.isclose(stated, c, rel_tol=1e-4) for c in scaled):
        warn(
            f"{path}: it states a cost of {stated:.10g}, and its routes cost {run.cost:.10g}; it "
            "may assume another --rounding, or other prices"
        )
    return run


def save_solution(instance: Instance, run: Run, path: FilePath) -> None:
    """Write a run as a VRPLIB solution, or raise an `InputError` about what that cannot hold."""
    with in_file(path):
        _check_static(instance)
        routes = _plain_routes(instance, run)
        cost = _run(instance, dict(enumerate(routes, 1)), run.policy).cost or 0.0
        if not math.isclose(cost, run.cost or 0.0, rel_tol=1e-6, abs_tol=1e-6):
            raise _cannot_hold(f"times, and without its own the run costs {cost:.10g}")
    numbers = ([instance.position(request.site) for request in route] for route in routes)
    write_atomically(path, solution_text(numbers, cost))


def check_fits_solution(instance: Instance) -> None:
    """Raise the `InputError` that saving a good run of this day would, as far as it is known."""
    _check_static(instance)
    for request in instance.requests if instance.rules.splits else ():
        too_large = max(request.delivery, request.pickup) > instance.capacity
        if too_large and instance.penalty_of(request) is None:
            raise _cannot_hold(f"splits, and {quoted(request.id)} is larger than a vehicle")
    if instance.fleet.time_cost and any(request.earliest for request in instance.requests):
        raise _cannot_hold("times of departure, which decide the time cost of a day with windows")


def _cannot_hold(what: str) -> InputError:
    return InputError(f"a VRPLIB solution cannot hold {what}; {_INSTEAD}")


def _check_static(instance: Instance) -> None:
    if instance.events:
        raise _cannot_hold(f"a day with events, and this one has {len(instance.events):,}")
    counts = Counter(request.site for request in instance.requests)
    if instance.depot in counts:
        raise _cannot_hold("a request at the depot")
    for site in (site for site, count in counts.items() if count > 1):
        raise _cannot_hold(f"several requests at one site, such as {quoted(site)}")


def _check_whole(names: list[str]) -> None:
    for name in (name for name, count in Counter(names).items() if count > 1):
        raise _cannot_hold(f"the amounts of a split, and {quoted(name)} has several stops")


def _plain_routes(instance: Instance, run: Run) -> list[list[Request]]:
    if run.status != "ok":
        raise InputError(f"{run.policy} has no routes, as its status is {run.status}")
    if run.missed:
        raise _cannot_hold(f"a run that leaves {counted(run.missed, 'required request')} unserved")
    known = {request.id: request for request in instance.requests}
    stops = [stop for trip in run.routes for stop in trip.stops]
    if any(stop.leave_goods or stop.leave_returns for stop in stops):
        raise _cannot_hold("handovers")
    for stop in (stop for stop in stops if stop.request not in known):
        raise _cannot_hold(f"a stop that serves no request of the day, as at {quoted(stop.site)}")
    names = [stop.request or "" for stop in stops]
    _check_whole(names)
    for name in sorted(set(names) & set(run.unserved)):
        raise _cannot_hold(f"the amounts of a split, and {quoted(name)} is served in part")
    return [[known[stop.request or ""] for stop in trip.stops] for trip in run.routes if trip.stops]


def _requests(instance: Instance, at_site: dict[str, Request], route: ListedRoute) -> list[Request]:
    requests = []
    for place, number in enumerate(route.customers):
        if number >= len(instance.sites):
            last = len(instance.sites) - 1
            raise route.line.fault(f"there is no customer {number}: the day has nodes 0 to {last}")
        site = instance.sites[number].id
        if site in at_site:
            requests.append(at_site[site])
        elif site != instance.depot:
            raise route.line.fault(f"customer {number} is {quoted(site)}, which has no request")
        elif 0 < place < len(route.customers) - 1:
            raise route.line.fault(unmodelled(f"the depot {number} inside a route", "reloading"))
    return requests


def _run(instance: Instance, routes: dict[int, list[Request]], name: str) -> Run:
    trips = tuple(_trip(instance, vehicle, route) for vehicle, route in routes.items() if route)
    served = {request.id for route in routes.values() for request in route}
    left = (r.id for r in instance.requests if r.id not in served and (r.delivery or r.pickup))
    run = Run(
        policy=name, distance=total_distance(instance, trips), unserved=tuple(left), routes=trips
    )
    if not further_features(instance, instance.requests) & COST_FEATURES:
        return run
    return with_cost(instance, run, {request.id: 0.0 for request in instance.requests})


def _trip(instance: Instance, vehicle: int, route: Sequence[Request]) -> Trip:
    *legs, home = instance.leg_times(request.site for request in route).tolist()

    def leaving_at(depart: float) -> Trip:
        clock, stops = depart, []
        for r, leg in zip(route, legs, strict=True):
            start = max(arrive := clock + leg, r.earliest or 0.0)
            clock = start + r.service
            stops.append(Visit(r.site, r.id, arrive, start, clock, r.delivery, r.pickup))
        load = math.fsum(request.delivery for request in route)
        return Trip(vehicle, depart, load, tuple(stops), clock + home)

    releases = (request.release or 0.0 for request in route if request.delivery)
    trip = leaving_at(max([instance.fleet.earliest or 0.0, *releases]))
    excess = trip.back - trip.depart - (instance.fleet.max_duration or math.inf)
    # Leaving later shortens a trip only by what it would have waited.
    delay = min(excess, sum(stop.start - stop.arrive for stop in trip.stops))
    return leaving_at(trip.depart + delay) if delay > 0 else trip
