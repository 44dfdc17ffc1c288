"""Hold a plan against every rule of the day."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count

from ..model.errors import PlanError
from ..model.filling import claims
from ..model.plan import Plan, Route
from ..model.precision import tick
from ..model.result import Trip, Visit, leg_loads
from ..model.state import State, Vehicle
from .timing import timetable


def check_plan(state: State, plan: Plan) -> Plan:
    """Return the plan filled in, or raise the `PlanError` that the simulator would."""
    filled = state.fill(plan)
    numbers = count(max((vehicle.number or 0 for vehicle in state.vehicles), default=0) + 1)
    schedule(state, filled, [(route.vehicle or next(numbers), route) for route in filled.routes])
    return filled


def schedule(
    state: State, plan: Plan, changed: Sequence[tuple[int, Route]], *, forced: bool = False
) -> list[Trip]:
    """Check a filled plan and return the times of its `changed` routes, given with their numbers.

    The other routes must be routes of `state.plan` without handovers, which were checked when they
    were planned. `forced` excuses what a cancellation makes unavoidable.
    """
    _check_fleet(state, plan)
    _check_requests(state, plan, changed)
    trips = timetable(state, changed)
    extra_surplus = []
    for (_, route), trip in zip(changed, trips, strict=True):
        vehicle = state.vehicle(route.vehicle)
        extra_surplus.append(_check_loads(state, vehicle, trip) - vehicle.surplus)
        _check_order(state, vehicle, trip, forced=forced)
        _check_duration(vehicle, trip)
        if not (state.rules.pass_through or forced):
            _check_work(state, vehicle, route, trip.vehicle)
    if not state.rules.surplus and not forced and sum(extra_surplus) > state.tolerance:
        worst, trip = max(zip(extra_surplus, trips, strict=True), key=lambda pair: pair[0])
        raise PlanError(
            f"vehicle {trip.vehicle} brings {worst:.10g} undelivered goods home, "
            "and the rules allow no surplus",
            "surplus",
        )
    return trips


def _check_fleet(state: State, plan: Plan) -> None:
    leaving = len(plan.routes) - len(state.vehicles)
    if state.idle is not None and leaving > state.idle:
        raise PlanError(
            f"the plan sends {leaving} vehicles out, and the fleet has {state.idle} left", "fleet"
        )


def _check_requests(state: State, plan: Plan, changed: Sequence[tuple[int, Route]]) -> None:
    taken = claims(plan.routes)
    whole = not state.rules.splits
    stops = Counter(s.request for route in plan.routes for s in route.stops) if whole else Counter()
    for number, route in changed:
        for index, stop in enumerate(route.stops, 1):
            if stop.request is None:
                continue
            request = state.request(stop.request)
            deliver, pickup = taken[stop.request]
            excess = (deliver - request.delivery, pickup - request.pickup)
            if max(excess) > state.tolerance:
                rule, cause = "overserved", ""
            elif whole and (min(excess) < -state.tolerance or stops[stop.request] > 1):
                rule, cause = "splits", "; the rules want it whole, at one stop"
            else:
                continue
            raise PlanError(
                f"vehicle {number}, stop {index}: request {request.id} gets {deliver:.10g} "
                f"delivered and {pickup:.10g} picked up in all, of {request.delivery:.10g} and "
                f"{request.pickup:.10g}{cause}",
                rule,
            )


def _where(trip: Trip, index: int) -> str:
    """Name the place after `index` stops."""
    if index == 0:
        return "as it sets off"
    stop = trip.stops[index - 1]
    place = f"site {stop.site}" if stop.request is None else f"request {stop.request}"
    return f"after {place} (stop {index})"


def _check_loads(state: State, vehicle: Vehicle, trip: Trip) -> float:
    """Check the load on every leg, and return the goods that come home."""
    low, high = -state.tolerance, vehicle.capacity + state.tolerance
    goods = trip.load
    for index, (goods, returns) in enumerate(leg_loads(trip.load, vehicle.returns, trip.stops)):
        if goods < low:
            rule, fault = "goods", f"is {-goods:.10g} goods short"
        elif returns < low:
            rule, fault = "returns", f"is {-returns:.10g} returns short"
        elif goods + returns > high:
            rule, fault = "capacity", f"carries {goods + returns:.11g} of {vehicle.capacity:.11g}"
        else:
            continue
        raise PlanError(f"vehicle {trip.vehicle} {fault} {_where(trip, index)}", rule)
    return goods


def _check_order(state: State, vehicle: Vehicle, trip: Trip, *, forced: bool) -> None:
    rules, picked = state.rules, vehicle.has_picked_up
    for index, stop in enumerate(trip.stops, 1):
        if (stop.leave_goods or stop.leave_returns) and not rules.handovers:
            raise PlanError(
                f"vehicle {trip.vehicle} hands load over at site {stop.site} (stop {index}), "
                "and the rules allow no handovers",
                "handovers",
            )
        if rules.linehaul_first and picked and stop.deliver:
            raise PlanError(
                f"vehicle {trip.vehicle} delivers to request {stop.request} (stop {index}) after "
                "a pickup, against linehaul_first",
                "linehaul_first",
            )
        picked = picked or stop.pickup > 0
    if rules.pickup_only_routes or forced or not picked:
        return
    if not (vehicle.has_delivered or _delivers(trip.stops) or _lost_its_deliveries(state, vehicle)):
        raise PlanError(
            f"vehicle {trip.vehicle} only picks up, and the rules allow no pickup_only_routes",
            "pickup_only_routes",
        )


def _delivers(stops: Iterable[Visit]) -> bool:
    return any(stop.deliver for stop in stops)


def _lost_its_deliveries(state: State, vehicle: Vehicle) -> bool:
    """Whether a cancellation has left a vehicle that has picked up with nothing to deliver."""
    return vehicle.has_picked_up and not any(
        stop.deliver
        for route in state.plan.routes
        if route.vehicle == vehicle.number
        for stop in route.stops
    )


def _check_work(state: State, vehicle: Vehicle, route: Route, number: int) -> None:
    for index, stop in enumerate(route.stops, 1):
        is_there = index == 1 and vehicle.number is not None and stop.site == vehicle.site
        if stop.request or stop.hands_over or is_there:
            continue
        # A cancellation leaves a stop in place where the duration limit needs the way through it.
        current = (
            s for old in state.plan.routes if old.vehicle == route.vehicle for s in old.stops
        )
        if not any(s.site == stop.site and not (s.request or s.hands_over) for s in current):
            raise PlanError(
                f"vehicle {number} has no work at site {stop.site} (stop {index}), "
                "and the rules allow no pass_through",
                "pass_through",
            )


def _check_duration(vehicle: Vehicle, trip: Trip) -> None:
    since = trip.depart if vehicle.number is None else vehicle.free_at
    late = trip.back - since - vehicle.time_left
    # The margin covers the rounding that a long route's sum of legs collects.
    if late > 100 * tick(trip.back):
        raise PlanError(
            f"vehicle {trip.vehicle} is back at {trip.back:g}, {late:g} past its max_duration",
            "max_duration",
        )
