"""Solve many futures, and follow the one whose next steps the others agree with most.

That is the multiple scenario approach (Bent and Van Hentenryck 2004), in rounds: each round's
futures start from the plan that the last one chose.
"""

import math
from functools import partial

import numpy as np
from attrs import evolve, frozen

from vrpb_framework import Drive, Plan, Route, State

from ..budget import Budget
from ..cooling import Cooling
from ..rounds import completed
from .outlook import Outlook
from .timing import Timing, timed

Leg = tuple[str | int | None, str | None]
"""From a request, a vehicle in use or a depot, to a request or a depot."""

_ROUNDS = (0.6, 0.75)  # Each one's first point on the way from hot to cold.
_ITERATIONS_PER_REQUEST = 40  # For one future, unless there are the most of them.
_FEWEST, _MOST = 2, 64  # Futures in a round.
_ENOUGH = 20  # A time limit ends early after so many times those iterations.
_THRIFT = 1.0  # How much the cost without the drawn requests counts, beside agreement.
_SOON = 0.25  # A leg counts less by 1/e for each such share of the plan's time.


@frozen
class _Solved:
    """A future's plan without its drawn requests, which may break rules; and its legs' weights."""

    known: Plan
    cost: float
    legs: dict[Leg, float]
    timing: Timing


def by_consensus(state: State, outlook: Outlook, budget: Budget, variant: int) -> Plan | None:
    """Return a plan with its waits, or None if the budget is too small for one."""
    each = _ITERATIONS_PER_REQUEST * (len(state.requests) + outlook.size)
    count = min(_MOST, int(budget.size / len(_ROUNDS) / each))
    if count < _FEWEST:
        return None
    drives = [Drive(state, route) for route in state.plan.routes]
    ends = [d.delayed(outlook.last_event).back for d in drives] or [outlook.last_event]
    soon = _SOON * (float(np.mean(ends)) - state.time)
    chosen = None
    for index, first in enumerate(_ROUNDS):
        start = state if chosen is None else evolve(state, plan=chosen.known)
        solve = partial(_solved, start, outlook, variant, first, soon)
        part = budget.part(1 / len(_ROUNDS) if chosen is None else 1, _ENOUGH * each * count)
        futures = [*filter(None, part.spread(solve, range(index * count, (index + 1) * count)))]
        chosen = _most_agreed(futures) if futures else chosen
    if chosen is None:
        return None
    if (plan := completed(evolve(state, plan=chosen.known), 0.0, variant).plan()) is None:
        return None
    plan = state.fill(state.economised(plan, ()))
    return timed(state, plan, outlook, chosen.timing)


def _solved(
    state: State,
    outlook: Outlook,
    variant: int,
    first: float,
    soon: float,
    number: int,
    budget: Budget,
) -> _Solved | None:
    if budget.share >= 1:
        return None
    sample = outlook.future(state, number)
    encoding = completed(sample, 0.0, variant)
    budget.hold_back(budget.elapsed / 2)  # To read the solution.
    Cooling(encoding.work).run(budget, first, 1.0)
    if (plan := encoding.plan()) is None:
        return None
    timing, drawn = Timing.of(sample, plan, outlook), {request.id for request in sample.drawn}
    known = state.fill(
        Plan(
            Route(
                [s for s in route.stops if s.request not in drawn], route.vehicle, type=route.type
            )
            for route in plan.routes
        )
    )
    legs: dict[Leg, float] = {}
    for route in known.routes:
        names = [stop.request for stop in route.stops]
        for before, name in zip([route.vehicle, *names], names, strict=False):
            if name is not None:
                legs[before, name] = math.exp((state.time - timing.starts[name]) / (soon or 1.0))
    return _Solved(known, state.score(known)[1], legs, timing)


def _most_agreed(futures: list[_Solved]) -> _Solved:
    columns = {
        leg: k for k, leg in enumerate(dict.fromkeys(leg for f in futures for leg in f.legs))
    }
    weights = np.zeros((len(futures), len(columns)))
    for row, future in zip(weights, futures, strict=True):
        row[[columns[leg] for leg in future.legs]] = [*future.legs.values()]
    differences = [np.abs(weights - row).sum() for row in weights]
    ranks = _standardised(differences) + _THRIFT * _standardised([f.cost for f in futures])
    return futures[int(ranks.argmin())]


def _standardised(values: list[float]) -> np.ndarray:
    deviations = np.asarray(values) - np.mean(values)
    return np.asarray(deviations / (deviations.std() or 1.0))
