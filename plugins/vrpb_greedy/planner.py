"""The order in which vehicles take their turns."""

import heapq
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

from attrs import evolve

from vrpb_framework import InsertionPolicy, Plan, Route, RouteEnd, State

from .sending import send_trips
from .tour import Candidates, Demand, Tour

Choose = Callable[[State, Candidates], int]

_FLEETS = {"depots", "reload", "skills", "vehicle_types"}
_REWARD_THRIFT = {"time_cost", "response_cost", "lateness_cost", "vehicle_types"}


class _Style(NamedTuple):
    thrifty: bool = False
    """A vehicle leaves to the next one what that would serve more cheaply."""
    scarce_first: bool = False
    """A vehicle begins with the requests that the fewest types can serve."""


def plan_greedily(state: State, choose: Choose) -> Plan:
    """Follow the greedy rule. It sees no prices, so with them the best of a few variants counts."""
    if not state.features:
        return _plan(state, choose, _Style())
    choices, planned = [state], {s.request for route in state.plan.routes for s in route.stops}
    first = tuple(r for r in state.requests if r.penalty is None or r.id in planned)
    if len(first) < len(state.requests):
        choices.append(evolve(state, requests=first))
    styles, plans = [_Style()], []
    if state.features & _REWARD_THRIFT:
        styles.append(_Style(thrifty=True))
    if "vehicle_types" in state.features and len(set(Demand(state, scarce_first=True).able)) > 1:
        styles.append(_Style(scarce_first=True))
    for shown, style in product(choices, styles):
        plan = state.economised(_plan(shown, choose, style), state.requests)
        if state.features & {"optional_requests", *_FLEETS}:
            plan = InsertionPolicy().plan_initial(evolve(state, plan=state.fill(plan)))
        plans.append(plan)
    return min(plans, key=state.score)


def _plan(state: State, choose: Choose, style: _Style) -> Plan:
    """Plan the vehicles on the road, then trips from the depots.

    The greedy rule cannot look ahead, so it may lead a vehicle on the road where the rules do not
    let it go home, or lose a parcel or a promise. The routes concerned are kept, and the others
    are planned again. Routes with handovers are kept too.
    """
    kept = [route for route in state.plan.routes if state.rules.handovers and route.hands_over]
    while True:
        rest = state.keeping(kept) if kept else state
        routes = [tour.route() for tour in _tours(rest, choose, style)]
        in_use = zip(rest.vehicles, routes, strict=False)
        stuck = {v.number for v, route in in_use if not v.at_depot and rest.drive(route).fault}
        lost = _lost(rest, routes)
        needed = [
            route
            for route in rest.plan.routes
            if route.vehicle in stuck or (lost and any(s.request in lost for s in route.stops))
        ]
        if not needed:
            return Plan(kept + routes)
        kept += needed


def _lost(state: State, routes: list[Route]) -> set[str]:
    """Return the promises and the parcels on the road that these routes leave out."""
    if state.rules.shared_goods and not state.rules.promises:
        return set()
    left = evolve(state, plan=state.fill(Plan(routes))).unplanned
    return {request.id for request in left if request.promised or request.on_road}


def _tours(state: State, choose: Choose, style: _Style) -> list[Tour]:
    demand = Demand(state, scarce_first=style.scarce_first)
    tours = [Tour(state, demand, vehicle) for vehicle in state.vehicles]
    on_road = [tour for tour in tours if not tour.vehicle.at_depot]
    unused = [kind.vehicle for kind in state.unused if kind.has(1)]
    for tour in on_road:
        tour.defer_to([RouteEnd(state, vehicle) for vehicle in unused if style.thrifty])
        while _step(state, tour, choose, here_only=True):
            pass
    # Section 3.4: a vehicle goes home as soon as it has no goods, and leaves the rest to the next.
    _take_turns(state, on_road, choose, lambda tour: tour.end.goods > 0)
    step = partial(_step, state, choose=choose)
    if unused:
        send_trips(state, demand, tours, step, thrifty=style.thrifty)
    # With no next vehicle to leave it to, they stay out for what they can still collect.
    on_road = [tour for tour in on_road if tour in tours]
    for tour in on_road:
        tour.defer_to([])
    _take_turns(state, on_road, choose, lambda tour: True)
    if not unused:
        send_trips(state, demand, tours, step, thrifty=style.thrifty)
    return tours


def _step(state: State, tour: Tour, choose: Choose, *, here_only: bool = False) -> bool:
    candidates = tour.candidates(here_only=here_only)
    if candidates is not None:
        tour.serve(choose(state, candidates))
    return candidates is not None


def _take_turns(
    state: State, tours: list[Tour], choose: Choose, goes_on: Callable[[Tour], bool]
) -> None:
    """Let the vehicle that is free first choose its next stop, until none goes on."""
    queue = sorted((tour.end.leave, n) for n, tour in enumerate(tours))
    while queue:
        _, index = heapq.heappop(queue)
        tour = tours[index]
        if goes_on(tour) and _step(state, tour, choose):
            heapq.heappush(queue, (tour.end.leave, index))
