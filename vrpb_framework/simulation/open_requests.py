"""The requests as a policy is shown them."""

from collections.abc import Iterable

from attrs import evolve

from ..model.filling import claims
from ..model.plan import Plan
from ..model.precision import Precision
from ..model.saved_day import Progress
from ..model.situation import OpenRequest
from .movement import parcels_left

Requests = dict[str, OpenRequest]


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
