"""The search loop: ruin, recreate, and accept by simulated annealing."""

import math

from .jit import inline, jit
from .layout import Work
from .random_numbers import uniform
from .recreate import choose_waiting, recreate
from .rejoining import rejoin
from .routes import is_broken, refresh, remove_overload
from .ruin import ruin
from .undo import close, list_as_waiting, record_best, save_route

_RETRIED = 6  # Unserved tasks that one iteration tries again.
_REJOIN_RATE = 0.6
_BLINK_RATE = 0.01


@inline
def change(work: Work) -> tuple[int, float, int, int]:
    """Return the growth in broken routes, distance, overloaded routes and overload."""
    broken, distance, overloaded, overload = 0, 0.0, 0, 0
    for k in range(work.status[0]["saved_routes"]):
        r = work.saved_routes[k]
        route, old = work.routes[r], work.old_routes[r]
        route["broken"] = is_broken(work, r)
        broken += int(route["broken"]) - int(old["broken"])
        distance += route["distance"] - old["distance"]
        overloaded += int(route["overload"] > 0) - int(old["overload"] > 0)
        overload += route["overload"] - old["overload"]
    return broken, distance, overloaded, overload


@inline
def is_new_best(work: Work) -> bool:
    status = work.status[0]
    fewer = status["best_faults"] - status["faults"]
    shorter = status["distance"] < status["best_distance"] * (1 - 1e-12)
    return bool(status["overloaded"] == 0 and (fewer > 0 or (fewer == 0 and shorter)))


@inline
def iterate(work: Work, temperature: float, is_first: bool) -> None:
    """Make one new solution and keep or undo it. The first only completes the one loaded."""
    status = work.status[0]
    unserved = count = status["waiting"]
    margin = -temperature * math.log(1 - uniform(work))
    if not is_first:
        ruin(work)
        if uniform(work) < _REJOIN_RATE:
            rejoin(work)
        count = choose_waiting(work, unserved, _RETRIED)
    limit = math.inf if is_first or status["faults"] else margin
    recreate(work, count, 0.0 if is_first else _BLINK_RATE, limit)
    broken, distance, overloaded, overload = change(work)
    worse = broken * (len(work.tasks) + 1) + status["waiting"] - unserved
    keep = worse < 0 or (worse == 0 and distance + status["penalty"] * overload < margin)
    close(work, keep)
    if keep:
        status["faults"] += worse
        status["distance"] += distance
        status["overloaded"] += overloaded
        if is_new_best(work):
            record_best(work)
    status["feasible"] += status["overloaded"] == 0


@jit
def begin(work: Work) -> None:
    """Take up the solution that the arrays hold. It must use none of the routes' extra capacity."""
    status = work.status[0]
    status["waiting"], status["stops"], status["distance"], status["faults"] = 0, 0, 0.0, 0
    status["overloaded"], status["fresh"] = 0, -1
    for t in range(len(work.tasks)):
        if work.tasks[t]["waiting"]:
            list_as_waiting(work, t)
    for r in range(status["routes"]):
        refresh(work, r)
        status["stops"] += work.routes[r]["size"]
        remove_overload(work, r)
        save_route(work, r)
        work.routes[r]["broken"] = is_broken(work, r)
        status["distance"] += work.routes[r]["distance"]
        status["faults"] += work.routes[r]["broken"] * (len(work.tasks) + 1)
    status["faults"] += status["waiting"]
    close(work, True)
    if is_new_best(work):
        record_best(work)


@jit
def anneal(work: Work, iterations: int, temperature: float) -> None:
    """Iterate at one temperature. With no iterations, take up and complete the solution."""
    is_first = iterations == 0
    if is_first:
        begin(work)
    for _ in range(max(1, iterations)):
        iterate(work, temperature, is_first)
