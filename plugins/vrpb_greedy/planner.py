"""The order in which vehicles take their turns."""

import heapq
import math
from collections.abc import Callable
from itertools import product

from attrs import evolve

from vrpb_framework import InsertionPolicy, Plan, Route, State

from .tour import Candidates, Demand, Tour

Choose = Callable[[State, Candidates], int]


def plan_greedily(state: State, choose: Choose) -> Plan:
    """Follow the greedy rule. It sees no prices, so with them the best of a few variants counts."""
    if not state.features:
        return _plan(state, choose, thrifty=False)
    choices, planned = [state], {s.request for route in state.plan.routes for s in route.stops}
    first = tuple(r for r in state.requests if r.penalty is None or r.id in planned)
    if len(first) < len(state.requests):
        choices.append(evolve(state, requests=first))
    prices_time = state.features & {"time_cost", "response_cost", "lateness_cost"}
    plans = []
    for shown, thrifty in product(choices, (False, True) if prices_time else (False,)):
        plan = state.economised(_plan(shown, choose, thrifty=thrifty), state.requests)
        if "optional_requests" in state.features:
            plan = InsertionPolicy().plan_initial(evolve(state, plan=state.fill(plan)))
        plans.append(plan)
    return min(plans, key=state.score)


def _plan(state: State, choose: Choose, *, thrifty: bool) -> Plan:
    """Plan the vehicles on the road, then fresh ones.

    The greedy rule cannot look ahead, so it may lead a vehicle on the road where the rules do not
    let it go home, or lose a parcel or a promise. The routes concerned are kept, and the others
    are planned again. Routes with handovers are kept too.
    """
    kept = [route for route in state.plan.routes if state.rules.handovers and route.hands_over]
    while True:
        rest = state.keeping(kept) if kept else state
        on_road, fresh = _tours(rest, choose, thrifty=thrifty)
        routes = [tour.route() for tour in on_road + fresh]
        stuck = {route.vehicle for route in routes[: len(on_road)] if rest.drive(route).fault}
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
    left = evolve(state, plan=Plan(routes)).unplanned
    return {request.id for request in left if request.promised or request.on_road}


def _tours(state: State, choose: Choose, *, thrifty: bool) -> tuple[list[Tour], list[Tour]]:
    """If `thrifty`, a vehicle leaves to the next one what that would serve more cheaply."""
    demand = Demand(state)
    on_road = [Tour(state, demand, vehicle) for vehicle in state.vehicles]
    for tour in on_road:
        tour.defers = thrifty and state.idle != 0
        while _step(state, tour, choose, here_only=True):
            pass
    # Section 3.4: a vehicle goes home as soon as it has no goods, and leaves the rest to the next.
    _take_turns(state, on_road, choose, lambda tour: tour.end.goods > 0)
    fresh: list[Tour] = []
    while state.idle is None or len(fresh) < state.idle:
        tour = Tour(state, demand, state.fresh, _load(state, demand))
        has_next = state.idle is None or len(fresh) + 1 < state.idle
        while _step(state, tour, choose):
            tour.defers = thrifty and has_next
        if not tour.stops:
            break
        fresh.append(tour)
    # With no next vehicle to leave it to, they stay out for what they can still collect.
    for tour in on_road:
        tour.defers = False
    _take_turns(state, on_road, choose, lambda tour: True)
    return on_road, fresh


def _load(state: State, demand: Demand) -> float | None:
    """Return the goods that the next fresh vehicle sets off with.

    With splits it loads first, as in the paper. Without, it cannot know which requests its goods
    would suit, so its load is left open. So it is with parcels.
    """
    capacity, goods = state.fresh.capacity, float(demand.left.delivery.sum())
    if not (state.rules.splits and state.rules.shared_goods):
        return None
    if not state.rules.pickup_only_routes:
        # Every vehicle that the returns need must have something to deliver.
        goods /= max(1, math.ceil((demand.left.pickup.sum() - state.tolerance) / capacity))
    return state.snap(min(capacity, goods))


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
