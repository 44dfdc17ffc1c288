"""The requests as a policy is shown them."""

import math
from collections.abc import Iterable

from attrs import evolve

from ..model.filling import claims
from ..model.instance import Instance
from ..model.orders import Request
from ..model.plan import Plan
from ..model.precision import Precision
from ..model.saved_day import Progress
from ..model.situation import OpenRequest
from .movement import parcels_left

Requests = dict[str, OpenRequest]
_NO_SKILLS: frozenset[str] = frozenset()


def opened(
    instance: Instance, request: Request, node: int, time: float, precision: Precision
) -> OpenRequest:
    return OpenRequest(
        request.id,
        request.site,
        node,
        precision.snap(request.delivery),
        precision.snap(request.pickup),
        float(request.service),
        time,
        float(request.earliest or 0.0),
        math.inf if request.latest is None else float(request.latest),
        float(request.release or 0.0),
        instance.penalty_of(request),
        skills=frozenset(request.skills) if request.skills else _NO_SKILLS,
    )


def with_parcels(
    requests: Requests, vehicles: Iterable[Progress], precision: Precision
) -> Requests:
    """Note how much of each parcel has left the depot."""
    noted = dict(requests)
    for progress in (progress for progress in vehicles if progress.reached):
        for name, size in parcels_left(progress, precision).items():
            if request := noted.get(name):
                noted[name] = evolve(request, on_road=precision.snap(request.on_road + size))
    return noted


def with_promises(requests: Requests, plan: Plan, precision: Precision) -> Requests:
    """Note the requests that the plan serves in full. Each must be served, whatever its price."""
    noted = dict(requests)
    for name, (deliver, pickup) in claims(plan.routes).items():
        if request := noted.get(name):
            rest = max(request.delivery - deliver, request.pickup - pickup)
            if rest <= precision.tolerance:
                noted[name] = evolve(request, promised=True, penalty=None)
    return noted
