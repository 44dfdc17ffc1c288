"""How long a day lasts, and when each request can be reached, whatever the policy."""

import math
from itertools import accumulate

import numpy as np

from ..model.instance import Instance
from ..model.orders import Request

_SMALL_MAP = 100


def day_end(instance: Instance, plan: list[list[float]] | None = None) -> float:
    """Return when the reference plan is done, or the last window opens if that is later."""
    opens = [max(r.earliest or 0.0, r.release or 0.0) for r in instance.requests]
    return max([0.0, *opens, *(trip[-1] for trip in plan or reference_plan(instance))])


def direct_trips(instance: Instance) -> dict[str, tuple[float, float]]:
    """Return each request's drive from the depot, and the last start that its limits allow.

    Those are its `latest` and the end of the shift, with a direct drive home.
    """
    requests, depot = instance.all_requests, np.array(instance.position(instance.depot))
    sites = np.array([instance.position(request.site) for request in requests], dtype=np.intp)
    outs, homes = instance.travel(depot, sites).tolist(), instance.travel(sites, depot).tolist()
    end = math.inf if instance.fleet.latest is None else instance.fleet.latest
    return {
        request.id: (out, min(_closes(request), end - home - request.service))
        for request, out, home in zip(requests, outs, homes, strict=True)
    }


def _closes(request: Request) -> float:
    return math.inf if request.latest is None else request.latest


def reference_plan(instance: Instance) -> list[list[float]]:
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
    load, sites = np.full(2, np.inf), np.arange(len(need))
    # On a small map, measuring it all at once is quicker than a row at a time.
    table = instance.between(sites[:, None], sites) if len(sites) <= _SMALL_MAP else None
    while len(waiting):
        origin = tours[-1][-1] if tours and tours[-1] else depot
        away = instance.between(sites[origin], waiting) if table is None else table[origin][waiting]
        nearest = waiting[away.argmin()]
        load += need[nearest, :2]
        if not tours or (tours[-1] and load.max() > instance.fleet.capacity * (1 + 1e-9)):
            tours.append([])
            load = np.zeros(2)
            continue
        tours[-1].append(int(nearest))
        waiting = waiting[waiting != nearest]
    plan = []
    for tour in tours:
        legs = instance.leg_times(instance.sites[site].id for site in tour)
        legs[0] += instance.fleet.earliest or 0.0
        legs[1:] += need[tour, 2]
        plan.append(list(accumulate(legs.tolist())))
    return plan
