"""Improve a plan with the search, and never make it worse."""

from attrs import evolve

from vrpb_framework import Plan, Route, State

from .rounds import search
from .spare_goods import SpareGoods, room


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
    rules = state.rules
    if route.load is None or rules.linehaul_first or not rules.pickup_only_routes:
        return route
    path, turned = state.path(route), evolve(route, stops=route.stops[::-1])
    out, back = state.distances[path[:-1], path[1:]], state.distances[path[1:], path[:-1]]
    is_better = back[-1] < out[0] and back.sum() <= out.sum()
    return turned if is_better and room(state, turned) >= 0 else route
