"""Run PyVRP on a decision, and turn its answer into a plan that keeps every rule."""

import time
import warnings
from collections.abc import Iterable

import numpy as np
import pyvrp
from attrs import evolve
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxIterations

from vrpb_framework import InsertionPolicy, Plan, PlanError, Route, State, check_plan

from .modelling import LONGEST_LEG, Model

_ITERATIONS_PER_REQUEST = 50
# A second search, from the mended first answer, wins back most of what mending costs.
_ROUNDS = 2


class _Bests(pyvrp.IteratedLocalSearchCallbacks):
    def __init__(self) -> None:
        self.found: list[pyvrp.Solution] = []

    def on_best(self, best: pyvrp.Solution) -> None:
        self.found = [*self.found[-2:], best]


def replan(state: State, iterations: int | None) -> Plan:
    """Return the best of PyVRP's plans and the current one, each completed by insertion."""
    kept = [route for route in state.plan.routes if route.hands_over]
    rest = state.keeping(kept)
    if not rest.requests or not (rest.vehicles or rest.idle != 0):
        return state.plan
    plans = [_mended(rest, rest.plan.routes)] if rest.plan.routes else []
    for left in range(_ROUNDS if rest.vehicles else 1, 0, -1):
        deadline = state.deadline and time.monotonic() + state.seconds_left() / left
        start = min(filter(None, plans), key=rest.score, default=rest.plan)
        found = _solve(evolve(rest, plan=start, deadline=deadline), iterations, state.rng)
        plans += [_mended(rest, routes) for routes in found]
    best = min(filter(None, plans), key=rest.score, default=None)
    return Plan([*kept, *(best or InsertionPolicy().plan_initial(rest)).routes])


def _solve(state: State, iterations: int | None, rng: np.random.Generator) -> list[list[Route]]:
    model, bests = Model(state), _Bests()
    if not model.data.num_clients:
        return []
    if iterations is None and state.deadline is None:
        iterations = _ITERATIONS_PER_REQUEST * len(state.requests)
    count = MaxIterations(
        2**62 if iterations is None else iterations // (_ROUNDS if state.vehicles else 1)
    )
    # PyVRP starts halfway between these bounds, and a short search cannot move far from there.
    natural = LONGEST_LEG / model.capacity
    penalty = pyvrp.PenaltyParams(min_penalty=natural / 100, max_penalty=natural * 1000)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PenaltyBoundWarning)
        result = pyvrp.solve(
            model.data,
            lambda cost: count(cost) or not state.seconds_left(),
            seed=int(rng.integers(2**31)),
            collect_stats=False,
            params=pyvrp.SolveParams(
                ils=pyvrp.IteratedLocalSearchParams(callbacks=bests), penalty=penalty
            ),
            initial_solution=model.start(),
        )
    return [model.routes(solution) for solution in bests.found or [result.best]]


def _mended(state: State, routes: Iterable[Route]) -> Plan | None:
    """Take out the stops that overload a vehicle, insert all that is left, and check the rest."""
    try:
        plan = state.fill(Plan(_lightened(state, route) for route in routes))
        return check_plan(state, InsertionPolicy().plan_initial(evolve(state, plan=plan)))
    except PlanError:
        return None


def _lightened(state: State, route: Route) -> Route:
    """Drop pickups that find no room. PyVRP does not see the goods that a vehicle has left over."""
    if route.vehicle is None:
        return route
    drive = state.drive(route)
    pairs = zip(drive.stops, drive.mended().stops, strict=True)
    return evolve(route, stops=[new for old, new in pairs if new.has_work or not old.has_work])
