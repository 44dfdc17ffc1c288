"""Why a request was left unserved. Each reason is checked against the day, never guessed."""

from collections.abc import Iterable
from functools import cached_property

from ..model.geometry import Floats, shortest_from
from ..model.state import OpenRequest, State
from ..policies.insertion.builder import Builder

_BY_CHOICE = "left out by the policy"


def unserved_reasons(state: State, left: Iterable[OpenRequest], *, planned: bool) -> dict[str, str]:
    """Say why each of these requests is missing from the last plan, which is `state.plan`.

    `planned` is false while that is still the instance's `initial_routes`.
    """
    judge = _Judge(state)
    return {
        request.id: judge.impossible(request)
        or (judge.crowded_out(request) if planned else "left out of initial_routes")
        for request in left
    }


class _Judge:
    def __init__(self, state: State) -> None:
        self._state = state

    def impossible(self, request: OpenRequest) -> str | None:
        """Return why no plan at all could serve a request."""
        state = self._state
        size = max(request.delivery, request.pickup)
        if not state.rules.splits and size > state.fresh.capacity + state.tolerance:
            return "larger than a vehicle"
        if self._is_too_far(request) and self._is_too_far(request, self._shortest_round_trips):
            return "beyond the duration limit"
        return None

    def crowded_out(self, request: OpenRequest) -> str:
        """Return what keeps a request from being added to the last plan."""
        state = self._state
        if request.id in self._fitting:
            return _BY_CHOICE
        if state.idle == len(state.plan.routes) - len(state.vehicles):
            return "fleet used up"
        if self._is_too_far(request):
            return "within the duration limit only by way of other sites"
        if not state.rules.pickup_only_routes and not request.delivery:
            if any(other.delivery for other in state.requests):
                return "no room on a route that delivers"
            return "no delivery for its pickup to go with"
        return _BY_CHOICE

    def _is_too_far(self, request: OpenRequest, round_trips: Floats | None = None) -> bool:
        state, node = self._state, request.node
        direct = state.distances[0, node] + state.distances[node, 0]
        length = direct if round_trips is None else round_trips[node]
        return bool(length / state.speed + request.service > state.fresh.time_left + 1e-9)

    @cached_property
    def _shortest_round_trips(self) -> Floats:
        distances = self._state.distances
        return shortest_from(distances, 0) + shortest_from(distances.T, 0)

    @cached_property
    def _fitting(self) -> set[str]:
        """The requests that the last plan could take as it is, each by itself."""
        offers = Builder(self._state, lambda state, insertions: insertions.added).offers()
        return {request.id for request in offers.requests} if offers else set()
