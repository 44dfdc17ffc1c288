"""The order in which vehicles take their turns."""

import heapq
import math
from collections.abc import Callable

from attrs import evolve

from vrpb_framework import InsertionPolicy, Plan, Route, State

from .tour import Candidates, Demand, Tour

Choose = Callable[[State, Candidates], int]


def plan_greedily(state: State, choose: Choose) -> Plan:
    """Plan the requests that must be served, and optional ones where they are worth their cost."""
    plan = _plan(state, choose)
    if not state.features:
        return plan
    plans = [state.economised(plan, state.requests)]
    required = tuple(request for request in state.requests if request.penalty is None)
    if len(required) < len(state.requests) and state.score(plan)[0] and not state.plan.routes:
        first = state.fill(_plan(evolve(state, requests=required), choose))
        plans.append(state.economised(InsertionPolicy().plan_initial(evolve(state, plan=first))))
    return min(plans, key=state.score)


def _plan(state: State, choose: Choose) -> Plan:
    """Plan the vehicles on the road, then fresh ones.

    The greedy rule cannot look ahead, so it may lead a vehicle on the road where the rules do not
    let it go home, or lose a parcel or a promise. The routes concerned are kept, and the others
    are planned again. Routes with handovers are kept too.
    """
    kept = [route for route in state.plan.routes if state.rules.handovers and route.hands_over]
    while True:
        rest = state.keeping(kept) if kept else state
        on_road, fresh = _tours(rest, choose)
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


def _tours(state: State, choose: Choose) -> tuple[list[Tour], list[Tour]]:
    demand = Demand(state)
    on_road = [Tour(state, demand, vehicle) for vehicle in state.vehicles]
    for tour in on_road:
        while _step(state, tour, choose, here_only=True):
            pass
    # Section 3.4: a vehicle goes home as soon as it has no goods, and leaves the rest to the next.
    _take_turns(state, on_road, choose, lambda tour: tour.end.goods > 0)
    fresh: list[Tour] = []
    while state.idle is None or len(fresh) < state.idle:
        tour = Tour(state, demand, state.fresh, _load(state, demand))
        while _step(state, tour, choose):
            pass
        if not tour.stops:
            break
        fresh.append(tour)
    # With no next vehicle to leave it to, they stay out for what they can still collect.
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
