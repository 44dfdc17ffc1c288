"""Turn the current plan into a feasible one without the cancelled requests."""

from collections.abc import Iterator

from attrs import evolve

from ..model.plan import Plan, Route, Stop
from ..model.state import State
from .timing import timetable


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


def _trimmed(state: State, route: Route, still_open: set[str | None]) -> Route:
    vehicle, rules = state.vehicle(route.vehicle), state.rules
    dropped = sum(s.deliver or 0.0 for s in route.stops if s.request not in still_open)
    load = None if route.load is None else max(0.0, route.load - dropped)
    room = vehicle.capacity - vehicle.returns - (vehicle.goods if load is None else load)
    stops = []
    for stop in route.stops:
        room += stop.leave_goods + stop.leave_returns
        deliver, pickup = stop.deliver or 0.0, stop.pickup or 0.0
        fits = min(pickup, max(0.0, state.snap(room + deliver)))
        if stop.request not in still_open or (fits < pickup and not rules.splits):
            deliver = fits = 0.0
        room += deliver - fits
        name = stop.request if deliver or fits else None
        stops.append(evolve(stop, request=name, deliver=deliver, pickup=fits))
    if not (rules.pickup_only_routes or vehicle.has_delivered or any(s.deliver for s in stops)):
        stops = [evolve(stop, request=None, pickup=0.0) for stop in stops]
    return _shortcut(state, Route(stops, route.vehicle, load, route.depart))


def _shortcut(state: State, route: Route) -> Route:
    """Skip the stops with nothing to do, unless a duration limit needs the way through them."""
    direct = evolve(route, stops=[s for s in route.stops if s.request or s.hands_over])
    if route.vehicle is None and not direct.stops:
        return direct
    limited = state.vehicle(route.vehicle).time_left < float("inf")
    if not limited or _length(state, direct) <= _length(state, route) + 1e-9:
        return direct
    return direct if not state.rules.pass_through and _is_in_time(state, direct) else route


def _is_in_time(state: State, route: Route) -> bool:
    vehicle = state.vehicle(route.vehicle)
    stops = [evolve(stop, leave_goods=0.0, leave_returns=0.0) for stop in route.stops]
    [trip] = timetable(evolve(state, stock=()), [(0, evolve(route, stops=stops))])
    since = trip.depart if vehicle.number is None else vehicle.free_at
    return trip.back - since <= vehicle.time_left + 1e-9


def _length(state: State, route: Route) -> float:
    path = state.path(route)
    return float(state.distances[path[:-1], path[1:]].sum())


def _without_handovers(state: State, routes: list[Route]) -> list[Route]:
    kept = [route for route in routes if not route.hands_over]
    stock = {left.site: (left.goods, left.returns) for left in state.stock}
    freed = [route for route in routes if route.hands_over and route.vehicle is not None]
    for route in freed:
        vehicle = state.vehicle(route.vehicle)
        room = vehicle.capacity - vehicle.goods - vehicle.returns
        # Its old way is known to fit the duration limit.
        stops = _fetch(state, stock, [stop.site or "" for stop in route.stops], room)
        kept.append(_shortcut(state, Route(stops, route.vehicle)))
    for site in stock:
        while any(stock[site]):
            kept.append(Route(_fetch(state, stock, [site], state.fresh.capacity)))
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
