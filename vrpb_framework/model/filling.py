"""Complete a plan that only names its requests."""

import math
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

from .errors import PlanError
from .plan import Plan, Route, Stop
from .situation import Situation

Claims = dict[str, tuple[float, float]]


def claims(routes: Iterable[Route]) -> Claims:
    """Add up the explicit delivery and pickup that these routes give each request."""
    total: Claims = {}
    for route in routes:
        for stop in route.stops:
            name = stop.request
            if name in total:
                deliver, pickup = total[name]
                total[name] = (deliver + (stop.deliver or 0.0), pickup + (stop.pickup or 0.0))
            elif name is not None:
                total[name] = (stop.deliver or 0.0, stop.pickup or 0.0)
    return total


def fill(state: Situation, plan: Plan) -> Plan:
    """Return the plan made explicit: a route for each vehicle on the road, then fresh routes.

    Routes of the current plan are passed through as the same objects, which lets the dispatcher
    see at no cost that they have not changed.
    """
    current = {id(route) for route in state.plan.routes}
    filler = _Filler(state, plan.routes)
    on_road: dict[int | None, Route] = {}
    fresh = []
    for index, route in enumerate(plan.routes, 1):
        state.vehicle(route.vehicle)
        if id(route) not in current:
            route = filler.route(route, index)
        if route.vehicle in on_road:
            raise PlanError(f"vehicle {route.vehicle} is given two routes", "vehicle")
        if route.vehicle is not None:
            on_road[route.vehicle] = route
        elif route.stops:
            fresh.append(route)
    routes = [on_road.get(v.number) or Route((), v.number) for v in state.vehicles]
    return Plan(routes + fresh, bool(plan.optimal), _number("the bound", plan.bound))


def fill_route(state: Situation, route: Route) -> Route:
    """Return a route made explicit, as if it were the plan's only one."""
    return _Filler(state, [route]).route(route, 1)


def is_whole(state: Situation, stop: Stop) -> bool:
    """Whether a stop says in full that it serves all of a request, and so needs no filling."""
    if stop.request is None or not type(stop.deliver) is type(stop.pickup) is float:
        return False
    request = state.request(stop.request)
    is_plain = stop.hold_until is None and stop.leave_goods == stop.leave_returns == 0
    work = stop.site, stop.deliver, stop.pickup
    return is_plain and work == (request.site, request.delivery, request.pickup)


def _number(subject: str, value: Any) -> float | None:
    if value is None:
        return None
    try:
        if math.isfinite(value):
            return float(value)
    except TypeError:
        pass
    raise PlanError(f"{subject} must be a finite number, not {value!r:.40}", "quantity")


class _Filler:
    def __init__(self, state: Situation, routes: Iterable[Route]) -> None:
        self._state, self._snap = state, state._precision.snap
        self._routes = routes
        self._taken: Claims | None = None

    def route(self, route: Route, place: int) -> Route:
        name = f"route {place}" if route.vehicle is None else f"vehicle {route.vehicle}"
        stops = []
        for index, planned in enumerate(route.stops, 1):
            try:
                stop = self._stop(planned)
            except PlanError as error:
                raise PlanError(f"{name}, stop {index}: {error}", error.rule) from None
            if stop is not None:
                stops.append(stop)
        load = _number(f"the load of {name}", route.load)
        if route.vehicle is not None and load is not None:
            raise PlanError(f"{name} is on the road and cannot be loaded", "vehicle")
        if route.vehicle is None:
            needs = accumulate(((s.deliver or 0.0) + s.leave_goods for s in stops), initial=0.0)
            load = self._state.snap(max(needs) if load is None else load)
        number = self._state.vehicle(route.vehicle).number
        return Route(stops, number, load, _number(f"the departure of {name}", route.depart))

    def _stop(self, stop: Stop) -> Stop | None:
        """Return the stop made explicit, or None if it is only there for a rounding residue."""
        if is_whole(self._state, stop):
            return stop
        deliver, pickup = self._load("deliver", stop.deliver), self._load("pickup", stop.pickup)
        if deliver < 0 or pickup < 0:
            raise PlanError("deliver and pickup cannot be negative", "quantity")
        goods = self._load("leave_goods", stop.leave_goods)
        returns = self._load("leave_returns", stop.leave_returns)
        hold = _number("hold_until", stop.hold_until)
        if stop.request is None:
            site = self._bare_site(stop, serves=bool(deliver or pickup))
            return Stop(None, 0.0, 0.0, site, goods, returns, hold)
        site = self._state.request(stop.request).site
        if stop.site not in (None, site):
            raise PlanError(f"request {stop.request} is at {site}, not at {stop.site}", "site")
        if stop.deliver is None or stop.pickup is None:
            deliver, pickup = self._rest(stop.request, stop, deliver, pickup)
        if deliver or pickup:
            return Stop(stop.request, deliver, pickup, site, goods, returns, hold)
        if goods or returns or hold is not None:
            return Stop(None, 0.0, 0.0, site, goods, returns, hold)
        return None

    def _load(self, subject: str, value: Any) -> float:
        return self._snap(_number(subject, value) or 0.0) if value else 0.0

    def _bare_site(self, stop: Stop, *, serves: bool) -> str:
        if serves or stop.site is None:
            raise PlanError("the stop names no request", "request")
        if self._state.node(stop.site) == 0:
            raise PlanError("a vehicle makes one trip and cannot call at the depot", "site")
        return stop.site

    def _rest(self, name: str, stop: Stop, deliver: float, pickup: float) -> tuple[float, float]:
        """Give the quantities that a stop leaves open all that no other stop claims."""
        if self._taken is None:
            try:
                self._taken = claims(self._routes)
            except TypeError:
                raise PlanError("every quantity in a plan must be a number", "quantity") from None
        request, snap = self._state.request(name), self._state.snap
        delivered, picked = self._taken[name]
        if stop.deliver is None:
            deliver = max(0.0, snap(request.delivery - delivered))
            delivered += deliver
        if stop.pickup is None:
            pickup = max(0.0, snap(request.pickup - picked))
            picked += pickup
        if not (deliver or pickup) and stop.deliver is None and stop.pickup is None:
            raise PlanError(f"request {name} is already served by another stop", "overserved")
        self._taken[name] = (delivered, picked)
        return deliver, pickup
