"""Improve a plan with the search, and never make it worse."""

from vrpb_framework import Plan, Route, State

from .rounds import search
from .spare_goods import SpareGoods


def improve(state: State, iterations: int | None, spare: float = 0.0, top_up: bool = False) -> Plan:
    """Return a plan at least as good as `state.plan`.

    With spare goods, which cost distance now to save some later, it only serves no fewer requests.
    """
    kept = [route for route in state.plan.routes if not _is_plain(route)]
    rest = state.keeping(kept) if kept else state
    if not rest.requests:
        return state.plan
    goods = SpareGoods(state, spare, top_up=top_up)
    reserve = goods.reserve
    found = search(rest, iterations, reserve)
    if found is None:
        return state.plan
    routes = (_nearer_end_first(state, route) for route in found.routes)
    plan = Plan(kept + [goods.added_to(route) for route in routes])
    new, old = state.score(plan), state.score(state.plan)
    return plan if new < old or (reserve and new[0] <= old[0]) else state.plan


def _is_plain(route: Route) -> bool:
    """Whether a route only serves requests: the search models no handover, hold or detour."""
    return route.depart is None and not any(
        stop.request is None or stop.hands_over or stop.hold_until for stop in route.stops
    )


def _nearer_end_first(state: State, route: Route) -> Route:
    """Turn a new route around if that is as short, and commits it to a shorter first leg."""
    # The kernel wants a route that has to deliver to begin with that.
    if route.load is None or state.rules.linehaul_first or not state.rules.pickup_only_routes:
        return route
    drive = state.drive(route)
    turned = drive.with_stops(route.stops[::-1])
    is_better = turned.legs[0] < drive.legs[0] and turned.legs[::-1].sum() <= drive.distance
    return turned.route if is_better and not turned.fault else route
