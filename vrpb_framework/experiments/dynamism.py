"""Reveal part of a day late, and measure how much of a day is."""

from itertools import accumulate

import numpy as np
from attrs import evolve, frozen

from ..model.errors import InputError
from ..model.instance import Event, Instance
from ..model.validation import check_number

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
) -> Instance:
    """Return a static instance with a random share `dod` of its requests revealed in `waves`.

    The waves are evenly spaced from the share `timing` of the reference plan's length to its end.
    The fleet and the rules stay as they are.
    """
    check_arrivals(dod, waves, timing)
    check_number("the seed", seed, high=2**64, whole=True)
    if instance.events or instance.initial_routes:
        part = "events" if instance.events else "initial_routes"
        raise InputError(f"{instance.name} already has {part}; dod and waves need a static day")
    requests = instance.requests
    count = int(dod * len(requests) + 0.5)
    if not count:
        return instance
    order = np.random.default_rng([seed, 1]).permutation(len(requests))
    morning = evolve(instance, requests=[requests[index] for index in sorted(order[count:])])
    length = _length(_reference_plan(morning)) or _length(_reference_plan(instance))
    groups = np.array_split(order[:count], min(waves, count))
    events = [
        Event(
            time=float(f"{length * (timing + (1 - timing) * wave / len(groups)):.8g}"),
            requests=[requests[index] for index in sorted(group)],
        )
        for wave, group in enumerate(groups)
    ]
    return evolve(morning, events=events)


def without_static_limits(instance: Instance) -> Instance:
    """Lift the fleet limit and the ban on pickup-only routes.

    Both suit a day that is planned at once. Once requests come late, they leave many unserved.
    """
    return evolve(
        instance,
        fleet=evolve(instance.fleet, vehicles=None),
        rules=evolve(instance.rules, pickup_only_routes=True),
    )


def dynamism(instance: Instance) -> Dynamism:
    """Measure a day. An `at_stop` event is timed by the reference plan."""
    total = len(instance.all_requests)
    if total == len(instance.requests):
        return Dynamism(0.0, 0.0)
    plan = _reference_plan(instance)
    lead = plan[0] if plan else [0.0]
    times = [
        lead[min(event.at_stop, len(lead)) - 1] if event.at_stop else event.time or 0.0
        for event in instance.events
    ]
    horizon = max(_length(plan), *times)
    weight = sum(t * len(e.requests) for t, e in zip(times, instance.events, strict=True))
    return Dynamism(1 - len(instance.requests) / total, weight / horizon / total if horizon else 0)


def _length(plan: list[list[float]]) -> float:
    return max((trip[-1] for trip in plan), default=0.0)


def _reference_plan(instance: Instance) -> list[list[float]]:
    """Return the arrival times of each trip of a yardstick for the morning, the return last.

    It drives to the nearest site until its deliveries or its pickups fill a vehicle. It is no
    policy and keeps no other rule: it only sets a time scale that is the same for all policies.
    """
    need = np.zeros((len(instance.sites), 3))
    for request in instance.requests:
        need[instance.position(request.site)] += (request.delivery, request.pickup, request.service)
    waiting = np.flatnonzero(need.any(axis=1))
    depot = instance.position(instance.depot)
    tours: list[list[int]] = []
    load = np.full(2, np.inf)
    while len(waiting):
        origin = np.array(tours[-1][-1] if tours and tours[-1] else depot)
        nearest = waiting[instance.between(origin, waiting).argmin()]
        load += need[nearest, :2]
        if not tours or (tours[-1] and load.max() > instance.fleet.capacity * (1 + 1e-9)):
            tours.append([])
            load = np.zeros(2)
            continue
        tours[-1].append(int(nearest))
        waiting = waiting[waiting != nearest]
    plan = []
    for tour in tours:
        legs = instance.legs(instance.sites[site].id for site in tour) / instance.fleet.speed
        legs[1:] += need[tour, 2]
        plan.append(list(accumulate(legs.tolist())))
    return plan
