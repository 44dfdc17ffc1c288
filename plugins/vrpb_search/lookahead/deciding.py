"""One decision: by prices or by consensus, and never at the cost of an order."""

from contextlib import suppress

from attrs import evolve

from vrpb_framework import Plan, PlanError, Route, State, check_plan

from ..budget import Budget
from ..improving import improve, is_plain
from .consensus import by_consensus
from .dispatching import by_prices, is_in_waves
from .outlook import Outlook
from .timing import Timing, timed

# Of the budget, for the plan that is fallen back on. By consensus, the futures start from it too.
_SAFE_SHARE, _SAFE_SHARE_IN_WAVES = 0.2, 0.02
_MOSTLY_CALM = 0.3  # From here on, the plan is likelier to be driven than to be made again.
# What is held back from a time limit to finish and to check the plan.
_SECONDS, _SECONDS_PER_REQUEST = 0.004, 1e-4


def decide(state: State, iterations: int | None, threads: int, variant: int) -> Plan:
    outlook = Outlook(state, variant)
    budget = Budget.of(state, iterations, threads, outlook.size)
    budget.hold_back(_SECONDS + _SECONDS_PER_REQUEST * len(state.requests))
    start = evolve(state, plan=Plan(_hurried(state, route) for route in state.plan.routes))
    start = _promising(start, start.plan)
    in_waves = is_in_waves(start, outlook)
    # Parcels on the road are where they must be, and only a pickup could join them.
    are_done = in_waves and not any(r.pickup and not r.on_road for r in start.requests)
    kept = [r for r in start.plan.routes if (are_done and r.vehicle) or not is_plain(start, r)]
    rest = start.keeping(kept)
    is_blind = not (rest.requests and outlook.size) or outlook.calm >= _MOSTLY_CALM
    share = 1 if is_blind else _SAFE_SHARE_IN_WAVES if in_waves else _SAFE_SHARE
    safe = improve(rest, budget.part(share), variant)
    rest = _promising(rest, safe)
    if not is_blind:
        ahead = (by_prices if in_waves else by_consensus)(rest, outlook, budget, variant)
        with suppress(PlanError):
            if ahead is not None and _keeps_promises(rest, ahead):
                return check_plan(state, Plan([*kept, *ahead.routes]))
    return Plan([*kept, *timed(rest, rest.plan, outlook, Timing()).routes])


def _hurried(state: State, route: Route) -> Route:
    """Take the last decision's waits out, so that the search can use the time."""
    if route.hands_over or not (route.depart or any(stop.hold_until for stop in route.stops)):
        return route
    stops = [evolve(stop, hold_until=None) for stop in route.stops]
    return state.drive(evolve(route, stops=stops, depart=None)).retimed().route


def _promising(state: State, plan: Plan) -> State:
    """Return the state with this plan, and all that it serves promised, unless that has a price."""
    state = evolve(state, plan=state.fill(plan))
    left = {request.id for request in state.unplanned}
    requests = (
        r if r.promised or r.id in left or r.penalty is not None else evolve(r, promised=True)
        for r in state.requests
    )
    return evolve(state, requests=tuple(requests))


def _keeps_promises(state: State, plan: Plan) -> bool:
    return not any(request.promised for request in evolve(state, plan=state.fill(plan)).unplanned)
