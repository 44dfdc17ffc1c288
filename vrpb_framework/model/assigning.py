"""Find vehicles for the routes of a plan that name none. docs/model.md gives the rule."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from attrs import evolve

from .driving.drive import Drive
from .filling import joined
from .geometry import Floats
from .plan import Plan, Route
from .situation import Situation


def assigned(state: Situation, plan: Plan) -> Plan:
    """Return a filled plan with a type for each new route, or the route as a further trip.

    A route that no vehicle can take keeps the likeliest type, so that the checker says why.
    """
    count, names = len(state.vehicles), [kind.vehicle.type for kind in state.unused]
    new = plan.routes[count:]
    sent = Counter(route.type for route in new)
    if sent.keys() <= set(names) and all(
        kind.has(sent[kind.vehicle.type]) for kind in state.unused
    ):
        return plan
    costs = np.array([[_cost(state, route, name) for name in names] for route in new])
    routes, left = list(plan.routes[:count]), []
    for route, row, kind in zip(new, costs, _cheapest_types(state, new, costs), strict=True):
        if kind < 0:
            left.append((route, row))
        else:
            routes.append(_of_type(route, names[kind]))
    unplaced = [
        _of_type(route, names[row.argmin() if row.min() < np.inf else _likeliest(state, route)])
        for route, row in left
        if not _added_as_trip(state, routes, route)
    ]
    return evolve(plan, routes=routes + unplaced)


def suited(state: Situation, route: Route) -> Route:
    """Return a filled route with the type that it would get if it were the only new one."""
    costs = [_cost(state, route, kind.vehicle.type) for kind in state.unused]
    ranks = [(c == np.inf, kind.count == 0, c) for c, kind in zip(costs, state.unused, strict=True)]
    best = ranks.index(min(ranks)) if min(costs) < np.inf else _likeliest(state, route)
    return _of_type(route, state.unused[best].vehicle.type)


def _of_type(route: Route, name: str | None) -> Route:
    return route if route.type == name else evolve(route, type=name)


def _cost(state: Situation, route: Route, name: str | None) -> float:
    if route.type is not None or len(state.unused) == 1:
        return 0.0 if route.type == name else np.inf
    drive = Drive(state, _of_type(route, name))
    return np.inf if drive.fault else drive.cost


def _likeliest(state: Situation, route: Route) -> int:
    needed = {skill for r in Drive(state, route).requests if r for skill in r.skills}
    ranks = [(needed <= kind.vehicle.skills, kind.vehicle.capacity) for kind in state.unused]
    return ranks.index(max(ranks))


def _cheapest_types(state: Situation, routes: tuple[Route, ...], costs: Floats) -> list[int]:
    """Return each route's place in `state.unused`, or -1. Named and early routes come first."""
    wanted = np.where(costs.min(axis=1) < np.inf, costs.argmin(axis=1), -1).tolist()
    if all(kind.has(wanted.count(index)) for index, kind in enumerate(state.unused)):
        return list(wanted)
    from scipy.optimize import linear_sum_assignment

    able = np.isfinite(costs)
    counts = [int(n) for n in able.sum(axis=0)]
    counts = [n if k.has(n) else k.count or 0 for n, k in zip(counts, state.unused, strict=True)]
    types = np.repeat(np.arange(len(counts)), counts)
    ranks = np.arange(len(routes), 0, -1) + len(routes) * np.array([bool(r.type) for r in routes])
    gains = np.where(able, ranks[:, None] - costs / (1 + 2 * costs[able].sum()), 0.0)[:, types]
    chosen = [-1] * len(routes)
    for row, column in zip(*linear_sum_assignment(gains, maximize=True), strict=True):
        chosen[row] = int(types[column]) if gains[row, column] > 0 else -1
    return chosen


def _added_as_trip(state: Situation, routes: list[Route], trip: Route) -> bool:
    """Make a route the last trip of a vehicle that reloads, or failing that an earlier one."""
    drives = {index: Drive(state, route) for index, route in enumerate(routes)}
    able = {
        index: drive
        for index, drive in drives.items()
        if drive.vehicle.reload is not None and trip.type in (None, drive.vehicle.type)
    }

    def options(*, at_end: bool) -> Iterator[tuple[float, float, int, Route]]:
        for index, drive in able.items():
            for leg in [len(drive.stops)] if at_end else drive.new_trips[:-1]:
                new = Drive(state, joined(state, drive.route, trip, leg))
                if not new.fault:
                    yield float(f"{new.cost - drive.cost:.9g}"), new.back, index, new.route

    for at_end in (True, False):
        if best := min(options(at_end=at_end), key=lambda option: option[:3], default=None):
            routes[best[2]] = best[3]
            return True
    return False
