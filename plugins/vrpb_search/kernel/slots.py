"""Find where a task can go, whole or in pieces."""

import math

from .jit import inline, jit
from .layout import Work
from .neighbours import list_near_routes
from .random_numbers import uniform
from .routes import is_fresh
from .times import has_parcel, longest_detour, route_prices, time_price, timely_slots

_WIDE_RATE = 0.05  # How often all routes are tried although a near one is cheap.


@inline
def first_pickup_slot(work: Work, r: int, deliver: int) -> int:
    """Return the first slot where a stop that delivers this much may also pick up."""
    route = work.routes[r]
    return int(max(route["pickups_from"], 1 if route["must_deliver"] and not deliver else 0))


@inline
def is_usable(work: Work, r: int) -> bool:
    return bool(work.routes[r]["size"] + 1 < work.stops.shape[1])


@inline
def penalty(work: Work, r: int, deliver: int, pickup: int, most_goods: int, room: int) -> float:
    """Return the price of the overload that a stop adds in a slot with these limits."""
    route, status = work.routes[r], work.status[0]
    free = min(most_goods - deliver, room - pickup) if deliver else room - pickup
    added = route["extra_capacity"] - free - status["residue"] - route["overload"]
    return float(status["penalty"] * added) if added > 0 and route["extra_capacity"] else 0.0


@inline
def cheapest_in_route(
    work: Work, t: int, r: int, deliver: int, pickup: int, limit: float, blink_rate: float
) -> tuple[float, int]:
    """Return the cost and the slot of a route's best place under the limit; slot -1 if none."""
    route, stops, task = work.routes[r], work.stops[r], work.tasks[t]
    residue = work.status[0]["residue"]
    need, gain = deliver - residue, pickup - residue - (deliver if route["on_road"] else 0)
    best = -1
    if need > route["most_goods"] or gain > route["room"] or not is_usable(work, r):
        return limit, best
    rate, opening = route_prices(work, r)
    overload = penalty(work, r, deliver, pickup, route["most_goods"], route["room"])
    least = overload + opening
    if least > limit or (deliver and not has_parcel(work, t, r)):
        return limit, best
    into, out = work.inward[task["node"]], work.outward[task["node"]]
    slack, longest = longest_detour(work, t, r), limit - least
    first, end = timely_slots(work, t, r, longest)
    first = max(first, first_pickup_slot(work, r, deliver) if pickup else 0)
    if first >= end:
        return limit, best
    after = stops[first - 1]["node"] if first else route["start"]
    for i in range(first, end):
        stop = stops[i]
        if need > stop["most_goods"]:
            break
        before, after = after, stop["node"]
        cost = rate * (into[before] + out[after] - stop["leg"])
        if cost < longest and gain <= stop["room"] and cost <= slack:
            cost += penalty(work, r, deliver, pickup, stop["most_goods"], stop["room"]) - overload
            cost += time_price(work, t, r, i, before, deliver, longest - cost)
            if cost < longest and uniform(work) >= blink_rate:
                longest, best = cost, i
    return longest + least, best


@inline
def cheapest(
    work: Work, t: int, deliver: int, pickup: int, limit: float, blink_rate: float
) -> tuple[float, int, int]:
    """Return the cost, route and slot of the best place for these amounts; route -1 if none.

    The other routes are seldom tried unless the near ones ask for a long detour.
    """
    status = work.status[0]
    best_cost, best_route, best_slot = limit, -1, -1
    near, radius = list_near_routes(work, t)
    tried_fresh = False
    for k in range(near + status["routes"]):
        if (
            k == near
            and best_cost < 2 * radius * route_prices(work, 0)[0]
            and uniform(work) > _WIDE_RATE
        ):
            break
        r = work.listed_routes[k] if k < near else k - near
        if k >= near and work.listed_at[r] == status["listing"]:
            continue
        rate = blink_rate
        if is_fresh(work, r):
            if tried_fresh:
                continue
            tried_fresh, rate = True, 0.0
        cost, slot = cheapest_in_route(work, t, r, deliver, pickup, best_cost, rate)
        if slot >= 0:
            best_cost, best_route, best_slot = cost, r, slot
    return best_cost, best_route, best_slot


@inline
def best_piece(work: Work, t: int, r: int, limit: float, index: int) -> bool:
    """Store the part of a task that a route takes at the least cost per unit, if it has one."""
    route, stops, task, piece = work.routes[r], work.stops[r], work.tasks[t], work.pieces[index]
    residue = work.status[0]["residue"]
    has_goods = task["delivery"] > 0 and route["most_goods"] - route["extra_capacity"] > residue
    if not (
        has_goods or (task["pickup"] > 0 and route["room"] - route["extra_capacity"] > residue)
    ):
        return False
    into, out = work.inward[task["node"]], work.outward[task["node"]]
    limit, (rate, opening) = min(limit, longest_detour(work, t, r)), route_prices(work, r)
    wanted = task["delivery"] if has_parcel(work, t, r) else 0
    after, best = route["start"], math.inf
    for i in range(route["size"] + 1 if is_usable(work, r) else 0):
        stop = stops[i]
        before, after = after, stop["node"]
        cost = rate * (into[before] + out[after] - stop["leg"]) + opening
        if cost > limit:
            continue
        deliver = portion(wanted, stop["most_goods"] - route["extra_capacity"], residue)
        cost += time_price(work, t, r, i, before, deliver, limit - cost)
        if cost > limit or cost == math.inf:
            continue
        room = stop["room"] - route["extra_capacity"] + (deliver if route["on_road"] else 0)
        pickup = portion(task["pickup"], room, residue)
        if i < first_pickup_slot(work, r, deliver):
            pickup = 0
        if deliver + pickup and (max(cost, 0.0) + 1e-9) / (deliver + pickup) < best:
            best = (max(cost, 0.0) + 1e-9) / (deliver + pickup)
            piece["route"], piece["slot"], piece["cost"] = r, i, cost
            piece["deliver"], piece["pickup"] = deliver, pickup
    return best < math.inf


@inline
def portion(wanted: int, room: int, residue: int) -> int:
    """Return how much fits, leaving and taking no residue."""
    if wanted <= room + residue:
        return wanted
    return room if room > 2 * residue and wanted - room > 2 * residue else 0


@jit
def collect_pieces(work: Work, t: int, limit: float) -> int:
    """Store each route's best piece that costs at most the limit, and return their number."""
    count, tried_fresh = 0, False
    for r in range(work.status[0]["routes"]):
        if is_fresh(work, r):
            if tried_fresh:
                continue
            tried_fresh = True
        count += best_piece(work, t, r, limit, count)
    return count
