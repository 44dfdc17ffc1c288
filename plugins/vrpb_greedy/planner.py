"""The order in which vehicles take their turns."""

import heapq
import math
from collections.abc import Callable

from vrpb_framework import Plan, Route, State

from .tour import Candidates, Demand, Tour

Choose = Callable[[State, Candidates], int]


def plan_greedily(state: State, choose: Choose) -> Plan:
    """Plan the vehicles on the road, then fresh ones.

    The greedy rule cannot look ahead, so it may lead a vehicle on the road where the rules do not
    let it go home, such as with goods to spare. That vehicle keeps its route, and the others are
    planned again. Routes with handovers are kept too.
    """
    kept = [route for route in state.plan.routes if state.rules.handovers and route.hands_over]
    while True:
        rest = state.keeping(kept) if kept else state
        on_road, fresh = _tours(rest, choose)
        stuck = {tour.vehicle.number for tour in on_road if state.drive(tour.route()).fault}
        if not stuck:
            routes: list[Route] = [tour.route() for tour in on_road + fresh]
            return Plan(kept + routes)
        kept += [route for route in state.plan.routes if route.vehicle in stuck]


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
    would suit, so its load is left open.
    """
    capacity, goods = state.fresh.capacity, float(demand.left.delivery.sum())
    if not state.rules.splits:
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
