"""Replay a finished run against its instance, for `vrpb check`."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator

from attrs import evolve

from ..model.errors import PlanError
from ..model.instance import Event, Instance
from ..model.plan import Plan, Route, Stop
from ..model.precision import Precision
from ..model.result import Run, Trip, Visit
from .checker import schedule
from .day import Day
from .metrics import total_distance
from .movement import arrival

# A result may come from another program, which rounds more coarsely than the simulator.
_TIME_MARGIN = 1e-4
_LOAD_MARGIN = 1e-7


def check_run(instance: Instance, run: Run) -> list[str]:
    """Return a sentence for each fault found in a run; none if it keeps every rule."""
    revealed, cancelled = _history(instance, run)
    try:
        left = _check_loads(instance, run, excused=bool(cancelled))
    except PlanError as error:
        return [f"{error} [{error.rule}]"]
    faults = [*_time_faults(instance, run, revealed, cancelled), *_stock_faults(instance, run)]
    if not instance.rules.pass_through:
        faults += [
            f"vehicle {trip.vehicle} has no work at site {stop.site} [pass_through]"
            for trip, stop in passed_through(instance, run)
        ]
    for name in sorted((left - cancelled.keys()) ^ (set(run.unserved) - cancelled.keys())):
        state = "is not fully served, but is not" if name in left else "is not open, but is"
        faults.append(f"request {name} {state} listed as unserved")
    distance = total_distance(instance, run.routes)
    if run.distance is None or not math.isclose(distance, run.distance, rel_tol=1e-6, abs_tol=1e-6):
        faults.append(f"the routes are {distance:.10g} long, not {run.distance}")
    return faults


def passed_through(instance: Instance, run: Run) -> Iterator[tuple[Trip, Visit]]:
    """Yield the stops without work that were planned so.

    A vehicle that is diverted on its way still arrives, and a cancellation may leave an empty stop.
    """
    times = sorted(event_time(event, run) for event in instance.events)
    first_cancel = min((event_time(e, run) for e in instance.events if e.cancel), default=math.inf)
    for trip in run.routes:
        here, since = None, trip.depart
        for stop in trip.stops:
            if not (stop.deliver or stop.pickup or stop.leave_goods or stop.leave_returns):
                news = bisect_left(times, -math.inf if stop.site == here else since - _TIME_MARGIN)
                if min([first_cancel, *times[news : news + 1]]) > stop.leave + _TIME_MARGIN:
                    yield trip, stop
            here, since = stop.site, stop.leave


def event_time(event: Event, run: Run) -> float:
    """Return when an event fired in this run."""
    if event.at_stop is None:
        return event.time or 0.0
    lead = next((trip for trip in run.routes if trip.vehicle == 1), None)
    return arrival(lead, event.at_stop) if lead else 0.0


def _history(instance: Instance, run: Run) -> tuple[dict[str, float], dict[str, float]]:
    """Return when each request was revealed, and when the cancelled ones were cancelled."""
    revealed = {request.id: 0.0 for request in instance.requests}
    cancelled: dict[str, float] = {}
    for event in instance.events:
        time = event_time(event, run)
        revealed |= {request.id: time for request in event.requests}
        cancelled |= dict.fromkeys(event.cancel, time)
    return revealed, cancelled


def _check_loads(instance: Instance, run: Run, *, excused: bool) -> set[str]:
    """Check the whole day as one plan, times aside, and return the requests that it leaves."""
    if len({trip.vehicle for trip in run.routes}) < len(run.routes):
        raise PlanError("a vehicle makes two trips", "vehicle")
    timeless = evolve(
        instance,
        requests=instance.all_requests,
        events=(),
        rules=evolve(instance.rules, pass_through=True),
        fleet=evolve(instance.fleet, max_duration=None),
    )
    day = Day.dawn(timeless)
    precision = Precision(day.precision.digits, _LOAD_MARGIN * instance.fleet.capacity)
    state = evolve(day, precision=precision).state()
    trips = [trip for trip in run.routes if trip.stops]
    # A run may hold stops that a plan would lose as residues; its own tolerance decides that.
    plan = day.state().fill(Plan(_route(trip) for trip in trips))
    numbered = [(trip.vehicle, route) for trip, route in zip(trips, plan.routes, strict=True)]
    schedule(state, plan, numbered, forced=excused)
    return {request.id for request in evolve(state, plan=plan).unplanned}


def _route(trip: Trip) -> Route:
    stops = [
        Stop(s.request, s.deliver, s.pickup, s.site, s.leave_goods, s.leave_returns, s.leave)
        for s in trip.stops
    ]
    return Route(stops, load=trip.load)


def _time_faults(
    instance: Instance, run: Run, revealed: dict[str, float], cancelled: dict[str, float]
) -> Iterator[str]:
    requests = {request.id: request for request in instance.all_requests}
    site_known: dict[str, float] = defaultdict(lambda: math.inf)
    for request in requests.values():
        site_known[request.site] = min(site_known[request.site], revealed[request.id])
    for trip in run.routes:
        legs = instance.legs(stop.site for stop in trip.stops) / instance.fleet.speed
        clock = trip.depart + _TIME_MARGIN
        for index, stop in enumerate(trip.stops):
            where = f"vehicle {trip.vehicle}, stop {index + 1} (site {stop.site})"
            name = stop.request if stop.deliver or stop.pickup else None
            if clock < site_known[stop.site]:
                yield f"{where}: sets off before any request there is known"
            if stop.arrive < clock + legs[index] - 2 * _TIME_MARGIN:
                yield f"{where}: arrives sooner than it can drive there"
            service = 0.0 if name is None else requests[name].service
            if min(stop.start - stop.arrive, stop.leave - stop.start - service) < -_TIME_MARGIN:
                yield f"{where}: arrive, start and leave leave no time for the service"
            if name is not None:
                closes = cancelled.get(name, math.inf)
                if not revealed[name] - _TIME_MARGIN <= stop.start <= closes + _TIME_MARGIN:
                    yield f"{where}: serves request {name} while it is not open"
            clock = stop.leave + _TIME_MARGIN
        if trip.back < clock + legs[-1] - 2 * _TIME_MARGIN:
            yield f"vehicle {trip.vehicle} is back sooner than it can drive home"
        if trip.back - trip.depart > (instance.fleet.max_duration or math.inf) + _TIME_MARGIN:
            yield f"vehicle {trip.vehicle} is out for longer than max_duration"


def _stock_faults(instance: Instance, run: Run) -> Iterator[str]:
    moves = [s for trip in run.routes for s in trip.stops if s.leave_goods or s.leave_returns]
    for take in (stop for stop in moves if min(stop.leave_goods, stop.leave_returns) < 0):
        so_far = [s for s in moves if s.site == take.site and s.start <= take.start + _TIME_MARGIN]
        stock = sum(s.leave_goods for s in so_far), sum(s.leave_returns for s in so_far)
        if min(stock) < -_LOAD_MARGIN * instance.fleet.capacity:
            yield f"site {take.site}: load is taken at {take.start:g}, before it is left there"
