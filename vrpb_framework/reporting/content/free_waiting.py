"""Tell when a run ranks first only because waiting costs nothing."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from ...model.errors import InputError
from ...model.instance import Instance
from ...model.orders import Request
from ...model.result import Result, Run, Trip, Visit
from . import formatting as fmt
from .run_facts import RunFacts


class _Hold(NamedTuple):
    since: float
    until: float


def free_waiting(instance: Instance, result: Result) -> Iterator[str]:
    """Yield a warning if the best run held known work back for news, and so beat the others."""
    best = result.best
    if best is None or not instance.events:
        return
    if instance.costs.response or instance.fleet.latest is not None:
        return
    try:
        if not (longest := _longest_hold(instance, best)):
            return
        others = (run for run in result.runs if run.status == "ok" and run is not best)
        prompt = [run for run in others if not _longest_hold(instance, run)]
    except InputError:
        return  # The routes are of another day, which the figures of the table do not need.
    if prompt and all(_beats(best, run) for run in prompt):
        yield (
            f"{fmt.printable(best.policy)} ranks first because waiting is free: it held a vehicle "
            f"for {fmt.span(instance, longest)} while it had work that it knew of. "
            "--deadline, --shift or --response-cost would limit or price that."
        )


def _beats(run: Run, other: Run) -> bool:
    return (run.missed, (run.cost or 0.0) * (1 + 1e-9)) < (other.missed, other.cost or 0.0)


def _longest_hold(instance: Instance, run: Run) -> float:
    """Return the longest hold during which news came. Any other hold gained nothing."""
    facts = RunFacts(instance, run)
    holds = (hold for trip in run.routes for hold in _holds(facts, trip))
    useful = (h for h in holds if _has_event(facts, h.since + 2 * facts.margin, h.until))
    return max((hold.until - hold.since for hold in useful), default=0.0)


def _has_event(facts: RunFacts, since: float, until: float) -> bool:
    first = bisect_left(facts.event_times, since)
    return any(time <= until + facts.margin for time in facts.event_times[first : first + 1])


def _holds(facts: RunFacts, trip: Trip) -> Iterator[_Hold]:
    """Yield the times that a vehicle stood with known work ahead, for no reason and at no price."""
    instance, fleet, stops = facts.instance, facts.instance.fleet, trip.stops
    travel = instance.leg_times(stop.site for stop in stops).tolist()
    # A vehicle may have been waiting for a request that was then called off.
    called_off = (facts.requests[name] for name in facts.cancelled)
    known, ready = math.inf, max([fleet.earliest or 0.0, *map(_opening, called_off)])
    for index, stop in reversed(list(enumerate(stops))):
        if request := facts.request_at(stop):
            if request.latest is not None and instance.costs.lateness != 0:
                return
            known = min(known, facts.revealed.get(request.id, 0.0))
        ready, until = max(ready, _ready(facts, stop)), stop.start - travel[index]
        before = stops[index - 1] if index else None
        since = max(known, facts.done(before) if before else fleet.earliest or 0.0)
        is_limited = before and (fleet.max_duration or fleet.time_cost)
        if is_limited or until <= max(since, ready) + facts.margin:
            continue
        if not (before and before.request) and _has_event(facts, until - facts.margin, until):
            # Replanning hands old work to free vehicles. That is no hold, unless nobody was on it.
            here = (r for r in instance.all_requests if before and r.site == before.site)
            neglected = _neglected_since(facts, stops[index:], until)
            since = max(since, ready, neglected, *map(_opening, here))
        yield _Hold(since, until)


def _opening(request: Request) -> float:
    return max(request.earliest or 0.0, request.release or 0.0)


def _ready(facts: RunFacts, stop: Visit) -> float:
    """Return when a stop's window has opened, and its parcel or the load that it takes is there."""
    request = facts.request_at(stop)
    times = [_opening(request) if request else 0.0]
    if min(stop.leave_goods, stop.leave_returns) < 0:
        left = (s for s in facts.stops if max(s.leave_goods, s.leave_returns) > 0)
        times += [s.start for s in left if s.site == stop.site]
    return max(times)


def _neglected_since(facts: RunFacts, ahead: tuple[Visit, ...], time: float) -> float:
    """Return since when the whole fleet has stood, though one of these stops needed only a trip."""
    requests = (r for r in map(facts.request_at, ahead) if r and _needs_a_trip(facts.instance, r))
    known = min((facts.revealed.get(request.id, 0.0) for request in requests), default=math.inf)
    legs = (leg for trip in facts.run.routes for leg in facts.legs(trip))
    begun = (leg for leg in legs if leg.depart < time - facts.margin)
    return max([known, *(facts.done(leg.stop) if leg.stop else leg.arrive for leg in begun)])


def _needs_a_trip(instance: Instance, request: Request) -> bool:
    """Whether a request must be served, and can be without waiting for company."""
    alone = instance.leg_times([request.site]).sum() + request.service
    return (
        instance.penalty_of(request) is None
        and bool(request.delivery or instance.rules.pickup_only_routes)
        and bool(alone <= (instance.fleet.max_duration or math.inf))
    )
