"""Heuristic plans that give the exact search something to beat."""

import time
from collections.abc import Iterator

from attrs import evolve

from vrpb_framework import Event, InputError, Plan, Policy, State, make_policy

SEARCH_FROM = 25
"""The number of revealed customer sites from which `search` is worth loading."""

_FEWEST_REQUESTS = 12
_ITERATIONS_PER_REQUEST = 600


class Starts:
    """Other installed policies, by name. The proof does not depend on them."""

    def __init__(self, requests: int) -> None:
        self._greedy = _prepared("greedy-static")
        self._insertion = _prepared("insertion-regret")
        if requests >= SEARCH_FROM:
            _prepared("search")

    def keeping_routes(self, state: State) -> Plan:
        """Return the current plan, with greedy routes from the depot for what it leaves out."""
        if self._greedy is None:
            return state.plan
        return self._greedy.replan_on_event(state, Event(time=state.time))

    def better(self, state: State, deadline: float) -> Iterator[Plan]:
        """Yield plans that may change every route."""
        for policy in (self._greedy, self._insertion):
            if policy is not None:
                yield _ask(policy, state, deadline)
        if len(state.sites) > SEARCH_FROM and len(state.requests) >= _FEWEST_REQUESTS:
            search = _prepared(f"search:iterations={_ITERATIONS_PER_REQUEST * len(state.requests)}")
            if search is not None:
                yield _ask(search, state, deadline)


def _prepared(spec: str) -> Policy | None:
    try:
        policy = make_policy(spec)
    except InputError:
        return None
    policy.prepare()
    return policy


def _ask(policy: Policy, state: State, deadline: float) -> Plan:
    state = evolve(state, deadline=(time.monotonic() + deadline) / 2)
    if policy.is_static or not state.plan.routes:
        return policy.plan_initial(state)
    return policy.replan_on_event(state, Event(time=state.time))
