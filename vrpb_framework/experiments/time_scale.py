"""How long a day lasts, and when each request can be reached, whatever the policy."""

import math
from array import array
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ..model.instance import Instance
from ..model.orders import Request

_SMALL_MAP = 100


def day_end(
    instance: Instance, requests: Sequence[Request], plan: list[list[float]] | None = None
) -> float:
    """Return when their reference plan is done, or their last window opens if that is later."""
    opens = [max(r.earliest or 0.0, r.release or 0.0) for r in requests]
    return max([0.0, *opens, *(trip[-1] for trip in plan or reference_plan(instance, requests))])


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


def reference_plan(instance: Instance, requests: Sequence[Request]) -> list[list[float]]:
    """Return the arrival times of each trip of a yardstick for these requests, the return last.

    It drives to the nearest site until its deliveries or its pickups fill a vehicle. It is no
    policy and keeps no other rule: it only sets a time scale that is the same for all policies.
    """
    needs: dict[int, tuple[float, float, float]] = {}
    for r in requests:
        goods, returns, service = needs.get(site := instance.position(r.site), (0.0, 0.0, 0.0))
        needs[site] = goods + r.delivery, returns + r.pickup, service + r.service
    waiting, sites = array("q", sorted(needs)), np.arange(len(instance.sites))
    # On a small map, plain lists are quicker than an array for each step.
    rows = instance.between(sites[:, None], sites).tolist() if len(sites) <= _SMALL_MAP else None

    def nearest(origin: int) -> int:
        if rows:
            return waiting.index(min(waiting, key=rows[origin].__getitem__))
        return int(instance.between(sites[origin], np.array(waiting)).argmin())

    plan, capacity = [], instance.capacity * (1 + 1e-9)
    while waiting:
        tour, goods, returns = [instance.position(instance.depot)], 0.0, 0.0
        while waiting:
            site = waiting[place := nearest(tour[-1])]
            goods, returns = goods + needs[site][0], returns + needs[site][1]
            if len(tour) > 1 and max(goods, returns) > capacity:
                break
            tour.append(waiting.pop(place))
        legs = instance.travel(np.array(tour), np.array(tour[1:] + tour[:1]))
        legs += [instance.fleet.earliest or 0.0, *(needs[site][2] for site in tour[1:])]
        plan.append(list(accumulate(legs.tolist())))
    return plan
