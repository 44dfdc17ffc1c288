"""How long a vehicle is out in traffic, where that depends on when it leaves."""

import math

from .jit import traffic_or
from .layout import NEVER, Work
from .traffic import leg_until
from .trips import is_reload, leg_time, reload_wait


@traffic_or(lambda work, r, ready, back, estimate: estimate, inlined=False)
def duration_of(work: Work, r: int, ready: float, back: float, estimate: float) -> float:
    """Return a route's duration if it leaves as late as it can to be `back` no later.

    Its slots get the legs' times of that schedule, from which a new stop's effect is estimated.
    """
    route, stops = work.routes[r], work.stops[r]
    if not route["is_flexible"]:
        return estimate
    arrival, leave, to_depot, first_return = back, back, 0.0, 0.0
    for i in range(route["size"], -1, -1):
        stop = stops[i]
        leg = leg_until(work, arrival, leg_time(work, r, i))
        stop["to_depot"], stop["first_return"] = to_depot, first_return
        stop["to_leg"], leave = -to_depot - leg, max(arrival - leg, stop["leave"])
        to_depot += leg
        if i:
            task = work.tasks[stops[i - 1]["task"]]
            earliest, service, closes = task["earliest"], task["service"], task["closes"]
            if is_reload(work, stops[i - 1]):
                (earliest, service), closes = reload_wait(work, r, i - 1), NEVER
            arrival, to_depot = min(leave - service, closes), to_depot + service
            first_return = max(first_return, earliest + to_depot)
    last_departure = math.inf
    for i in range(route["size"] + 1):
        stop = stops[i]
        stop["to_leg"], stop["last_departure"] = stop["to_leg"] + to_depot, last_departure
        if i < route["size"] and not is_reload(work, stop):
            closes = work.tasks[stop["task"]]["closes"]
            last_departure = min(last_departure, closes - to_depot + stop["to_depot"])
    return max(0.0, back - (max(ready, leave) if route["chooses_departure"] else ready))
