"""Improve a plan with the search, and never make it worse."""

from attrs import evolve

from vrpb_framework import InsertionPolicy, Plan, Route, State

from .packing import servable
from .rounds import search
from .spare_goods import SpareGoods


def improve(
    state: State, iterations: int | None, spare: float = 0.0, *, top_up: bool = False, rich: bool
) -> Plan:
    """Return a plan at least as good as `state.plan`. `rich` asks for that variant of the kernel.

    With spare goods, which cost distance now to save some later, it only serves no fewer requests.
    """
    kept = [route for route in state.plan.routes if not _is_plain(state, route)]
    rest = state.keeping(kept) if kept else state
    hoped_for = _without_hopeless(rest) if rest.features else rest
    goods = SpareGoods(state, spare, top_up=top_up)
    found = hoped_for.requests and search(hoped_for, iterations, goods.reserve, rich=rich)
    found = found or (rest.plan if hoped_for is not rest else None)
    if found is None:
        return state.plan
    if hoped_for is not rest:
        found = InsertionPolicy().plan_initial(evolve(rest, plan=found))
    found = rest.economised(found, ())
    routes = (_nearer_end_first(state, route) for route in found.routes)
    plan = Plan(kept + [goods.added_to(route) for route in routes])
    new, old = state.score(plan), state.score(state.plan)
    return plan if new < old or (goods.reserve and new[0] <= old[0]) else state.plan


def _is_plain(state: State, route: Route) -> bool:
    """Whether a route only serves requests: the search models no handover, hold or detour.

    Nor does it model a parcel that is split between vehicles, some of which have left.
    """
    is_retimed = route.vehicle is None and state.fresh.time_cost
    if route.depart is not None and not is_retimed:
        return False
    if any(stop.request is None or stop.hands_over or stop.hold_until for stop in route.stops):
        return False
    parcels = state.vehicle(route.vehicle).parcels
    served = (state.request(stop.request or "") for stop in route.stops if stop.deliver)
    return state.rules.shared_goods or all(
        not request.on_road or parcels.get(request.id, 0.0) >= request.delivery - state.tolerance
        for request in served
    )


def _without_hopeless(state: State) -> State:
    """Leave out what no vehicle can reach in time, since breaking windows would serve it.

    Insertion sees afterwards whether there is a quicker way by other sites.
    """
    names = {request.id for request in servable(state)}
    names.update(stop.request or "" for route in state.plan.routes for stop in route.stops)
    requests = tuple(request for request in state.requests if request.id in names)
    return state if len(requests) == len(state.requests) else evolve(state, requests=requests)


def _nearer_end_first(state: State, route: Route) -> Route:
    """Turn a new route around if that is as short, and commits it to a shorter first leg."""
    # The kernel wants a route that has to deliver to begin with that.
    is_ordered = state.rules.linehaul_first or not state.rules.pickup_only_routes
    if route.load is None or is_ordered or state.features:
        return route
    drive = state.drive(route)
    if state.distances[0, drive.nodes[-2]] >= drive.legs[0]:
        return route
    turned = drive.with_stops(route.stops[::-1])
    is_better = turned.legs[::-1].sum() <= drive.distance
    return turned.route if is_better and not turned.fault else route
