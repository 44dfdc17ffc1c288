"""Settle which way round a route is driven, since later decisions depend on it."""

import math

from attrs import evolve

from vrpb_framework import Plan, PlanError, Route, State, check_plan


def nearer_end_first(state: State, plan: Plan) -> Plan:
    """Turn each new route that is feasible and equally long both ways towards its nearer end."""
    for index, route in enumerate(plan.routes):
        if _is_backwards(state, route):
            routes = list(plan.routes)
            routes[index] = Route(route.stops[::-1], depart=route.depart)
            try:
                plan = check_plan(state, evolve(plan, routes=routes))
            except PlanError:
                continue
    return plan


def _is_backwards(state: State, route: Route) -> bool:
    if route.vehicle is not None or route.hands_over or not route.stops:
        return False
    path, lengths = state.path(route), state.distances
    there, back = lengths[path[:-1], path[1:]].sum(), lengths[path[1:], path[:-1]].sum()
    first, last = ((lengths[0, node], node) for node in (path[1], path[-2]))
    return math.isclose(there, back, rel_tol=1e-12) and last < first
