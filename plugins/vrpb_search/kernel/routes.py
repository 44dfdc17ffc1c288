"""Add and remove stops, and keep each route's limits up to date."""

from typing import Any

import numpy as np

from .jit import inline, jit
from .layout import Work
from .times import TIME_MARGIN, set_times, stop_to_drop
from .undo import list_as_waiting, save_route, save_task


@inline
def refresh(work: Work, r: int) -> None:
    set_limits(work, r)
    set_times(work, r)


@jit
def set_limits(work: Work, r: int) -> None:
    """Recompute a route's length and the limits of its slots.

    A delivery from the depot weighs on all legs before its slot. On the road the goods are on
    board already, so a delivery may use what would otherwise come home.
    """
    status, tasks, route, stops = work.status[0], work.tasks, work.routes[r], work.stops[r]
    size, on_road, linehaul_first = route["size"], route["on_road"], status["linehaul_first"]
    delivered, distance, pickups_from = 0, 0.0, 0
    for i in range(size + 1):
        delivered += stops[i]["deliver"]
        distance += stops[i]["leg"]
    goods = route["goods"] if on_road else delivered
    free = route["capacity"] - goods - route["returns"]
    most_goods = route["spare"] = goods - delivered
    if not on_road:
        most_goods = free
    if linehaul_first and route["picked_up"]:
        most_goods = 0
    for i in range(size + 1):
        stop = stops[i]
        if not on_road:
            most_goods = min(most_goods, free)
        stop["most_goods"], stop["room"] = most_goods, free
        free += stop["deliver"] - stop["pickup"]
        if linehaul_first:
            most_goods = 0 if stop["pickup"] else most_goods
            pickups_from = i + 1 if stop["deliver"] else pickups_from
    route["most_goods"], route["room"] = stops[0]["most_goods"], free
    for i in range(size, -1, -1):
        free = min(free, stops[i]["room"])
        stops[i]["room"] = free
    route["overload"] = (
        max(0, route["extra_capacity"] - free - status["residue"]) if route["extra_capacity"] else 0
    )
    route["cost"], route["pickups_from"] = distance, pickups_from
    route["slack"] = route["time_left"] - distance + TIME_MARGIN
    if route["time_left"] < 1e300:
        for i in range(size):
            route["slack"] -= tasks[stops[i]["task"]]["service"]


@inline
def is_fresh(work: Work, r: int) -> bool:
    return bool(work.routes[r]["size"] == 0 and not work.routes[r]["on_road"])


@inline
def is_overloaded(work: Work, r: int) -> bool:
    return bool(work.stops[r, 0]["room"] < -work.status[0]["residue"])


@inline
def picks_up_too_soon(work: Work, r: int) -> bool:
    """Whether a route that has to deliver does not begin with that.

    A later delivery would keep the rule too, but could be cancelled with returns on board.
    """
    route = work.routes[r]
    collects = route["size"] > 0 or route["picked_up"]
    return bool(route["must_deliver"] and collects and work.stops[r, 0]["deliver"] == 0)


@inline
def excess_goods(work: Work, r: int) -> int:
    """Return the goods that a route brings home against the rules."""
    excess: int = work.routes[r]["spare"] - work.routes[r]["allowance"]
    return excess if excess > work.status[0]["residue"] else 0


@inline
def is_broken(work: Work, r: int) -> bool:
    late = work.routes[r]["slack"] < 0
    return bool(
        late or is_overloaded(work, r) or picks_up_too_soon(work, r) or excess_goods(work, r)
    )


@inline
def node_before(work: Work, r: int, slot: int) -> int:
    return int(work.stops[r, slot - 1]["node"] if slot else work.routes[r]["start"])


@jit
def place(work: Work, t: int, r: int, slot: int, deliver: int, pickup: int) -> None:
    """Serve part of a task in a slot, joining a stop of the same task on either side."""
    save_route(work, r)
    save_task(work, t)
    status, task, route, stops = work.status[0], work.tasks[t], work.routes[r], work.stops[r]
    if slot and stops[slot - 1]["task"] == t:
        slot -= 1
    elif stops[slot]["task"] != t:
        for i in range(route["size"], slot - 1, -1):
            stops[i + 1] = stops[i]
        stop, node = stops[slot], task["node"]
        stop["task"], stop["node"], stop["deliver"], stop["pickup"] = t, node, 0, 0
        stop["leg"] = work.inward[node, node_before(work, r, slot)]
        stops[slot + 1]["leg"] = work.outward[node, stops[slot + 1]["node"]]
        route["size"] += 1
        task["stops"] += 1
        status["stops"] += 1
    stops[slot]["deliver"] += deliver
    stops[slot]["pickup"] += pickup
    task["delivery"] -= deliver
    task["pickup"] -= pickup
    task["route"] = r
    if r + 1 == status["routes"] and r + 1 < len(work.routes):
        status["routes"] += 1
        refresh(work, r + 1)
    refresh(work, r)


@inline
def release(work: Work, t: int, deliver: int, pickup: int) -> None:
    """Give part of a task back to the waiting list."""
    save_task(work, t)
    task = work.tasks[t]
    task["delivery"] += deliver
    task["pickup"] += pickup
    if not task["waiting"]:
        task["waiting"] = True
        list_as_waiting(work, t)


@jit
def remove(work: Work, r: int, first: int, count: int) -> None:
    """Take a run of stops out of a route."""
    save_route(work, r)
    route, stops = work.routes[r], work.stops[r]
    for i in range(first, first + count):
        t: Any = np.int64(stops[i]["task"])  # One type for all callers, so one compilation.
        release(work, t, stops[i]["deliver"], stops[i]["pickup"])
        work.tasks[t]["stops"] -= 1
        work.tasks[t]["route"] = -1
    route["size"] -= count
    work.status[0]["stops"] -= count
    for i in range(first, route["size"] + 1):
        stops[i] = stops[i + count]
    stops[first]["leg"] = work.outward[node_before(work, r, first), stops[first]["node"]]
    refresh(work, r)


@jit
def remove_overload(work: Work, r: int) -> None:
    """Remove stops until a route is within capacity.

    On the road, goods stay on board when their stop goes, and may crowd out later pickups.
    """
    route, stops = work.routes[r], work.stops[r]
    while route["size"] and is_overloaded(work, r):
        goods = route["goods"] if route["on_road"] else route["capacity"] - stops[0]["most_goods"]
        free, i = route["capacity"] - goods - route["returns"], 0
        while i < route["size"] - 1:
            free += stops[i]["deliver"] - stops[i]["pickup"]
            if free < -work.status[0]["residue"]:
                break
            i += 1
        remove(work, r, i, 1)


@inline
def remove_late(work: Work, r: int) -> None:
    """Remove stops until a route is no later than is allowed."""
    while stop_to_drop(work, r) >= 0:
        remove(work, r, stop_to_drop(work, r), 1)
        remove_overload(work, r)


@inline
def find(work: Work, r: int, t: int) -> int:
    """Return where a route serves a task, or -1."""
    for i in range(work.routes[r]["size"]):
        if work.stops[r, i]["task"] == t:
            return i
    return -1
