"""How long a day lasts, and when each request can be reached, whatever the policy."""

import math
from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import cast

import numpy as np

from ..model.fleet import Kind
from ..model.geometry import Floats
from ..model.instance import Instance
from ..model.orders import Request

_SMALL_MAP = 100

_Need = tuple[float, float, float]
"""A site's deliveries, pickups and service time."""


def day_start(instance: Instance) -> float:
    return min(kind.earliest for kind in instance.kinds)


def day_end(
    instance: Instance, requests: Sequence[Request], plan: list[list[float]] | None = None
) -> float:
    """Return when their reference plan is done, or their last window opens if that is later."""
    opens = [max(r.earliest or 0.0, r.release or 0.0) for r in requests]
    return max([0.0, *opens, *(trip[-1] for trip in plan or reference_plan(instance, requests))])


def last_reveals(instance: Instance, requests: Sequence[Request]) -> list[float]:
    """Return for each request the last moment at which a vehicle can set off for it."""
    best = np.full(len(requests), -np.inf)
    for kind, out, last in _direct_trips(instance, requests):
        best = np.maximum(best, np.where(last - out >= kind.earliest, last - out, -np.inf))
    return cast(list[float], best.tolist())


def first_chances(
    instance: Instance, requests: Sequence[Request], ready: Floats
) -> tuple[list[float], list[float]]:
    """Return when each request's service can start: at the soonest, and with that type at the last.

    No vehicle sets off for it before `ready`. Where no type is in time, the first one counts.
    """
    best: Floats | None = None
    for kind, out, last in _direct_trips(instance, requests):
        span = np.array([np.maximum(ready, kind.earliest) + out, last])
        if best is not None:
            is_better = (span[0] <= last) & ((span[0] < best[0]) | (best[0] > best[1]))
            span = np.where(is_better, span, best)
        best = span
    return tuple(cast(Floats, best).tolist())


def _direct_trips(
    instance: Instance, requests: Sequence[Request]
) -> Iterator[tuple[Kind, Floats, Floats]]:
    """Yield for each type the drive to each request, and the last start that the limits allow.

    Those are its `latest` and the end of the shift, with a direct drive home. Where there is a
    choice of types, one that cannot serve a request is never in time for it.
    """
    sites = np.array([instance.position(request.site) for request in requests], dtype=np.intp)
    closes = np.array([math.inf if r.latest is None else r.latest for r in requests])
    service = np.array([request.service for request in requests])
    for kind in instance.kinds:
        depot = np.array(instance.position(kind.depot))
        out, home = instance.travel(depot, sites), instance.travel(sites, depot)
        last = np.minimum(closes, kind.latest - home - service)
        if len(instance.kinds) > 1:
            most = math.inf if instance.rules.splits else kind.capacity
            able = [
                kind.skills >= {*r.skills} and max(r.delivery, r.pickup) <= most for r in requests
            ]
            last[np.logical_not(able) | (out + service + home > kind.max_duration)] = -np.inf
        yield kind, out, last


def reference_plan(instance: Instance, requests: Sequence[Request]) -> list[list[float]]:
    """Return the arrival times of each trip of a yardstick for these requests, the return last.

    The largest vehicles of each depot serve the sites that are nearest to it. Each drives to the
    nearest site until its deliveries or its pickups fill it. This is no policy and keeps no other
    rule: it only sets a time scale that is the same for all policies, and any number of vehicles.
    """
    needs: dict[int, _Need] = {}
    for r in requests:
        goods, returns, service = needs.get(site := instance.position(r.site), (0.0, 0.0, 0.0))
        needs[site] = goods + r.delivery, returns + r.pickup, service + r.service
    by_size = sorted(instance.kinds, key=lambda kind: kind.capacity)
    largest = {instance.position(kind.depot): kind for kind in by_size}
    if len(largest) == 1:
        return list(_trips(instance, by_size[-1], sorted(needs), needs))
    sites = np.array(sorted(needs), dtype=np.intp)
    depots = instance.between(np.array([*largest])[:, None], sites).argmin(axis=0)
    return [
        trip
        for index, kind in enumerate(largest.values())
        for trip in _trips(instance, kind, sites[depots == index].tolist(), needs)
    ]


def _trips(
    instance: Instance, kind: Kind, wanted: list[int], needs: dict[int, _Need]
) -> Iterator[list[float]]:
    waiting, count = array("q", wanted), len(instance.sites)
    # On a small map, plain lists are quicker than an array for each step.
    sites = np.arange(count if count <= _SMALL_MAP else 0)
    rows = instance.between(sites[:, None], sites).tolist()

    def nearest(origin: int) -> int:
        if rows:
            return waiting.index(min(waiting, key=rows[origin].__getitem__))
        return int(instance.between(np.array(origin), np.array(waiting)).argmin())

    while waiting:
        tour, goods, returns = [instance.position(kind.depot)], 0.0, 0.0
        while waiting:
            site = waiting[place := nearest(tour[-1])]
            goods, returns = goods + needs[site][0], returns + needs[site][1]
            if len(tour) > 1 and max(goods, returns) > kind.capacity * (1 + 1e-9):
                break
            tour.append(waiting.pop(place))
        legs = instance.travel(np.array(tour), np.array(tour[1:] + tour[:1]))
        legs += [kind.earliest, *(needs[site][2] for site in tour[1:])]
        yield list(accumulate(legs.tolist()))
