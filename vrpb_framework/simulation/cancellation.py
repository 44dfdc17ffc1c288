"""Turn the current plan into a feasible one without the cancelled requests."""

import math
from collections.abc import Container, Iterator

from attrs import evolve

from ..model.driving.drive import Drive
from ..model.plan import Plan, Route, Stop
from ..model.state import State
from ..policies.insertion.policy import InsertionPolicy


def repairs(state: State) -> Iterator[Plan]:
    """Yield replacements for `state.plan`, the closest first.

    The first drops the stops of requests that are no longer open, and with them the pickups that
    the undelivered goods now crowd out. Planned handovers may not survive that, so the second
    gives up the routes that have them, and only fetches the load that already lies at sites.
    """
    still_open = {None, *(request.id for request in state.requests)}
    routes = [
        route
        if all(stop.request in still_open for stop in route.stops)
        else _trimmed(state, route, still_open)
        for route in state.plan.routes
    ]
    yield Plan(routes)
    yield Plan(_without_handovers(state, routes))


def with_promises_kept(before: State, after: State) -> Plan:
    """Return the repaired plan with the promises that it lost put wherever they fit."""
    lost = {request.id for request in after.unplanned if before.request(request.id).promised}
    if not lost:
        return after.plan
    planned = {stop.request for route in after.plan.routes for stop in route.stops}
    requests = [evolve(r, penalty=None) for r in after.requests if r.id in lost or r.id in planned]
    return InsertionPolicy().plan_initial(evolve(after, requests=tuple(requests)))


def _trimmed(state: State, route: Route, still_open: set[str | None]) -> Route:
    closed = {place for place, stop in enumerate(route.stops) if stop.request not in still_open}
    return _without_empty_stops(emptied(state, route, closed))


def emptied(state: State, route: Route, places: Container[int]) -> Drive:
    """Return a drive that serves nobody at these stops, nor makes pickups which that forbids."""
    dropped = sum(s.deliver or 0.0 for place, s in enumerate(route.first_trip) if place in places)
    load = None if route.load is None else max(0.0, route.load - dropped)
    stops = [
        evolve(stop, request=None, deliver=0.0, pickup=0.0) if place in places else stop
        for place, stop in enumerate(route.stops)
    ]
    return Drive(state, evolve(route, stops=stops, load=load)).mended()


def _without_empty_stops(drive: Drive) -> Route:
    """Skip the stops with nothing to do, unless a time limit needs the way through them."""
    state, route = drive.state, drive.route
    direct = Drive(state, evolve(route, stops=[stop for stop in route.stops if stop.has_work]))
    if route.load is not None and not any(stop.request or stop.hands_over for stop in direct.stops):
        return direct.route
    if state.is_timed:
        return route if direct.is_late else direct.route
    if drive.due == math.inf or direct.distance <= drive.distance + 1e-9:
        return direct.route
    return direct.route if not state.rules.pass_through and direct.back <= direct.due else route


def _without_handovers(state: State, routes: list[Route]) -> list[Route]:
    kept = [route for route in routes if not route.hands_over]
    stock = {left.site: (left.goods, left.returns) for left in state.stock}
    freed = [route for route in routes if route.hands_over and route.load is None]
    for route in freed:
        vehicle = state.vehicle(route.vehicle)
        room = vehicle.capacity - vehicle.goods - vehicle.returns
        # Its old way is known to fit the duration limit.
        stops = _fetch(state, stock, [stop.site or "" for stop in route.first_trip], room)
        kept.append(_without_empty_stops(Drive(state, Route(stops, route.vehicle))))
    capacity = min(kind.vehicle.capacity for kind in state.unused)
    for site in stock:
        while any(stock[site]):
            kept.append(Route(_fetch(state, stock, [site], capacity)))
    return kept


def _fetch(
    state: State, stock: dict[str, tuple[float, float]], sites: list[str], room: float
) -> list[Stop]:
    """Call at these sites, and take from `stock` what fits."""
    stops = []
    for site in sites:
        lying = stock.get(site, (0.0, 0.0))
        goods = min(lying[0], state.snap(room))
        returns = min(lying[1], state.snap(room - goods))
        room -= goods + returns
        if site in stock:
            stock[site] = (state.snap(lying[0] - goods), state.snap(lying[1] - returns))
        stops.append(Stop(site=site, leave_goods=-goods, leave_returns=-returns))
    return stops
