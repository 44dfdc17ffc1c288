"""Reveal part of a day late, and measure how much of a day is."""

from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np
from attrs import evolve, frozen

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.orders import Event, Request
from ..model.validation import check_number
from .past_days import check_past_days, past_day, past_seed, requests_of
from .time_scale import day_end, day_start, last_reveals, reference_plan

DEFAULT_DOD = 0.25
DEFAULT_TIMING = 0.25


@frozen
class Dynamism:
    """The share of requests revealed late, and that share weighted by how late.

    The weight of a request is its reveal time over the horizon: the reference plan's length, or
    the last event's time if that is later.
    """

    degree: float
    effective: float


def check_arrivals(dod: float, waves: int, timing: float) -> None:
    check_number("dod", dod, high=1)
    check_number("waves", waves, low=1, whole=True)
    check_number("timing", timing, high=1)


def make_dynamic(
    instance: Instance,
    dod: float = DEFAULT_DOD,
    waves: int = 1,
    timing: float = DEFAULT_TIMING,
    seed: int = 0,
    *,
    past_days: int = 0,
) -> Instance:
    """Return a static instance with a random share `dod` of its requests revealed in `waves`.

    The waves are evenly spaced from the share `timing` of the reference plan's length to its end.
    The fleet and the rules stay as they are. A request is revealed only while a vehicle from a
    depot can still keep its window and the shift; if too few can wait, fewer than `dod` are late.

    `past_days` adds so many other draws of the same requests to the history. Static days that are
    in the history already are made dynamic too.
    """
    check_arrivals(dod, waves, timing)
    check_number("the seed", seed, high=2**64, whole=True)
    if instance.events or instance.initial_routes:
        part = "events" if instance.events else "initial_routes"
        raise InputError(f"{instance.name} already has {part}; dod and waves need a static day")
    check_past_days(past_days, len(instance.requests))

    def past(index: int, day: Sequence[Event]) -> Sequence[Event]:
        if any(event.time for event in day):
            return day
        draw = past_seed(seed, index)
        return past_day(*_revealed(instance, requests_of(day), dod, waves, timing, draw))

    days = [*instance.history, *[past_day(instance.requests)] * past_days]
    history = [past(index, day) for index, day in enumerate(days)]
    known, events = _revealed(instance, instance.requests, dod, waves, timing, seed)
    if not (events or history):
        return instance
    return evolve(instance, requests=known, events=events, history=history)


def _revealed(
    instance: Instance,
    requests: Sequence[Request],
    dod: float,
    waves: int,
    timing: float,
    seed: int,
) -> tuple[Sequence[Request], list[Event]]:
    """Return the morning's requests, and the events that reveal the others."""
    count = int(dod * len(requests) + 0.5)
    if not count:
        return requests, []
    order = np.random.default_rng([seed, 1]).permutation(len(requests))
    morning = [requests[index] for index in sorted(order[count:])]
    start, limits = day_start(instance), last_reveals(instance, requests)
    ends = (day_end(instance, known) for known in (morning, requests))
    end = next((end for end in ends if end > start), start)
    end, waves = max(start, min(end, last := max(limits))), min(waves, count)
    shares = (timing + (1 - timing) * wave / waves for wave in range(waves))
    times = [min(float(f"{start + (end - start) * share:.8g}"), last) for share in shares]
    groups = _groups(order.tolist(), count, times, limits) if last >= start else []
    events = [
        Event(time=time, requests=[requests[index] for index in sorted(group)])
        for time, group in zip(times, groups, strict=False)
        if group
    ]
    late = {index for group in groups for index in group}
    return [request for index, request in enumerate(requests) if index not in late], events


def _groups(
    order: list[int], count: int, times: list[float], limits: list[float]
) -> list[list[int]]:
    """Deal the first `count` requests of `order` to the waves, the last wave first.

    One that cannot wait for its wave joins an earlier one, and the next in `order` stands in.
    """
    queue = order[:count][::-1] + order[count:]
    urgent = sorted(range(len(queue)), key=lambda place: limits[queue[place]])
    able: list[int] = []
    groups, wanted = [], 0
    for wave in reversed(range(len(times))):
        while urgent and limits[queue[urgent[-1]]] >= times[wave]:
            heappush(able, urgent.pop())
        wanted += count // len(times) + (wave < count % len(times))
        groups.append([queue[heappop(able)] for _ in range(min(wanted, len(able)))])
        wanted -= len(groups[-1])
    return groups[::-1]


def without_static_limits(instance: Instance) -> Instance:
    """Lift the fleet limit and the ban on pickup-only routes.

    Both suit a day that is planned at once. Once requests come late, they leave many unserved.
    Vehicles that reload can come back for those, and a fleet of types is given by its numbers.
    """
    fleet = instance.fleet
    return evolve(
        instance,
        fleet=evolve(fleet, vehicles=None) if fleet.reload is None else fleet,
        rules=evolve(instance.rules, pickup_only_routes=True),
    )


def dynamism(instance: Instance) -> Dynamism:
    """Measure a day. An `at_stop` event is timed by the reference plan."""
    total = len(instance.all_requests)
    if total == len(instance.requests):
        return Dynamism(0.0, 0.0)
    plan = reference_plan(instance, instance.requests)
    lead = plan[0] if plan else [0.0]
    times = [
        lead[min(event.at_stop, len(lead)) - 1] if event.at_stop else event.time or 0.0
        for event in instance.events
    ]
    horizon = max(day_end(instance, instance.requests, plan), *times)
    weight = sum(t * len(e.requests) for t, e in zip(times, instance.events, strict=True))
    return Dynamism(1 - len(instance.requests) / total, weight / horizon / total if horizon else 0)
