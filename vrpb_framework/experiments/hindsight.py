"""The same day with everything known at time 0."""

from collections.abc import Callable

from attrs import evolve

from ..model.instance import Instance
from ..model.result import Run

_EXACT, _HEURISTIC = "milp-static", "search"


def with_hindsight(instance: Instance) -> Instance:
    """Return the day with all its requests known at once, less those that are cancelled."""
    cancelled = {name for event in instance.events for name in event.cancel}
    requests = [request for request in instance.all_requests if request.id not in cancelled]
    return evolve(instance, requests=requests, events=(), initial_routes=None)


def hindsight(instance: Instance, run: Callable[[Instance, str], Run]) -> tuple[Run, bool]:
    """Return the best run found with hindsight, and whether it is proven to be a lower bound.

    A proof ranges over the sites with an open request. A cancelled request, or one that needs
    nothing, opens another site to the real day, which may be a short cut or a place to meet.
    """
    known = with_hindsight(instance)
    best = run(known, _EXACT)
    if best.status == "ok" and best.optimal:
        needed = [r for r in known.requests if r.delivery or r.pickup]
        same_sites = {r.site for r in needed} == {r.site for r in instance.all_requests}
        return best, same_sites and not best.unserved and not any(e.cancel for e in instance.events)
    runs = [found for found in (best, run(known, _HEURISTIC)) if found.status == "ok"]
    return min(runs, key=lambda r: (len(r.unserved), r.distance), default=best), False
